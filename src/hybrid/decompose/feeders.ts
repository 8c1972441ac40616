import { range, sum } from '../../base/arrays.js';
import { type TruthTable, variableWord } from '../../logic/truth-table.js';
import { leastSize, majorityFunctions } from '../../threshold/majority.js';

/** A positive gate, and the feeder of each of its inputs: a function of the decomposed function's own variables. */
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

export const LARGEST_PNAND = 9;
/** The costlier searches are made only for PNANDs up to this size. */
export const SMALL_PNAND = 5;
/** In two-input gates: two more pins in each network of a PNAND cost about one and a half of them. */
const AREA_PER_SIZE = 0.75;
export const MOST_FORMULA_VARIABLES = 4;
/** Ten literals make every function of three variables. Of four, only the short formulas are worth having. */
const MOST_LITERALS = { narrow: 10, widest: 5 };

let library: PnandGate[] | undefined;

/** The PNAND functions of two or more inputs, smallest cell first. */
export function pnandGates(): PnandGate[] {
  library ??= [...majorityFunctions(LARGEST_PNAND).values()]
    .filter(({ weights }) => weights.length >= 2)
    .map(({ weights, threshold }) => ({ weights, threshold, size: leastSize(sum(weights), threshold) }))
    .sort((first, second) => first.size - second.size);
  return library;
}

/** Area in two-input gates, up to a constant. */
export function roughArea(size: number, feeders: number, literals: number): number {
  return AREA_PER_SIZE * size + literals - feeders;
}

/** A bit for each of the variables. */
export function maskOfVariables(variables: readonly number[]): number {
  return variables.reduce((mask, variable) => mask | (1 << variable), 0);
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
    const longest = variables < MOST_FORMULA_VARIABLES ? MOST_LITERALS.narrow : MOST_LITERALS.widest;
    for (let length = 2; length <= longest; length++) {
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
    const key = (on << (1 << MOST_FORMULA_VARIABLES)) | off;
    let formula = this.found.get(key);
    if (formula === undefined) {
      formula = this.list.find(({ rows }) => (rows & (on | off)) === on) ?? null;
      this.found.set(key, formula);
    }
    return formula;
  }
}
