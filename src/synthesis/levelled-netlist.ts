import { range, sum } from '../base/arrays.js';
import { firstGate, type Netlist, rootSignals } from '../logic/netlist.js';
import type { GateLibrary } from './library.js';
import { schedulePhases } from './pipelining/phase-schedule.js';
import { buffersToWait, priceOfBuffers, type Prices } from './prices.js';

/**
 * A netlist with a level for every signal: inputs and registers at 0, each gate above its fan-ins, and the roots read
 * at `depth`.
 */
export interface LevelledNetlist {
  netlist: Netlist;
  levels: Int32Array;
  depth: number;
}

/** The gates, and the buffers that carry each signal to its last reader. */
export function levelledCost(
  { netlist, levels, depth }: LevelledNetlist,
  library: GateLibrary,
  prices: Prices,
): number {
  const first = firstGate(netlist);
  const lastReads = levels.slice();
  netlist.gates.forEach(({ fanins }, gate) => {
    for (const fanin of fanins) lastReads[fanin] = Math.max(lastReads[fanin], levels[first + gate] - 1);
  });
  for (const root of rootSignals(netlist)) lastReads[root] = depth;
  const buffers = sum(lastReads.map((lastRead, signal) => buffersToWait(prices, signal, levels[signal], lastRead)));
  return sum(netlist.gates.map(({ table }) => library.cost(table) ?? Infinity)) + priceOfBuffers(prices, buffers);
}

/** The levels and the depth that need the fewest buffers, with the registers taken as ports. */
export function withFewestBuffers({ netlist }: LevelledNetlist, phases = 1): LevelledNetlist {
  const logic = {
    ...netlist,
    inputs: range(firstGate(netlist)).map(String),
    registers: [],
    outputs: rootSignals(netlist).map((signal) => ({ name: '', signal })),
  };
  const { times, latency } = schedulePhases(logic, phases, { effort: 'fast' });
  return { netlist, levels: times, depth: Math.max(1, latency) };
}

/** A limit on levels that leaves a search for the least area all the room that it can use. */
export function ampleDepth(leastDepth: number): number {
  return 4 * leastDepth + 8;
}
