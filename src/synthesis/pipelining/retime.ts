import { maximum, range } from '../../base/arrays.js';
import { DifferenceProgram } from './difference-program.js';
import { type Delayed, earliestTimes, type TimingGraph } from './timing-graph.js';

/**
 * Where the registers stand (Leiserson and Saxe, 1991). A source with shift s computes the design's cycle k in array
 * cycle k + s, so a positive shift moves registers backwards over it. Inputs have shift 0, and outputs the latency.
 */
export interface Retiming {
  shifts: Int32Array;
  latency: number;
}

export interface RetimingLimits {
  /** The most gates on a path that crosses no register. */
  levels: number;
  /** The cycles to add. By default the fewest, or one more if that saves cells. */
  latency?: number;
  /** Sources whose shift must not pass the given one, unless the levels force it. */
  ceilings?: ReadonlyMap<number, number>;
}

/** What a retiming pays for. They are whole numbers, which keeps the flow problem exact. */
export const RETIMING_PRICES = { tile: 16, latency: 4, register: 1 };

/** No register moves forwards over more cycles. A loop that reads no input could otherwise run ahead without end. */
const MOST_ADVANCE = 16;

/** The registers on a wire, as read by a gate or an output with the given shift. */
export function registersOn({ source, lag }: Delayed, readerShift: number, shifts: Int32Array): number {
  return lag + readerShift - shifts[source];
}

/** The least shift of each source and the least latency, or nothing if a loop has too few registers for the levels. */
export function earliestRetiming(graph: TimingGraph, levels: number): Retiming | undefined {
  // A constant has no inputs to take registers from.
  const firstTimes = graph.gates.map(({ fanins }) => (fanins.length === 0 ? 1 : 1 - MOST_ADVANCE * levels));
  const times = earliestTimes(graph, levels, firstTimes);
  if (!times) return undefined;
  const shifts = times.map((time, source) => (source < graph.inputCount ? 0 : shiftAt(time, levels)));
  return { shifts, latency: maximum(graph.outputs.map(({ source, lag }) => shifts[source] - lag)) };
}

/** The cheapest retiming within the limits, or nothing if there is none. */
export function retime(graph: TimingGraph, { levels, latency, ceilings }: RetimingLimits): Retiming | undefined {
  const earliest = earliestRetiming(graph, levels);
  if (!earliest || earliest.latency > (latency ?? Infinity)) return undefined;
  const mostLatency = latency ?? earliest.latency + 1;
  const least = earliest.shifts;
  const most = latestShifts(graph, levels, mostLatency);
  for (const [source, ceiling] of ceilings ?? []) {
    most[source] = Math.max(least[source], Math.min(most[source], ceiling));
  }

  const program = new DifferenceProgram();
  const zero = program.addVariable();
  const addBounded = (low: number, high: number): number => {
    const variable = program.addVariable();
    program.require(zero, variable, low);
    program.require(variable, zero, -high);
    return variable;
  };
  const finish = addBounded(latency ?? earliest.latency, mostLatency);
  const variables = range(least.length).map((source) =>
    source < graph.inputCount ? zero : addBounded(least[source], most[source]),
  );
  program.penalise(zero, finish, RETIMING_PRICES.latency);
  priceChains(program, graph, variables, finish);
  for (let gate = graph.inputCount; gate < variables.length; gate++) {
    for (const [source, lag] of tooFarBehind(graph, gate, levels, least[gate], most)) {
      program.require(variables[source], variables[gate], 1 - lag);
    }
  }
  const solution = program.solve();
  const shiftOf = (variable: number): number => solution[variable] - solution[zero];
  return { shifts: Int32Array.from(variables, shiftOf), latency: shiftOf(finish) };
}

/** Times count levels, from 1 for the first gate of array cycle 0. */
function shiftAt(time: number, levels: number): number {
  return Math.floor((time - 1) / levels);
}

/** The greatest shift that each source can have. Every gate must lead to an output, and the levels be feasible. */
function latestShifts({ inputCount, gates, outputs }: TimingGraph, levels: number, latency: number): Int32Array {
  const times = new Float64Array(inputCount + gates.length).fill(Infinity);
  for (const { source, lag } of outputs) times[source] = Math.min(times[source], (latency + 1 + lag) * levels);
  for (let changed = true; changed;) {
    changed = false;
    for (let gate = gates.length - 1; gate >= 0; gate--) {
      for (const { source, lag } of gates[gate].fanins) {
        const time = times[inputCount + gate] - 1 + lag * levels;
        if (time >= times[source]) continue;
        times[source] = time;
        changed = true;
      }
    }
  }
  return Int32Array.from(times, (time, source) => (source < inputCount ? 0 : shiftAt(time, levels)));
}

/**
 * Each source has one chain of registers, which all its readers share. Every register of it takes a tile, but for the
 * first after a gate: that stands in the gate's own tile if no reader needs the gate's value at once.
 */
function priceChains(program: DifferenceProgram, graph: TimingGraph, variables: number[], finish: number): void {
  const ends = variables.map(() => program.addVariable());
  const tileOutputs = variables.map((variable, source) => {
    const tileOutput = source < graph.inputCount ? variable : program.addVariable();
    if (tileOutput !== variable) {
      program.require(variable, tileOutput, 0);
      program.require(tileOutput, variable, -1);
    }
    program.require(tileOutput, ends[source], 0);
    program.penalise(tileOutput, ends[source], RETIMING_PRICES.tile);
    program.penalise(variable, ends[source], RETIMING_PRICES.register);
    return tileOutput;
  });
  const read = ({ source, lag }: Delayed, reader: number): void => {
    program.require(tileOutputs[source], reader, -lag);
    program.require(reader, ends[source], lag);
  };
  graph.gates.forEach(({ fanins }, gate) => {
    for (const fanin of fanins) read(fanin, variables[graph.inputCount + gate]);
  });
  for (const output of graph.outputs) read(output, finish);
}

/**
 * The gates from which a path of exactly so many steps leads to a gate, each with the least lag of such a path. A
 * register must stand on it. Paths are left out that keep one under all shifts within the bounds, or because
 * another path between the same gates does.
 */
function tooFarBehind(
  { inputCount, gates }: TimingGraph,
  gate: number,
  steps: number,
  leastShift: number,
  mostShifts: Int32Array,
): Map<number, number> {
  const leastLags = new Map([[gate, 0]]);
  const stepBack = (readers: Map<number, number>): Map<number, number> => {
    const sources = new Map<number, number>();
    for (const [reader, lagSoFar] of readers) {
      for (const { source, lag } of gates[reader - inputCount].fanins) {
        const total = lagSoFar + lag;
        const keepsRegister = total + leastShift > mostShifts[source] || total > (leastLags.get(source) ?? Infinity);
        if (source < inputCount || keepsRegister) continue;
        sources.set(source, total);
        leastLags.set(source, total);
      }
    }
    return sources;
  };
  let behind = new Map(leastLags);
  for (let step = 0; step < steps && behind.size > 0; step++) behind = stepBack(behind);
  // A path through another of these gates has its register already.
  for (const source of stepBack(behind).keys()) behind.delete(source);
  return behind;
}
