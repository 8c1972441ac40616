import { countBits, range } from '../../base/arrays.js';
import type { Constraint, ProgramSolver } from '../../engines/integer-program.js';
import { TruthTable } from '../../logic/truth-table.js';
import { ProgramBuilder, uniformTerms } from '../program-builder.js';
import type { Candidate, PnandGate } from './feeders.js';

/** Programs are kept small by their callers; this only guards against a solver that hangs. */
const GUARD_SECONDS = 60;

/**
 * A function made positive. Cubes and rows are sets of literals: bit `v` is variable `v`, and bit `variables + v` its
 * complement.
 */
export interface CubeProblem {
  variables: number;
  cubes: number[];
  /** The least rows of the on-set and the greatest of the off-set; positive feeders get the others right for free. */
  ones: number[];
  zeros: number[];
}

const within = (part: number, whole: number): boolean => (part & ~whole) === 0;
const literalsOf = (variables: number, row: number): number => row | ((~row & ((1 << variables) - 1)) << variables);
const least = (sets: number[]): number[] =>
  sets.filter((set) => !sets.some((other) => other !== set && within(other, set)));

/** A binate variable enters as two literals. Rows with both or neither never occur, and so are don't-cares. */
export function cubeProblem(on: TruthTable, off: TruthTable): CubeProblem {
  const { variables } = on;
  const rowsOf = (table: TruthTable): number[] =>
    range(1 << variables)
      .filter((row) => table.get(row))
      .map((row) => literalsOf(variables, row));
  const onRows = rowsOf(on);
  const offRows = rowsOf(off);
  const isImplicant = (cube: number): boolean => !offRows.some((row) => within(cube, row));
  let usable = (1 << (2 * variables)) - 1;
  for (let literal = 2 * variables - 1; literal >= 0; literal--) {
    if (onRows.every((row) => isImplicant(row & usable & ~(1 << literal)))) usable &= ~(1 << literal);
  }
  const ones = least([...new Set(onRows.map((row) => row & usable))]);
  const zeros = least([...new Set(offRows.map((row) => ~row & usable))]).map((missing) => usable & ~missing);
  const parts = (wholes: number[]): number[] =>
    range(usable + 1).filter((cube) => cube !== 0 && wholes.some((whole) => within(cube, whole)));
  // The reduced cube set: parts of prime implicants. It is proved to lose nothing only for unate functions without
  // don't-cares.
  return { variables, cubes: parts(least(parts(ones).filter(isImplicant))), ones, zeros };
}

/** The feeders of `gate`, none constant, with the fewest literals as sums of products (Kulkarni, 2015, section 4.3). */
export function decomposeByProgram(
  { variables, cubes, ones, zeros }: CubeProblem,
  { weights, threshold }: Pick<PnandGate, 'weights' | 'threshold'>,
  solver: ProgramSolver,
): Candidate | undefined {
  const builder = new ProgramBuilder();
  /** For each feeder and cube: whether the feeder has it. */
  const hasCube = weights.map(() => cubes.map((cube) => builder.binary(countBits(cube))));
  const covering = (feeder: number, row: number): number[] =>
    hasCube[feeder].filter((_, index) => within(cubes[index], row));
  const weighted = (values: number[]): Constraint['terms'] => values.map((value, feeder) => [value, weights[feeder]]);

  for (const row of ones) {
    const values = weights.map(() => builder.binary(0));
    // A feeder is 1 on a row only if one of its cubes covers it. The paper omits this, and without it no cube is ever
    // chosen.
    for (const [feeder, value] of values.entries()) {
      builder.require([[value, -1], ...uniformTerms(covering(feeder, row), 1)], { lower: 0 });
    }
    builder.require(weighted(values), { lower: threshold });
  }
  for (const row of zeros) {
    const values = weights.map(() => builder.binary(0));
    for (const [feeder, value] of values.entries()) {
      for (const cube of covering(feeder, row)) {
        builder.require(
          [
            [value, 1],
            [cube, -1],
          ],
          { lower: 0 },
        );
      }
    }
    builder.require(weighted(values), { upper: threshold - 1 });
  }
  const cost = (feeder: number, sign: number): Constraint['terms'] =>
    hasCube[feeder].map((cube) => [cube, sign * builder.variables[cube].cost]);
  for (const [feeder, weight] of weights.entries()) {
    builder.require(uniformTerms(hasCube[feeder], 1), { lower: 1 });
    // Inputs of equal weight can be swapped, so their costs may as well fall.
    if (weight === weights[feeder + 1]) builder.require([...cost(feeder, 1), ...cost(feeder + 1, -1)], { lower: 0 });
  }

  const solution = solver({ variables: builder.variables, constraints: builder.constraints }, GUARD_SECONDS);
  if (solution.status !== 'optimal') return undefined;
  const feeders = hasCube.map((flags) =>
    TruthTable.fromRows(variables, (row) =>
      cubes.some((cube, index) => solution.values[flags[index]] === 1 && within(cube, literalsOf(variables, row))),
    ),
  );
  return { weights, threshold, feeders, literals: solution.objective };
}
