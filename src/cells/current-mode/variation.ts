import type { z } from 'zod';
import { quantity } from '../../device/device.js';
import { componentCost } from '../../threshold/components.js';
import {
  type Conditions,
  LEAST_DRIVE,
  type Margin,
  marginAt,
  negated,
  transistorAt,
  transistorSchema,
  unmasked,
  type VariationModel,
} from '../variation.js';
import type { SlotLayout } from './slots.js';

export const currentModeVariationSchema = transistorSchema.extend({
  offsetSigma: quantity,
  agedLoss: quantity,
  lifetimeYears: quantity,
  ageExponent: quantity,
  inputStressShare: quantity,
});

type Components = ReturnType<SlotLayout['decode']>;
type NetCurrent = Margin & { intended: number };

/** However old, a transistor loses no more than this share of its current. */
const MOST_AGED_LOSS = 0.9;

/**
 * Parameters: the die, the sensor's offset, then the current of each component, whose spread falls as the root of its
 * transistors.
 */
export function currentModeVariation(
  layout: SlotLayout,
  figures: z.output<typeof currentModeVariationSchema>,
  conditions: Conditions,
): VariationModel {
  const { overdriveV, slowdown } = transistorAt(figures, conditions);
  const local = (conditions.mismatch * figures.currentExponent.value * figures.localThresholdSigmaV.value) / overdriveV;
  const die = conditions.mismatch * figures.dieSigma.value;
  const lossAfter = (years: number): number =>
    Math.min(
      MOST_AGED_LOSS,
      figures.agedLoss.value * (years / figures.lifetimeYears.value) ** figures.ageExponent.value,
    );
  // The threshold's transistors are always on, and age faster than those of the inputs.
  const thresholdLeft = 1 - lossAfter(conditions.ageYears);
  const inputLeft = 1 - lossAfter(figures.inputStressShare.value * conditions.ageYears);
  const sumCurrents = (components: Components, pins: number): NetCurrent => {
    const net = { nominal: 0, intended: 0, slopes: new Float64Array(2 + layout.slots) };
    net.slopes[1] = conditions.mismatch * figures.offsetSigma.value;
    components.forEach((component, slot) => {
      if ((pins & component.inputs) !== component.inputs) return;
      const designed = ((component.inputs === 0 ? -1 : 1) * component.numerator) / component.denominator;
      const current = designed * (component.inputs === 0 ? thresholdLeft : inputLeft);
      net.intended += designed;
      net.nominal += current;
      net.slopes[0] += die * current;
      net.slopes[2 + slot] = (local * current) / Math.sqrt(componentCost(component));
    });
    return net;
  };
  const settings = new WeakMap<object, { components: Components; nets: Map<number, NetCurrent> }>();
  const netCurrent = (control: ArrayLike<number>, pins: number): NetCurrent => {
    const setting = settings.get(control) ?? {
      components: layout.decode(control),
      nets: new Map<number, NetCurrent>(),
    };
    const net = setting.nets.get(pins) ?? sumCurrents(setting.components, pins);
    settings.set(control, setting);
    setting.nets.set(pins, net);
    return net;
  };
  return unmasked({
    parameterCount: 2 + layout.slots,
    margins(control, pins) {
      const net = netCurrent(control, pins);
      return [net.intended > 0 ? net : negated(net)];
    },
    output: (control, pins, parameters) => (marginAt(netCurrent(control, pins), parameters) > 0 ? 1 : 0),
    delayFactor: (_, parameters) => slowdown / inputLeft / Math.max(LEAST_DRIVE, 1 + die * parameters[0]),
  });
}
