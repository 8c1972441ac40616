import { maximum, range, sum } from '../../base/arrays.js';
import type { Cell, CellNetlist } from '../../logic/cell-netlist.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { DifferenceProgram } from './difference-program.js';
import {
  allowedWarmup,
  type Delayed,
  earliestTimes,
  hasLoop,
  type TimingGraph,
  timingGraphOf,
} from './timing-graph.js';

/** When everything happens, in array cycles from the start of the design's cycle. */
export interface Schedule extends RegisterPlan {
  latency: number;
  contexts: number;
  /** The last cycle in which each source itself holds its value. An input is held for the whole interval. */
  times: Int32Array;
  /** The last cycle in which each source's buffer chain holds it. */
  chainEnds: Int32Array;
  cellCount: number;
}

/** How the registers get their initial values, and the interval that this allows. */
interface RegisterPlan {
  graph: TimingGraph;
  interval: number;
  warmup: number;
  /** Registers whose initial value is preset in a cell, which must then lie before the register's place in time. */
  preset: Delayed[];
}

/**
 * Chooses the shortest interval that is a multiple of `contexts`, then the times that need the fewest buffers, then the
 * least latency.
 */
export function schedulePipeline(netlist: Netlist, contexts = 1): Schedule {
  const { graph, interval, warmup, preset } = planRegisters(netlist, contexts);
  const { inputCount, gates } = graph;
  const program = new DifferenceProgram();
  const zero = program.addVariable();
  const finish = program.addVariable();
  const starts = range(inputCount + gates.length).map((source) => (source < inputCount ? zero : program.addVariable()));
  const reads = starts.map((): { reader: number; offset: number }[] => []);
  const read = ({ source, lag }: Delayed, reader: number, delay: number): void => {
    program.require(starts[source], reader, delay - lag * interval);
    reads[source].push({ reader, offset: lag * interval - delay });
  };
  gates.forEach(({ fanins }, gate) => {
    if (fanins.every(({ lag }) => lag > 0)) program.require(zero, starts[inputCount + gate], 1);
    for (const fanin of fanins) read(fanin, starts[inputCount + gate], 1);
  });
  for (const output of graph.outputs) read(output, finish, 0);
  for (const register of preset) read(register, zero, 0);
  program.require(zero, finish, 0);

  // One buffer outweighs any change of latency.
  const bufferWeight = gates.length + 2;
  program.penalise(zero, finish, 1);
  reads.forEach((readers, source) => {
    if (readers.length === 0) return;
    const held = source < inputCount && interval > 1;
    // A chain with one reader ends at that reader, and needs no variable of its own.
    const needsVariable = readers.length > 1 || held;
    const end = needsVariable ? program.addVariable() : readers[0].reader;
    if (needsVariable) for (const { reader, offset } of readers) program.require(reader, end, offset);
    if (held) program.require(zero, end, interval - 1);
    program.penalise(starts[source], end, bufferWeight);
  });

  const solution = program.solve();
  const timeOf = (variable: number): number => solution[variable] - solution[zero];
  const times = Int32Array.from(starts, (variable, source) => (source < inputCount ? interval - 1 : timeOf(variable)));
  const chainEnds = times.map((time, source) =>
    maximum(
      reads[source].map(({ reader, offset }) => timeOf(reader) + offset),
      time,
    ),
  );
  return {
    graph,
    interval,
    contexts,
    warmup,
    preset,
    latency: timeOf(finish),
    times,
    chainEnds,
    cellCount: gates.length + sum(chainEnds) - sum(times),
  };
}

/**
 * A register whose cell computes too late to be preset is gated, or left to a warm-up if it has no initial value and
 * the design no loop.
 */
function planRegisters(netlist: Netlist, contexts: number): RegisterPlan {
  const all = range(netlist.registers.length);
  const plain = timingGraphOf(netlist, new Set());
  const lateAmong = (graph: TimingGraph, interval: number): number[] | undefined => {
    const times = earliestTimes(graph, interval);
    return times && all.filter((index) => times[graph.registers[index].source] > graph.registers[index].lag * interval);
  };
  const attempt = (interval: number, exempt: ReadonlySet<number>): RegisterPlan | undefined => {
    const gated = new Set<number>();
    for (let graph = plain; ; graph = timingGraphOf(netlist, gated)) {
      const late = lateAmong(graph, interval);
      if (!late) return undefined;
      const ungated = late.filter((index) => !gated.has(index) && !exempt.has(index));
      for (const index of ungated) gated.add(index);
      if (ungated.length > 0) continue;
      const isLate = new Set(late);
      const warmup = allowedWarmup(netlist, new Set(late.filter((index) => !gated.has(index))));
      if (warmup === undefined) return undefined;
      return {
        graph,
        interval,
        warmup,
        preset: graph.registers.filter((_, index) => !isLate.has(index)),
      };
    }
  };

  if (!hasLoop(netlist)) {
    const uninitialised = new Set(all.filter((index) => netlist.registers[index].initial === undefined));
    return attempt(contexts, uninitialised) ?? (attempt(contexts, new Set()) as RegisterPlan);
  }
  // At one more than the depth nothing is late, so the search has a solution to fall back on.
  let low = 1;
  let high = Math.ceil((depthOf(netlist) + 1) / contexts);
  let best = attempt(high * contexts, new Set()) as RegisterPlan;
  while (low < high) {
    const middle = (low + high) >> 1;
    const plan = attempt(middle * contexts, new Set());
    if (plan) {
      best = plan;
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return best;
}

/** Builds the cells of a schedule: one per gate, and one shared chain of buffers per signal. */
export function insertBuffers(netlist: Netlist, schedule: Schedule): CellNetlist {
  const { graph, interval, contexts, latency, warmup, times, chainEnds } = schedule;
  const { inputCount } = graph;
  const chainStarts = new Int32Array(times.length + 1).fill(times.length);
  for (const [source, time] of times.entries()) {
    chainStarts[source + 1] = chainStarts[source] + chainEnds[source] - time;
  }
  /** The signal that holds a value in a cycle: its source, or a buffer of its chain. */
  const holder = ({ source, lag }: Delayed, cycle: number): number => {
    const position = cycle + lag * interval - times[source];
    return position <= 0 ? source : chainStarts[source] + position - 1;
  };

  const cells = graph.gates.map((gate, index): Cell => {
    return {
      ...gate,
      fanins: gate.fanins.map((fanin) => holder(fanin, times[inputCount + index] - 1)),
      registered: true,
      initial: 0,
      context: (times[inputCount + index] - 1) % contexts,
    };
  });
  times.forEach((time, source) => {
    for (let cycle = time; cycle < chainEnds[source]; cycle++) {
      cells.push({
        fanins: [holder({ source, lag: 0 }, cycle)],
        table: IDENTITY,
        registered: true,
        initial: 0,
        context: cycle % contexts,
      });
    }
  });
  const places = graph.registers.map((register) => {
    const cycle = Math.max(0, times[register.source] - register.lag * interval);
    const signal = holder(register, cycle);
    if (cycle === 0) cells[signal - inputCount].initial = register.initial ?? 0;
    return { signal, cycle };
  });
  return {
    name: netlist.name,
    inputs: netlist.inputs,
    cells,
    outputs: netlist.outputs.map(({ name }, index) => ({ name, signal: holder(graph.outputs[index], latency) })),
    pipeline: { latency, interval, warmup },
    taps: netlist.registers.map(({ name }, index) => ({ name, ...places[index] })),
  };
}
