import type { Margin } from '../../cells/variation.js';

/** What is left of a margin's slopes counts as rounding below this share of their length. */
const ROUNDING = 1e-9;

/**
 * The same margins over as few parameters as they span, by Gram and Schmidt's process: a buffer's two margins need two,
 * however many transistors it has. The die stays first. The new parameters lie along orthonormal directions of the old,
 * so they are standard normal too, and the margins keep their joint distribution.
 */
export function reducedMargins(margins: readonly Margin[]): Margin[] {
  const directions: Float64Array[] = [];
  const coordinates = margins.map(({ slopes }) => {
    const rest = slopes.slice(1);
    const length = Math.sqrt(dotProduct(rest, rest));
    const own = [slopes[0]];
    for (const direction of directions) {
      const along = dotProduct(rest, direction);
      for (let place = 0; place < rest.length; place++) rest[place] -= along * direction[place];
      own.push(along);
    }
    const across = Math.sqrt(dotProduct(rest, rest));
    if (across > ROUNDING * length) {
      directions.push(rest.map((slope) => slope / across));
      own.push(across);
    }
    return own;
  });
  return margins.map(({ nominal }, margin) => {
    const slopes = new Float64Array(1 + directions.length);
    slopes.set(coordinates[margin]);
    return { nominal, slopes };
  });
}

export function dotProduct(first: Float64Array, second: Float64Array): number {
  let total = 0;
  for (let place = 0; place < first.length; place++) total += first[place] * second[place];
  return total;
}
