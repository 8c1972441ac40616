import { countBits, range } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { withDefaults } from '../base/stage.js';
import { loadGlpk, loadHighs, type ProgramSolver } from '../engines/integer-program.js';
import type { Weights } from '../logic/threshold-network.js';
import type { TruthTable } from '../logic/truth-table.js';
import {
  type Component,
  failingRows,
  gateCost,
  type GateModel,
  moveBits,
  moveInputs,
  type Specification,
  wholeModel,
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
/** What a scaled gate tries beyond the margins that were asked for, to leave room for a deviation. */
const EXTRA_MARGINS = [0, 1, 3, 10, 30, 100, 1000];
/** Of a weight of 1 or a margin, as a whole number. It leaves a factor of 2^20 before sums pass 2^53. */
const LARGEST_UNIT = 2 ** 33;
/** The common denominator of more is past that. */
const MOST_FRACTIONS = 24;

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
    checkPrecision(options);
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
    const gate = integer && 'gate' in integer ? integer.gate : undefined;
    const scaled = gate && !known ? scaledGate(gate, specification, options) : undefined;
    const firstRows = gate ? criticalRows(on) : [];
    const mostCost = scaled && gateCost(scaled);
    const answer = solveGateProgram(specification, options, this.solver, options.seconds, firstRows, mostCost);
    known ??= scaled;
    return known && (typeof answer === 'string' || gateCost(known) < gateCost(answer.components))
      ? { components: known, minimal: false }
      : answer;
  }
}

/** A multiple of an integer gate that has the margins, with its threshold moved into the gap that scaling opens. */
function scaledGate(
  { weights, threshold }: Weights,
  specification: Specification,
  model: GateModel,
): Component[] | undefined {
  const { unit, leastOn, mostOff } = wholeModel(model);
  for (const extra of EXTRA_MARGINS) {
    const above = Math.ceil(leastOn / unit) + extra;
    const factor = above + Math.ceil(-mostOff / unit) + extra;
    const components = integerComponents({
      weights: weights.map((weight) => factor * weight),
      threshold: factor * threshold - above,
    });
    if (failingRows(components, specification, model).length === 0) return components;
  }
  return undefined;
}

function checkPrecision(model: GateModel): void {
  if (model.fractions <= MOST_FRACTIONS) {
    const { unit, leastOn, mostOff } = wholeModel(model);
    if (Math.max(unit, leastOn, -mostOff) <= LARGEST_UNIT) return;
  }
  throw new InputError('these fractions and margins need sums too large to be exact: lower them');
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
