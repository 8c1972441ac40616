import { range } from '../../base/arrays.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import {
  allowedWarmup,
  type Delayed,
  earliestTimes,
  hasLoop,
  type TimingGraph,
  timingGraphOf,
} from './timing-graph.js';

/** How the registers get their initial values, and the interval that this allows. */
export interface RegisterPlan {
  graph: TimingGraph;
  interval: number;
  warmup: number;
  /** Registers whose initial value is preset in a cell, which must then lie before the register's place in time. */
  preset: Delayed[];
}

/**
 * Finds the shortest interval that is a multiple of `step`. A register whose cell computes too late to be preset is
 * gated, or left to a warm-up if it has no initial value and the design no loop.
 */
export function planRegisters(netlist: Netlist, step: number): RegisterPlan {
  const all = range(netlist.registers.length);
  const plain = timingGraphOf(netlist, new Set());
  const lateAmong = (graph: TimingGraph, interval: number): number[] | undefined => {
    const times = earliestTimes(graph, interval);
    return times && all.filter((index) => times[graph.registers[index].source] > graph.registers[index].lag * interval);
  };
  /** The gate before a register forces its value for all of the past, and so that of a like register behind it. */
  const sharesGate = ({ registers }: TimingGraph, index: number, isSet: (index: number) => boolean): boolean => {
    const feeder = netlist.registers[index].next - netlist.inputs.length;
    if (!isSet(feeder)) return false;
    const [own, other] = [registers[index], registers[feeder]];
    return own.source === other.source && own.lag > other.lag && (own.initial ?? 0) === (other.initial ?? 0);
  };
  const attempt = (interval: number, exempt: ReadonlySet<number>): RegisterPlan | undefined => {
    const gated = new Set<number>();
    for (let graph = plain; ; graph = timingGraphOf(netlist, gated)) {
      const late = lateAmong(graph, interval);
      if (!late) return undefined;
      const isLate = new Set(late);
      const isSet = (index: number): boolean => isLate.has(index) && !exempt.has(index);
      const ungated = late.filter((index) => isSet(index) && !gated.has(index) && !sharesGate(graph, index, isSet));
      for (const index of ungated) gated.add(index);
      if (ungated.length > 0) continue;
      const warmup = allowedWarmup(netlist, new Set(late.filter((index) => exempt.has(index))));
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
    return attempt(step, uninitialised) ?? (attempt(step, new Set()) as RegisterPlan);
  }
  // At one more than the depth nothing is late, so the search has a solution to fall back on.
  let low = 1;
  let high = Math.ceil((depthOf(netlist) + 1) / step);
  let best = attempt(high * step, new Set()) as RegisterPlan;
  while (low < high) {
    const middle = (low + high) >> 1;
    const plan = attempt(middle * step, new Set());
    if (plan) {
      best = plan;
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return best;
}
