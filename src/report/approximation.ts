import type { Approximation } from '../verify/error-rate.js';

/** Enough to repeat a share as the user gave it. */
const GIVEN_DIGITS = 12;

const percent = (share: number, digits = 3): string => `${Number((100 * share).toPrecision(digits))}%`;

/** One line, to follow the words "error rate". */
export function describeApproximation({
  bound,
  measuredRate,
  upperRate,
  confidence,
  vectors,
  exact,
}: Approximation): string {
  const allowed = `(${percent(bound, GIVEN_DIGITS)} allowed)`;
  if (vectors === 0) return `0%, as nothing was changed ${allowed}`;
  if (exact) return `${percent(measuredRate)} of all ${vectors} vectors ${allowed}`;
  const upperBound = `at most ${percent(upperRate)} with ${percent(confidence, GIVEN_DIGITS)} confidence`;
  return `${percent(measuredRate)} of ${vectors} fresh vectors, ${upperBound} ${allowed}`;
}
