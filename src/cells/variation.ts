import { z } from 'zod';
import { quantity, signedQuantity } from '../device/device.js';
import type { Bit } from '../base/arrays.js';
import { InputError } from '../base/errors.js';

export interface Conditions {
  /** By default the device's own. */
  supplyV?: number;
  temperatureC: number;
  ageYears: number;
  /** Multiplies every spread: 1 is the device as described, and 0 is no variation. */
  mismatch: number;
}

const ROOM_C = 25;
const KELVIN_AT_ZERO_C = 273.15;
/** Mobility falls as this power of the absolute temperature. */
const MOBILITY_EXPONENT = 1.5;
/** Nearer the threshold than this, the alpha-power law is not trusted. */
const LEAST_OVERDRIVE_V = 0.05;
/** A sampled cell keeps at least this share of its nominal current, so that its delay stays finite. */
export const LEAST_DRIVE = 0.1;

export const NOMINAL_CONDITIONS: Conditions = { temperatureC: ROOM_C, ageYears: 0, mismatch: 1 };

/** A quantity that is linear in a cell's parameters, and positive where the cell decides as it should. */
export interface Margin {
  nominal: number;
  slopes: Float64Array;
}

/**
 * How made cells differ from their design. A cell is a list of standard normal parameters, of which the first is shared
 * by the whole die.
 */
export interface VariationModel {
  parameterCount: number;
  /** While all of these stay positive, the output for this pattern of pin values is the intended one. */
  margins(control: ArrayLike<number>, pins: number): Margin[];
  output(control: ArrayLike<number>, pins: number, parameters: Float64Array): Bit;
  /** The cell's delay, over that of its device file. */
  delayFactor(control: ArrayLike<number>, parameters: Float64Array): number;
  /** For a programmable cell: the margins of every setting. If one fails, the cell is altered. */
  allMargins?(): Margin[];
  /**
   * In place of those, where the settings are too many: how much of the narrowest margin this cell may use up. It
   * grows in step with the mismatch, and from 1 on the cell is altered.
   */
  strain?(parameters: Float64Array): number;
  /** For each device that holds a weight, the level at which it is stuck, if it is. */
  stuckLevels?(parameters: Float64Array): (number | undefined)[];
}

const unmaskedModels = new WeakSet<VariationModel>();

/**
 * Notes that a model's output is wrong whenever one of its margins is negative, so that sampling need not ask for it.
 * This is no field of the model, since a plug-in's copy with another `output` must not inherit it.
 */
export function unmasked(model: VariationModel): VariationModel {
  unmaskedModels.add(model);
  return model;
}

export function isUnmasked(model: VariationModel): boolean {
  return unmaskedModels.has(model);
}

export function marginAt({ nominal, slopes }: Margin, parameters: Float64Array): number {
  let value = nominal;
  for (let index = 0; index < slopes.length; index++) value += slopes[index] * parameters[index];
  return value;
}

export function negated({ nominal, slopes }: Margin): Margin {
  return { nominal: -nominal, slopes: slopes.map((slope) => -slope) };
}

/** What the CMOS families' `variation` sections have in common. */
export const transistorSchema = z.strictObject({
  supplyV: quantity,
  thresholdV: quantity,
  thresholdVPerKelvin: signedQuantity,
  currentExponent: quantity,
  localThresholdSigmaV: quantity,
  dieSigma: quantity,
});

/**
 * The alpha-power law (Sakurai and Newton, 1990): the gate's overdrive, and the delay over that at the device's own
 * supply and 25 C.
 */
export function transistorAt(
  {
    supplyV,
    thresholdV,
    thresholdVPerKelvin,
    currentExponent,
  }: Omit<z.output<typeof transistorSchema>, 'localThresholdSigmaV'>,
  conditions: Conditions,
): { overdriveV: number; slowdown: number } {
  const supply = conditions.supplyV ?? supplyV.value;
  const overdriveV = supply - thresholdV.value - thresholdVPerKelvin.value * (conditions.temperatureC - ROOM_C);
  if (overdriveV < LEAST_OVERDRIVE_V) {
    throw new InputError(
      `at ${supply} V and ${conditions.temperatureC} C the transistors do not turn on, and the model does not hold`,
    );
  }
  const mobility = ((ROOM_C + KELVIN_AT_ZERO_C) / (conditions.temperatureC + KELVIN_AT_ZERO_C)) ** MOBILITY_EXPONENT;
  const nominalOverdriveV = supplyV.value - thresholdV.value;
  const weakening = (nominalOverdriveV / overdriveV) ** currentExponent.value;
  return { overdriveV, slowdown: ((supply / supplyV.value) * weakening) / mobility };
}
