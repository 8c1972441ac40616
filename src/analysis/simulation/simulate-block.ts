import { nodeOf, wordOf } from '../../logic/aig.js';
import { type Design, type DesignRegister, logicOf } from '../../logic/design.js';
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

/** Where bit `bit` of vector `vector` stands in a block. Shifts use only the low five bits of `bit`. */
export function blockWord(vector: number, bit: number): number {
  return (bit & ~31) + vector;
}

/**
 * The nodes in the order of evaluation, packed as `BlockSimulator` keeps them. A stretch is some ANDs and then some
 * registers; each loop is a stretch of its own.
 */
function scheduleOf(design: Design): Record<'ands' | 'registers' | 'stretches', number[]> {
  const { aig, inputs } = design;
  const isRegister = (node: number): boolean => node > inputs.length && !aig.isAnd(node);
  const registerAt = (node: number): DesignRegister => design.registers[node - 1 - inputs.length];
  const sourcesOf = (node: number): number[] => {
    if (aig.isAnd(node)) return [aig.faninNode(node, 0), aig.faninNode(node, 1)];
    return isRegister(node) ? [nodeOf(registerAt(node).next)] : [];
  };
  const ands: number[] = [];
  const registers: number[] = [];
  const stretches: number[] = [];
  const endStretch = (isLoop: boolean): void => {
    stretches.push(ands.length, registers.length, Number(isLoop));
  };
  for (const component of stronglyConnected(aig.nodeCount, logicOf(design).roots.map(nodeOf), sourcesOf)) {
    const isLoop = component.length > 1 || sourcesOf(component[0]).includes(component[0]);
    if (isLoop) endStretch(false);
    component.sort((first, second) => first - second);
    for (const node of component) {
      if (aig.isAnd(node)) ands.push(node, aig.fanin(node, 0), aig.fanin(node, 1));
      else if (isRegister(node)) registers.push(node, registerAt(node).next, registerAt(node).initial ?? 0);
    }
    if (isRegister(component[0])) endStretch(isLoop);
  }
  endStretch(false);
  return { ands, registers, stretches };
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
    const schedule = scheduleOf(design);
    this.ands = Int32Array.from(schedule.ands);
    this.registers = Int32Array.from(schedule.registers);
    this.stretches = Int32Array.from(schedule.stretches);
    this.values = new Int32Array(aig.nodeCount);
    this.inputWords = emptyBlock(inputs.length);
    this.outputLiterals = Int32Array.from(outputs, ({ literal }) => literal);
    this.outputBlock = emptyBlock(outputs.length);
  }

  /** The outputs for the next 32 vectors, in a block that the next call overwrites. */
  step(inputBlock: Int32Array): Int32Array {
    const { inputWords, outputLiterals, outputBlock } = this;
    inputWords.set(inputBlock);
    transpose(inputWords);
    const values = this.advance(inputWords);
    for (let output = 0; output < outputLiterals.length; output++) {
      outputBlock[output] = wordOf(values, outputLiterals[output]);
    }
    transpose(outputBlock);
    return outputBlock;
  }

  /** Runs the next 32 cycles from a word for each input, and returns a word for each node that the outputs need. */
  advance(inputWords: Int32Array): Int32Array {
    const { values, registers, stretches } = this;
    for (let input = this.design.inputs.length; input > 0; input--) values[input] = inputWords[input - 1];
    for (let stretch = 0, firstAnd = 0, firstRegister = 0; stretch < stretches.length; stretch += 3) {
      do this.evaluate(firstAnd, stretches[stretch]);
      while (this.shift(firstRegister, stretches[stretch + 1]) && stretches[stretch + 2]);
      firstAnd = stretches[stretch];
      firstRegister = stretches[stretch + 1];
    }
    // This block's last cycle gives the next block's first.
    for (let index = 0; index < registers.length; index += 3) {
      registers[index + 2] = wordOf(values, registers[index + 1]) >>> 31;
    }
    return values;
  }

  private evaluate(from: number, to: number): void {
    const { values, ands } = this;
    for (let index = from; index < to; index += 3) {
      const first = ands[index + 1];
      const second = ands[index + 2];
      // `wordOf`, written out: the two shifts spread a literal's inversion over the word.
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
