import { lowestBit, range, sum } from '../base/arrays.js';
import { weightCost, type Weights } from '../logic/threshold-network.js';
import type { TruthTable } from '../logic/truth-table.js';
import { type Component, commonDenominator, optionComponents, type WeightOption, weightOptions } from './components.js';
import {
  type Dominance,
  dominances,
  type ExtremeRows,
  extremeRows,
  negativePlaces,
  type PositiveForm,
  positiveForm,
  rowSum,
  thresholdRange,
} from './positive-form.js';

/** The dearest fractional part worth trying: Yeh et al. found that one or two unit fractions always do. */
const FRACTION_BUDGET = 12;
/** In the search, a weight may cost less than this more than the least value that it could have. */
const MOST_EXCESS = 9;
/** With each fractional part, whole parts are tried up to this far past the least that is not negative. */
const MOST_EXTRA_WHOLES = 2;
/** Fractions and inequalities looked at, after which the best gate so far is the answer. */
const MOST_WORK = 800_000;
/** With more pairs of a true and a false row than this, there is no search. */
const MOST_PAIRS = 20_000;
/** Limited discrepancy: one search for each number of steps that it may take down its rankings. */
const DETOURS = [1, 3, 8, 30];
/** Two rows are packed into one key, with this many bits for each. */
const ROW_BITS = 15;

const fractionTables = new Map<number, WeightOption[]>();

/** Sums of fractions, by rising cost. */
function fractionsUpTo(fractions: number): WeightOption[] {
  const known = fractionTables.get(fractions);
  if (known) return known;
  const options = weightOptions(1, { order: 1, fractions }, FRACTION_BUDGET);
  const withoutWholes = options.filter(({ parts }) => parts.every(([, denominator]) => denominator > 1));
  fractionTables.set(fractions, withoutWholes);
  return withoutWholes;
}

export function integerComponents({ weights, threshold }: Weights): Component[] {
  return [
    ...weights.map((numerator, variable) => ({ inputs: 1 << variable, numerator })),
    { inputs: 0, numerator: threshold },
  ]
    .filter(({ numerator }) => numerator !== 0)
    .map((part) => ({ ...part, denominator: 1 }));
}

/**
 * A cheap rational gate for a threshold function, from its integer gate, without deviation. Like Yeh et al. it works on
 * the irredundant inequalities and a table of cheap weights; it then searches from the lightest weight up, where each
 * weight's range follows from those below.
 */
export function fastRationalGate(table: TruthTable, integer: Weights, fractions: number): Component[] {
  const search = new RationalSearch(positiveForm(table) as PositiveForm, integer, fractions);
  search.divideThrough();
  search.branchAndBound();
  return search.best.components;
}

/** A weight together with those in the row `beside` must outweigh, or be outweighed by, those in `opposite`. */
interface WeightBound {
  beside: number;
  opposite: number;
}

/**
 * Each true row must outweigh each false one. That bounds the heaviest weight in which they differ: from below if it is
 * in the true row, and from above if not.
 */
function weightBounds(
  { lightestTrue, heaviestFalse }: ExtremeRows,
  count: number,
): { floors: WeightBound[][]; ceilings: WeightBound[][] } {
  const floors = range(count).map((): WeightBound[] => []);
  const ceilings = range(count).map((): WeightBound[] => []);
  const keys = lightestTrue.flatMap((high) => heaviestFalse.map((low) => ((high & ~low) << ROW_BITS) | (low & ~high)));
  for (const key of new Set(keys)) {
    const larger = key >> ROW_BITS;
    const smaller = key & ((1 << ROW_BITS) - 1);
    const place = lowestBit(larger | smaller);
    const bit = 1 << place;
    if (larger & bit) floors[place].push({ beside: larger ^ bit, opposite: smaller });
    else ceilings[place].push({ beside: smaller ^ bit, opposite: larger });
  }
  return { floors, ceilings };
}

/** Chooses the weights of a positive form, whose places run from the heaviest to the lightest. */
class RationalSearch {
  best: { cost: number; components: Component[] };
  /** Values are whole numbers, in which a weight of 1 is this. */
  private readonly unit: number;
  private readonly fractionParts: WeightOption[];
  private readonly relations: Dominance[];
  private readonly rows: ExtremeRows;
  private readonly negative: number;
  private floors: WeightBound[][] = [];
  private ceilings: WeightBound[][] = [];
  private readonly chosen: WeightOption[];
  /** Of the chosen weights; the places still open hold lower bounds. */
  private readonly values: number[];
  private work = 0;

  constructor(
    private readonly form: PositiveForm,
    private readonly integer: Weights,
    private readonly fractions: number,
  ) {
    this.best = { cost: weightCost(integer), components: integerComponents(integer) };
    this.unit = commonDenominator(fractions);
    this.fractionParts = fractionsUpTo(fractions);
    this.relations = dominances(form.table);
    this.rows = extremeRows(form.table);
    this.negative = negativePlaces(form);
    this.chosen = new Array<WeightOption>(form.order.length);
    this.values = new Array<number>(form.order.length).fill(0);
  }

  /** The first guesses: the integer gate divided by small numbers. */
  divideThrough(): void {
    const { unit, integer } = this;
    for (let divisor = 2; divisor <= 2 * this.fractions + 1; divisor++) {
      if (unit % divisor !== 0) continue;
      const scaled = this.form.order.map((variable) => {
        const value = (Math.abs(integer.weights[variable]) * unit) / divisor;
        return this.optionsBetween(value, value, this.best.cost).at(0);
      });
      if (!scaled.every((option) => option !== undefined)) continue;
      for (const [place, option] of scaled.entries()) this.choose(place, option);
      this.addThreshold(sum(scaled.map(({ cost }) => cost)));
    }
  }

  branchAndBound(): void {
    const { rows } = this;
    if (rows.lightestTrue.length * rows.heaviestFalse.length > MOST_PAIRS) return;
    const count = this.values.length;
    const { floors, ceilings } = weightBounds(rows, count);
    this.floors = floors;
    this.ceilings = ceilings;
    for (const detours of DETOURS) this.visit(count - 1, 0, detours);
  }

  /** Tries the most promising weights at a place. The lighter places are chosen, at `cost` together. */
  private visit(place: number, cost: number, detours: number): void {
    if (place < 0) return this.addThreshold(cost);
    const least = this.floorOf(place, 0);
    // Each heavier weight will cost at least 1.
    const allowance = Math.min(this.best.cost - cost - place, least / this.unit + MOST_EXCESS);
    const ranked = this.optionsBetween(least, this.ceilingOf(place), allowance).map((option) => {
      this.values[place] = option.value;
      return { option, bound: cost + option.cost + this.leastCostAbove(place) };
    });
    ranked.sort((first, second) => first.bound - second.bound || first.option.value - second.option.value);
    for (const [rank, { option, bound }] of ranked.slice(0, detours + 1).entries()) {
      if (bound >= this.best.cost || this.work > MOST_WORK) break;
      this.choose(place, option);
      this.visit(place - 1, cost + option.cost, detours - rank);
    }
  }

  private choose(place: number, option: WeightOption): void {
    this.chosen[place] = option;
    this.values[place] = option.value;
  }

  /** Completes the chosen weights with the cheapest threshold, if that makes the best gate so far. */
  private addThreshold(weightsCost: number): void {
    const { values, rows, negative } = this;
    const shift = rowSum(values, negative);
    const { least, greatest } = thresholdRange(values, rows);
    this.work += rows.lightestTrue.length + rows.heaviestFalse.length;
    if (least > greatest) return;
    const threshold = this.optionsBetween(least - shift, greatest - shift, this.best.cost - weightsCost).at(0);
    if (!threshold) return;
    const weights = this.chosen.flatMap((option, place) => {
      const sign = (negative >> place) & 1 ? -1 : 1;
      const components = optionComponents(option, 1 << this.form.order[place]);
      return components.map((component) => ({ ...component, numerator: sign * component.numerator }));
    });
    this.best = { cost: weightsCost + threshold.cost, components: [...weights, ...optionComponents(threshold, 0)] };
  }

  /** The weights from `least` to `most` that cost less than `allowance`, cheapest first. */
  private optionsBetween(least: number, most: number, allowance: number): WeightOption[] {
    const { unit } = this;
    const found = new Map<number, WeightOption>();
    for (const fraction of this.fractionParts) {
      if (fraction.cost >= allowance) break;
      const affordable = Math.ceil(allowance - fraction.cost) - 1;
      const first = Math.max(-affordable, Math.ceil((least - fraction.value) / unit));
      const last = Math.min(
        affordable,
        Math.floor((most - fraction.value) / unit),
        Math.max(0, first) + MOST_EXTRA_WHOLES,
      );
      for (let whole = first; whole <= last; whole++) {
        const value = fraction.value + whole * unit;
        const cost = fraction.cost + Math.abs(whole);
        if (cost >= (found.get(value)?.cost ?? Infinity)) continue;
        const parts: WeightOption['parts'] = whole === 0 ? fraction.parts : [[whole, 1], ...fraction.parts];
        found.set(value, { value, cost, spread: 0, parts });
      }
      this.work++;
    }
    return [...found.values()].sort((first, second) => first.cost - second.cost || first.value - second.value);
  }

  /** The least value of a weight. A bound that counts on one of the `open` places says nothing yet. */
  private floorOf(place: number, open: number): number {
    const { values } = this;
    const isLightest = place === values.length - 1;
    let least = isLightest ? 1 : values[place + 1] + Number(this.relations[place] === 'stronger');
    for (const { beside, opposite } of this.floors[place]) {
      if ((beside & open) === 0) least = Math.max(least, rowSum(values, opposite) - rowSum(values, beside) + 1);
    }
    this.work += this.floors[place].length;
    return least;
  }

  private ceilingOf(place: number): number {
    const { values } = this;
    let most = Infinity;
    for (const { beside, opposite } of this.ceilings[place]) {
      most = Math.min(most, rowSum(values, opposite) - rowSum(values, beside) - 1);
    }
    return most;
  }

  /** What the heavier weights and the threshold cost at least. It sets those weights to their floors. */
  private leastCostAbove(place: number): number {
    const { values, unit, negative } = this;
    const open = (1 << place) - 1;
    let cost = 0;
    for (let heavier = place - 1; heavier >= 0; heavier--) {
      values[heavier] = this.floorOf(heavier, open);
      cost += Math.ceil(values[heavier] / unit);
    }
    // Only rows in which no open weight pulls the threshold towards 0 can bound it.
    const shift = rowSum(values, negative);
    let magnitude = 0;
    for (const row of this.rows.heaviestFalse) {
      if ((open & negative & ~row) === 0) magnitude = Math.max(magnitude, rowSum(values, row) + 1 - shift);
    }
    for (const row of this.rows.lightestTrue) {
      if ((open & ~negative & row) === 0) magnitude = Math.max(magnitude, shift - rowSum(values, row));
    }
    return cost + Math.ceil(magnitude / unit);
  }
}
