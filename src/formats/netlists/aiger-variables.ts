import { invertIf, isInverted, type Literal, nodeOf } from '../../logic/aig.js';
import { AigerCursor } from './aiger-cursor.js';

/** The counts in the first line of an AIGER file. */
export interface AigerHeader {
  variables: number;
  inputs: number;
  latches: number;
  outputs: number;
  badStates: number;
  ands: number;
}

/**
 * Checks that each variable of an AIGER file is in range and has one driver. A file may number its variables sparsely.
 * They are then numbered again, so that memory follows the file and not its header.
 */
export class AigerVariables {
  /** With the constant, which is variable 0. */
  readonly count: number;
  private readonly highestWritten: number;
  /** Our number for each of the file's, where they differ. */
  private readonly renumbered?: Map<number, number>;
  /** For each variable a line, or 0 for none. */
  private readonly definedOn: Int32Array;
  private readonly firstUsedOn: Int32Array;

  constructor(
    header: AigerHeader,
    private readonly cursor: AigerCursor,
  ) {
    const { variables, inputs, latches, outputs, badStates, ands } = header;
    const mostMentioned = inputs + 2 * latches + outputs + badStates + 3 * ands;
    if (mostMentioned < variables) this.renumbered = new Map([[0, 0]]);
    this.highestWritten = variables;
    this.count = Math.min(variables, mostMentioned) + 1;
    this.definedOn = new Int32Array(this.count);
    this.firstUsedOn = new Int32Array(this.count);
  }

  /** Notes that the cursor's line drives a literal, and returns its variable in our numbering. */
  define(written: Literal): number {
    const highest = 2 * this.highestWritten;
    if (written < 2 || isInverted(written) || written > highest) {
      this.cursor.fail(`literal ${written} cannot be defined: it must be even, and from 2 to ${highest}`);
    }
    const variable = this.variableOf(written);
    const earlier = this.definedOn[variable];
    if (earlier > 0) this.cursor.fail(`literal ${written} has two drivers: this one and that on line ${earlier}`);
    this.definedOn[variable] = this.cursor.line;
    return variable;
  }

  /** Notes that the cursor's line reads a literal, and returns it in our numbering. */
  use(written: Literal): Literal {
    if (written < 0 || written > 2 * this.highestWritten + 1) {
      this.cursor.fail(`literal ${written} is out of range for ${this.highestWritten} variables`);
    }
    const variable = this.variableOf(written);
    this.firstUsedOn[variable] ||= this.cursor.line;
    return invertIf(2 * variable, isInverted(written));
  }

  checkDriven(): void {
    for (let variable = 1; variable < this.count; variable++) {
      const line = this.firstUsedOn[variable];
      if (line > 0 && this.definedOn[variable] === 0) {
        this.cursor.fail(`literal ${this.asWritten(variable)} is used, but nothing drives it`, line);
      }
    }
  }

  failOnLoop(variable: number): never {
    this.cursor.fail(`combinational loop through literal ${this.asWritten(variable)}`, this.definedOn[variable]);
  }

  private variableOf(written: Literal): number {
    const { renumbered } = this;
    const variable = nodeOf(written);
    if (!renumbered) return variable;
    if (!renumbered.has(variable)) renumbered.set(variable, renumbered.size);
    return renumbered.get(variable) as number;
  }

  private asWritten(variable: number): Literal {
    return 2 * (this.renumbered ? [...this.renumbered.keys()][variable] : variable);
  }
}
