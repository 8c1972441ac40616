import type { Approximation } from '../verify/error-rate.js';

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
  const allowed = `(${percent(bound, 12)} allowed)`;
  if (vectors === 0) return `0%, as nothing was changed ${allowed}`;
  if (exact) return `${percent(measuredRate)} of all ${vectors} vectors ${allowed}`;
  return `${percent(measuredRate)} of ${vectors} fresh vectors, at most ${percent(upperRate)} with ${percent(confidence, 12)} confidence ${allowed}`;
}
