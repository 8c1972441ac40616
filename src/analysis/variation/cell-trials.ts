import { SparseMargins } from '../../cells/sparse-margins.js';
import { type Margin, marginAt, type VariationModel } from '../../cells/variation.js';
import { type ConfiguredCell, pinPatterns } from '../../fabric/decode.js';
import type { Gate } from '../../logic/netlist.js';
import type { Random } from '../../base/random.js';
import { fillNormal, meanAndDeviation, normalBeyond, normalTail } from '../../base/statistics.js';
import { TruthTable } from '../../logic/truth-table.js';
import { range, sum } from '../../base/arrays.js';

/** A margin this many deviations wide fails once in 10^23 trials. */
const OUT_OF_REACH = 10;

/** With the chances laid end to end, the one in which a point falls; the first, if rounding leaves it past them all. */
function placeWithin(chances: readonly number[], point: number): number {
  let left = point;
  for (let place = 0; place < chances.length; place++) {
    left -= chances[place];
    if (left < 0) return place;
  }
  return 0;
}

interface RowMargin extends Margin {
  deviation: number;
  /** In deviations. */
  width: number;
  /** The rows of the cell's table that rest on it. */
  rows: number[];
}

/** One configured cell under variation. It fails only if the function that it is wired for changes. */
export class CellTrials {
  /** The margins within reach, the narrowest first. */
  readonly near: RowMargin[];
  private readonly sparse: SparseMargins;
  private readonly patterns: number[];
  private readonly margins: RowMargin[];
  /** For each row, the last sample in which it was tried, since it may rest on several broken margins. */
  private readonly triedIn: Float64Array;
  private sample = 0;

  constructor(
    private readonly model: VariationModel,
    private readonly cell: Gate,
    private readonly configured: Pick<ConfiguredCell, 'control' | 'pins'>,
  ) {
    this.patterns = pinPatterns(configured.pins, cell.fanins);
    const rowsOf = new Map<Margin, number[]>();
    this.patterns.forEach((pins, row) => {
      for (const margin of model.margins(configured.control, pins)) {
        const rows = rowsOf.get(margin);
        if (!rows) rowsOf.set(margin, [row]);
        else if (rows[rows.length - 1] !== row) rows.push(row);
      }
    });
    // A wide cell has many margins that bear on all its rows, such as those of stuck devices. They share one list.
    const allRows = range(this.patterns.length);
    this.margins = Array.from(rowsOf, ([{ nominal, slopes }, ownRows]) => {
      const rows = ownRows.length === allRows.length ? allRows : ownRows;
      const deviation = Math.hypot(...slopes);
      const widthIfFixed = nominal > 0 ? Infinity : -Infinity;
      return { nominal, slopes, deviation, width: deviation > 0 ? nominal / deviation : widthIfFixed, rows };
    });
    this.near = this.margins
      .filter(({ width }) => width < OUT_OF_REACH)
      .sort((first, second) => first.width - second.width);
    this.sparse = new SparseMargins(this.near);
    this.triedIn = new Float64Array(this.patterns.length);
  }

  /** The sampled cell's function. */
  tableAt(parameters: Float64Array): TruthTable {
    const values = this.patterns.map((pins) => this.model.output(this.configured.control, pins, parameters));
    return TruthTable.fromRows(this.cell.fanins.length, (row) => values[row]);
  }

  /** A row can only be wrong if one of its margins is broken. */
  fails(parameters: Float64Array): boolean {
    const { sparse, near, triedIn } = this;
    const sample = ++this.sample;
    for (let margin = 0; margin < near.length; margin++) {
      if (sparse.at(margin, parameters) > 0) continue;
      for (const row of near[margin].rows) {
        if (triedIn[row] !== sample && this.isWrong(row, parameters)) return true;
        triedIn[row] = sample;
      }
    }
    return false;
  }

  /** A margin that fails inside a cell may still be masked before its output. */
  private isWrong(row: number, parameters: Float64Array): boolean {
    return this.model.output(this.configured.control, this.patterns[row], parameters) !== this.cell.table.get(row);
  }

  /**
   * The failure rate by importance sampling (Owen, Maximov and Chertkov, 2019): every sample is drawn beyond one of the
   * margins, and weighted by how many it breaks. The relative error is as small at 1e-12 as at 1e-2.
   */
  rareFailure(samples: number, random: Random): { rate: number; standardError: number } {
    const chances = this.margins.map(({ width }) => normalTail(width));
    const total = sum(chances);
    if (total === 0) return { rate: 0, standardError: 0 };
    const parameters = new Float64Array(this.model.parameterCount);
    const weights = Array.from({ length: samples }, () => {
      const margin = this.margins[placeWithin(chances, random.fraction() * total)];
      fillNormal(random, parameters);
      if (margin.deviation > 0) {
        const shift =
          (margin.nominal - marginAt(margin, parameters)) / margin.deviation - normalBeyond(random, margin.width);
        for (let index = 0; index < margin.slopes.length; index++) {
          parameters[index] += (shift * margin.slopes[index]) / margin.deviation;
        }
      }
      return this.patterns.some((_, row) => this.isWrong(row, parameters))
        ? total / Math.max(1, this.margins.filter((other) => marginAt(other, parameters) <= 0).length)
        : 0;
    });
    const { mean, deviation } = meanAndDeviation(weights);
    return { rate: Math.min(1, mean), standardError: deviation / Math.sqrt(samples) };
  }
}
