import { maximum, range, sum } from '../../base/arrays.js';
import { leastSize } from '../../threshold/majority.js';
import { rowSum } from '../../threshold/positive-form.js';
import { publishedPnand, registerData, slowestCase } from './register-data.js';

/** How a positive gate is wired to a PNAND. A pin conducts at 0, and the pins that no variable takes are tied to 1. */
export interface SignalAssignment {
  /** Transistors in each network. Size 1 is the buffer, which the KVFF implements. */
  size: number;
  /** For each variable, the pins of the left network that take its complement, and so conduct when it is 1. */
  left: number[];
  /** For each variable, the pins of the right network that take it plain, and so conduct when it is 0. */
  right: number[];
  /** Each `n`, rising, for which some input makes `n` transistors conduct on one side and `n - 1` on the other. */
  cases: number[];
}

export function oneApartCases(left: readonly number[], right: readonly number[]): number[] {
  const cases = new Set<number>();
  for (let row = 0; row < 2 ** left.length; row++) {
    const onLeft = rowSum(left, row);
    const onRight = sum(right) - rowSum(right, row);
    if (Math.abs(onLeft - onRight) === 1) cases.add(Math.max(onLeft, onRight));
  }
  return [...cases].sort((first, second) => first - second);
}

/** Every way to take `total` pins with at most `limits[i]` from variable `i`. */
function splits(limits: readonly number[], total: number): number[][] {
  if (total > sum(limits)) return [];
  if (limits.length === 0) return [[]];
  return range(Math.min(limits[0], total) + 1).flatMap((taken) =>
    splits(limits.slice(1), total - taken).map((rest) => [taken, ...rest]),
  );
}

function worstDelay({ size, cases }: SignalAssignment): number {
  return size === 1 ? 0 : publishedPnand(size).caseDelays[slowestCase(size, cases) - 1];
}

const known = new Map<string, SignalAssignment[]>();

/**
 * The wirings of a positive gate, under its lightest weights, with the least size and the least contention; the
 * quickest come first. Doubling turns `w.x >= T` into `2w.x > 2T - 1`, which cannot tie, and any `2T - 1` of the
 * literals may move to the right (Kulkarni, 2015).
 */
export function signalAssignments(weights: readonly number[], threshold: number): SignalAssignment[] {
  const key = `${weights.join()};${threshold}`;
  const cached = known.get(key);
  if (cached) return cached;
  const size = leastSize(sum(weights), threshold);
  if (threshold < 1 || threshold > sum(weights) || (size > 1 && !registerData().pnands.has(size))) {
    throw new Error(`no PNAND computes the gate [${key}]`);
  }
  const doubled = weights.map((weight) => 2 * weight);
  const all = splits(doubled, 2 * threshold - 1).map((right) => {
    const left = doubled.map((pins, variable) => pins - right[variable]);
    return { size, left, right, cases: oneApartCases(left, right) };
  });
  const contention = all.reduce((least, { cases }) => Math.min(least, maximum(cases)), size);
  const best = all
    .filter(({ cases }) => maximum(cases) === contention)
    .sort((first, second) => worstDelay(first) - worstDelay(second));
  known.set(key, best);
  return best;
}
