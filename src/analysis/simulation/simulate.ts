import { type Bit, range } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import { Random } from '../../base/random.js';
import { subjectOf } from '../../verify/subject.js';
import { liftArray } from '../../verify/lift.js';
import { runSubject } from '../../verify/subject.js';
import { BLOCK_VECTORS, BlockSimulator, emptyBlock } from './simulate-block.js';

const LANES = 32;
const VECTOR_STREAM = 3;

export function randomVectors(inputCount: number, count: number, seed: number): Bit[][] {
  const random = new Random(seed, VECTOR_STREAM);
  return range(count).map(() => {
    let word = 0;
    return range(inputCount).map(
      (input) => (((input % 32 === 0 ? (word = random.word()) : word) >>> input) & 1) as Bit,
    );
  });
}

/**
 * What a balanced array computes in each of the design's cycles, without its buffers. Nothing for any other array,
 * which has to be clocked.
 */
export function unpipelined(array: CellNetlist): Design | undefined {
  const lifted = liftArray(array);
  return 'design' in lifted ? lifted.design : undefined;
}

/**
 * Runs an array from reset, one vector for each of the design's cycles, and returns the outputs that belong to each.
 */
export function simulateVectors(array: CellNetlist, vectors: readonly (readonly Bit[])[]): Bit[][] {
  const design = unpipelined(array);
  if (!design) return clockVectors(array, vectors);
  const simulator = new BlockSimulator(design);
  const block = emptyBlock(array.inputs.length);
  const results: Bit[][] = [];
  while (results.length < vectors.length) {
    const batch = vectors.slice(results.length, results.length + BLOCK_VECTORS);
    block.fill(0);
    batch.forEach((vector, lane) => vector.forEach((bit, input) => (block[(input & ~31) + lane] |= bit << input)));
    const outputs = simulator.step(block);
    for (let lane = 0; lane < batch.length; lane++) {
      results.push(array.outputs.map((_, output) => ((outputs[(output & ~31) + lane] >>> output) & 1) as Bit));
    }
  }
  return results;
}

function clockVectors(array: CellNetlist, vectors: readonly (readonly Bit[])[]): Bit[][] {
  // A design without registers has no memory of earlier vectors, so they are dealt out over the lanes of a word.
  const lanes = array.taps.length === 0 ? LANES : 1;
  const steps = Math.ceil(vectors.length / lanes);
  const words = range(steps).map(() => new Int32Array(array.inputs.length));
  vectors.forEach((vector, index) =>
    vector.forEach((bit, input) => (words[index % steps][input] |= bit << Math.floor(index / steps))),
  );
  const results = runSubject(subjectOf(array), words);
  return vectors.map((_, index) =>
    Array.from(results[index % steps], (word) => ((word >>> Math.floor(index / steps)) & 1) as Bit),
  );
}

const CHUNK_BYTES = 2 ** 18;
const SPACE = 32;
const NEWLINE = 10;
/** Digits are written eight at a time, so the last may spill this far. */
const SPILL_BYTES = 8;
/** The eight digits of each byte, as the bits of one float: they move in a single store, and none of them is a NaN. */
const DIGITS = new DataView(Uint8Array.from(range(8 * 256), (place) => 48 + ((place >> (3 + (place & 7))) & 1)).buffer);

function writeDigits(text: DataView, start: number, block: Int32Array, lane: number, width: number): number {
  for (let bit = 0; bit < width; bit += 8) {
    text.setFloat64(start + bit, DIGITS.getFloat64(8 * ((block[(bit & ~31) + lane] >>> bit) & 255), true), true);
  }
  return start + width;
}

/** The vectors of `randomVectors` and their results, as lines of text. Each chunk is overwritten by the next. */
export function* randomRunText(design: Design, count: number, seed: number): Generator<Uint8Array> {
  const inputCount = design.inputs.length;
  const outputCount = design.outputs.length;
  const random = new Random(seed, VECTOR_STREAM);
  const simulator = new BlockSimulator(design);
  const block = emptyBlock(inputCount);
  const bytes = new Uint8Array(CHUNK_BYTES + BLOCK_VECTORS * (inputCount + outputCount + 2) + SPILL_BYTES);
  const text = new DataView(bytes.buffer);
  const writeBlock = (start: number, lanes: number): number => {
    for (let lane = 0; lane < lanes; lane++) {
      for (let word = lane; word < block.length; word += BLOCK_VECTORS) block[word] = random.word();
    }
    const outputs = simulator.step(block);
    let end = start;
    for (let lane = 0; lane < lanes; lane++) {
      end = writeDigits(text, end, block, lane, inputCount);
      bytes[end++] = SPACE;
      end = writeDigits(text, end, outputs, lane, outputCount);
      bytes[end++] = NEWLINE;
    }
    return end;
  };
  for (let done = 0; done < count;) {
    let length = 0;
    for (; done < count && length < CHUNK_BYTES; done += BLOCK_VECTORS) {
      length = writeBlock(length, Math.min(BLOCK_VECTORS, count - done));
    }
    yield bytes.subarray(0, length);
  }
}
