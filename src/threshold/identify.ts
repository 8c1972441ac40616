import { loadGlpk, loadHighs, type ProgramSolver } from '../engines/integer-program.js';
import { countBits, range } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { withDefaults } from '../base/stage.js';
import type { TruthTable } from '../logic/truth-table.js';
import {
  type Component,
  failingRows,
  gateCost,
  type GateModel,
  moveBits,
  moveInputs,
  type Specification,
} from './components.js';
import { type GateAnswer, solveGateProgram } from './gate-program.js';
import { IntegerIdentifier, moveRefusal, type Refusal } from './integer.js';
import { extremeRows, positiveForm } from './positive-form.js';
import { fastRationalGate, integerComponents } from './rational.js';

export interface IdentifyOptions extends Partial<GateModel> {
  /** Rows on which any value will do. */
  dontCare?: TruthTable;
  /** For rational gates without deviation: skip the integer program, and so the proof of minimality. @default false */
  fast?: boolean;
  /** For the integer program. @default 20 */
  seconds?: number;
}

const identifyDefaults = { order: 1, fractions: 1, fast: false, seconds: 20 };

export type GateResult = { components: Component[]; cost: number; minimal: boolean } | { refusal: Refusal };

/** Unknowns of the integer program. */
const MOST_TERMS = 2000;

/** Finds the cheapest single gate for a function. Every answer has been checked on every row, in exact arithmetic. */
export class Identifier {
  private readonly integers: IntegerIdentifier;

  private constructor(
    quickSolver: ProgramSolver,
    private readonly solver: ProgramSolver,
  ) {
    this.integers = new IntegerIdentifier(quickSolver);
  }

  static async load(): Promise<Identifier> {
    return new Identifier(await loadGlpk(), await loadHighs());
  }

  identify(table: TruthTable, identifyOptions: IdentifyOptions = {}): GateResult {
    const options = withDefaults(identifyDefaults, identifyOptions);
    const { dontCare } = options;
    const whole = {
      on: dontCare ? table.andNot(dontCare) : table,
      off: dontCare ? table.not().andNot(dontCare) : table.not(),
    };
    const support = range(table.variables).filter(
      (variable) => whole.on.influence(variable) || whole.off.influence(variable),
    );
    const specification =
      support.length === table.variables ? whole : { on: whole.on.select(support), off: whole.off.select(support) };
    const answer = this.solve(specification, options);
    if (answer === 'none' || answer === 'undecided') {
      return { refusal: { kind: answer === 'none' ? 'inseparable' : 'undecided' } };
    }
    if ('kind' in answer) return { refusal: moveRefusal(answer, support) };
    const components = moveInputs(answer.components, support);
    if (failingRows(components, whole, options).length > 0) throw new Error('an identified gate failed its check');
    return { components, cost: gateCost(components), minimal: answer.minimal };
  }

  private solve(
    specification: Specification,
    options: IdentifyOptions & typeof identifyDefaults,
  ): GateAnswer | Refusal {
    const { on, off } = specification;
    const integer = on.or(off).isConstant(1) ? this.integers.identify(on) : undefined;
    // No fraction, margin or deviation makes a gate of what is not a threshold function.
    if (integer && 'refusal' in integer && options.order === 1) return integer.refusal;

    let known: Component[] | undefined;
    if (integer && 'gate' in integer && asksNoMargin(options)) {
      if (options.order === 1 && options.fractions === 1) {
        return { components: integerComponents(integer.gate), minimal: integer.minimal };
      }
      known =
        options.fractions > 1 && on.variables > 0
          ? fastRationalGate(on, integer.gate, options.fractions)
          : integerComponents(integer.gate);
      if (options.fast) return { components: known, minimal: false };
    }
    checkUnknowns(on.variables, options);
    const firstRows = integer && 'gate' in integer ? criticalRows(on) : [];
    const answer = solveGateProgram(specification, options, this.solver, options.seconds, firstRows);
    return known && (typeof answer === 'string' || gateCost(known) < gateCost(answer.components))
      ? { components: known, minimal: false }
      : answer;
  }
}

/** Whether every gate with the right function will do. Whole weights keep false rows 1 under the threshold anyway. */
function asksNoMargin({ deviation, onMargin, offMargin = 0, fractions }: GateModel): boolean {
  return deviation === undefined && !onMargin && offMargin <= (fractions === 1 ? 1 : 0);
}

function checkUnknowns(variables: number, { order, fractions }: GateModel): void {
  const unknowns = fractions * range(2 ** variables).filter((inputs) => countBits(inputs) <= order).length;
  if (unknowns > MOST_TERMS) {
    throw new InputError(
      `this gate would have ${unknowns} unknowns, and the limit is ${MOST_TERMS}: lower --order or --fractions`,
    );
  }
}

/** The rows of a threshold function that are likeliest to bind. */
export function criticalRows(table: TruthTable): number[] {
  const form = positiveForm(table);
  if ('binate' in form) return [];
  const { lightestTrue, heaviestFalse } = extremeRows(form.table);
  return [...lightestTrue, ...heaviestFalse].map((row) => moveBits(row, form.order) ^ form.inverted);
}
