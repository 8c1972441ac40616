import { countBits } from '../../base/arrays.js';
import { makeLiteral, phaseOf, signalOf } from '../literals.js';
import { type Region, WORDS as REGION_WORDS } from './region.js';

/** V8 reads an imported constant afresh at each use, and folds only a module's own into the loops. */
const WORDS = REGION_WORDS;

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
  /** For each row of the base, the patterns that fall in it; only the `occupied` rows have any. */
  private readonly classes: Int32Array;
  private readonly offClashes: Uint8Array;
  private occupied: number[] = [];
  private width = 0;
  /** Where the gate's own values start. */
  private target = 0;

  constructor(
    private readonly region: Region,
    widestBase: number,
  ) {
    this.classes = new Int32Array(WORDS << widestBase);
    this.offClashes = new Uint8Array(1 << widestBase);
  }

  /** The gate's rows over the base, or nothing if the base does not suffice. */
  sort(gate: number, base: readonly number[], rising: boolean): Rows | undefined {
    this.target = this.region.slots[gate] * WORDS;
    this.classify(base);
    const rows = this.occupiedRows();
    this.findConfused(rows, rising);
    return this.confusedWords.length === 0 ? rows : undefined;
  }

  /** Splits the patterns by one literal after another. */
  private classify(base: readonly number[]): void {
    const { classes } = this;
    const { values, slots, care } = this.region;
    classes.set(care);
    let occupied = [0];
    for (let variable = 0; variable < base.length; variable++) {
      const source = slots[signalOf(base[variable])] * WORDS;
      const flip = -phaseOf(base[variable]);
      const next: number[] = [];
      for (const lowRow of occupied) {
        const highRow = lowRow | (1 << variable);
        const lowStart = lowRow * WORDS;
        const highStart = highRow * WORDS;
        let anyLow = 0;
        let anyHigh = 0;
        for (let word = 0; word < WORDS; word++) {
          const value = values[source + word] ^ flip;
          const high = classes[lowStart + word] & value;
          const low = classes[lowStart + word] & ~value;
          classes[highStart + word] = high;
          classes[lowStart + word] = low;
          anyHigh |= high;
          anyLow |= low;
        }
        if (anyLow) next.push(lowRow);
        if (anyHigh) next.push(highRow);
      }
      occupied = next;
    }
    this.occupied = occupied;
    this.width = base.length;
  }

  private occupiedRows(): Rows {
    const { classes, target } = this;
    const { values } = this.region;
    const rows: Rows = { on: [], off: [] };
    for (const row of this.occupied) {
      let anyOn = 0;
      let anyOff = 0;
      for (let word = 0, start = row * WORDS; word < WORDS && !(anyOn && anyOff); word++) {
        anyOn |= classes[start + word] & values[target + word];
        anyOff |= classes[start + word] & ~values[target + word];
      }
      if (anyOn) rows.on.push(row);
      if (anyOff) rows.off.push(row);
    }
    return rows;
  }

  /** A true row clashes with a false one that equals it or, if the function must rise, lies above it. */
  private findConfused({ on, off }: Rows, rising: boolean): void {
    const { confused, confusedWords, offClashes } = this;
    confused.fill(0);
    offClashes.fill(0, 0, off.length);
    for (const high of on) {
      let clashes = false;
      for (let index = 0; index < off.length; index++) {
        if (rising ? (high & ~off[index]) !== 0 : high !== off[index]) continue;
        clashes = true;
        offClashes[index] = 1;
      }
      if (clashes) this.markConfused(high, true);
    }
    for (let index = 0; index < off.length; index++) if (offClashes[index]) this.markConfused(off[index], false);
    confusedWords.length = 0;
    for (let word = 0; word < WORDS; word++) if (confused[word]) confusedWords.push(word);
  }

  /** Marks the patterns of a row on which the gate has this value. */
  private markConfused(row: number, value: boolean): void {
    const { classes, confused, target } = this;
    const { values } = this.region;
    const flip = value ? 0 : -1;
    for (let word = 0, start = row * WORDS; word < WORDS; word++) {
      confused[word] |= classes[start + word] & (values[target + word] ^ flip);
    }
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
      const inverted = Number(difference !== 0);
      if (this.matchesWhereConfused(slot, -inverted)) found.push(makeLiteral(signals[slot], inverted));
    }
    return found;
  }

  /** The first confused word has been compared already. */
  private matchesWhereConfused(slot: number, flip: number): boolean {
    const { confused, confusedWords, target } = this;
    const { values } = this.region;
    for (let index = 1; index < confusedWords.length; index++) {
      const word = confusedWords[index];
      if ((values[slot * WORDS + word] ^ flip ^ values[target + word]) & confused[word]) return false;
    }
    return true;
  }

  /** How well a signal follows the gate wherever the base is confused, from -1 to 1. */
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
    const source = slots[signalOf(literal)] * WORDS;
    const flip = -phaseOf(literal);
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
