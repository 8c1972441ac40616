import { bitLength, countBits, lowestBit, range } from '../base/arrays.js';

/** The 32 rows of a word span the first five variables. The others choose the word. */
const WORD_VARIABLES = 5;
const VARIABLE_MASKS = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000);

/** Up to this length, the quick ways for long tables do not pay. */
const SHORT_TABLE_WORDS = 2;
/** Keeps a hash among the integers that V8 stores unboxed. */
const SMALL_INTEGER_MASK = 0x3fffffff;
const RAISES = 1;
const LOWERS = 2;

export function wordCount(variables: number): number {
  return variables <= WORD_VARIABLES ? 1 : 1 << (variables - WORD_VARIABLES);
}

/** Word `word` of the table of a single variable. */
export function variableWord(variable: number, word: number): number {
  return variable < WORD_VARIABLES ? VARIABLE_MASKS[variable] : -((word >> (variable - WORD_VARIABLES)) & 1);
}

/**
 * An immutable Boolean function. Row `r` is its value when variable `i` is bit `i` of `r`.
 * A table of fewer than five variables repeats to fill its one word.
 */
export class TruthTable {
  static readonly MOST_VARIABLES = 16;
  private cachedKey: string | undefined = undefined;
  private cachedHash = -1;

  constructor(
    readonly variables: number,
    readonly words: Int32Array,
  ) {}

  static fromWords(variables: number, wordAt: (word: number) => number): TruthTable {
    const words = new Int32Array(wordCount(variables));
    for (let word = 0; word < words.length; word++) words[word] = wordAt(word);
    return new TruthTable(variables, words);
  }

  static fromRows(variables: number, valueAt: (row: number) => boolean | number): TruthTable {
    const lastRow = (1 << variables) - 1;
    return TruthTable.fromWords(variables, (word) => {
      let bits = 0;
      for (let bit = 0; bit < 32; bit++) if (valueAt((32 * word + bit) & lastRow)) bits |= 1 << bit;
      return bits;
    });
  }

  static constant(variables: number, value: boolean | number): TruthTable {
    return TruthTable.fromWords(variables, () => (value ? -1 : 0));
  }

  static variable(variables: number, variable: number): TruthTable {
    return TruthTable.fromWords(variables, (word) => variableWord(variable, word));
  }

  /** Equal exactly for equal tables. */
  get key(): string {
    this.cachedKey ??= this.makeKey();
    return this.cachedKey;
  }

  private makeKey(): string {
    if (this.words.length <= SHORT_TABLE_WORDS) return `${this.variables}:${this.words.join()}`;
    const { buffer, byteOffset, byteLength } = this.words;
    return Buffer.from(buffer, byteOffset, byteLength).toString('latin1') + this.variables;
  }

  hash(): number {
    if (this.cachedHash >= 0) return this.cachedHash;
    let hash = this.variables;
    for (let word = 0; word < this.words.length; word++) {
      hash = Math.imul(hash ^ this.words[word], 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    }
    this.cachedHash = (hash ^ (hash >>> 13)) & SMALL_INTEGER_MASK;
    return this.cachedHash;
  }

  get(row: number): number {
    return (this.words[row >> 5] >>> (row & 31)) & 1;
  }

  /** The function of 32 sets of values at once, given as a word for each variable. */
  evaluate(values: ArrayLike<number>): number {
    const expand = (variable: number, row: number): number =>
      variable < 0
        ? -this.get(row) | 0
        : (expand(variable - 1, row) & ~values[variable]) |
          (expand(variable - 1, row | (1 << variable)) & values[variable]);
    return expand(this.variables - 1, 0);
  }

  not(): TruthTable {
    return TruthTable.fromWords(this.variables, (word) => ~this.words[word]);
  }

  and(other: TruthTable): TruthTable {
    return TruthTable.fromWords(this.variables, (word) => this.words[word] & other.words[word]);
  }

  andNot(other: TruthTable): TruthTable {
    return TruthTable.fromWords(this.variables, (word) => this.words[word] & ~other.words[word]);
  }

  or(other: TruthTable): TruthTable {
    return TruthTable.fromWords(this.variables, (word) => this.words[word] | other.words[word]);
  }

  xor(other: TruthTable): TruthTable {
    return TruthTable.fromWords(this.variables, (word) => this.words[word] ^ other.words[word]);
  }

  equals(other: TruthTable): boolean {
    for (let word = 0; word < this.words.length; word++) if (this.words[word] !== other.words[word]) return false;
    return this.variables === other.variables;
  }

  isConstant(value: boolean | number): boolean {
    const expected = value ? -1 : 0;
    for (let word = 0; word < this.words.length; word++) if (this.words[word] !== expected) return false;
    return true;
  }

  countOnes(): number {
    let count = 0;
    for (const bits of this.words) count += countBits(bits);
    return this.variables < WORD_VARIABLES ? count >> (WORD_VARIABLES - this.variables) : count;
  }

  /** The function with one variable fixed; it keeps its number of variables. */
  cofactor(variable: number, value: boolean | number): TruthTable {
    return TruthTable.fromWords(this.variables, (word) => this.cofactorWord(variable, value, word));
  }

  private cofactorWord(variable: number, value: boolean | number, word: number): number {
    if (variable >= WORD_VARIABLES) {
      return this.words[value ? word | (1 << (variable - WORD_VARIABLES)) : word & ~(1 << (variable - WORD_VARIABLES))];
    }
    const half = this.words[word] & (value ? VARIABLE_MASKS[variable] : ~VARIABLE_MASKS[variable]);
    return half | (value ? half >>> (1 << variable) : half << (1 << variable));
  }

  /** Bit 0 is set if raising the variable can raise the function, bit 1 if it can lower it. */
  influence(variable: number): number {
    let found = 0;
    const { words } = this;
    const isWithinWord = variable < WORD_VARIABLES;
    const shift = isWithinWord ? 1 << variable : 0;
    const stride = isWithinWord ? 0 : 1 << (variable - WORD_VARIABLES);
    const mask = isWithinWord ? ~VARIABLE_MASKS[variable] : -1;
    // Visits the words in which the variable is 0.
    for (let word = 0; word < words.length && found !== (RAISES | LOWERS); word = (word + stride + 1) & ~stride) {
      const low = words[word] & mask;
      const high = (words[word + stride] >>> shift) & mask;
      if (high & ~low) found |= RAISES;
      if (low & ~high) found |= LOWERS;
    }
    return found;
  }

  support(): number[] {
    return range(this.variables).filter((variable) => this.influence(variable) !== 0);
  }

  /** Whether a cofactor depends on more than `most` variables; quicker than making it. */
  cofactorSupportExceeds(variable: number, value: number, most: number): boolean {
    const { words } = this;
    let count = 0;
    for (let other = 0; other < this.variables && count + this.variables - other > most; other++) {
      if (other === variable) continue;
      for (let word = 0; word < words.length; word++) {
        const moved =
          other < WORD_VARIABLES
            ? (words[word] ^ (words[word] >>> (1 << other))) & ~VARIABLE_MASKS[other]
            : words[word] ^ words[word ^ (1 << (other - WORD_VARIABLES))];
        if ((moved & (value ? variableWord(variable, word) : ~variableWord(variable, word))) === 0) continue;
        if (++count > most) return true;
        break;
      }
    }
    return false;
  }

  /** The function with each variable in `mask` inverted. */
  flip(mask: number): TruthTable {
    if (mask === 0) return this;
    return TruthTable.fromWords(this.variables, (word) => {
      let bits = this.words[word ^ (mask >> WORD_VARIABLES)];
      for (let variable = 0; variable < WORD_VARIABLES; variable++) {
        const high = VARIABLE_MASKS[variable];
        const shift = 1 << variable;
        if ((mask >> variable) & 1) bits = ((bits & high) >>> shift) | ((bits & ~high) << shift);
      }
      return bits;
    });
  }

  /**
   * A table over `variables` variables, in which this one's variable `i` has become `positions[i]`. Positions may
   * repeat.
   */
  remap(variables: number, positions: ArrayLike<number>): TruthTable {
    // The source row is an OR over the target's variables, so it splits into a part within the word and a part across
    // words.
    const sources = new Int32Array(Math.max(WORD_VARIABLES, variables));
    for (let variable = 0; variable < this.variables; variable++) {
      if (positions[variable] >= 0) sources[positions[variable]] |= 1 << variable;
    }
    const withinWord = new Int32Array(32);
    for (let bit = 1; bit < 32; bit++) {
      withinWord[bit] = withinWord[bit & (bit - 1)] | sources[lowestBit(bit)];
    }
    const isLong = wordCount(variables) > SHORT_TABLE_WORDS;
    const made = new Map<number, number>();
    return TruthTable.fromWords(variables, (word) => {
      let base = 0;
      for (let variable = WORD_VARIABLES; variable < variables; variable++) {
        if ((word >> (variable - WORD_VARIABLES)) & 1) base |= sources[variable];
      }
      let bits = made.get(base);
      if (bits === undefined) {
        bits = 0;
        for (let bit = 0; bit < 32; bit++) bits |= this.get(base | withinWord[bit]) << bit;
        if (isLong) made.set(base, bits);
      }
      return bits;
    });
  }

  /** The function of just the given variables, in that order, with the others at 0. */
  select(kept: readonly number[]): TruthTable {
    return this.remap(
      kept.length,
      range(this.variables).map((variable) => kept.indexOf(variable)),
    );
  }

  /**
   * `remap` for variables that keep their order and move to the set bits of `mask`. It writes the words into `target`,
   * and allocates nothing.
   */
  spreadInto(target: Int32Array, variables: number, mask: number): void {
    const count = wordCount(variables);
    for (let word = 0; word < count; word++) target[word] = this.words[word & (this.words.length - 1)];
    for (let from = this.variables - 1, places = mask; from >= 0; from--) {
      const to = bitLength(places) - 1;
      places ^= 1 << to;
      // The function ignores variable `to`, so a swap only has to copy.
      if (to === from) break;
      if (to < WORD_VARIABLES) {
        const source = VARIABLE_MASKS[from];
        const destination = VARIABLE_MASKS[to];
        const shift = 1 << from;
        for (let word = 0; word < count; word++) {
          const half = (target[word] & ~source & ~destination) | ((target[word] & source & destination) >>> shift);
          target[word] = half | (half << shift);
        }
      } else if (from < WORD_VARIABLES) {
        const source = VARIABLE_MASKS[from];
        const stride = 1 << (to - WORD_VARIABLES);
        const shift = 1 << from;
        for (let word = 0; word < count; word = (word + stride + 1) & ~stride) {
          const low = target[word] & ~source;
          const high = target[word] & source;
          target[word] = low | (low << shift);
          target[word + stride] = high | (high >>> shift);
        }
      } else {
        const source = 1 << (from - WORD_VARIABLES);
        const destination = 1 << (to - WORD_VARIABLES);
        for (let word = 0; word < count; word++) {
          if (!(word & source) !== !(word & destination)) target[word] = target[word ^ source];
        }
      }
    }
  }

  /** Hexadecimal, highest row first. */
  toString(): string {
    const digits = [...this.words]
      .reverse()
      .map((bits) => (bits >>> 0).toString(16).padStart(8, '0'))
      .join('');
    return `0x${digits.slice(-Math.max(1, 2 ** this.variables / 4))}`;
  }
}

export const IDENTITY = TruthTable.variable(1, 0);
