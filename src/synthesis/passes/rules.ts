import { sum } from '../../base/arrays.js';
import type { StageControl } from '../../base/stage.js';
import type { ThresholdGate, ThresholdNetwork, Weights } from '../../logic/threshold-network.js';
import type { TruthTable } from '../../logic/truth-table.js';

/** The caller's cost and legality. A gate that breaks them already may stay, but no pass makes another. */
export interface PassRules extends StageControl {
  /** The most inputs of a gate. */
  fanin: number;
  /** The most levels of the network, unless it has more already. */
  mostLevels: number;
  /** Of a gate exactly as it stands, or nothing if it is not allowed. */
  price(gate: Weights): number | undefined;
  /** The cheapest gate for a function that depends on all its variables, if there is one. */
  gateOf(table: TruthTable): Weights | undefined;
}

/** Keeps the function of every output and register, and never raises the price. It changes no input. */
export type Pass = (network: ThresholdNetwork, rules: PassRules) => ThresholdNetwork;

export const FORBIDDEN = 1e9;

/** Constants are free, and a gate that is not allowed costs more than any that is. */
export function priceUnderRules(gate: ThresholdGate | undefined, rules: Pick<PassRules, 'price'>): number {
  return gate && gate.fanins.length > 0 ? (rules.price(gate) ?? FORBIDDEN) : 0;
}

export function networkPrice({ gates }: ThresholdNetwork, rules: Pick<PassRules, 'price'>): number {
  return sum(gates.map((gate) => priceUnderRules(gate, rules)));
}
