import { range } from '../../base/arrays.js';
import { MOST_PHASES } from '../../device/architecture.js';
import type { Netlist } from '../../logic/netlist.js';
import { planRegisters } from '../../synthesis/pipelining/register-plan.js';
import type { RetimingTools } from '../../synthesis/pipelining/retime-netlist.js';
import { hasLoop } from '../../synthesis/pipelining/timing-graph.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';

const COUNTS_WITHOUT_LOOP = [1, 2, 3, 4, 6, 8];
/** Round a loop, a cell is clocked at most this many times for one result. */
const MOST_ROUNDS = 4;
/** A count whose rough energy-delay product is this many times that of the first is not worth placing. */
const HOPELESS_FACTOR = 1.5;

/**
 * The counts of phases that `auto` considers, the likeliest first. A loop takes its interval anyway, so the best count
 * fills that once. Without a loop, each phase more lengthens the interval.
 */
export function phaseCountsFor(mapped: Netlist, tools?: RetimingTools): number[] {
  if (!hasLoop(mapped)) return COUNTS_WITHOUT_LOOP;
  const { interval } = planRegisters(mapped, 1, { tools });
  const leastRounds = Math.ceil(interval / MOST_PHASES);
  return [...new Set(range(MOST_ROUNDS).map((more) => Math.ceil(interval / (leastRounds + more))))];
}

/** How often cells are clocked for one result, times the cycles that it takes. */
function roughEnergyDelay({ cells, phases = 1, pipeline: { interval } }: CellNetlist): number {
  return cells.length * (interval / phases) * interval;
}

export function isWorthPlacing(other: CellNetlist, first: CellNetlist): boolean {
  return roughEnergyDelay(other) <= HOPELESS_FACTOR * roughEnergyDelay(first);
}
