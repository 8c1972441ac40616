import { range } from '../../base/arrays.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import type { SatEngine } from '../../engines/sat.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Netlist } from '../../logic/netlist.js';
import type { GateLibrary } from '../library.js';
import { findInitialValues } from './initial-values.js';
import { retime, type RetimingLimits } from './retime.js';
import { retimedCells } from './retimed-cells.js';
import { allowedWarmup, timingGraphOf } from './timing-graph.js';

export interface RetimingTools extends StageControl {
  library: GateLibrary;
  engine: SatEngine;
}

type Limits = Omit<RetimingLimits, 'ceilings'>;

/** The registers that get help with their initial values, by their index. */
interface Remedies {
  /** Moved backwards no further than the levels force. */
  held: Set<number>;
  /** Forced by a start signal. */
  gated: Set<number>;
}

/** After this many rounds that each mended only some registers, all get the remedy. */
const MOST_PARTIAL_ROUNDS = 6;

/**
 * Retimes a netlist so that it starts as before. Nothing comes back if the limits cannot be met.
 * A register that moves backwards may have an initial value that no past explains. Holding it back costs registers and
 * gating it may cost a level, so both are tried.
 */
export function retimeNetlist(netlist: Netlist, limits: Limits, tools: RetimingTools): CellNetlist | undefined {
  const holding = mendUntilItStarts(netlist, limits, tools, 'held');
  if (holding.rounds === 0) return holding.cells;
  const gating = mendUntilItStarts(netlist, limits, tools, 'gated');
  const sizeOf = (built?: CellNetlist): number => built?.cells.length ?? Infinity;
  return sizeOf(gating.cells) < sizeOf(holding.cells) ? gating.cells : holding.cells;
}

function mendUntilItStarts(
  netlist: Netlist,
  limits: Limits,
  tools: RetimingTools,
  firstRemedy: keyof Remedies,
): { cells?: CellNetlist; rounds: number } {
  const all = range(netlist.registers.length);
  const remedies: Remedies = { held: new Set(), gated: new Set() };
  let remedy = firstRemedy;
  let partialRounds = 0;
  for (let rounds = 0; ; rounds++) {
    checkpoint(tools, 'retime', 0);
    const graph = timingGraphOf(netlist, remedies.gated, tools.library);
    const ceilings = new Map<number, number>();
    // The start signal's register comes after the netlist's own, and nothing could compute its initial value.
    for (const index of [...remedies.held, ...range(graph.registers.length).slice(all.length)]) {
      const { source, lag } = graph.registers[index];
      ceilings.set(source, Math.min(lag - 1, ceilings.get(source) ?? Infinity));
    }
    const retiming = retime(graph, { ...limits, ceilings });
    if (!retiming) return { rounds };
    const initials = findInitialValues(graph, retiming.shifts, tools.engine);
    const { missed } = initials;
    const warmup = allowedWarmup(netlist, new Set(missed));
    if (warmup !== undefined) return { cells: retimedCells(netlist, { ...retiming, graph, initials, warmup }), rounds };

    if (remedies[remedy].size === all.length) {
      if (remedy === 'gated') throw new Error('a gated register misses its initial value');
      remedy = 'gated';
      partialRounds = 0;
    }
    const fresh = missed.filter((index) => !remedies[remedy].has(index));
    const isPartial = fresh.length > 0 && partialRounds++ < MOST_PARTIAL_ROUNDS;
    for (const index of isPartial ? fresh : all) remedies[remedy].add(index);
  }
}
