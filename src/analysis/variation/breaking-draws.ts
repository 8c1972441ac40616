import { sum } from '../../base/arrays.js';
import type { Random } from '../../base/random.js';
import { normalBeyond, normalTail } from '../../base/statistics.js';
import { SparseMargins } from '../../cells/sparse-margins.js';
import { type Margin, marginAt } from '../../cells/variation.js';
import { fillZiggurat } from './ziggurat.js';

/** The chances hold for every die within this many deviations. The few chips beyond are drawn in full. */
export const DIE_REACH = 3;
const FRACTION_STEP = 2 ** -32;

/** A margin on a given die, where only the cell's own parameters are left to chance. */
interface Hazard extends Margin {
  deviation: number;
  /** Its width in those deviations on the worst die within reach. */
  leastWidth: number;
}

function hazardOf({ nominal, slopes }: Margin): Hazard {
  let variance = 0;
  for (let place = 1; place < slopes.length; place++) variance += slopes[place] ** 2;
  const deviation = Math.sqrt(variance);
  const least = nominal - DIE_REACH * Math.abs(slopes[0]);
  const widthIfFixed = least > 0 ? Infinity : -Infinity;
  return { nominal, slopes, deviation, leastWidth: deviation > 0 ? least / deviation : widthIfFixed };
}

/**
 * Draws a site's parameters only in the trials in which they break a margin, since no cell fails in the others. The
 * margins' chances are laid end to end, and a uniform point picks one of them or none. The parameters are drawn beyond
 * that margin, and kept if it is the first that they break, as in Karp and Luby's method. So each set of parameters
 * that breaks any comes up exactly as often as if every trial were drawn.
 */
export class BreakingDraws {
  /** A point from here on picks no margin. It is infinite if the chances pass 1, and every trial is drawn. */
  readonly chance: number;
  private readonly hazards: Hazard[];
  private readonly sparse: SparseMargins;
  private readonly chances: Float64Array;

  /** Takes the margins of all the cells that the site serves. */
  constructor(margins: readonly Margin[]) {
    this.hazards = margins.map(hazardOf);
    this.sparse = new SparseMargins(margins);
    this.chances = Float64Array.from(this.hazards, ({ leastWidth }) => normalTail(leastWidth));
    const chance = sum(this.chances);
    this.chance = chance < 1 ? chance : Infinity;
  }

  /**
   * Takes a uniform point, and the die as the first of the parameters. Fills in the others, or returns false for a
   * trial in which no cell need be tried.
   */
  draw(point: number, random: Random, parameters: Float64Array): boolean {
    if (this.chance === Infinity || Math.abs(parameters[0]) > DIE_REACH) {
      fillZiggurat(random, parameters, 1);
      return true;
    }
    const { chances, sparse } = this;
    // A fraction has 32 bits, and a chance may be far smaller than its last one.
    let left = point + random.fraction() * FRACTION_STEP;
    let picked = 0;
    while (picked < chances.length && left >= chances[picked]) left -= chances[picked++];
    if (picked === chances.length || !drawBeyond(this.hazards[picked], random, parameters)) return false;
    for (let earlier = 0; earlier < picked; earlier++) if (sparse.at(earlier, parameters) <= 0) return false;
    return true;
  }
}

/** The chance was that of the worst die, so the margin may still hold on this one. Nothing more is drawn then. */
function drawBeyond(hazard: Hazard, random: Random, parameters: Float64Array): boolean {
  const { nominal, slopes, deviation, leastWidth } = hazard;
  const wanted = nominal + slopes[0] * parameters[0] - deviation * normalBeyond(random, leastWidth);
  if (wanted > 0) return false;
  fillZiggurat(random, parameters, 1);
  const shift = (wanted - marginAt(hazard, parameters)) / (deviation * deviation);
  for (let place = 1; place < slopes.length; place++) parameters[place] += shift * slopes[place];
  return true;
}
