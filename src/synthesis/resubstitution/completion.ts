import { lowestBit } from '../../base/arrays.js';
import { TruthTable } from '../../logic/truth-table.js';
import type { Rows } from './rows.js';

/** Each step raises one weight by 1. */
const MOST_STEPS = 40;

/** The rows with only the variables in `mask`, moved down. */
export function projected({ on, off }: Rows, mask: number): Rows {
  const project = (rows: number[]): number[] => {
    const seen = new Uint8Array(mask + 1);
    const kept: number[] = [];
    for (const row of rows) {
      if (seen[row & mask]) continue;
      seen[row & mask] = 1;
      let packed = 0;
      for (let rest = mask, bit = 1; rest !== 0; rest &= rest - 1, bit <<= 1) if (row & rest & -rest) packed |= bit;
      kept.push(packed);
    }
    return kept;
  };
  return { on: project(on), off: project(off) };
}

/**
 * A threshold function with small positive weights that agrees with the rows, if this search finds one. From all ones,
 * it raises the weight that does most for the lightest true rows against the heaviest false ones.
 */
export function thresholdCompletion({ on, off }: Rows, variables: number): TruthTable | undefined {
  const weights = new Int32Array(variables).fill(1);
  const sums = new Int32Array(1 << variables);
  const merits = new Float64Array(variables);
  for (let step = 0; step < MOST_STEPS; step++) {
    for (let row = 1; row < sums.length; row++) {
      sums[row] = sums[row & (row - 1)] + weights[lowestBit(row)];
    }
    let lightest = Infinity;
    let heaviest = -1;
    for (const row of on) lightest = Math.min(lightest, sums[row]);
    for (const row of off) heaviest = Math.max(heaviest, sums[row]);
    if (lightest > heaviest) return TruthTable.fromRows(variables, (row) => sums[row] >= lightest);
    const tooLight = on.filter((row) => sums[row] <= heaviest);
    const tooHeavy = off.filter((row) => sums[row] >= lightest);
    merits.fill(0);
    addShares(merits, tooLight, 1);
    addShares(merits, tooHeavy, -1);
    const best = merits.reduce((most, merit, variable) => (merit > merits[most] ? variable : most), 0);
    if (merits[best] <= 0) return undefined;
    weights[best]++;
  }
  return undefined;
}

/** Adds or subtracts, for each variable, the share of the rows in which it is 1. */
function addShares(merits: Float64Array, rows: readonly number[], sign: 1 | -1): void {
  for (const row of rows) {
    for (let variable = 0; variable < merits.length; variable++) {
      merits[variable] += (sign * ((row >> variable) & 1)) / rows.length;
    }
  }
}

/** The least and the greatest function that agree with the rows. */
export function plainCompletions({ on, off }: Rows, variables: number, rising: boolean): TruthTable[] {
  return [
    TruthTable.fromRows(variables, (row) => (rising ? on.some((high) => (high & ~row) === 0) : on.includes(row))),
    TruthTable.fromRows(variables, (row) => !(rising ? off.some((low) => (row & ~low) === 0) : off.includes(row))),
  ];
}
