import { range, sum } from '../../base/arrays.js';
import { type ThresholdGate, type Weights, weightsToTable } from '../../logic/threshold-network.js';
import type { TruthTable } from '../../logic/truth-table.js';
import type { PassRules } from '../passes/rules.js';

/** Wider gates keep their weights, since identifying each candidate would dominate the search. */
const WIDEST_MINIMISED = 6;
const WIDEST_WITH_PRODUCTS = 10;

export const constantGate = (value: boolean): ThresholdGate => ({ fanins: [], weights: [], threshold: value ? 0 : 1 });
export const wireGate = (signal: number, inverted: boolean): ThresholdGate => ({
  fanins: [signal],
  weights: [inverted ? -1 : 1],
  threshold: inverted ? 0 : 1,
});

export function isPlainWire({ weights, threshold, products }: Weights): boolean {
  return weights.length === 1 && !products && threshold > 0 && weights[0] >= threshold;
}

export function weightsKey({ weights, threshold, products }: Weights): string {
  return `${weights.join()};${threshold}${products ? JSON.stringify(products) : ''}`;
}

/** Brings edited gates to their cheapest form. */
export class GateReducer {
  /** The fan-ins of these gates are places in the gate that was asked for. */
  private readonly known = new Map<string, ThresholdGate>();

  constructor(private readonly rules: PassRules) {}

  /** The same function without the inputs that it ignores. The gate has no products. */
  reduce(gate: ThresholdGate): ThresholdGate {
    const key = weightsKey(gate);
    let reduced = this.known.get(key);
    if (!reduced) {
      reduced = this.cheapest(gate);
      this.known.set(key, reduced);
    }
    return { ...reduced, fanins: reduced.fanins.map((place) => gate.fanins[place]) };
  }

  /** The reader with `source`, a gate of at most one input, merged into it in place of `signal`. */
  fold(reader: ThresholdGate, signal: number, source: ThresholdGate): ThresholdGate | undefined {
    // The source is `low + slope x its input`.
    const low = Number(source.threshold <= 0);
    const slope = Number((source.weights[0] ?? 0) >= source.threshold) - low;
    const rewired = reader.fanins.map((fanin) => (fanin === signal && slope !== 0 ? source.fanins[0] : fanin));
    const fanins = [...new Set(rewired)];
    const places = rewired.map((fanin) => fanins.indexOf(fanin));
    if (reader.products) {
      if (rewired.length > WIDEST_WITH_PRODUCTS) return undefined;
      let table = weightsToTable(reader);
      for (const [place, fanin] of reader.fanins.entries()) {
        if (fanin === signal) table = slope === 0 ? table.cofactor(place, low) : table.flip(low << place);
      }
      return this.fromTable(table.remap(fanins.length, places), fanins);
    }
    const weights = fanins.map(() => 0);
    let { threshold } = reader;
    reader.weights.forEach((weight, place) => {
      const isMerged = reader.fanins[place] === signal;
      weights[places[place]] += isMerged ? slope * weight : weight;
      if (isMerged) threshold -= low * weight;
    });
    return this.reduce({ fanins, weights, threshold });
  }

  private cheapest({ weights, threshold }: Weights): ThresholdGate {
    if (sum(weights.filter((weight) => weight < 0)) >= threshold) return constantGate(true);
    if (sum(weights.filter((weight) => weight > 0)) < threshold) return constantGate(false);
    const fanins = range(weights.length).filter((place) => weights[place] !== 0);
    const plain = { fanins, weights: fanins.map((place) => weights[place]), threshold };
    const least = fanins.length <= WIDEST_MINIMISED ? this.fromTable(weightsToTable(plain), fanins) : undefined;
    const priceOf = (gate: Weights): number => this.rules.price(gate) ?? Infinity;
    return least && (least.fanins.length <= 1 || priceOf(least) <= priceOf(plain)) ? least : plain;
  }

  private fromTable(table: TruthTable, fanins: readonly number[]): ThresholdGate | undefined {
    const support = table.support();
    if (support.length === 0) return constantGate(table.get(0) === 1);
    if (support.length === 1) return wireGate(fanins[support[0]], table.get(0) === 1);
    const gate = this.rules.gateOf(table.select(support));
    return gate && { ...gate, fanins: support.map((place) => fanins[place]) };
  }
}
