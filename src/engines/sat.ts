import { callEngine } from './failure.js';

/** CaDiCaL counts in 32 bits. A larger budget would wrap round, and Infinity would stop it at once. */
const MOST_CONFLICTS = 2 ** 31 - 1;

export type SatAnswer = 'satisfiable' | 'unsatisfiable' | 'unknown';

/** An incremental solver over DIMACS literals. */
export interface SatSolver {
  addClause(literals: readonly number[]): void;
  solve(options: { assumptions: readonly number[]; conflicts: number }): SatAnswer;
  /** After a satisfiable answer. */
  value(literal: number): boolean;
  dispose(): void;
}

export type SatEngine = () => SatSolver;

/** Loads CaDiCaL; the solvers that it then makes are synchronous. */
export async function loadSat(): Promise<SatEngine> {
  const { Cadical, loadCadical } = await import('cadical-wasm');
  const module = await loadCadical();
  // The search for lucky assignments walks every clause on every call.
  return () => guarded(callEngine('CaDiCaL', () => new Cadical(module, { quiet: true, lucky: false })));
}

function guarded(solver: SatSolver): SatSolver {
  return {
    addClause: (literals) => solver.addClause(literals),
    solve: ({ assumptions, conflicts }) =>
      callEngine('CaDiCaL', () => solver.solve({ assumptions, conflicts: Math.min(conflicts, MOST_CONFLICTS) })),
    value: (literal) => solver.value(literal),
    dispose: () => solver.dispose(),
  };
}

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
