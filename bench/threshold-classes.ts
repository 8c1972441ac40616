import { sum } from '../src/base/arrays.js';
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
    const has = (bit: number): boolean => ((row >> bit) & 1) === 1;
    for (let bit = 0; bit < variables; bit++) {
      if (!has(bit)) continue;
      const without = row ^ (1 << bit);
      if (rows[without]) return true;
      const canWeaken = bit > 0 && !has(bit - 1);
      if (canWeaken && rows[without | (1 << (bit - 1))]) return true;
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

/** Ends the search where there are fewer classes than were asked for. */
const ATTEMPTS_PER_FUNCTION = 1000;

/** Functions of random weights up to `heaviest`, in random phases, no two of one class. */
export function distinctThresholdFunctions(
  variables: number,
  count: number,
  heaviest: number,
  seed: number,
): TruthTable[] {
  const random = new Random(seed);
  const classes = new Map<string, TruthTable>();
  for (let attempt = 0; classes.size < count && attempt < ATTEMPTS_PER_FUNCTION * count; attempt++) {
    const weights = Array.from({ length: variables }, () => 1 + random.below(heaviest));
    const threshold = 1 + random.below(sum(weights));
    const table = weightsToTable({ weights, threshold }).flip(random.below(2 ** variables));
    if (table.support().length === variables) classes.set((positiveForm(table) as PositiveForm).table.key, table);
  }
  return [...classes.values()];
}
