import { range, sum } from '../base/arrays.js';
import { TruthTable } from '../logic/truth-table.js';
import { positiveForm, rowSum } from './positive-form.js';

/**
 * A threshold function as a majority of pins: each variable takes `weights[i]` of them, and `ones` of the rest are tied
 * high.
 */
export interface MajorityWiring {
  weights: number[];
  /** A bit for each variable that is read inverted. */
  inverted: number;
  ones: number;
}

/**
 * The least PNAND that computes a positive gate with total weight `total` (Kulkarni, 2015, with its 2T + 1 corrected).
 */
export function leastSize(total: number, threshold: number): number {
  return Math.max(2 * total - 2 * threshold + 1, 2 * threshold - 1);
}

function* partitions(total: number, largest: number): Generator<number[]> {
  if (total === 0) yield [];
  for (let part = Math.min(total, largest); part > 0; part--) {
    for (const rest of partitions(total - part, part)) yield [part, ...rest];
  }
}

/**
 * Every positive function of a `size`-input majority, with its variables in falling weight, under the lightest weights
 * that make it.
 */
export function majorityFunctions(size: number): Map<string, { weights: number[]; threshold: number }> {
  const functions = new Map<string, { weights: number[]; threshold: number }>();
  for (let total = 1; total <= size; total++) {
    for (const weights of partitions(total, total)) {
      for (let threshold = 1; threshold <= total; threshold++) {
        if (leastSize(total, threshold) > size) continue;
        const table = TruthTable.fromRows(weights.length, (row) => rowSum(weights, row) >= threshold);
        if (table.support().length === weights.length && !functions.has(table.key)) {
          functions.set(table.key, { weights, threshold });
        }
      }
    }
  }
  return functions;
}

export function majorityMatcher(size: number): (table: TruthTable) => MajorityWiring | undefined {
  const functions = majorityFunctions(size);
  const needed = (size + 1) / 2;
  return (table) => {
    if (table.variables === 0) return { weights: [], inverted: 0, ones: table.get(0) * needed };
    if (table.variables > size) return undefined;
    const form = positiveForm(table);
    if ('binate' in form) return undefined;
    const { order, inverted } = form;
    const gate = functions.get(form.table.key);
    return (
      gate && {
        weights: range(table.variables).map((variable) => gate.weights[order.indexOf(variable)]),
        inverted,
        ones: needed - gate.threshold,
      }
    );
  };
}

/** Every wiring of a function on `size` pins, lightest first. More pins for a variable can widen the margin. */
export function heavierWirings(
  table: TruthTable,
  { weights: least, inverted }: MajorityWiring,
  size: number,
): MajorityWiring[] {
  let vectors: number[][] = [[]];
  for (const [variable, weight] of least.entries()) {
    const reserved = sum(least.slice(variable));
    vectors = vectors.flatMap((start) =>
      range(size - reserved - sum(start) + 1).map((extra) => [...start, weight + extra]),
    );
  }
  const wirings = vectors
    .sort((first, second) => sum(first) - sum(second))
    .flatMap((weights) => range(size - sum(weights) + 1).map((ones) => ({ weights, inverted, ones })));
  return wirings.filter(({ weights, ones }) =>
    range(2 ** table.variables).every((row) => {
      const highPins = rowSum(weights, row ^ inverted) + ones;
      return Number(2 * highPins > size) === table.get(row);
    }),
  );
}
