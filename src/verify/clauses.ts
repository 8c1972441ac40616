import type { SatSolver } from '../engines/sat.js';

/** Tseitin's three clauses for `output = first AND second`, in DIMACS literals. */
export function addAndClauses(
  solver: Pick<SatSolver, 'addClause'>,
  output: number,
  first: number,
  second: number,
): void {
  solver.addClause([-output, first]);
  solver.addClause([-output, second]);
  solver.addClause([output, -first, -second]);
}
