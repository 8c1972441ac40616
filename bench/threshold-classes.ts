import { Random } from '../src/base/random.js';
import { weightsToTable } from '../src/logic/threshold-network.js';
import { TruthTable } from '../src/logic/truth-table.js';
import { positiveForm, type PositiveForm } from '../src/threshold/positive-form.js';

/**
 * Every positive function in which each variable is at least as strong as the next: the candidates among which all
 * threshold classes lie.
 */
export function* regularFunctions(variables: number): Generator<TruthTable> {
  const rows = new Uint8Array(2 ** variables);
  // With variable 0 the weakest, whatever a row dominates comes before it.
  const isForced = (row: number): boolean => {
    for (let bit = 0; bit < variables; bit++) {
      if (
        (row >> bit) & 1 &&
        (rows[row ^ (1 << bit)] || (bit > 0 && !((row >> (bit - 1)) & 1) && rows[row ^ (3 << (bit - 1))]))
      ) {
        return true;
      }
    }
    return false;
  };
  function* fill(row: number): Generator<TruthTable> {
    if (row === rows.length) return yield TruthTable.fromRows(variables, (index) => rows[index]);
    for (let value = Number(isForced(row)); value < 2; value++) {
      rows[row] = value;
      yield* fill(row + 1);
    }
  }
  for (const table of fill(0)) if (table.support().length === variables) yield table;
}

/** Functions of random weights up to `heaviest`, in random phases, no two of one class. */
export function distinctThresholdFunctions(
  variables: number,
  count: number,
  heaviest: number,
  seed: number,
): TruthTable[] {
  const random = new Random(seed);
  const classes = new Map<string, TruthTable>();
  for (let attempt = 0; classes.size < count && attempt < 1000 * count; attempt++) {
    const weights = Array.from({ length: variables }, () => 1 + random.below(heaviest));
    const table = weightsToTable({
      weights,
      threshold: 1 + random.below(weights.reduce((total, weight) => total + weight)),
    }).flip(random.below(2 ** variables));
    if (table.support().length === variables) classes.set((positiveForm(table) as PositiveForm).table.key, table);
  }
  return [...classes.values()];
}
