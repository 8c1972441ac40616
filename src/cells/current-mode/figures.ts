import { z } from 'zod';
import { countBits } from '../../base/arrays.js';
import { quantity } from '../../device/device.js';
import { type Component, gateCost } from '../../threshold/components.js';
import { type Cards, cardsOf } from '../cmos-block.js';
import { type CellFigures, FEMTOJOULES_PER_UW_PS } from '../family.js';
import { currentModeVariationSchema } from './variation.js';

/** A straight line in the number of unit transistors. */
const line = z.strictObject({ base: quantity, perTransistor: quantity });

export const currentModeFiguresSchema = z.strictObject({
  areaUm2: line.extend({ perPin: quantity.optional() }),
  layoutOverhead: quantity.optional(),
  powerUw: line,
  delayPs: line.extend({ atUnitCurrent: quantity.optional() }),
  setupPs: quantity.optional(),
  measuredPeriodPs: quantity,
  inputEnergyFj: quantity,
  inputEnergyPerTransistorFj: quantity.optional(),
  leakageNwPerUm2: quantity,
  processScale: z.strictObject({ delay: quantity, energy: quantity, leakage: quantity }).optional(),
  cardsNm: z.literal([45, 65]).optional(),
  variation: currentModeVariationSchema.optional(),
});

export type CurrentModeFigures = z.output<typeof currentModeFiguresSchema>;

/** What a tile has room for, whatever gate it holds. */
export interface TileBudget {
  pins: number;
  transistors: number;
}

/** What a gate's figures follow from. */
export interface GateSize {
  transistors: number;
  /** On each pin in use, in the mean. */
  transistorsPerPin: number;
  /** One over the least current, in units, with which a side ever wins. The sensor's delay grows with it. */
  weakness: number;
}

/** Those of the published gates. */
const DEFAULT_CARDS_NM = 45;

export function currentModeCards({ cardsNm = DEFAULT_CARDS_NM, variation }: CurrentModeFigures): Cards | undefined {
  return variation && cardsOf(cardsNm, variation);
}

/** The currents, in units, that pull the output to 1 and to 0. */
export function sideCurrents(
  components: readonly Component[],
  pattern: number,
): { positive: number; negative: number } {
  const currents = { positive: 0, negative: 0 };
  for (const { inputs, numerator, denominator } of components) {
    if ((pattern & inputs) !== inputs) continue;
    // A part of the threshold pulls against its sign.
    const current = (inputs === 0 ? -numerator : numerator) / denominator;
    currents[current > 0 ? 'positive' : 'negative'] += Math.abs(current);
  }
  return currents;
}

export function gateSize(components: readonly Component[]): GateSize {
  const usedPins = components.reduce((mask, { inputs }) => mask | inputs, 0);
  // A pin that rises only adds current, so the least flows when all are low.
  const { positive, negative } = sideCurrents(components, 0);
  const leastCurrent = Math.max(positive, negative);
  return {
    transistors: gateCost(components),
    transistorsPerPin: usedPins ? gateCost(components.filter(({ inputs }) => inputs !== 0)) / countBits(usedPins) : 0,
    weakness: leastCurrent > 0 ? 1 / leastCurrent : 0,
  };
}

export function gateFigures(
  figures: CurrentModeFigures,
  budget: TileBudget,
  components: readonly Component[],
): CellFigures {
  const { transistors, transistorsPerPin, weakness } = gateSize(components);
  const { areaUm2, delayPs, processScale } = figures;
  const at = ({ base, perTransistor }: z.output<typeof line>, count: number): number =>
    base.value + perTransistor.value * count;
  const drawnUm2 = at(areaUm2, budget.transistors) + budget.pins * (areaUm2.perPin?.value ?? 0);
  const delayScale = processScale?.delay.value ?? 1;
  const energyScale = processScale?.energy.value ?? 1;
  const weightsFj = transistorsPerPin * (figures.inputEnergyPerTransistorFj?.value ?? 0);
  const cycleFj = at(figures.powerUw, transistors) * figures.measuredPeriodPs.value * FEMTOJOULES_PER_UW_PS;
  return {
    areaUm2: drawnUm2 * (1 + (figures.layoutOverhead?.value ?? 0)),
    leakageNw: (processScale?.leakage.value ?? 1) * drawnUm2 * figures.leakageNwPerUm2.value,
    delayPs: 0,
    setupPs: delayScale * (figures.setupPs?.value ?? 0),
    clockToOutputPs: delayScale * (at(delayPs, transistors) + weakness * (delayPs.atUnitCurrent?.value ?? 0)),
    inputEnergyFj: energyScale * (figures.inputEnergyFj.value + weightsFj),
    clockEnergyFj: energyScale * cycleFj,
  };
}
