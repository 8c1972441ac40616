import { InputError } from '../../base/errors.js';

const MOST_SPARES = 100_000_000;
/** Nearer to 1, rounding could keep the sum from ever getting there. */
const HIGHEST_TARGET = 1 - 1e-10;

/**
 * The fewest spare cells with which `cells` good ones are found with the target probability (Kulkarni, 2015, Equation
 * 5.1). The sum is over the number of bad cells met before the last good one, which is the same event.
 */
export function sparesNeeded(cells: number, cellYield: number, targetYield: number): number {
  if (!(cellYield > 0 && cellYield <= 1 && targetYield >= 0 && targetYield <= HIGHEST_TARGET)) {
    throw new InputError('the cell yield must be above 0, and the target yield at most 1 - 1e-10');
  }
  let reached = 0;
  for (let spares = 0, logTerm = cells * Math.log(cellYield); spares <= MOST_SPARES; spares++) {
    reached += Math.exp(logTerm);
    if (reached >= targetYield) return spares;
    logTerm += Math.log(((cells + spares) / (spares + 1)) * (1 - cellYield));
  }
  throw new InputError(`that yield would need more than ${MOST_SPARES} spares`);
}
