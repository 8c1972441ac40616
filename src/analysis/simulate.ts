import { type Bit, range } from '../logic/arrays.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { Random } from '../logic/random.js';
import { subjectOf } from '../verify/equivalence.js';
import { runSubject } from '../verify/subject.js';

const LANES = 32;

export function randomVectors(inputCount: number, count: number, seed: number): Bit[][] {
  const random = new Random(seed, 3);
  return range(count).map(() => {
    let word = 0;
    return range(inputCount).map((input) => (((input % 32 === 0 ? (word = random.word()) : word) >>> input) & 1) as Bit);
  });
}

/** Runs an array from reset, one vector for each of the design's cycles, and returns the outputs that belong to each. */
export function simulateVectors(array: CellNetlist, vectors: readonly (readonly Bit[])[]): Bit[][] {
  // A design without registers has no memory of earlier vectors, so they are dealt out over the lanes of a word.
  const lanes = array.taps.length === 0 ? LANES : 1;
  const steps = Math.ceil(vectors.length / lanes);
  const words = range(steps).map(() => new Int32Array(array.inputs.length));
  vectors.forEach((vector, index) => vector.forEach((bit, input) => (words[index % steps][input] |= bit << Math.floor(index / steps))));
  const results = runSubject(subjectOf(array), words);
  return vectors.map((_, index) => Array.from(results[index % steps], (word) => ((word >>> Math.floor(index / steps)) & 1) as Bit));
}
