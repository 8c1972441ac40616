import type { z } from 'zod';
import { quantity } from '../../device/device.js';
import { countBits, range } from '../../base/arrays.js';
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

export const pnandVariationSchema = transistorSchema.extend({
  localGainSigma: quantity,
  offsetSigmaAtOneVolt: quantity,
  offsetExponent: quantity,
});

/**
 * Parameters: the die, the sense amplifier's offset, then for each pin the transistor that votes 1 and the one that
 * votes 0.
 */
export function pnandVariation(
  inputs: number,
  figures: z.output<typeof pnandVariationSchema>,
  conditions: Conditions,
): VariationModel {
  const { overdriveV, slowdown } = transistorAt(figures, conditions);
  const local =
    conditions.mismatch *
    Math.hypot(
      figures.localGainSigma.value,
      (figures.currentExponent.value * figures.localThresholdSigmaV.value) / overdriveV,
    );
  const die = conditions.mismatch * figures.dieSigma.value;
  // The amplifier resolves a share of the total conductance, and `inputs` transistors are always on.
  const offset =
    (conditions.mismatch * inputs * figures.offsetSigmaAtOneVolt.value) / overdriveV ** figures.offsetExponent.value;
  /** For each pattern of votes, the left network's conductance less the right's, in nominal transistors. */
  const leads = range(2 ** inputs).map((votes): Margin => {
    const nominal = 2 * countBits(votes) - inputs;
    return {
      nominal,
      slopes: Float64Array.from([
        die * nominal,
        offset,
        ...range(inputs).flatMap((pin) => ((votes >> pin) & 1 ? [local, 0] : [0, -local])),
      ]),
    };
  });
  const margins = leads.map((lead) => (lead.nominal > 0 ? lead : negated(lead)));
  const votesOf = (control: ArrayLike<number>, pins: number): number => {
    let votes = pins;
    for (let pin = 0; pin < inputs; pin++) votes ^= control[pin] << pin;
    return votes;
  };
  return unmasked({
    parameterCount: 2 + 2 * inputs,
    margins: (control, pins) => [margins[votesOf(control, pins)]],
    output: (control, pins, parameters) => (marginAt(leads[votesOf(control, pins)], parameters) > 0 ? 1 : 0),
    delayFactor(_, parameters) {
      let total = 0;
      for (let place = 2; place < parameters.length; place++) total += parameters[place];
      const meanLocal = (local * total) / (2 * inputs);
      return slowdown / Math.max(LEAST_DRIVE, 1 + die * parameters[0] + meanLocal);
    },
    allMargins: () => margins,
  });
}
