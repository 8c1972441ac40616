import { range, sum } from '../../base/arrays.js';
import { weightsToTable } from '../../logic/threshold-network.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { type Form, gateToForm, makeForm, peel, totalOf, wrap } from './positive-form.js';
import type { PassRules } from './rules.js';

export const WIDEST_TABLE = 10;

/** The caller's gate for a function of the given literals, which it need not all depend on. */
export function tableToForm(table: TruthTable, literals: readonly number[], rules: PassRules): Form | undefined {
  if (range(table.variables).some((variable) => table.influence(variable) === 3)) return undefined;
  const support = table.support();
  if (support.length === 0) return { terms: [], threshold: 1 - table.get(0) };
  const gate =
    support.length > rules.fanin
      ? undefined
      : rules.gateOf(support.length === table.variables ? table : table.select(support));
  return gate && !gate.products
    ? makeForm(
        support.map((variable, place) => ({ literal: literals[variable], weight: gate.weights[place] })),
        gate.threshold,
      )
    : undefined;
}

/**
 * The same function on other weights, if some threshold gives it. Each new sum has a range of old sums, so the work
 * does not grow with the old weights.
 */
function reweighted({ terms, threshold }: Form, weights: number[]): Form | undefined {
  const least = new Float64Array(sum(weights) + 1).fill(Infinity);
  const most = new Float64Array(least.length).fill(-Infinity);
  let reach = (least[0] = most[0] = 0);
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
  return least.subarray(needed).every((value) => value >= threshold)
    ? makeForm(
        terms.map(({ literal }, place) => ({ literal, weight: weights[place] })),
        needed,
      )
    : undefined;
}

/**
 * Divides all the weights and rounds them, then lowers equal weights together (Lin et al., 2014). Every step is checked
 * exactly.
 */
function lowered(given: Form, mostSteps: number): Form {
  let form = given;
  let steps = 0;
  const attempt = (weights: number[]): boolean => {
    steps += weights.length * (sum(weights) + 20);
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
  for (let isFalling = true; isFalling;) {
    isFalling = [...new Set(form.terms.map(({ weight }) => weight))].filter(lower).length > 0;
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
  const reduceCore = ({ terms, threshold }: Form): Form => {
    const weights = terms.map(({ weight }) => weight);
    const key = `${weights.join()};${threshold}`;
    let found = known.get(key);
    if (!found) {
      const places = range(terms.length);
      const exact =
        terms.length <= WIDEST_TABLE
          ? tableToForm(
              weightsToTable({ weights, threshold }),
              places.map((place) => 2 * place),
              rules,
            )
          : undefined;
      known.set(key, (found = exact ?? lowered(gateToForm({ fanins: places, weights, threshold }), mostSteps)));
    }
    return makeForm(
      found.terms.map(({ literal, weight }) => ({ literal: terms[literal >> 1].literal ^ (literal & 1), weight })),
      found.threshold,
    );
  };
  return (form) => {
    if (totalOf(form.terms) === form.terms.length) return form;
    const { steps, core } = peel(form);
    return wrap(steps, core.terms.length === 0 ? core : reduceCore(core)) ?? form;
  };
}
