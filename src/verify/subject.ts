import type { Aig, Literal } from '../logic/aig.js';
import type { CellNetlist, Pipeline } from '../logic/cell-netlist.js';
import { type Design, logicOf, Simulator } from '../logic/design.js';
import { arrayToDesign } from '../logic/convert.js';

/** One side of a comparison: a circuit as it is clocked, and when its results appear. */
export interface Subject {
  clocked: Design;
  pipeline: Pipeline;
}

const UNPIPELINED: Pipeline = { latency: 0, interval: 1, warmup: 0 };

/** A design is its own subject. An array is taken register by register, as it is clocked. */
export function subjectOf(side: Design | CellNetlist): Subject {
  return 'cells' in side
    ? { clocked: arrayToDesign(side).design, pipeline: side.pipeline }
    : { clocked: side, pipeline: UNPIPELINED };
}

/** The vector that stands on the inputs in an array cycle. The last one stays while the pipeline drains. */
export function vectorInCycle<Vector>(vectors: readonly Vector[], { interval }: Pipeline, cycle: number): Vector {
  return vectors[Math.min(Math.floor(cycle / interval), vectors.length - 1)];
}

/** The array cycle in which the result of a vector stands. */
export function resultCycle({ interval, latency }: Pipeline, vector: number): number {
  return vector * interval + latency;
}

/** The outputs for each of the design's cycles, 32 runs at once. */
export function runSubject(
  { clocked, pipeline }: Subject,
  vectors: readonly Int32Array[],
  onCycle?: (inputs: Int32Array, outputs: Int32Array) => void,
): Int32Array[] {
  const simulator = new Simulator(clocked);
  const results: Int32Array[] = [];
  for (let cycle = 0; results.length < vectors.length; cycle++) {
    const inputs = vectorInCycle(vectors, pipeline, cycle);
    const outputs = simulator.step(inputs);
    onCycle?.(inputs, outputs);
    if (cycle === resultCycle(pipeline, results.length)) results.push(outputs);
  }
  return results;
}

/** The same as `runSubject`, on literals of another graph. */
export function unrollSubject(aig: Aig, { clocked, pipeline }: Subject, vectors: readonly Literal[][]): Literal[][] {
  const { roots } = logicOf(clocked);
  let state: Literal[] = clocked.registers.map(({ initial }) => initial ?? 0);
  const results: Literal[][] = [];
  for (let cycle = 0; results.length < vectors.length; cycle++) {
    const inputs = vectorInCycle(vectors, pipeline, cycle);
    const copied = aig.copyFrom(clocked.aig, [...inputs, ...state], roots);
    state = copied.slice(clocked.outputs.length);
    if (cycle === resultCycle(pipeline, results.length)) {
      results.push(copied.slice(0, clocked.outputs.length));
    }
  }
  return results;
}
