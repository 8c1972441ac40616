import type { StageControl } from '../../base/stage.js';
import { loadSat } from '../../engines/sat.js';
import { parseBlif } from '../../formats/netlists/blif-reader.js';
import { writeBlif } from '../../formats/netlists/blif-writer.js';
import { readStructural } from '../../hybrid/read-structural.js';
import type { SearchResult } from '../../hybrid/search.js';
import { asLogicGates } from '../../hybrid/standard-cells/behaviour.js';
import type { Technology } from '../../hybrid/standard-cells/technology.js';
import { writeStructural } from '../../hybrid/writers/structural.js';
import { netlistToDesign } from '../../logic/convert.js';
import { type Design, liveNodes } from '../../logic/design.js';
import { proveByInduction } from '../../verify/induction.js';
import { NO_WARMUP } from '../../verify/warmup.js';
import { checkStartAndEdge, readOwn, withheld, withNamesOf } from './pairing.js';

/** The text of each netlist that `hybridize` writes. */
export type HybridNetlists = Record<'hybrid.v' | 'baseline.v' | 'hybrid.blif', string>;

const PROOF_CONFLICTS = 200_000;

export function writeHybridNetlists(
  { clockEdge }: Design,
  { baseline, hybrid }: Pick<SearchResult, 'baseline' | 'hybrid'>,
  technology: Technology,
): HybridNetlists {
  const clockInverter = clockEdge === 'falling' ? technology.inverter : undefined;
  return {
    'hybrid.v': writeStructural(hybrid.netlist, clockInverter),
    'baseline.v': writeStructural(baseline.netlist, clockInverter),
    'hybrid.blif': writeBlif({ ...asLogicGates(hybrid.netlist), clockEdge }),
  };
}

/**
 * Reads the netlists back, and proves them register by register. A PNAND that could tie would differ between its two
 * ways of breaking one. False if a proof reached its limit.
 */
export async function proveHybridNetlists(
  source: Design,
  netlists: HybridNetlists,
  technology: Technology,
  { signal, onProgress }: StageControl,
): Promise<boolean> {
  const engine = await loadSat();
  const paired = (file: string, read: Design): Design => {
    const design = withNamesOf(source, read, file);
    checkStartAndEdge(source, design, file);
    return design;
  };
  const prove = (file: string, reference: Design, design: Design, fault = 'its logic is wrong'): boolean => {
    const limits = { signal, onProgress, conflicts: PROOF_CONFLICTS };
    const verdict = proveByInduction([reference, design], NO_WARMUP, engine, limits);
    if (verdict === 'failed') throw withheld(file, fault);
    return verdict === 'proved';
  };
  const structural = async (file: keyof HybridNetlists, tie: 0 | 1): Promise<Design> =>
    paired(file, await readOwn(file, () => readStructural(netlists[file], file, technology, tie)));

  const tiesLow = await structural('hybrid.v', 0);
  const { design: blif } = await readOwn('hybrid.blif', () => parseBlif(netlists['hybrid.blif'], 'hybrid.blif'));
  return [
    prove('baseline.v', source, await structural('baseline.v', 0)),
    prove('hybrid.v', source, tiesLow),
    prove('hybrid.v', tiesLow, await structural('hybrid.v', 1), 'the two sides of a PNAND can tie'),
    prove('hybrid.blif', tiesLow, paired('hybrid.blif', gateByGate(blif))),
  ].every(Boolean);
}

/** Built gate by gate, the BLIF makes the very graph of hybrid.v, so that little is left to prove twice. */
function gateByGate(blif: Design): Design {
  const gates = blif.asWritten?.();
  if (!gates) return blif;
  // The gates as written leave out those of a register that no output reads.
  const live = liveNodes(blif);
  const isWhole = blif.registers.every((_, index) => live[1 + blif.inputs.length + index]);
  return isWhole ? { ...netlistToDesign(gates).design, clockEdge: blif.clockEdge } : blif;
}
