import { range, sum } from '../../base/arrays.js';
import { weightsToTable } from '../../logic/threshold-network.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { INFLUENCE } from '../../threshold/positive-form.js';
import { makeLiteral, phaseOf, signalOf } from '../literals.js';
import { type Form, gateToForm, makeForm, peel, totalOf, wrap } from './positive-form.js';
import type { PassRules } from './rules.js';

/** The passes turn no wider gate into a truth table. */
export const WIDEST_TABLE = 10;
/** What a check of new weights costs for each input, beside a step for each sum. */
const OVERHEAD_STEPS = 20;

/** The caller's gate for a function of the given literals, which it need not all depend on. */
export function tableToForm(table: TruthTable, literals: readonly number[], rules: PassRules): Form | undefined {
  if (range(table.variables).some((variable) => table.influence(variable) === INFLUENCE.binate)) return undefined;
  const support = table.support();
  if (support.length === 0) return { terms: [], threshold: 1 - table.get(0) };
  if (support.length > rules.fanin) return undefined;
  const gate = rules.gateOf(support.length === table.variables ? table : table.select(support));
  if (!gate || gate.products) return undefined;
  const terms = support.map((variable, place) => ({ literal: literals[variable], weight: gate.weights[place] }));
  return makeForm(terms, gate.threshold);
}

/**
 * The same function on other weights, if some threshold gives it. Each new sum has a range of old sums, so the work
 * does not grow with the old weights.
 */
function reweighted({ terms, threshold }: Form, weights: number[]): Form | undefined {
  const least = new Float64Array(sum(weights) + 1).fill(Infinity);
  const most = new Float64Array(least.length).fill(-Infinity);
  least[0] = 0;
  most[0] = 0;
  let reach = 0;
  for (let place = terms.length - 1; place >= 0; place--) {
    const old = terms[place].weight;
    const weight = weights[place];
    for (let value = reach; value >= 0; value--) {
      least[value + weight] = Math.min(least[value + weight], least[value] + old);
      most[value + weight] = Math.max(most[value + weight], most[value] + old);
    }
    reach += weight;
  }
  const needed = most.findIndex((value) => value >= threshold);
  if (!least.subarray(needed).every((value) => value >= threshold)) return undefined;
  const newTerms = terms.map(({ literal }, place) => ({ literal, weight: weights[place] }));
  return makeForm(newTerms, needed);
}

/**
 * Divides all the weights and rounds them, then lowers equal weights together (Lin et al., 2014). Every step is checked
 * exactly.
 */
function lowered(given: Form, mostSteps: number): Form {
  let form = given;
  let steps = 0;
  const attempt = (weights: number[]): boolean => {
    steps += weights.length * (sum(weights) + OVERHEAD_STEPS);
    const found = steps > mostSteps ? undefined : reweighted(form, weights);
    form = found ?? form;
    return found !== undefined;
  };
  const heaviest = form.terms[0].weight;
  for (let top = 1; top < heaviest && steps < mostSteps / 2; top++) {
    if (attempt(form.terms.map(({ weight }) => Math.round((weight / heaviest) * top)))) break;
  }
  const lower = (value: number): boolean =>
    steps < mostSteps && attempt(form.terms.map(({ weight }) => weight - Number(weight === value)));
  let isFalling = true;
  while (isFalling) {
    isFalling = false;
    for (const value of new Set(form.terms.map(({ weight }) => weight))) if (lower(value)) isFalling = true;
  }
  return form;
}

/**
 * Makes weights small: the least for decision-list steps and for a narrow core, and what `mostSteps` of search find for
 * a wide core.
 */
export function weightReducer(rules: PassRules, mostSteps: number): (form: Form) => Form {
  // Keyed by weights alone; the literals of these forms stand for places.
  const known = new Map<string, Form>();
  const search = (weights: number[], threshold: number): Form => {
    const places = range(weights.length);
    const literals = places.map((place) => makeLiteral(place));
    const exact =
      weights.length <= WIDEST_TABLE ? tableToForm(weightsToTable({ weights, threshold }), literals, rules) : undefined;
    return exact ?? lowered(gateToForm({ fanins: places, weights, threshold }), mostSteps);
  };
  const reduceCore = ({ terms, threshold }: Form): Form => {
    const weights = terms.map(({ weight }) => weight);
    const key = `${weights.join()};${threshold}`;
    let found = known.get(key);
    if (!found) {
      found = search(weights, threshold);
      known.set(key, found);
    }
    const placed = found.terms.map(({ literal, weight }) => ({
      literal: terms[signalOf(literal)].literal ^ phaseOf(literal),
      weight,
    }));
    return makeForm(placed, found.threshold);
  };
  return (form) => {
    if (totalOf(form.terms) === form.terms.length) return form;
    const { steps, core } = peel(form);
    return wrap(steps, core.terms.length === 0 ? core : reduceCore(core)) ?? form;
  };
}
