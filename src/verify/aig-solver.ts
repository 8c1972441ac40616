import { addAndClauses, type SatAnswer, type SatEngine, type SatSolver } from '../engines/sat.js';
import { type Aig, invert, isInverted, type Literal, nodeOf } from '../logic/aig.js';
import { grown } from '../base/arrays.js';

/** A solver is replaced once it has more than this many variables and has answered more than this many calls. */
const RECYCLE_VARIABLES = 2000;
const RECYCLE_CALLS = 100;

/**
 * Asks SAT questions about a growing graph. Cones load on demand, and a solver that has grown large is replaced, since
 * each call pays for all it holds.
 */
export class AigSolver {
  private solver: SatSolver;
  private variables: Int32Array = new Int32Array(0);
  private loaded: number[] = [];
  private calls = 0;
  /** The variables held, summed over all calls: a measure of time that repeats. */
  work = 0;

  constructor(
    private readonly engine: SatEngine,
    private readonly aig: Aig,
  ) {
    this.solver = engine();
  }

  /** Whether all the literals can be true at once. */
  solve(literals: readonly Literal[], conflicts: number): SatAnswer {
    if (this.loaded.length > RECYCLE_VARIABLES && this.calls > RECYCLE_CALLS) this.recycle();
    this.calls++;
    const assumptions = literals.map((literal) => this.load(literal));
    this.work += this.loaded.length;
    return this.solver.solve({ assumptions, conflicts });
  }

  /** Whether two literals can differ. */
  differ(first: Literal, second: Literal, conflicts: number): SatAnswer {
    const forward = this.solve([first, invert(second)], conflicts);
    return forward === 'unsatisfiable' ? this.solve([invert(first), second], conflicts) : forward;
  }

  /** The inputs that the last satisfiable answer set, each with its value. */
  assignment(): [input: number, value: boolean][] {
    return this.loaded
      .filter((node) => node > 0 && !this.aig.isAnd(node))
      .map((node) => [node - 1, this.solver.value(this.variables[node])]);
  }

  dispose(): void {
    this.solver.dispose();
  }

  private recycle(): void {
    this.solver.dispose();
    this.solver = this.engine();
    for (const node of this.loaded) this.variables[node] = 0;
    this.loaded = [];
    this.calls = 0;
  }

  private load(root: Literal): number {
    this.variables = grown(this.variables, this.aig.nodeCount);
    const { variables, aig, solver } = this;
    const pending: number[] = [];
    const encode = (literal: Literal): number => {
      const node = nodeOf(literal);
      if (variables[node] === 0) {
        this.loaded.push(node);
        variables[node] = this.loaded.length;
        pending.push(node);
      }
      return isInverted(literal) ? -variables[node] : variables[node];
    };
    const result = encode(root);
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      const output = variables[node];
      if (node === 0) solver.addClause([-output]);
      if (!aig.isAnd(node)) continue;
      const first = encode(aig.fanin(node, 0));
      const second = encode(aig.fanin(node, 1));
      addAndClauses(solver, output, first, second);
    }
    return result;
  }
}
