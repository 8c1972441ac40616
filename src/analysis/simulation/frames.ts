// Runs an array without delays under its stimulus, 32 cycles at a time.
import { listAt, maximum, packLists, range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { type PackedVectors, vectorBit } from '../../formats/workload/packed-vectors.js';
import { wordOf } from '../../logic/aig.js';
import type { CellNetlist, Pipeline } from '../../logic/cell-netlist.js';
import { arrayToDesign } from '../../logic/convert.js';
import { type Design, Simulator } from '../../logic/design.js';
import { slotOf } from '../../logic/streams.js';
import type { ResetInput } from './resets.js';
import { BLOCK_VECTORS, BlockSimulator } from './simulate-block.js';

/** What drives an array's inputs while its activity is measured. */
export interface ArrayStimulus {
  /** The user's, for each of the design's cycles from reset. They replace the random inputs. */
  vectors?: PackedVectors;
  /** The probability that a random input changes from one result to the next. */
  activity: number;
  /** These are asserted for the first result only. */
  resets?: readonly ResetInput[];
  seed: number;
}

/** 32 array cycles, one in each lane of a word. The next frame overwrites it. */
export interface Frame {
  /** For each signal: its value in the cycle before, and in this one. */
  before: Int32Array;
  after: Int32Array;
  /** For each signal, the lanes in which its changes count. */
  counted: Int32Array;
  /** For each context, the lanes in which the array is in it. */
  inContext: Int32Array;
}

/** A run that can be played again. */
export interface Recording {
  /** How many array cycles count, which is the same for every signal. */
  cycles: number;
  frames(): Generator<Frame>;
}

interface Subject {
  array: CellNetlist;
  contexts: number;
  design: Design;
  /** Of each signal. */
  literals: Int32Array;
}

const LANES = 32;
const ACTIVITY_STREAM = 2;
/** A large array is measured over fewer random results, down to the least, to keep within the evaluations. */
const MEASURED_RESULTS = 128;
const LEAST_RESULTS = 8;
const MOST_NODE_EVALUATIONS = 3e8;
/** How many results past the latency a design's own registers are given to fill. */
const MOST_FILLING_RESULTS = 64;

export function recordRun(array: CellNetlist, contexts: number, stimulus: ArrayStimulus): Recording {
  const subject = { array, contexts, ...arrayToDesign(array) };
  const { interval } = array.pipeline;
  const { vectors } = stimulus;
  if (vectors) return { cycles: (vectors.count - 1) * interval, frames: () => framesInOrder(subject, vectors) };
  const affordableResults = Math.floor(MOST_NODE_EVALUATIONS / interval / subject.design.aig.nodeCount);
  const measured = interval * Math.max(LEAST_RESULTS, Math.min(MEASURED_RESULTS, affordableResults));
  return { cycles: LANES * measured, frames: () => randomFrames(subject, stimulus, measured) };
}

function emptyFrame({ literals, contexts }: Subject): Frame {
  const words = (): Int32Array => new Int32Array(literals.length);
  return { before: words(), after: words(), counted: words(), inContext: new Int32Array(contexts) };
}

/** Each lane is a run of its own. The pipeline and the design's registers fill before anything is counted. */
function* randomFrames(
  subject: Subject,
  { activity, resets = [], seed }: ArrayStimulus,
  measured: number,
): Generator<Frame> {
  const { array, contexts, design, literals } = subject;
  const { interval } = array.pipeline;
  const simulator = new Simulator(design);
  const random = new Random(seed, ACTIVITY_STREAM);
  const slot = slotOf(array.pipeline);
  const streamInputs = range(interval / slot).map(() => Int32Array.from(array.inputs, () => random.word()));
  const frame = emptyFrame(subject);
  frame.counted.fill(-1);
  const filling = interval * (fillingResults(array) + Number(resets.length > 0));
  for (let cycle = -filling; cycle < measured; cycle++) {
    const elapsed = cycle + filling;
    const inputs = streamInputs[Math.floor((elapsed % interval) / slot)];
    if (elapsed % slot === 0) {
      for (let input = 0; input < inputs.length; input++) inputs[input] ^= random.biasedWord(activity);
      for (const { name, level } of resets) {
        inputs[array.inputs.indexOf(name)] = elapsed < interval ? -level : level - 1;
      }
    }
    simulator.step(inputs);
    if (cycle < -1) continue;
    frame.before.set(frame.after);
    for (let signal = 0; signal < literals.length; signal++) {
      frame.after[signal] = wordOf(simulator.values, literals[signal]);
    }
    if (cycle < 0) continue;
    frame.inContext.fill(0);
    frame.inContext[(cycle + filling) % contexts] = -1;
    yield frame;
  }
}

/**
 * The lanes are successive cycles of one run from reset. The first vector only sets the starting point. Each signal is
 * counted while the other vectors pass it, so neither the filling of a pipeline nor its draining weighs on the figures.
 */
function* framesInOrder(subject: Subject, vectors: PackedVectors): Generator<Frame> {
  const { array, contexts, design, literals } = subject;
  const { latency, interval } = array.pipeline;
  const outputs = Array.from(literals, (literal) => ({ name: '', literal }));
  const simulator = new BlockSimulator({ ...design, outputs });
  const lags = inputLags(array).map((lag) => Math.min(lag, latency));
  const frame = emptyFrame(subject);
  const { before, after, counted, inContext } = frame;
  const inputs = new Int32Array(array.inputs.length);
  const end = vectors.count * interval;
  for (let first = 0; first < end + latency; first += BLOCK_VECTORS) {
    inputs.fill(0);
    inContext.fill(0);
    for (let lane = 0; lane < BLOCK_VECTORS; lane++) {
      const vector = vectorAt(first + lane, array.pipeline, vectors.count);
      for (let input = 0; input < inputs.length; input++) inputs[input] |= vectorBit(vectors, vector, input) << lane;
      inContext[(first + lane) % contexts] |= 1 << lane;
    }
    const values = simulator.advance(inputs);
    for (let signal = 0; signal < literals.length; signal++) {
      const word = wordOf(values, literals[signal]);
      before[signal] = (word << 1) | (after[signal] >>> 31);
      after[signal] = word;
      counted[signal] = lanesBelow(lags[signal] + end - first) & ~lanesBelow(lags[signal] + interval - first);
    }
    yield frame;
  }
}

/** Streams in step would carry equal values and hardly switch, so each starts further into the vectors, and wraps. */
function vectorAt(cycle: number, pipeline: Pipeline, count: number): number {
  const { interval, streams = 1 } = pipeline;
  const stream = Math.floor((cycle % interval) / slotOf(pipeline));
  const start = Math.floor((stream * count) / streams);
  return (start + Math.min(Math.floor(cycle / interval), count - 1)) % count;
}

function lanesBelow(lane: number): number {
  if (lane >= LANES) return -1;
  return lane <= 0 ? 0 : ~(-1 << lane);
}

function fillingResults(array: CellNetlist): number {
  const { latency, interval } = array.pipeline;
  const deepest = maximum(inputLags(array).filter(Number.isFinite), latency);
  return 1 + Math.ceil(Math.min(deepest, latency + MOST_FILLING_RESULTS * interval) / interval);
}

/** The fewest cycles in which a change of the inputs can reach each signal. Infinite where it cannot. */
function inputLags({ inputs, cells }: CellNetlist): Float64Array {
  const signalCount = inputs.length + cells.length;
  const readers = packLists(signalCount, (emit) =>
    cells.forEach(({ fanins }, cell) => fanins.forEach((fanin) => emit(fanin, cell))),
  );
  const lags = new Float64Array(signalCount).fill(Infinity).fill(0, 0, inputs.length);
  let reached = range(inputs.length);
  for (let lag = 0; reached.length > 0; lag++) {
    const later: number[] = [];
    // The list grows while it is read.
    for (const signal of reached) {
      for (const cell of listAt(readers, signal)) {
        const { registered } = cells[cell];
        if (lag + Number(registered) >= lags[inputs.length + cell]) continue;
        lags[inputs.length + cell] = lag + Number(registered);
        (registered ? later : reached).push(inputs.length + cell);
      }
    }
    reached = later;
  }
  return lags;
}
