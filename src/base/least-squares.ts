import { range, sum } from './arrays.js';

/** What was measured at one point, and the terms whose weighted sum should give it. */
interface Observation {
  terms: readonly number[];
  value: number;
  /** Errors are judged against this. By default against 1, which makes them absolute. */
  scale?: number;
}

/** The weights of the terms that give the least sum of squared errors. The terms must be independent. */
export function leastSquares(observations: readonly Observation[]): number[] {
  const count = observations[0].terms.length;
  const rows = observations.map(({ terms, value, scale = 1 }) => [...terms, value].map((entry) => entry / scale));
  const equations = range(count).map((first) =>
    range(count + 1).map((second) => sum(rows.map((row) => row[first] * row[second]))),
  );
  // The normal equations are positive definite, so elimination needs no pivoting.
  for (const pivot of range(count)) {
    for (const other of range(count).filter((index) => index !== pivot)) {
      const factor = equations[other][pivot] / equations[pivot][pivot];
      equations[other] = equations[other].map((entry, column) => entry - factor * equations[pivot][column]);
    }
  }
  return equations.map((equation, index) => equation[count] / equation[index]);
}
