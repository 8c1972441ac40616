import type { SatEngine } from '../../engines/sat.js';
import { InputError } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { depthOf } from '../../logic/netlist.js';
import { checkpoint } from '../../base/stage.js';
import { type NetworkFigures, networkFigures, type ThresholdNetwork } from '../../logic/threshold-network.js';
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

/** A pass, and the figures of the network after it. */
export interface PassRecord extends NetworkFigures {
  pass: PassName;
}

const SWEEPS = { resubstitution: 4, dontCares: 2 };
/** A pass is kept if the price rose by no more than rounding could explain. */
const PRICE_TOLERANCE = 1e-6;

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
  // `redundancy` and `dont-cares` are two names for one search: a redundant input is a don't-care like any other.
  const useDontCares = resubstitutionPass(engine, { sweeps: SWEEPS.dontCares, ownInputs: true });
  const passes: Record<PassName, Pass> = {
    collapse,
    rewire,
    extract,
    redundancy: useDontCares,
    'dont-cares': useDontCares,
    resub: resubstitutionPass(engine, { sweeps: SWEEPS.resubstitution }),
    phases: (network) =>
      inverterCost === undefined ? assignPhases(network) : assignPositivePhases(network, inverterCost),
  };
  const priceOf = (network: ThresholdNetwork): number =>
    inverterCost === undefined ? networkPrice(network, rules) : positivePrice(network, inverterCost);
  let network = start;
  const records: PassRecord[] = [];
  for (const [index, pass] of names.entries()) {
    checkpoint(rules, pass, index / names.length);
    const result = passes[pass](network, rules);
    const isNoDearer = priceOf(result) <= priceOf(network) + PRICE_TOLERANCE;
    if (isNoDearer && depthOf(result) <= Math.max(rules.mostLevels, depthOf(network))) network = result;
    records.push({ pass, ...networkFigures(network) });
  }
  return { network, records };
}
