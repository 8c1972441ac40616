import type { Constraint, ProgramSolver } from '../engines/integer-program.js';
import { countBits, range } from '../base/arrays.js';
import {
  type Component,
  componentCost,
  failingRows,
  type GateModel,
  type Specification,
  wholeModel,
} from './components.js';

/** `none` is proved; `undecided` means that time ran out before any gate was found. */
export type GateAnswer = { components: Component[]; minimal: boolean } | 'none' | 'undecided';

/** The worst of the violated rows that join the program at a time. */
const ROWS_PER_ROUND = 40;
/** A table of at most this many rows is in the program whole from the start. */
const ALL_ROWS_AT_ONCE = 128;

/**
 * The cheapest gate under any model, by the integer program of Mozaffari et al. (2018). For wide gates, rows join the
 * program only once they are violated.
 */
export function solveGateProgram(
  specification: Specification,
  model: GateModel,
  solver: ProgramSolver,
  seconds: number,
  firstRows: readonly number[] = [],
): GateAnswer {
  const { on, off } = specification;
  const { nominal, spread, leastOn, mostOff } = wholeModel(model);
  const terms = range(2 ** on.variables).filter((inputs) => countBits(inputs) <= model.order);
  // A signed numerator is two variables, of which the objective leaves one at 0.
  const units = terms.flatMap((inputs) =>
    range(model.fractions).flatMap((index) =>
      [1, -1].map((numerator): Component => ({ inputs, numerator, denominator: index + 1 })),
    ),
  );
  const variables = units.map((unit) => ({
    cost: componentCost(unit),
    upper: unit.denominator > 1 ? unit.denominator - 1 : undefined,
  }));
  const constraintOf = (row: number): Constraint => {
    const direction = on.get(row) ? -1 : 1;
    const coefficients = units.flatMap(({ inputs, numerator, denominator }, variable): Constraint['terms'] => {
      if ((row & inputs) !== inputs) return [];
      const sign = inputs === 0 ? -numerator : numerator;
      return [[variable, sign * nominal(denominator) + direction * spread(denominator)]];
    });
    return on.get(row) ? { terms: coefficients, lower: leastOn } : { terms: coefficients, upper: mostOff };
  };

  const startRows = 2 ** on.variables <= ALL_ROWS_AT_ONCE ? range(2 ** on.variables) : [0, ...firstRows];
  const rows = new Set(startRows.filter((row) => on.get(row) || off.get(row)));
  const deadline = performance.now() + 1000 * seconds;
  for (let left = seconds; left > 0; left = (deadline - performance.now()) / 1000) {
    const solution =
      rows.size === 0
        ? { status: 'optimal', values: units.map(() => 0) }
        : solver({ variables, constraints: [...rows].map(constraintOf) }, left);
    if (!('values' in solution)) return solution.status === 'infeasible' ? 'none' : 'undecided';
    const components = units
      .map((unit, variable) => ({
        ...unit,
        numerator: variable % 2 === 0 ? solution.values[variable] - solution.values[variable + 1] : 0,
      }))
      .filter(({ numerator }) => numerator !== 0);
    const failures = failingRows(components, specification, model);
    if (failures.length === 0) return { components, minimal: solution.status === 'optimal' };
    const fresh = failures.filter((row) => !rows.has(row));
    // A row that is in the program and still fails was lost to the solver's tolerance.
    if (fresh.length === 0) break;
    for (const row of fresh.slice(0, ROWS_PER_ROUND)) rows.add(row);
  }
  return 'undecided';
}
