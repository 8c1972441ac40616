import { type Margin, marginAt, type VariationModel } from '../../cells/variation.js';
import { type ConfiguredCell, pinPatterns } from '../../fabric/decode.js';
import type { Gate } from '../../logic/netlist.js';
import type { Random } from '../../base/random.js';
import { fillNormal, meanAndDeviation, normalBeyond, normalTail } from '../../base/statistics.js';
import { TruthTable } from '../../logic/truth-table.js';
import { sum } from '../../base/arrays.js';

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

/** One configured cell under variation. It fails only if the function that it is wired for changes. */
export class CellTrials {
  private readonly patterns: number[];
  /** Each with its width in deviations. */
  private readonly margins: (Margin & { deviation: number; width: number })[];
  /**
   * The margins within reach, packed: for each, its nominal value, its number of terms, then pairs of a parameter and
   * its slope.
   */
  private readonly packed: Float64Array;

  constructor(
    private readonly model: VariationModel,
    private readonly cell: Gate,
    private readonly configured: Pick<ConfiguredCell, 'control' | 'pins'>,
  ) {
    this.patterns = pinPatterns(configured.pins, cell.fanins);
    this.margins = [...new Set(this.patterns.flatMap((pins) => model.margins(configured.control, pins)))].map(
      ({ nominal, slopes }) => {
        const deviation = Math.hypot(...slopes);
        const widthIfFixed = nominal > 0 ? Infinity : -Infinity;
        return { nominal, slopes, deviation, width: deviation > 0 ? nominal / deviation : widthIfFixed };
      },
    );
    const near = this.margins.filter(({ width }) => width < OUT_OF_REACH);
    this.packed = Float64Array.from(
      near.flatMap(({ nominal, slopes }) => [
        nominal,
        slopes.filter(Boolean).length,
        ...[...slopes].flatMap((slope, parameter) => (slope ? [parameter, slope] : [])),
      ]),
    );
  }

  /** The sampled cell's function, or nothing if it is the intended one. */
  alteredTable(parameters: Float64Array): TruthTable | undefined {
    if (!this.fails(parameters)) return undefined;
    return TruthTable.fromRows(this.cell.fanins.length, (row) =>
      this.model.output(this.configured.control, this.patterns[row], parameters),
    );
  }

  fails(parameters: Float64Array): boolean {
    const { packed } = this;
    for (let position = 0; position < packed.length;) {
      let value = packed[position];
      const end = position + 2 + 2 * packed[position + 1];
      for (position += 2; position < end; position += 2) {
        value += parameters[packed[position] | 0] * packed[position + 1];
      }
      if (value <= 0) return this.differs(parameters);
    }
    return false;
  }

  /** A margin that fails inside a cell may still be masked before its output. */
  private differs(parameters: Float64Array): boolean {
    return this.patterns.some(
      (pins, row) => this.model.output(this.configured.control, pins, parameters) !== this.cell.table.get(row),
    );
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
      return this.differs(parameters)
        ? total / Math.max(1, this.margins.filter((other) => marginAt(other, parameters) <= 0).length)
        : 0;
    });
    const { mean, deviation } = meanAndDeviation(weights);
    return { rate: Math.min(1, mean), standardError: deviation / Math.sqrt(samples) };
  }
}
