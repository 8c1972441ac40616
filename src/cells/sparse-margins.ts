import type { Margin } from './variation.js';

/** Margins without their slopes of 0, for sampling: each depends on only a few of a cell's parameters. */
export class SparseMargins {
  private readonly nominals: Float64Array;
  /** The terms of margin `m` are those from `starts[m]` up to `starts[m + 1]`. */
  private readonly starts: Int32Array;
  private readonly places: Int32Array;
  private readonly slopes: Float64Array;

  constructor(margins: readonly Margin[]) {
    const places: number[] = [];
    const kept: number[] = [];
    this.nominals = new Float64Array(margins.length);
    this.starts = new Int32Array(margins.length + 1);
    margins.forEach(({ nominal, slopes }, margin) => {
      for (let place = 0; place < slopes.length; place++) {
        if (slopes[place] === 0) continue;
        places.push(place);
        kept.push(slopes[place]);
      }
      this.nominals[margin] = nominal;
      this.starts[margin + 1] = places.length;
    });
    this.places = Int32Array.from(places);
    this.slopes = Float64Array.from(kept);
  }

  /** The same as `marginAt`, for the margin in this position. */
  at(margin: number, parameters: Float64Array): number {
    const { places, slopes } = this;
    const end = this.starts[margin + 1];
    let value = this.nominals[margin];
    for (let term = this.starts[margin]; term < end; term++) value += slopes[term] * parameters[places[term]];
    return value;
  }
}
