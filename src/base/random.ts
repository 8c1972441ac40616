/** Words thrown away at the start, so that near seeds give unlike streams. */
const MIXING_ROUNDS = 16;

/** A seeded generator (sfc32). Streams with different numbers are independent of each other. */
export class Random {
  // A typed array keeps the state unboxed.
  private readonly state = new Int32Array(4);

  constructor(seed: number, stream = 0) {
    this.state.set([0x9e3779b9 ^ Math.floor(seed / 2 ** 32), seed, stream, 1]);
    for (let round = 0; round < MIXING_ROUNDS; round++) this.word();
  }

  /** 32 random bits, as a signed integer. */
  word(): number {
    const state = this.state;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return result;
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    return (this.word() >>> 0) / 2 ** 32;
  }

  /** Uniform in 0 .. bound - 1. */
  below(bound: number): number {
    return (this.fraction() * bound) | 0;
  }

  /** 32 bits, each set with the given probability (to 1/65536). */
  biasedWord(probability: number): number {
    if (probability >= 1) return -1;
    const digits = Math.min(65535, Math.round(probability * 65536));
    let word = 0;
    for (let digit = 0; digit < 16; digit++) word = (digits >> digit) & 1 ? word | this.word() : word & this.word();
    return word;
  }

  shuffle<Item>(items: Item[]): Item[] {
    for (let index = items.length - 1; index > 0; index--) {
      const other = this.below(index + 1);
      [items[index], items[other]] = [items[other], items[index]];
    }
    return items;
  }
}
