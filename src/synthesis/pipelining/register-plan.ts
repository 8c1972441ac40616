import { range, sum } from '../../base/arrays.js';
import { checkpoint } from '../../base/stage.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { findInitialValues } from './initial-values.js';
import type { RetimingTools } from './retime-netlist.js';
import { type RegisterPlan, StageProblem } from './stage-problem.js';
import {
  allowedWarmup,
  earliestTimes,
  hasLoop,
  leastInterval,
  type PastValue,
  type TimingGraph,
  timingGraphOf,
} from './timing-graph.js';

export interface PlanOptions {
  /** The cycles for which a cell holds its value. @default 1 */
  phases?: number;
  /** Without them, every register that comes too late to be preset gets a gate of its own. */
  tools?: RetimingTools;
}

/** After this many rounds that each mended only some registers, all get the remedy. */
const MOST_PARTIAL_ROUNDS = 8;
/** The gates that all those rounds together may schedule. A larger netlist is not retimed. */
const MOST_RETIMED_GATES = 30_000;
/** No past is looked for if the gates would compute more values of it than this. */
const MOST_PAST_VALUES = 200_000;
/** SAT variables held, summed over the calls of one search for a past. */
const MOST_SAT_WORK = 5e6;

/**
 * Finds the shortest interval that is a multiple of `step`, and a way for every register to get its initial value. One
 * whose cell computes too late to be preset has been retimed backwards: the cells before it start with values that lead
 * to its own. If there are none it is gated, or left to a warm-up if it has no initial value and the design no loop.
 */
export function planRegisters(netlist: Netlist, step: number, { phases = 1, tools }: PlanOptions = {}): RegisterPlan {
  const planAt = (interval: number): RegisterPlan | undefined =>
    tools && netlist.gates.length <= MOST_RETIMED_GATES
      ? retimedPlan(netlist, interval, phases, tools)
      : gatedPlan(netlist, interval, new Set());
  if (!hasLoop(netlist)) {
    const { registers } = netlist;
    const uninitialised = new Set(range(registers.length).filter((index) => registers[index].initial === undefined));
    const warmedUp = gatedPlan(netlist, step, uninitialised);
    const isSettled = warmedUp && (warmedUp.warmup > 0 || warmedUp.graph.registers.length === registers.length);
    return isSettled ? warmedUp : (planAt(step) as RegisterPlan);
  }
  // Beyond the depth nothing is late, so the search ends there. It seldom takes a second step.
  let low = Math.ceil(loopBound(netlist) / step);
  let high = low;
  let best = planAt(high * step);
  for (let stride = 1; !best; stride *= 2) {
    low = high + 1;
    high += stride;
    best = planAt(high * step);
  }
  while (low < high) {
    const middle = (low + high) >> 1;
    const plan = planAt(middle * step);
    if (plan) high = middle;
    else low = middle + 1;
    best = plan ?? best;
  }
  return best;
}

/** The shortest interval that the loops allow, whatever the initial values. */
export function loopBound(netlist: Netlist): number {
  const graph = timingGraphOf(netlist, new Set());
  return leastInterval(depthOf(netlist) + 1, (interval) => earliestTimes(graph, interval) !== undefined);
}

/** The registers whose cell computes their initial value after the array has started. */
function lateRegisters({ registers }: TimingGraph, times: Int32Array, interval: number): Set<number> {
  return new Set(
    range(registers.length).filter((index) => times[registers[index].source] > registers[index].lag * interval),
  );
}

function statedValues({ registers }: TimingGraph): PastValue[] {
  return registers.map(({ source, lag, initial = 0 }) => ({ source, lag, initial }));
}

/** The register before this one, if a gate before that would force the initial values of both. */
function likeFeeder(netlist: Netlist, { registers }: TimingGraph, index: number): number | undefined {
  const feeder = netlist.registers[index].next - netlist.inputs.length;
  if (feeder < 0 || feeder >= netlist.registers.length) return undefined;
  const own = registers[index];
  const other = registers[feeder];
  const isLike = own.source === other.source && own.lag > other.lag && (own.initial ?? 0) === (other.initial ?? 0);
  return isLike ? feeder : undefined;
}

/** Gates every late register but the exempt ones, which are left to a warm-up. */
function gatedPlan(netlist: Netlist, interval: number, exempt: ReadonlySet<number>): RegisterPlan | undefined {
  const gated = new Set<number>();
  for (;;) {
    const graph = timingGraphOf(netlist, gated);
    const times = earliestTimes(graph, interval);
    if (!times) return undefined;
    const late = lateRegisters(graph, times, interval);
    const isSet = (index?: number): boolean => index !== undefined && late.has(index) && !exempt.has(index);
    const ungated = [...late].filter(
      (index) => isSet(index) && !gated.has(index) && !isSet(likeFeeder(netlist, graph, index)),
    );
    for (const index of ungated) gated.add(index);
    if (ungated.length > 0) continue;
    const warmup = allowedWarmup(netlist, new Set([...late].filter((index) => exempt.has(index))));
    if (warmup === undefined) return undefined;
    const preset = statedValues(graph).filter((_, index) => !late.has(index));
    return { graph, interval, warmup, preset, past: preset };
  }
}

/**
 * The cheapest stages may move a register back too far for any past to explain it. The earliest move it least, but need
 * more buffers. Whatever interval is met with one phase is met with several.
 */
function retimedPlan(
  netlist: Netlist,
  interval: number,
  phases: number,
  tools: RetimingTools,
): RegisterPlan | undefined {
  const cheapestWith = (count: number): RegisterPlan | undefined =>
    planWithPast(netlist, interval, tools, (plan) => new StageProblem(plan, count).leastWaiting());
  return (
    cheapestWith(phases) ??
    gatedPlan(netlist, interval, new Set()) ??
    planWithPast(netlist, interval, tools) ??
    (phases > 1 ? cheapestWith(1) : undefined)
  );
}

/**
 * Looks for a past from which the gates, at the given stages, compute the initial values. A register that it misses is
 * held back to where it can be preset, or else gated.
 */
function planWithPast(
  netlist: Netlist,
  interval: number,
  { library, engine, signal }: RetimingTools,
  stagesFor?: (plan: RegisterPlan) => Int32Array,
): RegisterPlan | undefined {
  const own = range(netlist.registers.length);
  const held = new Set<number>();
  const gated = new Set<number>();
  for (let round = 0; ; round++) {
    checkpoint({ signal }, 'retime', 0);
    const graph = timingGraphOf(netlist, gated, library);
    const earliest = earliestTimes(graph, interval);
    if (!earliest) return undefined;
    const late = lateRegisters(graph, earliest, interval);
    // The start signal's register comes after the netlist's own, and nothing could compute its initial value.
    const isHeld = (index: number): boolean => index >= own.length || (held.has(index) && !late.has(index));
    const stated = statedValues(graph).filter((_, index) => isHeld(index));
    const plan = { graph, interval, warmup: 0, preset: stated, past: stated };
    const stages = (stagesFor?.(plan) ?? earliest).subarray(0, earliest.length);
    const shifts = stages.map((stage) => Math.max(0, Math.floor((stage - 1) / interval)));
    if (sum(shifts) > MOST_PAST_VALUES) return undefined;
    const isUrgent = (index: number): boolean => late.has(index);
    const { missed, past } = findInitialValues(graph, shifts, engine, { isUrgent, mostWork: MOST_SAT_WORK });
    if (missed.length === 0) return { ...plan, past, preset: past.filter(({ source, lag }) => lag > shifts[source]) };

    const isPartial = round < Math.min(MOST_PARTIAL_ROUNDS, MOST_RETIMED_GATES / graph.gates.length);
    const toHold = (isPartial ? missed : own).filter((index) => !held.has(index) && !late.has(index));
    for (const index of toHold) held.add(index);
    const toMend = isPartial ? missed.filter((index) => late.has(index)) : [...late];
    const toGate = toMend.map((index) => firstUngated(netlist, graph, index, gated));
    const before = gated.size;
    for (const index of toGate) gated.add(index);
    if (toHold.length === 0 && gated.size === before) return undefined;
  }
}

/** The first of the like registers that lead to this one, where one gate serves them all. */
function firstUngated(netlist: Netlist, graph: TimingGraph, index: number, gated: ReadonlySet<number>): number {
  let first = index;
  for (let feeder: number | undefined = index; feeder !== undefined; feeder = likeFeeder(netlist, graph, feeder)) {
    first = feeder;
  }
  return gated.has(first) ? index : first;
}
