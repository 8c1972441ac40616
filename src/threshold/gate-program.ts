import { countBits, range } from '../base/arrays.js';
import { EngineError } from '../engines/failure.js';
import type { Constraint, ProgramSolver, Solution } from '../engines/integer-program.js';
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
/** Costs are fractions, and a gate's is rounded. */
const COST_ROUNDING = 1e-4;

/**
 * The cheapest gate under any model, by the integer program of Mozaffari et al. (2018). For wide gates, rows join the
 * program only once they are violated. `mostCost` is that of a gate that is known to work.
 */
export function solveGateProgram(
  specification: Specification,
  model: GateModel,
  solver: ProgramSolver,
  seconds: number,
  firstRows: readonly number[] = [],
  mostCost = Infinity,
): GateAnswer {
  const { on, off } = specification;
  const terms = range(2 ** on.variables).filter((inputs) => countBits(inputs) <= model.order);
  // A signed numerator is two variables, of which the objective leaves one at 0.
  const units = terms.flatMap((inputs) =>
    range(model.fractions).flatMap((index) =>
      [1, -1].map((numerator): Component => ({ inputs, numerator, denominator: index + 1 })),
    ),
  );
  const variables = units.map((unit) => {
    const cost = componentCost(unit);
    const affordable = Math.floor(mostCost / cost + COST_ROUNDING);
    return { cost, upper: Math.min(affordable, unit.denominator > 1 ? unit.denominator - 1 : Infinity) };
  });
  const constraintsOf = (row: number): Constraint[] => rowConstraints(row, on.get(row) === 1, units, model);

  const startRows = 2 ** on.variables <= ALL_ROWS_AT_ONCE ? range(2 ** on.variables) : [0, ...firstRows];
  const rows = new Set(startRows.filter((row) => on.get(row) || off.get(row)));
  const deadline = performance.now() + 1000 * seconds;
  for (let left = seconds; left > 0; left = (deadline - performance.now()) / 1000) {
    const solution: Solution =
      rows.size === 0
        ? { status: 'optimal', values: units.map(() => 0), objective: 0 }
        : solver({ variables, constraints: [...rows].flatMap(constraintsOf) }, left);
    if (solution.status === 'stopped') throw new EngineError(solution.engine, solution.cause);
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
    if (fresh.length === 0) throw new EngineError('the integer solver', 'its gate holds only within its tolerance');
    for (const row of fresh.slice(0, ROWS_PER_ROUND)) rows.add(row);
  }
  return 'undecided';
}

function rowConstraints(row: number, isTrue: boolean, units: readonly Component[], model: GateModel): Constraint[] {
  const { nominal, spread, leastOn, mostOff, step } = wholeModel(model);
  const termsBy = (coefficientOf: (sign: number, denominator: number) => number): Constraint['terms'] =>
    units.flatMap(({ inputs, numerator, denominator }, variable): Constraint['terms'] =>
      (row & inputs) === inputs ? [[variable, coefficientOf(inputs === 0 ? -numerator : numerator, denominator)]] : [],
    );
  const terms = termsBy((sign, denominator) => sign * nominal(denominator) + (isTrue ? -1 : 1) * spread(denominator));
  const worstCase = isTrue ? { terms, lower: leastOn } : { terms, upper: mostOff };
  if (step === 1) return [worstCase];

  // Under a small deviation, weights near 0 would satisfy the relaxation, and leave the search without a bound. But the
  // nominal sum is a whole number of steps, and must pass the margin to leave room for any deviation at all.
  const steps = termsBy((sign, denominator) => (sign * nominal(denominator)) / step);
  const least = Math.floor((isTrue ? leastOn : -mostOff) / step) + 1;
  return [worstCase, isTrue ? { terms: steps, lower: least } : { terms: steps, upper: -least }];
}
