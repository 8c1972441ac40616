import { range } from '../../../base/arrays.js';
import { leastSquares } from '../../../base/least-squares.js';
import type { StageControl } from '../../../base/stage.js';
import type { Quantity } from '../../../device/device.js';
import type { SpiceEngine } from '../../../engines/spice.js';

/** A family's figures as SPICE gives them, by their paths within a device's `cell` section. */
export type SimulatedFigures = Record<string, Quantity>;

export interface Characterizing extends StageControl {
  engine: SpiceEngine;
}

export const CHARACTERIZING_STAGE = 'simulating the cell';

/** `alternatives` are the same figure under other assumptions. */
export function simulatedFigure(value: number, alternatives: readonly number[], note: string): Quantity {
  const all = [value, ...alternatives];
  return { value, source: 'simulated', range: [Math.min(...all), Math.max(...all)], note };
}

/** The weights with the least relative errors. A term whose weight would be negative is left out, and gets 0. */
export function fitWeights(points: readonly { terms: number[]; value: number }[]): number[] {
  const allTerms = range(points[0].terms.length);
  let kept = allTerms;
  for (;;) {
    const weights = leastSquares(
      points.map(({ terms, value }) => ({ terms: kept.map((term) => terms[term]), value, scale: value })),
    );
    const positive = kept.filter((_, index) => weights[index] >= 0);
    if (positive.length === kept.length) return allTerms.map((term) => weights[kept.indexOf(term)] ?? 0);
    kept = positive;
  }
}
