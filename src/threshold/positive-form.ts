import { countBits, range } from '../base/arrays.js';
import { TruthTable, variableWord } from '../logic/truth-table.js';

/**
 * A unate function with its inputs made positive and sorted by Chow parameter, strongest first: one table for a whole
 * class.
 */
export interface PositiveForm {
  table: TruthTable;
  /** The original variable at each place. */
  order: number[];
  /** The original variables that were inverted. */
  inverted: number;
}

/** The variable that makes the function binate, if one does. The function depends on all its variables. */
export function positiveForm(table: TruthTable): PositiveForm | { binate: number } {
  let inverted = 0;
  for (let variable = 0; variable < table.variables; variable++) {
    const influence = table.influence(variable);
    if (influence === 3) return { binate: variable };
    if (influence === 2) inverted |= 1 << variable;
  }
  const positive = table.flip(inverted);
  const strengths = range(table.variables).map((variable) =>
    positive.words.reduce((count, bits, word) => count + countBits(bits & variableWord(variable, word)), 0),
  );
  const order = range(table.variables).sort((first, second) => strengths[second] - strengths[first]);
  return {
    table: order.every((variable, place) => variable === place) ? positive : positive.select(order),
    order,
    inverted,
  };
}

export type Dominance = 'stronger' | 'symmetric' | 'incomparable';

/**
 * How each variable of a positive form compares with the next. In a threshold function their cofactors are nested (Lin
 * et al., 2020).
 */
export function dominances(table: TruthTable): Dominance[] {
  return range(table.variables)
    .slice(1)
    .map((next) => {
      const ahead = table.cofactor(next - 1, 1).cofactor(next, 0);
      const behind = table.cofactor(next - 1, 0).cofactor(next, 1);
      return ahead.equals(behind) ? 'symmetric' : behind.andNot(ahead).isConstant(0) ? 'stronger' : 'incomparable';
    });
}

/** The rows whose inequalities imply all the others. */
export interface ExtremeRows {
  lightestTrue: number[];
  heaviestFalse: number[];
}

/**
 * `ordered[i]` says that variable i will weigh at least as much as the next, so that a row need not be listed if moving
 * a 1 along makes a tighter one.
 */
export function extremeRows(table: TruthTable, ordered: readonly boolean[]): ExtremeRows {
  const rowsOf = (value: number): number[] => {
    let extreme = value ? table : table.not();
    for (let variable = 0; variable < table.variables; variable++) {
      const neighbour = table.cofactor(variable, 1 - value).words;
      const { words } = extreme;
      extreme = TruthTable.fromWords(
        table.variables,
        (word) =>
          words[word] &
          ~(value ? neighbour[word] & variableWord(variable, word) : ~neighbour[word] & ~variableWord(variable, word)),
      );
    }
    const rows: number[] = [];
    extreme.words.forEach((bits, word) => {
      for (let rest = bits; rest !== 0; rest &= rest - 1) {
        const row = 32 * word + 31 - Math.clz32(rest & -rest);
        if (
          row >> table.variables === 0 &&
          !ordered.some(
            (holds, place) =>
              holds && ((row >> place) & 3) === (value ? 1 : 2) && table.get(row ^ (3 << place)) === value,
          )
        ) {
          rows.push(row);
        }
      }
    });
    return rows;
  };
  return { lightestTrue: rowsOf(1), heaviestFalse: rowsOf(0) };
}

export function rowSum(weights: ArrayLike<number>, row: number): number {
  let total = 0;
  for (let rest = row; rest !== 0; rest &= rest - 1) total += weights[31 - Math.clz32(rest & -rest)];
  return total;
}
