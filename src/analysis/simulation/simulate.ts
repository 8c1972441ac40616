import { type Bit, range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import { liftArray } from '../../verify/lift.js';
import { runSubject, subjectOf } from '../../verify/subject.js';
import { BLOCK_VECTORS, BlockSimulator, blockWord, emptyBlock } from './simulate-block.js';

const LANES = 32;
export const VECTOR_STREAM = 3;

export function randomVectors(inputCount: number, count: number, seed: number): Bit[][] {
  const random = new Random(seed, VECTOR_STREAM);
  return range(count).map(() => {
    const words = range(Math.ceil(inputCount / 32)).map(() => random.word());
    return range(inputCount).map((input) => ((words[Math.floor(input / 32)] >>> input) & 1) as Bit);
  });
}

/**
 * What a balanced array computes in each of the design's cycles, without its buffers. Nothing for any other array,
 * or for one with several streams, which has to be clocked.
 */
export function unpipelined(array: CellNetlist): Design | undefined {
  if (array.pipeline.streams) return undefined;
  const lifted = liftArray(array);
  return 'design' in lifted ? lifted.design : undefined;
}

/**
 * Runs a circuit from reset, one vector for each of the design's cycles, and returns the outputs that belong to each.
 */
export function simulateVectors(circuit: CellNetlist | Design, vectors: readonly (readonly Bit[])[]): Bit[][] {
  if (!('cells' in circuit)) return simulateDesign(circuit, vectors);
  const design = unpipelined(circuit);
  return design ? simulateDesign(design, vectors) : clockVectors(circuit, vectors);
}

function simulateDesign(design: Design, vectors: readonly (readonly Bit[])[]): Bit[][] {
  const simulator = new BlockSimulator(design);
  const block = emptyBlock(design.inputs.length);
  const results: Bit[][] = [];
  while (results.length < vectors.length) {
    const batch = vectors.slice(results.length, results.length + BLOCK_VECTORS);
    block.fill(0);
    for (const [lane, vector] of batch.entries()) {
      for (let input = 0; input < vector.length; input++) block[blockWord(lane, input)] |= vector[input] << input;
    }
    const outputs = simulator.step(block);
    for (let lane = 0; lane < batch.length; lane++) {
      results.push(design.outputs.map((_, output) => ((outputs[blockWord(lane, output)] >>> output) & 1) as Bit));
    }
  }
  return results;
}

function clockVectors(array: CellNetlist, vectors: readonly (readonly Bit[])[]): Bit[][] {
  // A design without registers has no memory of earlier vectors, so they are dealt out over the lanes of a word.
  const lanes = array.taps.length === 0 ? LANES : 1;
  const steps = Math.ceil(vectors.length / lanes);
  const words = range(steps).map(() => new Int32Array(array.inputs.length));
  for (const [index, vector] of vectors.entries()) {
    const lane = Math.floor(index / steps);
    for (let input = 0; input < vector.length; input++) words[index % steps][input] |= vector[input] << lane;
  }
  const results = runSubject(subjectOf(array), words);
  return vectors.map((_, index) =>
    Array.from(results[index % steps], (word) => ((word >>> Math.floor(index / steps)) & 1) as Bit),
  );
}
