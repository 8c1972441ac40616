import { sum } from '../../base/arrays.js';
import { type Hardware, hardwareOf } from '../../device/hardware.js';
import { isQuantity, type Quantity } from '../../device/quantity.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { type Activity, measureActivity } from '../simulation/activity.js';
import type { ArrayStimulus } from '../simulation/frames.js';
import { type ArrayDelays, delaysOf } from './delays.js';
import { type CostFigures, priceUsage } from './price.js';
import { type Programming, programmingOf } from './programming.js';
import { countUsage } from './usage.js';

export type CostFigure = 'periodPs' | 'areaUm2' | 'energyFj' | 'leakageNw';

/** How far a figure rests on assumed numbers. */
export interface Uncertainty {
  /** The share of it that is lost when they are all 0. */
  share: number;
  /** The figure with all of them at the low end of their range, and at the high end. */
  range: [number, number];
}

export interface ArrayCost extends CostFigures {
  wirelength: number;
  assumed: Record<CostFigure, Uncertainty>;
  /** The side of a tile. */
  tilePitchUm?: number;
  /** The share of the period that is spent in routing. */
  routingShareOfPeriod?: number;
  /** The share of the energy that glitches take. */
  glitchShare?: number;
  programming?: Programming;
}

/** `activityUnder` stands in for the simulation, where its result may be known. */
export function estimateCost(
  array: DecodedArray,
  stimulus: ArrayStimulus,
  activityUnder = (delays: ArrayDelays): Activity => measureActivity(array, stimulus, delays),
): ArrayCost {
  const hardware = hardwareOf(array.bitstream.fabric.target);
  const delays = delaysOf(array, hardware);
  const activity = activityUnder(delays);
  const usage = countUsage(array, activity);
  const figures = priceUsage(array, usage, delays);
  const hasGlitches = activity.glitches.nodes.some((rate) => rate !== 0);
  const settled = hasGlitches ? priceUsage(array, { ...usage, toggles: activity.settled }, delays) : figures;

  const priceWith = (pick: (quantity: Quantity) => number, withoutConstants = false): CostFigures =>
    priceUsage(array, usage, delaysOf(array, { ...(withAssumed(hardware, pick) as Hardware), withoutConstants }));
  const none = priceWith(withoutAssumption, true);
  const low = priceWith(({ range, value }) => range?.[0] ?? value);
  const high = priceWith(({ range, value }) => range?.[1] ?? value);
  const uncertainty = (metric: CostFigure): Uncertainty => ({
    share: figures[metric] > 0 ? Math.max(0, 1 - none[metric] / figures[metric]) : 0,
    range: rangeOf(figures[metric], low[metric], high[metric]),
  });
  return {
    ...figures,
    wirelength: usage.wirelength,
    assumed: {
      periodPs: uncertainty('periodPs'),
      areaUm2: uncertainty('areaUm2'),
      energyFj: uncertainty('energyFj'),
      leakageNw: uncertainty('leakageNw'),
    },
    programming: programmingOf(array, hardware, figures.periodPs),
    tilePitchUm: delays.electrical.pitchUm,
    routingShareOfPeriod: routingShareOf(array, figures),
    glitchShare: figures.energyFj > 0 ? 1 - settled.energyFj / figures.energyFj : 0,
  };
}

/** What is left of a number when nothing is assumed. The range of a measurement is no assumption. */
function withoutAssumption({ source, value, range }: Quantity): number {
  if (source === 'measured') return value;
  return source === 'assumed' ? 0 : (range?.[0] ?? 0);
}

/** A higher number can lower a figure, as the exponent of leakage does below the nominal supply. */
function rangeOf(...values: number[]): [number, number] {
  return [Math.min(...values), Math.max(...values)];
}

function routingShareOf({ bitstream }: DecodedArray, { criticalPath, periodPs }: CostFigures): number {
  const phases = bitstream.fabric.target.cell.phased?.phases ?? 1;
  const allowedPs = criticalPath.at(0)?.allowedPs ?? periodPs / phases;
  return allowedPs > 0 ? sum(criticalPath.map(({ routingPs }) => routingPs)) / allowedPs : 0;
}

/** A simulated number has a range if the simulation rests on an assumed one, and a measured one may have its own. */
function withAssumed(entry: unknown, pick: (quantity: Quantity) => number): unknown {
  if (isQuantity(entry)) {
    return entry.source === 'assumed' || (['simulated', 'measured'].includes(entry.source) && entry.range)
      ? { ...entry, value: pick(entry) }
      : entry;
  }
  if (typeof entry !== 'object' || entry === null || Array.isArray(entry)) return entry;
  return Object.fromEntries(Object.entries(entry).map(([key, value]) => [key, withAssumed(value, pick)]));
}
