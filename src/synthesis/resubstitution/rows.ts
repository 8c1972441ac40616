import { countBits } from '../../base/arrays.js';
import { type Region, WORDS } from './region.js';

export const WIDEST_BASE = 8;

/** The values of some signals at which a gate must be 1, and those at which it must be 0. */
export interface Rows {
  on: number[];
  off: number[];
}

/**
 * Sorts the patterns that matter to a gate by the values of a base of literals, each twice a signal plus one if
 * inverted. A `rising` base must give a function that rises with each of them, as a threshold gate does.
 */
export class RowSorter {
  /** The patterns that the base cannot tell apart as it must. */
  private readonly confused = new Int32Array(WORDS);
  private readonly confusedWords: number[] = [];
  private readonly classes = new Int32Array(WORDS << WIDEST_BASE);
  private occupied: number[] = [];
  private width = 0;
  private target = 0;

  constructor(private readonly region: Region) {}

  /** The gate's rows over the base, or nothing if the base does not suffice. */
  sort(gate: number, base: readonly number[], rising: boolean): Rows | undefined {
    const { classes, confused, confusedWords } = this;
    const { values, slots, care } = this.region;
    const target = (this.target = slots[gate] * WORDS);
    classes.set(care);
    let occupied = [0];
    for (let variable = 0; variable < base.length; variable++) {
      const source = slots[base[variable] >> 1] * WORDS;
      const flip = -(base[variable] & 1);
      const next: number[] = [];
      for (const row of occupied) {
        let anyLow = 0;
        let anyHigh = 0;
        for (let word = 0, low = row * WORDS, high = (row | (1 << variable)) * WORDS; word < WORDS; word++) {
          const value = values[source + word] ^ flip;
          anyHigh |= classes[high + word] = classes[low + word] & value;
          anyLow |= classes[low + word] &= ~value;
        }
        if (anyLow) next.push(row);
        if (anyHigh) next.push(row | (1 << variable));
      }
      occupied = next;
    }
    [this.occupied, this.width] = [occupied, base.length];
    const rows: Rows = { on: [], off: [] };
    for (const row of occupied) {
      let anyOn = 0;
      let anyOff = 0;
      for (let word = 0, start = row * WORDS; word < WORDS; word++) {
        anyOn |= classes[start + word] & values[target + word];
        anyOff |= classes[start + word] & ~values[target + word];
      }
      if (anyOn) rows.on.push(row);
      if (anyOff) rows.off.push(row);
    }
    confused.fill(0);
    const mark = (row: number, flip: number): void => {
      for (let word = 0, start = row * WORDS; word < WORDS; word++) {
        confused[word] |= classes[start + word] & (values[target + word] ^ flip);
      }
    };
    const clashing = new Uint8Array(rows.off.length);
    for (const high of rows.on) {
      let clashes = 0;
      for (let index = 0; index < rows.off.length; index++) {
        if (rising ? (high & ~rows.off[index]) === 0 : high === rows.off[index]) clashes = clashing[index] = 1;
      }
      if (clashes) mark(high, 0);
    }
    rows.off.forEach((low, index) => clashing[index] && mark(low, -1));
    confusedWords.length = 0;
    for (let word = 0; word < WORDS; word++) if (confused[word]) confusedWords.push(word);
    return confusedWords.length === 0 ? rows : undefined;
  }

  /** After a base that did not suffice: the literals that equal the gate wherever the base is confused. */
  completers(): number[] {
    const { confused, confusedWords, target } = this;
    const { values, signals } = this.region;
    const found: number[] = [];
    const [firstWord] = confusedWords;
    const firstMask = confused[firstWord];
    const firstValue = values[target + firstWord];
    for (let slot = 0; slot < signals.length; slot++) {
      const difference = (values[slot * WORDS + firstWord] ^ firstValue) & firstMask;
      if (difference !== 0 && difference !== firstMask) continue;
      const flip = difference === 0 ? 0 : -1;
      let index = 1;
      while (
        index < confusedWords.length &&
        ((values[slot * WORDS + confusedWords[index]] ^ values[target + confusedWords[index]] ^ flip) &
          confused[confusedWords[index]]) ===
          0
      ) {
        index++;
      }
      if (index === confusedWords.length) found.push(2 * signals[slot] - flip);
    }
    return found;
  }

  /** Likewise: how well a signal follows the gate there, from -1 to 1. */
  agreement(signal: number): number {
    const { confused, target } = this;
    const { values, slots } = this.region;
    let on = 0;
    let off = 0;
    let onHigh = 0;
    let offHigh = 0;
    for (const word of this.confusedWords) {
      const ones = confused[word] & values[target + word];
      const zeros = confused[word] & ~values[target + word];
      const value = values[slots[signal] * WORDS + word];
      on += countBits(ones);
      off += countBits(zeros);
      onHigh += countBits(ones & value);
      offHigh += countBits(zeros & value);
    }
    return onHigh / on - offHigh / off;
  }

  /** The rows over the last base and one literal more. */
  extended(literal: number): Rows {
    const { classes, target } = this;
    const { values, slots } = this.region;
    const source = slots[literal >> 1] * WORDS;
    const flip = -(literal & 1);
    const bit = 1 << this.width;
    const rows: Rows = { on: [], off: [] };
    for (const row of this.occupied) {
      let onHigh = 0;
      let onLow = 0;
      let offHigh = 0;
      let offLow = 0;
      for (let word = 0, start = row * WORDS; word < WORDS; word++) {
        const value = values[source + word] ^ flip;
        const on = classes[start + word] & values[target + word];
        const off = classes[start + word] ^ on;
        onHigh |= on & value;
        onLow |= on & ~value;
        offHigh |= off & value;
        offLow |= off & ~value;
      }
      if (onLow) rows.on.push(row);
      if (onHigh) rows.on.push(row | bit);
      if (offLow) rows.off.push(row);
      if (offHigh) rows.off.push(row | bit);
    }
    return rows;
  }
}

/** Drops variables in the given order while the rows can still be told apart, and returns the mask of those left. */
export function neededVariables({ on, off }: Rows, rising: boolean, order: readonly number[]): number {
  let essential = 0;
  const differences: number[] = [];
  for (const high of on) {
    for (const low of off) {
      const difference = rising ? high & ~low : high ^ low;
      if ((difference & (difference - 1)) === 0) essential |= difference;
      else if ((difference & essential) === 0) differences.push(difference);
    }
  }
  let kept = (1 << order.length) - 1;
  for (const variable of order) {
    const without = kept & ~(1 << variable);
    if (!((essential >> variable) & 1) && differences.every((difference) => (difference & without) !== 0)) {
      kept = without;
    }
  }
  return kept;
}
