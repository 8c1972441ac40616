import type { Process } from './process.js';

/** By how much a supply multiplies the figures of transistors. */
export interface SupplyFactors {
  delay: number;
  /** Pass gates have half the overdrive in the middle of a swing, so they slow down more than other gates. */
  passGateDelay: number;
  energy: number;
  leakage: number;
}

const UNSCALED: SupplyFactors = { delay: 1, passGateDelay: 1, energy: 1, leakage: 1 };

/** The alpha-power law (Sakurai and Newton, 1990), up to a constant factor. */
function relativeDelay(supplyV: number, thresholdV: number, exponent: number): number {
  return supplyV / (supplyV - thresholdV) ** exponent;
}

export function supplyFactors({ supply }: Process, fromV?: number, toV?: number): SupplyFactors {
  if (!fromV || toV === undefined) return UNSCALED;
  const slowdown = (thresholdV: number, exponent: number): number =>
    relativeDelay(toV, thresholdV, exponent) / relativeDelay(fromV, thresholdV, exponent);
  return {
    delay: slowdown(supply.thresholdV.value, supply.delayExponent.value),
    passGateDelay: slowdown(supply.passGateThresholdV.value, supply.passGateExponent.value),
    energy: (toV / fromV) ** supply.energyExponent.value,
    leakage: (toV / fromV) ** supply.leakageExponent.value,
  };
}
