import { z } from 'zod';
import { sum } from '../../base/arrays.js';
import { quantity } from '../../device/device.js';
import type { CellFigures } from '../family.js';
import type { Diodes } from './circuit.js';
import { PHASES } from './element.js';
import { meanSwitchingArea, type RtdStack, stackSchema } from './gates.js';
import { mobileVariationSchema } from './variation.js';

/** 1 kA/cm2 is 10 uA/um2. */
const MICROAMPS_PER_UM2 = 10;

export const mobileFiguresSchema = z.strictObject({
  unitAreaUm2: quantity,
  peakVoltageV: quantity,
  peakDensityKaPerCm2: quantity,
  capacitanceFfPerUm2: quantity,
  clockV: quantity,
  phasePs: quantity,
  conductionShare: quantity,
  transistorAreaUm2: quantity,
  transistorCapacitanceFf: quantity,
  layoutOverhead: quantity,
  variation: mobileVariationSchema.optional(),
  gates: z.strictObject({
    source: z.enum(['published', 'derived', 'simulated']),
    note: z.string().min(1),
    andXor: stackSchema('andXor'),
    xorNor: stackSchema('xorNor'),
    bufInv: stackSchema('bufInv'),
    mux: stackSchema('mux'),
    buf: stackSchema('buf'),
  }),
});

type MobileFigures = z.output<typeof mobileFiguresSchema>;

/** What an element is made of. Areas are in unit areas. */
export interface ElementSize {
  transistors: number;
  rtdUnits: number;
  /** The mean area whose peak current the clocks must supply. */
  switchingUnits: number;
}

export function elementSize(stacks: readonly RtdStack[]): ElementSize {
  const areas = stacks.flatMap(({ above, below }) => [...above, ...below]);
  const branchAreas = areas.flatMap(([, ...branches]) => branches);
  return {
    transistors: branchAreas.filter((area) => area > 0).length,
    rtdUnits: sum(areas.flat()),
    switchingUnits: sum(stacks.map(meanSwitchingArea)),
  };
}

export function elementFigures(
  { transistors, rtdUnits, switchingUnits }: ElementSize,
  figures: MobileFigures,
): CellFigures {
  const clockV = figures.clockV.value;
  const rtdUm2 = rtdUnits * figures.unitAreaUm2.value;
  const capacitanceFf =
    rtdUm2 * figures.capacitanceFfPerUm2.value + transistors * figures.transistorCapacitanceFf.value;
  const peakUa = switchingUnits * figures.unitAreaUm2.value * figures.peakDensityKaPerCm2.value * MICROAMPS_PER_UM2;
  return {
    areaUm2: (rtdUm2 + transistors * figures.transistorAreaUm2.value) * (1 + figures.layoutOverhead.value),
    // An element that is not clocked has no supply.
    leakageNw: 0,
    delayPs: figures.phasePs.value,
    setupPs: 0,
    clockToOutputPs: 0,
    inputEnergyFj: 0,
    clockEnergyFj: capacitanceFf * clockV ** 2,
    biasUw: peakUa * clockV * figures.conductionShare.value,
  };
}

export function diodesOf(figures: MobileFigures): Diodes {
  return {
    unitAreaUm2: figures.unitAreaUm2.value,
    clockV: figures.clockV.value,
    phasePs: figures.phasePs.value,
    peakUa: figures.unitAreaUm2.value * figures.peakDensityKaPerCm2.value * MICROAMPS_PER_UM2,
    peakV: figures.peakVoltageV.value,
    capacitanceFfPerUm2: figures.capacitanceFfPerUm2.value,
    transistorCapacitanceFf: figures.transistorCapacitanceFf.value,
    localSigma: figures.variation?.localSigma.value ?? 0,
    stacks: figures.gates,
  };
}

/** What a cycle would take if the peak current flowed throughout. */
export function fullBiasFj({ switchingUnits }: ElementSize, { peakUa, clockV, phasePs }: Diodes): number {
  // A microwatt for a picosecond is a thousandth of a femtojoule.
  return (switchingUnits * peakUa * clockV * PHASES * phasePs) / 1000;
}
