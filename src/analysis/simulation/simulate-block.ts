import { wordOf } from '../../logic/aig.js';
import { type Design, logicOf } from '../../logic/design.js';
import { stronglyConnected } from '../../base/graph.js';

export const BLOCK_VECTORS = 32;

/** Room for 32 vectors of `width` bits. Bit `b` of vector `v` is bit `b % 32` of word `32 floor(b / 32) + v`. */
export function emptyBlock(width: number): Int32Array {
  return new Int32Array(BLOCK_VECTORS * Math.ceil(width / 32));
}

/** Transposes each square of 32 words in place. */
function transpose(words: Int32Array): void {
  for (let span = 16, mask = 0xffff; span > 0; span >>= 1, mask ^= mask << span) {
    for (let row = 0; row < words.length; row = (row + span + 1) & ~span) {
      const low = words[row];
      const high = words[row + span];
      const swapped = ((low >>> span) ^ high) & mask;
      words[row] = low ^ (swapped << span);
      words[row + span] = high ^ swapped;
    }
  }
}

/**
 * Runs a design from reset, with 32 successive cycles in the bits of each word, so a register's word is its next
 * value's, shifted. Logic outside loops is evaluated once. A loop is evaluated until its registers stand still: every
 * pass settles at least one more cycle.
 */
export class BlockSimulator {
  private readonly values: Int32Array;
  private readonly inputWords: Int32Array;
  private readonly outputLiterals: Int32Array;
  private readonly outputBlock: Int32Array;
  /** Three numbers each: a node and its two fan-ins. */
  private readonly ands: Int32Array;
  /** Three numbers each: a node, its next value, and what it holds in the block's first cycle. */
  private readonly registers: Int32Array;
  /** Three numbers each: where a stretch ends in `ands` and in `registers`, and whether it is a loop. */
  private readonly stretches: Int32Array;

  constructor(private readonly design: Design) {
    const { aig, inputs, outputs } = design;
    const registerAt = (node: number): Design['registers'][number] => design.registers[node - 1 - inputs.length];
    const sourcesOf = (node: number): number[] =>
      aig.isAnd(node)
        ? [aig.fanins[2 * node] >> 1, aig.fanins[2 * node + 1] >> 1]
        : node > inputs.length
          ? [registerAt(node).next >> 1]
          : [];
    const [ands, registers, stretches]: number[][] = [[], [], []];
    for (const component of stronglyConnected(
      aig.nodeCount,
      logicOf(design).roots.map((root) => root >> 1),
      sourcesOf,
    )) {
      const isLoop = component.length > 1 || sourcesOf(component[0]).includes(component[0]);
      if (isLoop) stretches.push(ands.length, registers.length, 0);
      for (const node of component.sort((first, second) => first - second)) {
        if (aig.isAnd(node)) ands.push(node, aig.fanins[2 * node], aig.fanins[2 * node + 1]);
        else if (node > inputs.length) registers.push(node, registerAt(node).next, registerAt(node).initial ?? 0);
      }
      if (component[0] > inputs.length && !aig.isAnd(component[0])) {
        stretches.push(ands.length, registers.length, Number(isLoop));
      }
    }
    stretches.push(ands.length, registers.length, 0);
    [this.ands, this.registers, this.stretches] = [ands, registers, stretches].map((numbers) =>
      Int32Array.from(numbers),
    );
    this.values = new Int32Array(aig.nodeCount);
    this.inputWords = emptyBlock(inputs.length);
    this.outputLiterals = Int32Array.from(outputs, ({ literal }) => literal);
    this.outputBlock = emptyBlock(outputs.length);
  }

  /** The outputs for the next 32 vectors, in a block that the next call overwrites. */
  step(inputBlock: Int32Array): Int32Array {
    const { values, inputWords, outputLiterals, outputBlock, registers, stretches } = this;
    inputWords.set(inputBlock);
    transpose(inputWords);
    for (let input = this.design.inputs.length; input > 0; input--) values[input] = inputWords[input - 1];
    for (let stretch = 0, firstAnd = 0, firstRegister = 0; stretch < stretches.length; stretch += 3) {
      do this.evaluate(firstAnd, stretches[stretch]);
      while (this.shift(firstRegister, stretches[stretch + 1]) && stretches[stretch + 2]);
      firstAnd = stretches[stretch];
      firstRegister = stretches[stretch + 1];
    }
    for (let index = 0; index < registers.length; index += 3) {
      registers[index + 2] = wordOf(values, registers[index + 1]) >>> 31;
    }
    for (let output = 0; output < outputLiterals.length; output++) {
      outputBlock[output] = wordOf(values, outputLiterals[output]);
    }
    transpose(outputBlock);
    return outputBlock;
  }

  private evaluate(from: number, to: number): void {
    const { values, ands } = this;
    for (let index = from; index < to; index += 3) {
      const first = ands[index + 1];
      const second = ands[index + 2];
      values[ands[index]] =
        (values[first >> 1] ^ ((first << 31) >> 31)) & (values[second >> 1] ^ ((second << 31) >> 31));
    }
  }

  /** Whether any of the registers changed. */
  private shift(from: number, to: number): boolean {
    const { values, registers } = this;
    let changes = 0;
    for (let index = from; index < to; index += 3) {
      const word = (wordOf(values, registers[index + 1]) << 1) | registers[index + 2];
      changes |= word ^ values[registers[index]];
      values[registers[index]] = word;
    }
    return changes !== 0;
  }
}
