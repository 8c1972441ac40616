import { countBits, range, sum } from '../base/arrays.js';
import type { TruthTable } from '../logic/truth-table.js';

/**
 * A branch of a current-mode gate: it passes `numerator / denominator` while all the variables in the mask `inputs` are
 * 1.
 */
export interface Component {
  /** 0 for a part of the threshold, which counts against the others. */
  inputs: number;
  numerator: number;
  denominator: number;
}

export interface GateModel {
  /** The most inputs in a product. */
  order: number;
  /** The largest denominator. */
  fractions: number;
  /**
   * If given, every component may be off by this share of itself and a tie is no answer (Mozaffari et al., 2018).
   * If not, a sum that just reaches the threshold gives 1.
   */
  deviation?: number;
  /**
   * By how much a true row must pass the threshold, and a false one stay under it (Zhang et al.). Both default to the
   * least that decides.
   */
  onMargin?: number;
  offMargin?: number;
}

/** The rows that must give 1, and those that must give 0. */
export interface Specification {
  on: TruthTable;
  off: TruthTable;
}

export function fullySpecified(table: TruthTable): Specification {
  return { on: table, off: table.not() };
}

/**
 * In unit transistors. A product of m inputs is m transistors in series, each widened to keep the current; a larger
 * denominator lengthens the chain instead.
 */
export function componentCost({ inputs, numerator, denominator }: Component): number {
  const length = Math.max(1, countBits(inputs));
  return Math.abs(numerator) * (denominator <= length ? length ** 2 / denominator : denominator);
}

export function gateCost(components: readonly Component[]): number {
  return Math.round(1e6 * sum(components.map(componentCost))) / 1e6;
}

export function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

/** The least common multiple of the denominators up to `fractions`. */
export function commonDenominator(fractions: number): number {
  return range(fractions).reduce(
    (multiple, index) => (multiple * (index + 1)) / greatestCommonDivisor(multiple, index + 1),
    1,
  );
}

/**
 * A model in whole numbers, so that nothing about it is rounded. Deviation counts to a hundredth of a percent, rounded
 * up.
 */
export interface WholeModel {
  /** What a weight of 1 becomes. */
  unit: number;
  /** Every nominal sum is a multiple of this. It is 1 without a deviation. */
  step: number;
  /** A weight of 1 / `denominator` at its nominal value, and how far that may be off. */
  nominal: (denominator: number) => number;
  spread: (denominator: number) => number;
  /** The least that a true row's lowest net current may be, and the most that a false row's highest may be. */
  leastOn: number;
  mostOff: number;
}

/** Deviation is counted in these parts of a whole. */
const DEVIATION_PARTS = 10_000;

export function wholeModel({ fractions, deviation, onMargin = 0, offMargin = 0 }: GateModel): WholeModel {
  // The small term absorbs rounding in the product, and adding 0 turns -0 into 0.
  const share = Math.ceil((deviation ?? 0) * DEVIATION_PARTS - 1e-6) + 0;
  const divisor = greatestCommonDivisor(DEVIATION_PARTS, share);
  const common = commonDenominator(fractions);
  const unit = (common * DEVIATION_PARTS) / divisor;
  return {
    unit,
    step: unit / common,
    nominal: (denominator) => unit / denominator,
    spread: (denominator) => ((common / denominator) * share) / divisor,
    leastOn: Math.max(Math.ceil(onMargin * unit), deviation === undefined ? 0 : 1),
    mostOff: -Math.max(Math.ceil(offMargin * unit), 1),
  };
}

/**
 * The rows on which a gate fails its specification, worst first. Exact: every quantity is a whole number far below
 * 2^53.
 */
export function failingRows(components: readonly Component[], { on, off }: Specification, model: GateModel): number[] {
  const { nominal, spread, leastOn, mostOff } = wholeModel(model);
  const failures: [row: number, shortfall: number][] = [];
  for (let row = 0; row < 2 ** on.variables; row++) {
    let net = 0;
    let doubt = 0;
    for (const { inputs, numerator, denominator } of components) {
      if ((row & inputs) !== inputs) continue;
      net += (inputs === 0 ? -numerator : numerator) * nominal(denominator);
      doubt += Math.abs(numerator) * spread(denominator);
    }
    let shortfall = 0;
    if (on.get(row)) shortfall = leastOn - (net - doubt);
    else if (off.get(row)) shortfall = net + doubt - mostOff;
    if (shortfall > 0) failures.push([row, shortfall]);
  }
  return failures.sort((first, second) => second[1] - first[1]).map(([row]) => row);
}

/** The same gate with its variable `i` moved to `positions[i]`. */
export function moveInputs(components: readonly Component[], positions: readonly number[]): Component[] {
  return components.map((component) => ({ ...component, inputs: moveBits(component.inputs, positions) }));
}

/** The mask with its bit `i` moved to `positions[i]`. */
export function moveBits(mask: number, positions: readonly number[]): number {
  return positions.reduce((moved, position, bit) => moved | (((mask >> bit) & 1) << position), 0);
}

/** Such as `1/2 a*c`, without its sign. */
function formatTerm({ inputs, numerator, denominator }: Component, names: readonly string[]): string {
  const size = denominator > 1 ? `${Math.abs(numerator)}/${denominator}` : `${Math.abs(numerator)}`;
  if (inputs === 0) return size;
  const product = names.filter((_, variable) => (inputs >> variable) & 1).join('*');
  return size === '1' ? product : `${size} ${product}`;
}

function formatSum(components: readonly Component[], names: readonly string[]): string {
  if (components.length === 0) return '0';
  const terms = components.map((component) => `${component.numerator < 0 ? '-' : '+'} ${formatTerm(component, names)}`);
  return terms.join(' ').replace(/^\+ /, '').replace(/^- /, '-');
}

/** Such as `2 a + b - 1/2 a*c >= 1 + 1/2`. */
export function formatComponents(components: readonly Component[], names: readonly string[], relation: string): string {
  const sorted = components.toSorted(
    (first, second) =>
      countBits(first.inputs) - countBits(second.inputs) ||
      first.inputs - second.inputs ||
      first.denominator - second.denominator,
  );
  const weights = sorted.filter(({ inputs }) => inputs !== 0);
  const threshold = sorted.filter(({ inputs }) => inputs === 0);
  return `${formatSum(weights, names)} ${relation} ${formatSum(threshold, names)}`;
}

/** One way to make a weight from components. */
export interface WeightOption {
  /** In the units of a `WholeModel`. */
  value: number;
  spread: number;
  cost: number;
  parts: [numerator: number, denominator: number][];
}

/**
 * Every weight on a product of `length` inputs that costs at most `budget`, cheapest first, without those that another
 * equals at no more cost or spread.
 */
export function weightOptions(length: number, model: GateModel, budget: number): WeightOption[] {
  const { nominal, spread } = wholeModel(model);
  let options: WeightOption[] = [{ value: 0, spread: 0, cost: 0, parts: [] }];
  for (let denominator = model.fractions; denominator >= 1; denominator--) {
    const price = componentCost({ inputs: 2 ** length - 1, numerator: 1, denominator });
    const extended = options.flatMap((option) => {
      const most = Math.min(
        denominator > 1 ? denominator - 1 : Infinity,
        Math.floor((budget - option.cost) / price + 1e-9),
      );
      return range(2 * most + 1)
        .map((index) => index - most)
        .map((numerator): WeightOption => ({
          value: option.value + numerator * nominal(denominator),
          spread: option.spread + Math.abs(numerator) * spread(denominator),
          cost: option.cost + Math.abs(numerator) * price,
          parts: numerator === 0 ? option.parts : [[numerator, denominator], ...option.parts],
        }));
    });
    options = withoutDominated(extended);
  }
  return options;
}

/** Cheapest first, and a dearer option of the same value only if it has less spread. */
function withoutDominated(options: readonly WeightOption[]): WeightOption[] {
  const sorted = options.toSorted(
    (first, second) =>
      first.cost - second.cost || first.spread - second.spread || first.parts.length - second.parts.length,
  );
  const leastSpread = new Map<number, number>();
  const kept: WeightOption[] = [];
  for (const option of sorted) {
    if (option.spread >= (leastSpread.get(option.value) ?? Infinity)) continue;
    leastSpread.set(option.value, option.spread);
    kept.push(option);
  }
  return kept;
}

export function optionComponents({ parts }: WeightOption, inputs: number): Component[] {
  return parts.map(([numerator, denominator]) => ({ inputs, numerator, denominator }));
}
