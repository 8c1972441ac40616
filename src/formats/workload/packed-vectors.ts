import { type Bit, countBits, grown, range } from '../../base/arrays.js';
import { InputError, type SourceLocation } from '../../base/errors.js';

const WORD_BITS = 32;
/** Over all vectors and inputs. */
const MOST_BITS = 2 ** 31;

/** Input vectors in order, as plain data. Bit `v % 32` of word `width floor(v / 32) + i` is input `i` of vector `v`. */
export interface PackedVectors {
  width: number;
  count: number;
  words: Int32Array;
}

export function vectorBit({ width, words }: PackedVectors, vector: number, input: number): Bit {
  return ((words[width * (vector >>> 5) + input] >>> vector) & 1) as Bit;
}

export function unpackVectors(vectors: PackedVectors): Bit[][] {
  return range(vectors.count).map((vector) => range(vectors.width).map((input) => vectorBit(vectors, vector, input)));
}

/** The probability that an input differs from the vector before. */
export function changeRate({ width, count, words }: PackedVectors): number {
  let changes = 0;
  for (let index = 0; index < words.length; index++) {
    const carried = index < width ? words[index] & 1 : words[index - width] >>> (WORD_BITS - 1);
    const spare = index < words.length - width ? 0 : -count & (WORD_BITS - 1);
    changes += countBits((words[index] ^ ((words[index] << 1) | carried)) << spare);
  }
  return changes === 0 ? 0 : changes / (width * (count - 1));
}

export function packVectors(vectors: Iterable<ArrayLike<number>>, width: number, file?: string): PackedVectors {
  const packer = new VectorPacker(width, { file });
  for (const vector of vectors) packer.add(vector);
  return packer.packed();
}

export class VectorPacker {
  count = 0;
  private words: Int32Array = new Int32Array(0);

  constructor(
    private readonly width: number,
    private readonly location: SourceLocation,
  ) {}

  add(vector: ArrayLike<number>): void {
    const { width, count } = this;
    const start = width * (count >>> 5);
    if (count % WORD_BITS === 0) {
      if ((count + WORD_BITS) * Math.max(1, width) > MOST_BITS) {
        throw new InputError(`there is room for ${count} vectors of ${width} inputs; use a shorter run`, this.location);
      }
      this.words = grown(this.words, start + width);
    }
    for (let input = 0; input < width; input++) this.words[start + input] |= vector[input] << count;
    this.count++;
  }

  packed(): PackedVectors {
    const { width, count, words } = this;
    return { width, count, words: words.slice(0, width * Math.ceil(count / WORD_BITS)) };
  }
}
