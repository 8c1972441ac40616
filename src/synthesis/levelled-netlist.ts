import { maximum, range, sum } from '../base/arrays.js';
import { firstGate, type Netlist, rootSignals } from '../logic/netlist.js';
import type { GateLibrary } from './library.js';
import { chooseStages, schedulePhases } from './pipelining/phase-schedule.js';
import { StageProblem } from './pipelining/stage-problem.js';
import { earliestTimes, timingGraphOf } from './pipelining/timing-graph.js';
import { buffersToWait, priceOfBuffers, type Prices } from './prices.js';

/** The levels at which the inputs and registers of some logic stand, and at which its roots are read. */
export interface LevelFrame {
  arrivals: Int32Array;
  deadlines: Int32Array;
}

/** The cycles of one turn round the loops, and those of them for which an input stays on its pad. */
export interface LoopTiming {
  interval: number;
  slot: number;
}

/**
 * A netlist with a level for every signal: each gate above its fan-ins. Without `deadlines`, the inputs and registers
 * stand at 0 and the roots are read at `depth`.
 */
export interface LevelledNetlist {
  netlist: Netlist;
  levels: Int32Array;
  depth: number;
  /** When each root is read. A register then stands one interval below the level at which its next value is read. */
  deadlines?: Int32Array;
}

export function frameOf({ netlist, levels, deadlines }: LevelledNetlist): LevelFrame | undefined {
  return deadlines && { arrivals: levels.slice(0, firstGate(netlist)), deadlines };
}

/** The gates, and the buffers that carry each signal to its last reader. */
export function levelledCost(
  { netlist, levels, depth, deadlines }: LevelledNetlist,
  library: GateLibrary,
  prices: Prices,
): number {
  const first = firstGate(netlist);
  const lastReads = levels.slice();
  netlist.gates.forEach(({ fanins }, gate) => {
    for (const fanin of fanins) lastReads[fanin] = Math.max(lastReads[fanin], levels[first + gate] - 1);
  });
  for (const [index, root] of rootSignals(netlist).entries()) {
    lastReads[root] = Math.max(lastReads[root], deadlines?.[index] ?? depth);
  }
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

/** The levels that the array's schedule would give, registers and all; nothing if a loop is too long. */
export function scheduledRoundLoops(
  { netlist }: LevelledNetlist,
  { interval, slot }: LoopTiming,
  phases: number,
): LevelledNetlist | undefined {
  const graph = timingGraphOf(netlist, new Set());
  const earliest = earliestTimes(graph, interval);
  if (!earliest) return undefined;
  const preset = graph.registers.filter(({ source, lag }) => earliest[source] <= lag * interval);
  const problem = new StageProblem({ graph, interval, warmup: 0, preset, past: [] }, phases, slot);
  const stages = chooseStages(problem, { effort: 'fast' });
  const { inputs, outputs, gates } = netlist;
  const arrivals = graph.registers.map(({ source, lag }) => problem.originOf(stages, source) - lag * interval);
  const levels = Int32Array.from([
    ...inputs.map(() => 0),
    ...arrivals,
    ...stages.subarray(inputs.length, inputs.length + gates.length),
  ]);
  const deadlines = Int32Array.from([
    ...outputs.map(() => stages[problem.finish]),
    ...arrivals.map((arrival) => arrival + interval),
  ]);
  return { netlist, levels, depth: maximum(deadlines, 1), deadlines };
}

/** A limit on levels that leaves a search for the least area all the room that it can use. */
export function ampleDepth(leastDepth: number): number {
  return 4 * leastDepth + 8;
}
