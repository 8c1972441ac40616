import { z } from 'zod';
import { sum } from '../../base/arrays.js';
import { quantity } from '../../device/device.js';
import type { CellFigures } from '../family.js';
import type { Diodes } from './circuit.js';
import type { ElementGate } from './element.js';
import { type GateKind, meanSwitchingArea, type RtdStack, stackSchema } from './gates.js';
import { mobileVariationSchema } from './variation.js';

/** 1 kA/cm2 is 10 uA/um2. */
const MICROAMPS_PER_UM2 = 10;
/** None is published. */
const VALLEY_SHARE = 0.2;

export const mobileFiguresSchema = z.strictObject({
  unitAreaUm2: quantity,
  peakVoltageV: quantity,
  peakDensityKaPerCm2: quantity,
  capacitanceFfPerUm2: quantity,
  clockV: quantity,
  phasePs: quantity,
  conductionShare: quantity,
  chargeShare: quantity.optional(),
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

export type MobileFigures = z.output<typeof mobileFiguresSchema>;

/** What an element is made of. Areas are in unit areas. */
export interface ElementSize {
  transistors: number;
  /** Those that a pin switches, in the mean. */
  transistorsPerPin: number;
  rtdUnits: number;
  /** The mean area whose peak current the clocks must supply. */
  switchingUnits: number;
}

export function elementSize(gates: readonly ElementGate[], stacksByKind: Record<GateKind, RtdStack>): ElementSize {
  const stacks = gates.map(({ kind }) => stacksByKind[kind]);
  const inputs = gates.flatMap(({ inputs: sources }, gate) => {
    const elements = [...stacks[gate].above, ...stacks[gate].below];
    return sources.map((source, input) => ({
      isPin: 'pin' in source,
      transistors: elements.filter(([, ...branches]) => branches[input] > 0).length,
    }));
  });
  const pins = inputs.filter(({ isPin }) => isPin);
  return {
    transistors: sum(inputs.map(({ transistors }) => transistors)),
    transistorsPerPin: sum(pins.map(({ transistors }) => transistors)) / pins.length,
    rtdUnits: sum(stacks.flatMap(({ above, below }) => [...above, ...below].flat())),
    switchingUnits: sum(stacks.map(meanSwitchingArea)),
  };
}

/** The two terms of an element's energy, of which the device gives a share each. */
export function fullDraw(
  { transistors, rtdUnits }: ElementSize,
  figures: MobileFigures,
  switchingUnits: number,
): { chargeFj: number; peakUw: number } {
  const { unitAreaUm2, capacitanceFfPerUm2, transistorCapacitanceFf, clockV, peakUa } = diodesOf(figures);
  const capacitanceFf = rtdUnits * unitAreaUm2 * capacitanceFfPerUm2 + transistors * transistorCapacitanceFf;
  return { chargeFj: capacitanceFf * clockV ** 2, peakUw: switchingUnits * peakUa * clockV };
}

/** `switchingUnits` is for one setting and its signals. */
export function elementFigures(
  size: ElementSize,
  figures: MobileFigures,
  switchingUnits = size.switchingUnits,
): CellFigures {
  const { chargeShare } = figures;
  // A device without `chargeShare` has a `conductionShare` of the mean area, and charges the pins with all the rest.
  const { chargeFj, peakUw } = fullDraw(size, figures, chargeShare ? switchingUnits : size.switchingUnits);
  const pinFf = chargeShare ? size.transistorsPerPin * figures.transistorCapacitanceFf.value : 0;
  const devicesUm2 = size.rtdUnits * figures.unitAreaUm2.value + size.transistors * figures.transistorAreaUm2.value;
  return {
    areaUm2: devicesUm2 * (1 + figures.layoutOverhead.value),
    // An element that is not clocked has no supply.
    leakageNw: 0,
    delayPs: figures.phasePs.value,
    setupPs: 0,
    clockToOutputPs: 0,
    inputEnergyFj: (pinFf * figures.clockV.value ** 2) / 2,
    clockEnergyFj: chargeFj * (chargeShare?.value ?? 1),
    biasUw: peakUw * figures.conductionShare.value,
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
    valleyShare: VALLEY_SHARE,
    stacks: figures.gates,
  };
}
