import { range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import type { Design } from '../../logic/design.js';
import { VECTOR_STREAM } from './simulate.js';
import { BLOCK_VECTORS, BlockSimulator, blockWord, emptyBlock } from './simulate-block.js';

const CHUNK_BYTES = 2 ** 18;
const SPACE = ' '.charCodeAt(0);
const NEWLINE = '\n'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);
/** Digits are written eight at a time, so the last may spill this far. */
const SPILL_BYTES = 8;
/** The eight digits of each byte, as the bits of one float: they move in a single store, and none of them is a NaN. */
const DIGITS = new DataView(Uint8Array.from(range(256).flatMap(digitsOf)).buffer);

/** Lowest bit first. */
function digitsOf(byte: number): number[] {
  return range(8).map((bit) => ZERO + ((byte >> bit) & 1));
}

function writeDigits(text: DataView, start: number, block: Int32Array, lane: number, width: number): number {
  for (let bit = 0; bit < width; bit += 8) {
    const byte = (block[blockWord(lane, bit)] >>> bit) & 0xff;
    text.setFloat64(start + bit, DIGITS.getFloat64(8 * byte, true), true);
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
