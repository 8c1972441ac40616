import type { Scope, Variable } from './scope.js';

/** A module as it is being written. */
export interface Draft {
  scope: Scope;
  lines: string[];
  /** What the bench looks at. */
  observed: Variable[];
  /** The submodules, and the memory files by their names. */
  modules: string[];
  files: Record<string, string>;
}

/** Lets later parts of the module read a vector, and the bench too. */
export function publish({ scope, observed }: Draft, variable: Variable): void {
  scope.variables.push(variable);
  observed.push(variable);
}

/** Limen starts a register at 0 if it has no initial value. Lines that only the simulator sees do the same there. */
export function simulatorOnly(lines: string[]): string[] {
  return ['`ifndef SYNTHESIS', ...lines, '`endif'];
}

/** A block runs only once something that it reads has changed, so each starts by reading an input. */
export function firstValue({ variables }: Scope): string {
  return variables[0].name;
}
