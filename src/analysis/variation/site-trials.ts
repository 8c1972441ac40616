import type { Random } from '../../base/random.js';
import { SparseMargins } from '../../cells/sparse-margins.js';
import { isUnmasked, type VariationModel } from '../../cells/variation.js';
import { BreakingDraws } from './breaking-draws.js';
import type { CellTrials } from './cell-trials.js';
import { dotProduct, reducedMargins } from './reduced-margins.js';

/** Tells which of the cells that one site serves fail, and draws no more than that takes. */
export class SiteTrials {
  /** On a die within reach, no cell fails in a trial whose point is this or more. */
  readonly chance: number;
  private readonly draws: BreakingDraws;
  private readonly parameters: Float64Array;
  /** If the margins alone decide: all of them, and where those of each cell start. */
  private readonly deciding?: SparseMargins;
  private readonly starts = [0];
  private readonly widths: Float64Array;

  constructor(
    model: VariationModel,
    private readonly cells: readonly CellTrials[],
  ) {
    const near = cells.flatMap((cell) => cell.near);
    // A margin that nothing moves may stand at a tie, which only the output can settle.
    const isDecided = isUnmasked(model) && near.every(({ slopes }) => slopes.some(Boolean));
    const margins = isDecided ? reducedMargins(near) : near;
    this.draws = new BreakingDraws(margins);
    this.chance = this.draws.chance;
    this.parameters = new Float64Array(isDecided ? (margins[0]?.slopes.length ?? 1) : model.parameterCount);
    this.deciding = isDecided ? new SparseMargins(margins) : undefined;
    this.widths = Float64Array.from(near, ({ width }) => width);
    for (const [index, cell] of cells.entries()) this.starts.push(this.starts[index] + cell.near.length);
  }

  /** Begins a trial from a uniform point. Returns false if no cell fails in it, and otherwise `fails` says which do. */
  draw(point: number, die: number, random: Random): boolean {
    this.parameters[0] = die;
    return this.draws.draw(point, random, this.parameters);
  }

  fails(index: number): boolean {
    const { deciding, starts, widths, parameters } = this;
    if (!deciding) return this.cells[index].fails(parameters);
    // By Cauchy and Schwarz, parameters break no margin that is wider than they are long. The narrowest come first.
    const length = Math.sqrt(dotProduct(parameters, parameters));
    for (let margin = starts[index]; margin < starts[index + 1] && widths[margin] <= length; margin++) {
      if (deciding.at(margin, parameters) <= 0) return true;
    }
    return false;
  }
}
