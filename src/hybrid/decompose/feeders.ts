import { range } from '../../base/arrays.js';
import { variableWord, type TruthTable } from '../../logic/truth-table.js';
import { leastSize, majorityFunctions } from '../../threshold/majority.js';

/** A positive gate over feeders, which are functions of the decomposed function's own variables. */
export interface Decomposition {
  weights: number[];
  threshold: number;
  feeders: TruthTable[];
}

export interface Candidate extends Decomposition {
  /** The literals of all the feeders' formulas. */
  literals: number;
}

export interface PnandGate {
  weights: number[];
  threshold: number;
  size: number;
}

/** A function of at most four variables, as a bit for each row. */
export interface Formula {
  rows: number;
  literals: number;
}

const LARGEST_PNAND = 9;

let library: PnandGate[] | undefined;

/** The PNAND functions of two or more inputs, smallest cell first. */
export function pnandGates(): PnandGate[] {
  return (library ??= [...majorityFunctions(LARGEST_PNAND).values()]
    .filter(({ weights }) => weights.length >= 2)
    .map(({ weights, threshold }) => ({
      weights,
      threshold,
      size: leastSize(
        weights.reduce((total, weight) => total + weight),
        threshold,
      ),
    }))
    .sort((first, second) => first.size - second.size));
}

/** Area in two-input gates, up to a constant: two more pins on a PNAND cost about one and a half of them. */
export function roughArea(size: number, feeders: number, literals: number): number {
  return 0.75 * size + literals - feeders;
}

/** The AND-OR formulas of a few variables, shortest first. */
export class Formulas {
  readonly allRows: number;
  readonly list: Formula[];
  private readonly found = new Map<number, Formula | null>();

  constructor(variables: number) {
    this.allRows = 2 ** (2 ** variables) - 1;
    const byLength = [
      [],
      range(variables).flatMap((variable) => [
        variableWord(variable, 0) & this.allRows,
        ~variableWord(variable, 0) & this.allRows,
      ]),
    ];
    const seen = new Set([0, this.allRows, ...byLength[1]]);
    // Ten literals make every function of three variables. Of four, only the short formulas are worth having.
    for (let length = 2; length <= (variables <= 3 ? 10 : 5); length++) {
      const made: number[] = [];
      const add = (rows: number): void => {
        if (!seen.has(rows)) made.push(rows);
        seen.add(rows);
      };
      for (let part = 1; 2 * part <= length; part++) {
        for (const first of byLength[part]) {
          for (const second of byLength[length - part]) {
            add(first & second);
            add(first | second);
          }
        }
      }
      byLength.push(made);
    }
    this.list = byLength.flatMap((functions, literals) => functions.map((rows) => ({ rows, literals })));
  }

  /** The shortest formula that is 1 on the rows `on` and 0 on the rows `off`. */
  shortest(on: number, off: number): Formula | null {
    const key = (on << 16) | off;
    let formula = this.found.get(key);
    if (formula === undefined) {
      this.found.set(key, (formula = this.list.find(({ rows }) => (rows & (on | off)) === on) ?? null));
    }
    return formula;
  }
}
