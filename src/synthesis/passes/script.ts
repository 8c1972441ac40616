import type { SatEngine } from '../../engines/sat.js';
import { InputError } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { depthOf } from '../../logic/netlist.js';
import { checkpoint } from '../../base/stage.js';
import { networkFigures, type ThresholdNetwork } from '../../logic/threshold-network.js';
import type { NetworkCost } from '../threshold-library.js';
import { collapse } from './collapse.js';
import { extract } from './extract.js';
import { assignPhases, assignPositivePhases, positivePrice } from './phases.js';
import { resubstitutionPass } from './resubstitute.js';
import { rewire } from './rewire.js';
import { networkPrice, type Pass, type PassRules } from './rules.js';

const PASS_NAMES = ['collapse', 'rewire', 'redundancy', 'dont-cares', 'phases', 'extract', 'resub'] as const;
export type PassName = (typeof PASS_NAMES)[number];

/** What is left to gain once the mapper has resubstituted under its own, rougher, prices. */
export const DEFAULT_SCRIPTS: Record<NetworkCost, PassName[]> = {
  gates: ['collapse', 'rewire', 'phases'],
  weights: ['phases', 'extract', 'collapse', 'rewire', 'phases'],
  wires: ['extract', 'collapse', 'rewire', 'phases'],
};

export function checkPassNames(names: readonly string[]): PassName[] {
  const unknown = names.find((name) => !PASS_NAMES.includes(name as PassName));
  if (unknown !== undefined) {
    throw new InputError(
      `"${unknown}" is no pass; the passes are ${PASS_NAMES.join(', ')}${suggestion(unknown, PASS_NAMES)}`,
    );
  }
  return names as PassName[];
}

export interface PassRecord {
  pass: PassName;
  /** After the pass. */
  gates: number;
  depth: number;
  wires: number;
  weights: number;
}

const RESUBSTITUTION_SWEEPS = 4;

/**
 * With `inverterCost`, gates are priced in positive form and inverters beside them. No gate alone shows those, so a
 * pass that loses by them is undone.
 */
export function runScript(
  start: ThresholdNetwork,
  names: readonly PassName[],
  rules: PassRules,
  engine: SatEngine,
  inverterCost?: number,
): { network: ThresholdNetwork; records: PassRecord[] } {
  // A redundant input and a row that cannot matter are both don't-cares, so one search finds both.
  const simplify = resubstitutionPass(engine, { sweeps: 2, ownInputs: true });
  const passes: Record<PassName, Pass> = {
    collapse,
    rewire,
    extract,
    redundancy: simplify,
    'dont-cares': simplify,
    resub: resubstitutionPass(engine, { sweeps: RESUBSTITUTION_SWEEPS }),
    phases: (network) =>
      inverterCost === undefined ? assignPhases(network) : assignPositivePhases(network, inverterCost),
  };
  const priceOf = (network: ThresholdNetwork): number =>
    inverterCost === undefined ? networkPrice(network, rules) : positivePrice(network, inverterCost);
  let network = start;
  const records = names.map((pass, index) => {
    checkpoint(rules, pass, index / names.length);
    const result = passes[pass](network, rules);
    if (priceOf(result) <= priceOf(network) + 1e-6 && depthOf(result) <= Math.max(rules.mostLevels, depthOf(network))) {
      network = result;
    }
    return { pass, ...networkFigures(network) };
  });
  return { network, records };
}
