import { sum } from './arrays.js';
import type { Random } from './random.js';

export type Interval = [low: number, high: number];

/** Intervals are at 95% confidence. */
const STANDARD_ERRORS = 1.96;

/** Past this bound the continued fraction converges quickly, and the power series loses its digits. */
const FAR_TAIL = 2.5;
const FRACTION_TERMS = 100;
const NEGLIGIBLE_TERM = 1e-18;
/** The tail beyond it is too small for a double. */
const FARTHEST_BOUND = 40;
const BOUND_TOLERANCE = 1e-12;
/** Below this bound plain rejection wastes fewer draws than Marsaglia's method for tails. */
const PLAIN_REJECTION_BOUND = 0.7;

/** The probability that a standard normal value exceeds `bound`, accurate far into the tail. */
export function normalTail(bound: number): number {
  if (bound < 0) return 1 - normalTail(-bound);
  if (bound === Infinity) return 0;
  const density = Math.exp((-bound * bound) / 2) / Math.sqrt(2 * Math.PI);
  if (bound > FAR_TAIL) {
    let fraction = bound;
    for (let term = FRACTION_TERMS; term > 0; term--) fraction = bound + term / fraction;
    return density / fraction;
  }
  let total = 0;
  let term = bound;
  for (let odd = 3; term > NEGLIGIBLE_TERM; odd += 2) {
    total += term;
    term *= (bound * bound) / odd;
  }
  return 0.5 - density * total;
}

/** The bound that a standard normal value exceeds with this probability, by bisection. */
export function normalBound(probability: number): number {
  let low = -FARTHEST_BOUND;
  let high = FARTHEST_BOUND;
  while (high - low > BOUND_TOLERANCE) {
    const middle = (low + high) / 2;
    if (normalTail(middle) > probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Fills `values` from `start` on with standard normal values, by Marsaglia's polar method. */
export function fillNormal(random: Random, values: Float64Array, start = 0): void {
  for (let index = start; index < values.length;) {
    const first = random.word() / 2 ** 31;
    const second = random.word() / 2 ** 31;
    const square = first * first + second * second;
    if (square >= 1 || square === 0) continue;
    const scale = Math.sqrt((-2 * Math.log(square)) / square);
    values[index++] = first * scale;
    if (index < values.length) values[index++] = second * scale;
  }
}

/** Making a typed array takes longer than drawing its value. */
const oneValue = new Float64Array(1);

export function normal(random: Random): number {
  fillNormal(random, oneValue);
  return oneValue[0];
}

/** A standard normal value, given that it exceeds `bound`. */
export function normalBeyond(random: Random, bound: number): number {
  for (;;) {
    if (bound < PLAIN_REJECTION_BOUND) {
      const value = normal(random);
      if (value > bound) return value;
    } else {
      const value = Math.sqrt(bound * bound - 2 * Math.log(1 - random.fraction()));
      if (random.fraction() * value < bound) return value;
    }
  }
}

/** Wilson's interval, which stays honest at no successes and at no failures. */
export function proportionInterval(successes: number, trials: number): Interval {
  const square = STANDARD_ERRORS ** 2;
  const centre = (successes + square / 2) / (trials + square);
  const half =
    (STANDARD_ERRORS * Math.sqrt((successes * (trials - successes)) / trials + square / 4)) / (trials + square);
  return [successes === 0 ? 0 : centre - half, successes === trials ? 1 : centre + half];
}

export function meanAndDeviation(values: readonly number[]): { mean: number; deviation: number } {
  const mean = sum(values) / values.length;
  const squares = sum(values.map((value) => (value - mean) ** 2));
  return { mean, deviation: Math.sqrt(squares / Math.max(1, values.length - 1)) };
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

/** For an estimate of a probability with a known standard error. */
export function probabilityInterval(estimate: number, standardError: number): Interval {
  return [
    Math.max(0, estimate - STANDARD_ERRORS * standardError),
    Math.min(1, estimate + STANDARD_ERRORS * standardError),
  ];
}
