import { wordOf } from '../logic/aig.js';
import { countBits } from '../base/arrays.js';
import { type Design, logicOf } from '../logic/design.js';
import { InputError } from '../base/errors.js';
import type { Random } from '../base/random.js';
import { variableWord, wordCount } from '../logic/truth-table.js';

/**
 * How far a design is from the one it stands for. A rate is the share of uniform vectors on which any output or next
 * state is wrong.
 */
export interface Approximation {
  /** The rate that was allowed. */
  bound: number;
  measuredRate: number;
  /** The true rate is at most this, at `confidence`. */
  upperRate: number;
  /** 1 if the rate is exact. */
  confidence: number;
  /** 0 if nothing was changed, so that nothing needed measuring. */
  vectors: number;
  exact: boolean;
}

export interface ErrorCount {
  errors: number;
  vectors: number;
}

const MOST_EXHAUSTIVE_INPUTS = 30;
/** Both of these reach past the precision of a double. */
const NEGLIGIBLE_TERM = 1e-17;
const BISECTIONS = 60;

/**
 * Counts the vectors on which two designs differ: all of them, or a sample, rounded up to 32. Ports and registers pair
 * by position.
 */
export function countErrors(
  reference: Design,
  other: Design,
  sample?: { vectors: number; random: Random },
): ErrorCount {
  const first = logicOf(reference);
  const second = logicOf(other);
  const { inputCount } = first.aig;
  if (inputCount !== second.aig.inputCount || first.roots.length !== second.roots.length) {
    throw new InputError('an error rate needs two designs with the same ports and registers');
  }
  if (!sample && inputCount > MOST_EXHAUSTIVE_INPUTS) {
    throw new InputError(`${inputCount} inputs are too many to try every vector`);
  }
  const words = sample ? Math.ceil(sample.vectors / 32) : wordCount(inputCount);
  const vectors = sample ? 32 * words : 2 ** inputCount;
  const used = vectors < 32 ? (1 << vectors) - 1 : -1;
  const firstValues = new Int32Array(first.aig.nodeCount);
  const secondValues = new Int32Array(second.aig.nodeCount);
  let errors = 0;
  for (let word = 0; word < words; word++) {
    for (let input = 0; input < inputCount; input++) {
      const bits = sample ? sample.random.word() : variableWord(input, word);
      firstValues[input + 1] = bits;
      secondValues[input + 1] = bits;
    }
    first.aig.simulate(firstValues);
    second.aig.simulate(secondValues);
    let wrong = 0;
    for (let root = 0; root < first.roots.length; root++) {
      wrong |= wordOf(firstValues, first.roots[root]) ^ wordOf(secondValues, second.roots[root]);
    }
    errors += countBits(wrong & used);
  }
  return { errors, vectors };
}

/**
 * The one-sided bound of Clopper and Pearson (1934): the rate at which so few errors have probability 1 - `confidence`.
 */
export function upperErrorRate({ errors, vectors }: ErrorCount, confidence: number): number {
  let logChoices = 0;
  for (let index = 1; index <= errors; index++) logChoices += Math.log((vectors - errors + index) / index);
  // At or above the measured rate the terms fall from the last one down, so the sum can stop early.
  const chanceOfSoFew = (rate: number): number => {
    let total = 0;
    for (let count = errors, term = 1; count >= 0 && term > NEGLIGIBLE_TERM; count--) {
      total += term;
      term *= (count * (1 - rate)) / ((vectors - count + 1) * rate);
    }
    return total * Math.exp(logChoices + errors * Math.log(rate) + (vectors - errors) * Math.log1p(-rate));
  };
  if (errors >= vectors) return 1;
  let low = errors / vectors;
  let high = 1;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (chanceOfSoFew(middle) > 1 - confidence) low = middle;
    else high = middle;
  }
  return high;
}
