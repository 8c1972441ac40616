import type { Constraint, IntegerProgram } from '../engines/integer-program.js';

/** Collects the variables and constraints of an integer program. */
export class ProgramBuilder {
  readonly variables: IntegerProgram['variables'] = [];
  readonly constraints: Constraint[] = [];

  /** Returns the variable's number. */
  variable(variable: IntegerProgram['variables'][number]): number {
    this.variables.push(variable);
    return this.variables.length - 1;
  }

  binary(cost: number): number {
    return this.variable({ cost, upper: 1 });
  }

  require(terms: Constraint['terms'], bounds: Omit<Constraint, 'terms'>): void {
    this.constraints.push({ terms, ...bounds });
  }
}

/** The terms in which each of the variables has the same coefficient. */
export function uniformTerms(variables: readonly number[], coefficient: number): Constraint['terms'] {
  return variables.map((variable) => [variable, coefficient]);
}
