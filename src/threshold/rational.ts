import { range, sum } from '../base/arrays.js';
import { weightCost, type Weights } from '../logic/threshold-network.js';
import type { TruthTable } from '../logic/truth-table.js';
import { type Component, commonDenominator, optionComponents, type WeightOption, weightOptions } from './components.js';
import { dominances, extremeRows, type PositiveForm, positiveForm, rowSum } from './positive-form.js';

/** The dearest fractional part worth trying: Yeh et al. found that one or two unit fractions always do. */
const FRACTION_BUDGET = 12;
const MOST_WORK = 800_000;
const MOST_PAIRS = 20_000;

const fractionTables = new Map<number, WeightOption[]>();

/** Sums of fractions, by rising cost. */
function fractionsUpTo(fractions: number): WeightOption[] {
  if (!fractionTables.has(fractions)) {
    fractionTables.set(
      fractions,
      weightOptions(1, { order: 1, fractions }, FRACTION_BUDGET).filter(({ parts }) =>
        parts.every(([, denominator]) => denominator > 1),
      ),
    );
  }
  return fractionTables.get(fractions) as WeightOption[];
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
  const { table: positive, order, inverted } = positiveForm(table) as PositiveForm;
  const count = table.variables;
  const unit = commonDenominator(fractions);
  const relations = dominances(positive);
  const { lightestTrue, heaviestFalse } = extremeRows(
    positive,
    relations.map(() => true),
  );
  const negative = sum(order.map((variable, place) => ((inverted >> variable) & 1) << place));
  const parts = fractionsUpTo(fractions);
  const values = new Array<number>(count).fill(0);
  const chosen = new Array<WeightOption>(count);
  let best = { cost: weightCost(integer), components: integerComponents(integer) };
  let work = 0;

  /** The weights from `least` to `most` that cost less than `allowance`, cheapest first. */
  const within = (least: number, most: number, allowance: number): WeightOption[] => {
    const found = new Map<number, WeightOption>();
    for (const part of parts) {
      if (part.cost >= allowance) break;
      const reach = Math.ceil(allowance - part.cost) - 1;
      for (
        let whole = Math.max(-reach, Math.ceil((least - part.value) / unit)),
          last = Math.min(reach, Math.floor((most - part.value) / unit), Math.max(0, whole) + 2);
        whole <= last;
        whole++
      ) {
        const value = part.value + whole * unit;
        const cost = part.cost + Math.abs(whole);
        if (cost < (found.get(value)?.cost ?? Infinity)) {
          found.set(value, { value, cost, spread: 0, parts: whole === 0 ? part.parts : [[whole, 1], ...part.parts] });
        }
      }
      work++;
    }
    return [...found.values()].sort((first, second) => first.cost - second.cost || first.value - second.value);
  };
  const finish = (cost: number): void => {
    const shift = rowSum(values, negative);
    const least = Math.max(...heaviestFalse.map((row) => rowSum(values, row))) + 1 - shift;
    const most = Math.min(...lightestTrue.map((row) => rowSum(values, row))) - shift;
    work += lightestTrue.length + heaviestFalse.length;
    const [threshold] = least > most ? [] : within(least, most, best.cost - cost);
    if (!threshold) return;
    const signed = chosen.flatMap((option, place) =>
      optionComponents(option, 1 << order[place]).map((part) => ({
        ...part,
        numerator: (negative >> place) & 1 ? -part.numerator : part.numerator,
      })),
    );
    best = { cost: cost + threshold.cost, components: [...signed, ...optionComponents(threshold, 0)] };
  };

  // Dividing the integer gate through is the first guess, and the only one if there are too many inequalities.
  for (const divisor of range(2 * fractions)
    .map((index) => index + 2)
    .filter((candidate) => unit % candidate === 0)) {
    const scaled = order
      .map((variable) => (Math.abs(integer.weights[variable]) * unit) / divisor)
      .map((value) => within(value, value, best.cost).at(0));
    if (scaled.includes(undefined)) continue;
    scaled.forEach((option, place) => (values[place] = (chosen[place] = option as WeightOption).value));
    finish(sum(chosen.map(({ cost }) => cost)));
  }
  if (lightestTrue.length * heaviestFalse.length > MOST_PAIRS) return best.components;

  // Each inequality bounds the heaviest weight in it: from below if that is on its larger side, and from above if not.
  const [floors, ceilings] = [0, 1].map(() => range(count).map((): [others: number, opposite: number][] => []));
  for (const key of new Set(
    lightestTrue.flatMap((high) => heaviestFalse.map((low) => ((high & ~low) << 15) | (low & ~high))),
  )) {
    const larger = key >> 15;
    const smaller = key & 0x7fff;
    const first = (larger | smaller) & -(larger | smaller);
    if (larger & first) floors[31 - Math.clz32(first)].push([larger ^ first, smaller]);
    else ceilings[31 - Math.clz32(first)].push([smaller ^ first, larger]);
  }
  /** A floor that adds weights not yet chosen says nothing yet. */
  const floorOf = (place: number, open: number): number => {
    let least = place === count - 1 ? 1 : values[place + 1] + Number(relations[place] === 'stronger');
    for (const [others, opposite] of floors[place]) {
      if ((others & open) === 0) least = Math.max(least, rowSum(values, opposite) - rowSum(values, others) + 1);
    }
    work += floors[place].length;
    return least;
  };
  /** What the weights above a place, and the threshold, cost at least. */
  const costAbove = (place: number): number => {
    let cost = 0;
    for (let heavier = place - 1; heavier >= 0; heavier--) {
      cost += Math.ceil((values[heavier] = floorOf(heavier, (1 << place) - 1)) / unit);
    }
    // Only rows in which no open weight pulls the threshold towards 0 can bound it.
    const shift = rowSum(values, negative);
    const open = negative & ((1 << place) - 1);
    const lows = heaviestFalse.filter((row) => (row & open) === open).map((row) => rowSum(values, row) + 1 - shift);
    const highs = lightestTrue
      .filter((row) => (row & ~negative & ((1 << place) - 1)) === 0)
      .map((row) => shift - rowSum(values, row));
    return cost + Math.ceil(Math.max(0, ...lows, ...highs) / unit);
  };
  const visit = (place: number, cost: number, detours: number): void => {
    if (place < 0) return finish(cost);
    const least = floorOf(place, 0);
    const most = Math.min(
      ...ceilings[place].map(([others, opposite]) => rowSum(values, opposite) - rowSum(values, others) - 1),
    );
    const ranked = within(least, most, Math.min(best.cost - cost - place, least / unit + FRACTION_BUDGET - 3)).map(
      (option) => {
        values[place] = option.value;
        return { option, bound: cost + option.cost + costAbove(place) };
      },
    );
    ranked.sort((first, second) => first.bound - second.bound || first.option.value - second.option.value);
    // Limited discrepancy: each step down the ranking spends one of a few detours.
    for (const [rank, { option, bound }] of ranked.slice(0, detours + 1).entries()) {
      if (bound >= best.cost || work > MOST_WORK) break;
      values[place] = (chosen[place] = option).value;
      visit(place - 1, cost + option.cost, detours - rank);
    }
  };
  for (const detours of [1, 3, 8, 30]) visit(count - 1, 0, detours);
  return best.components;
}
