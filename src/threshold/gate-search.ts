import { countBits, lowestBit, range } from '../base/arrays.js';
import { cachedByTable } from '../logic/table-cache.js';
import type { TruthTable } from '../logic/truth-table.js';
import {
  type Component,
  gateCost,
  type GateModel,
  moveInputs,
  optionComponents,
  type WeightOption,
  weightOptions,
  type WholeModel,
  wholeModel,
} from './components.js';
import { dominances, INFLUENCE, positiveForm } from './positive-form.js';

export interface SearchLimits {
  /** The most unit transistors in a gate. */
  budget: number;
  /** Products are tried only for functions of at most this many inputs. */
  widestWithProducts: number;
}

/** Weights tried for one function. */
const MOST_STEPS = 400_000;
/** Most gates are cheap, and a low limit on cost prunes far harder, so the limit rises by this much at a time. */
const LIMIT_STEP = 3;
/** Costs are fractions: these are more than their rounding, and less than any true difference. */
const ROUNDING = 1e-9;
const LEAST_IMPROVEMENT = 1e-6;

/**
 * Finds the cheapest small gate within a budget, fast enough for a mapper to ask about every cut. It walks the truth
 * table row by row: each row brings at most one new weight, and is checked at once. A search that reaches its bound
 * returns the best gate that it has seen.
 */
export class GateSearch {
  private readonly options: WeightOption[][];
  private readonly findSorted = cachedByTable((table) => this.search(table));
  /** The function depends on all its variables. */
  readonly find = cachedByTable((table): Component[] | undefined => {
    if (!this.mayFit(table)) return undefined;
    // Sorting the variables makes most permutations of a function share one search. The strongest come first, since
    // they prune best.
    const ones = table.countOnes();
    const leanings = range(table.variables).map((variable) => table.cofactor(variable, 1).countOnes() - ones);
    const order = range(table.variables).sort(
      (first, second) => Math.abs(leanings[second]) - Math.abs(leanings[first]) || leanings[second] - leanings[first],
    );
    const components = this.findSorted(table.select(order));
    return components && moveInputs(components, order);
  });

  constructor(
    private readonly model: GateModel,
    private readonly limits: SearchLimits,
  ) {
    // Yeh et al. found that a whole number and a unit fraction, or two such fractions, are all that the cheapest gates
    // use.
    this.options = range(model.order + 1).map((length) =>
      weightOptions(length, model, limits.budget).filter(
        ({ parts }) =>
          parts.length <= 2 &&
          parts.every(([numerator, denominator]) => denominator === 1 || Math.abs(numerator) === 1),
      ),
    );
  }

  /** A quick test that no input phases change. */
  mayFit(table: TruthTable): boolean {
    if (this.model.order > 1 && table.variables <= this.limits.widestWithProducts) return true;
    const form = positiveForm(table);
    return !('binate' in form) && !dominances(form.table).includes('incomparable');
  }

  private search(table: TruthTable): Component[] | undefined {
    const floor = this.leastCost(table);
    if (floor === undefined) return undefined;
    const order = table.variables <= this.limits.widestWithProducts ? this.model.order : 1;
    const choices = range(2 ** table.variables).map((row) => this.choicesAt(table, row, order));
    const best = cheapestChoices({ table, order, choices, floor, budget: this.limits.budget }, wholeModel(this.model));
    // The weight chosen for row 0 is always on, so it is the threshold with its sign turned.
    return best
      ?.flatMap((option, row) => optionComponents(option, row))
      .map((component) => (component.inputs === 0 ? { ...component, numerator: -component.numerator } : component));
  }

  /**
   * Holding an input still leaves a gate for the cofactor at no more cost, and at less if it is held at 0. Nothing if a
   * cofactor has no gate.
   */
  private leastCost(table: TruthTable): number | undefined {
    if (table.variables <= 1) return 0;
    let floor = 0;
    for (let variable = 0; variable < table.variables; variable++) {
      for (const value of [0, 1]) {
        const cofactor = table.cofactor(variable, value);
        const gate = this.find(cofactor.select(cofactor.support()));
        if (!gate) return undefined;
        floor = Math.max(floor, gateCost(gate) + 1 - value);
      }
    }
    return floor;
  }

  /** The weights that the product of a row's variables may have, cheapest first. The first of all is 0. */
  private choicesAt(table: TruthTable, row: number, order: number): WeightOption[] {
    const length = countBits(row);
    if (length > order) return this.options[0].slice(0, 1);
    if (length !== 1 || order > 1) return this.options[length];
    // Without products, the function fixes the sign of each weight.
    const sign = table.influence(lowestBit(row)) === INFLUENCE.rising ? 1 : -1;
    return this.options[1].filter(({ value }) => value * sign > 0);
  }
}

let latest: { key: string; search: GateSearch } | undefined;

/** The jobs of an experiment each load the cell anew, and so go on with the gates that the last one found. */
export function sharedGateSearch(model: GateModel, limits: SearchLimits): GateSearch {
  const key = JSON.stringify([model, limits]);
  if (latest?.key !== key) latest = { key, search: new GateSearch(model, limits) };
  return latest.search;
}

interface RowProblem {
  table: TruthTable;
  order: number;
  /** For each row. */
  choices: WeightOption[][];
  /** No gate costs less than the floor, and none may cost more than the budget. */
  floor: number;
  budget: number;
}

/** One choice for each row, by depth-first search under a rising limit on cost. */
function cheapestChoices(
  { table, order, choices, floor, budget }: RowProblem,
  { leastOn, mostOff }: WholeModel,
): WeightOption[] | undefined {
  const rows = range(choices.length);
  const chosen = new Array<WeightOption>(rows.length);
  /** For each row, the rows below it that may carry a weight. */
  const below = rows.map((row) => range(row).filter((other) => (other & row) === other && countBits(other) <= order));
  /** Each variable still to come costs at least 1. */
  const toCome = rows.map((row) => table.variables - (32 - Math.clz32(row)));
  let best: WeightOption[] | undefined;
  let limit = 0;
  let steps = 0;

  const visit = (row: number, cost: number): void => {
    if (row === rows.length) {
      best = [...chosen];
      limit = cost - LEAST_IMPROVEMENT;
      return;
    }
    let net = 0;
    let doubt = 0;
    for (const other of below[row]) {
      net += chosen[other].value;
      doubt += chosen[other].spread;
    }
    const isTrue = table.get(row) === 1;
    for (const option of choices[row]) {
      if (cost + option.cost + toCome[row] > limit || limit < floor - ROUNDING) break;
      steps++;
      if (steps > MOST_STEPS) break;
      const nominal = net + option.value;
      const fails = isTrue ? nominal - doubt - option.spread < leastOn : nominal + doubt + option.spread > mostOff;
      if (fails) continue;
      chosen[row] = option;
      visit(row + 1, cost + option.cost);
    }
  };
  let tried = Math.min(floor, budget) - 1;
  while (!best && tried < budget) {
    tried = Math.min(budget, tried + LIMIT_STEP);
    limit = tried + ROUNDING;
    visit(0, 0);
  }
  return best;
}
