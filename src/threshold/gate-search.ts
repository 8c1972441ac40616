import { countBits, range } from '../base/arrays.js';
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
  wholeModel,
} from './components.js';
import { dominances, positiveForm } from './positive-form.js';

export interface SearchLimits {
  /** The most unit transistors in a gate. */
  budget: number;
  /** Products are tried only for functions of at most this many inputs. */
  widestWithProducts: number;
}

const MOST_STEPS = 400_000;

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
    const { variables } = table;
    const order = variables <= this.limits.widestWithProducts ? this.model.order : 1;
    // Holding an input still leaves a gate for the cofactor at no more cost, and at less if it is held at 0.
    let floor = 0;
    for (let variable = 0; variable < variables && variables > 1; variable++) {
      for (const value of [0, 1]) {
        const part = table.cofactor(variable, value);
        const gate = this.find(part.select(part.support()));
        if (!gate) return undefined;
        floor = Math.max(floor, gateCost(gate) + 1 - value);
      }
    }
    const { leastOn, mostOff } = wholeModel(this.model);
    const signs = range(variables).map((variable) => (order === 1 ? (table.influence(variable) === 1 ? 1 : -1) : 0));
    const rowCount = 2 ** variables;
    const choices = range(rowCount).map((row) => {
      const sign = countBits(row) === 1 ? signs[31 - Math.clz32(row)] : 0;
      return countBits(row) > order
        ? this.options[0].slice(0, 1)
        : this.options[countBits(row)].filter(({ value }) => sign === 0 || value * sign > 0);
    });
    const chosen = new Array<WeightOption>(rowCount);
    /** For each row, the rows below it that may carry a weight. */
    const below = range(rowCount).map((row) =>
      range(row).filter((other) => (other & row) === other && countBits(other) <= order),
    );
    /** Each variable still to come costs at least 1. */
    const toCome = range(rowCount).map((row) => variables - (32 - Math.clz32(row)));
    let best: WeightOption[] | undefined;
    let limit = 0;
    let steps = 0;

    const visit = (row: number, cost: number): void => {
      if (row === rowCount) {
        [best, limit] = [[...chosen], cost - 1e-6];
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
        if (cost + option.cost + toCome[row] > limit || limit < floor - 1e-9 || ++steps > MOST_STEPS) break;
        if (
          isTrue
            ? net + option.value - doubt - option.spread < leastOn
            : net + option.value + doubt + option.spread > mostOff
        ) {
          continue;
        }
        chosen[row] = option;
        visit(row + 1, cost + option.cost);
      }
    };
    // Most gates are cheap, and a low limit prunes far harder.
    for (let tried = Math.min(floor, this.limits.budget) - 1; !best && tried < this.limits.budget;) {
      tried = Math.min(this.limits.budget, tried + 3);
      limit = tried + 1e-9;
      visit(0, 0);
    }
    // The weight chosen for row 0 is always on, so it is the threshold with its sign turned.
    return best
      ?.flatMap((option, row) => optionComponents(option, row))
      .map((component) => (component.inputs === 0 ? { ...component, numerator: -component.numerator } : component));
  }
}
