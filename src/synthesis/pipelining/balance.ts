import { range } from '../../base/arrays.js';
import type { Cell, CellNetlist } from '../../logic/cell-netlist.js';
import type { Netlist } from '../../logic/netlist.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { planRegisters } from './register-plan.js';
import type { RetimingTools } from './retime-netlist.js';
import { type RegisterPlan, StageProblem } from './stage-problem.js';
import type { Delayed } from './timing-graph.js';

/** When everything happens, in array cycles from the start of the design's cycle. */
export interface Schedule extends RegisterPlan {
  latency: number;
  contexts: number;
  /** A cell holds its value for this many cycles. */
  phases: number;
  /** The first of the last `phases` cycles in which each source itself holds its value. */
  times: Int32Array;
  /** The last cycle in which each source's value is needed. */
  chainEnds: Int32Array;
  cellCount: number;
}

/**
 * Chooses the shortest interval that is a multiple of `contexts`, then the times that need the fewest buffers, then the
 * least latency.
 */
export function schedulePipeline(netlist: Netlist, contexts = 1, tools?: RetimingTools): Schedule {
  const problem = new StageProblem(planRegisters(netlist, contexts, { tools }), 1);
  return { ...scheduleAt(problem, problem.leastWaiting()), contexts };
}

export function scheduleAt(problem: StageProblem, stages: Int32Array): Schedule {
  const { plan, phases, sourceCount, finish } = problem;
  const sources = range(sourceCount);
  return {
    ...plan,
    contexts: 1,
    phases,
    latency: stages[finish],
    times: Int32Array.from(sources, (source) => problem.originOf(stages, source)),
    chainEnds: Int32Array.from(sources, (source) => problem.lastReadOf(stages, source)),
    cellCount: plan.graph.gates.length + problem.bufferCount(stages),
  };
}

/** Builds the cells of a schedule: one per gate, and one shared chain of buffers per signal. */
export function insertBuffers(netlist: Netlist, schedule: Schedule): CellNetlist {
  const { graph, interval, contexts, phases, latency, warmup, past, times, chainEnds } = schedule;
  const { inputCount } = graph;
  /** How far along its chain a source's value is in a cycle. */
  const positionIn = (source: number, cycle: number): number => Math.floor((cycle - times[source]) / phases);
  /** For a cell that computes in that cycle. */
  const clocking = (cycle: number): Pick<Cell, 'registered' | 'initial' | 'context' | 'phase'> => ({
    registered: true,
    initial: 0,
    context: cycle % contexts,
    ...(phases > 1 && { phase: cycle % phases }),
  });
  const chainStarts = new Int32Array(times.length + 1).fill(times.length);
  for (const [source, end] of chainEnds.entries()) {
    chainStarts[source + 1] = chainStarts[source] + positionIn(source, end);
  }
  /** The signal that holds a value in a cycle: its source, or a buffer of its chain. */
  const holder = ({ source, lag }: Delayed, cycle: number): number => {
    const position = positionIn(source, cycle + lag * interval);
    return position <= 0 ? source : chainStarts[source] + position - 1;
  };

  const cells = graph.gates.map((gate, index): Cell => {
    return {
      ...gate,
      fanins: gate.fanins.map((fanin) => holder(fanin, times[inputCount + index] - 1)),
      ...clocking(times[inputCount + index] - 1),
    };
  });
  times.forEach((time, source) => {
    for (let cycle = time + phases - 1; cycle < chainEnds[source]; cycle += phases) {
      cells.push({ fanins: [holder({ source, lag: 0 }, cycle)], table: IDENTITY, ...clocking(cycle) });
    }
  });
  for (const { source, lag, initial } of past) {
    const position = positionIn(source, lag * interval);
    const isHeld = position >= 0 && position <= positionIn(source, chainEnds[source]);
    if (isHeld) cells[holder({ source, lag }, 0) - inputCount].initial = initial;
  }
  const places = graph.registers.map((register) => {
    const cycle = Math.max(0, times[register.source] - register.lag * interval);
    return { signal: holder(register, cycle), cycle };
  });
  return {
    name: netlist.name,
    inputs: netlist.inputs,
    cells,
    outputs: netlist.outputs.map(({ name }, index) => ({ name, signal: holder(graph.outputs[index], latency) })),
    pipeline: { latency, interval, warmup },
    ...(phases > 1 && { phases }),
    taps: netlist.registers.map(({ name }, index) => ({ name, ...places[index] })),
  };
}
