import type { TruthTable } from '../../logic/truth-table.js';
import { weightsToTable } from '../../logic/threshold-network.js';
import { invert } from '../../logic/aig.js';
import { makeLiteral, phaseOf, signalOf } from '../literals.js';
import { type Change, PassEditor } from './pass-editor.js';
import { tableToForm, weightReducer } from './least-weights.js';
import {
  type Form,
  formToGate,
  identityOf,
  inPhase,
  literalForm,
  makeForm,
  peel,
  subsetSums,
  type Term,
  totalOf,
  wrap,
} from './positive-form.js';
import type { Pass, PassRules } from './rules.js';

/** One sweep for each, over the gates that have at most that many readers. */
const FANOUT_BOUNDS = [1, 1, 2, 3, 4, 6, 10, 30, 100, 100];
/** A table finds what the theorems miss, which is mostly where inputs are shared. */
const WIDEST_TABLE = { shared: 9, disjoint: 5 };
/** How often the weights of the two gates are scaled up in turn before a merge is given up. */
const MOST_SCALINGS = 32;
/** Of the search for small weights, for each merged gate. */
const LOWERING_STEPS = 20_000;

/**
 * `inner` in the place of a term of weight `weight`, beside `others`: Theorem 1 of Lee et al. (2016), which is Theorem
 * 2 where the sums are not known.
 */
export function collapseForms(inner: Form, weight: number, others: Term[], threshold: number): Form | undefined {
  const innerSums = subsetSums(inner.terms);
  const sums = subsetSums(others);
  const below = (reached: Uint8Array | undefined, bound: number): number =>
    reached?.lastIndexOf(1, bound - 1) ?? bound - 1;
  const innerTotal = totalOf(inner.terms);
  const total = totalOf(others);
  const needed = threshold - weight;
  const offMargin = needed > 0 ? needed - below(sums, needed) : Infinity;
  const onMargin = total >= threshold ? (sums?.indexOf(1, threshold) ?? threshold) - needed : Infinity;
  const spread = Math.min(total, below(sums, threshold)) - needed;
  const gap = inner.threshold - below(innerSums, inner.threshold);
  for (let round = 0, innerScale = 1; round < MOST_SCALINGS; round++) {
    const scale = Math.max(
      1,
      Math.ceil((innerScale * (innerTotal - inner.threshold) + 1) / offMargin),
      Math.ceil((innerScale * inner.threshold) / onMargin),
    );
    if (!Number.isSafeInteger(4 * (innerScale * innerTotal + scale * (total + weight)))) return undefined;
    if (innerScale * gap > scale * spread) {
      const scaled = (terms: Term[], factor: number): Term[] =>
        terms.map((term) => ({ literal: term.literal, weight: factor * term.weight }));
      return makeForm(
        [...scaled(inner.terms, innerScale), ...scaled(others, scale)],
        innerScale * inner.threshold + scale * needed,
      );
    }
    innerScale = Math.ceil((scale * spread + 1) / gap);
  }
  return undefined;
}

function collapseByTable(
  inner: Form,
  weight: number,
  others: Term[],
  threshold: number,
  rules: PassRules,
): Form | undefined {
  const signals = [...new Set([...inner.terms, ...others].map(({ literal }) => signalOf(literal)))];
  const sharesInputs = signals.length < inner.terms.length + others.length;
  if (signals.length > (sharesInputs ? WIDEST_TABLE.shared : WIDEST_TABLE.disjoint)) return undefined;
  const tableOf = (form: Form): TruthTable => {
    const gate = formToGate(form);
    return weightsToTable({
      weights: signals.map((signal) => gate.weights[gate.fanins.indexOf(signal)] ?? 0),
      threshold: gate.threshold,
    });
  };
  const table = tableOf(inner)
    .and(tableOf({ terms: others, threshold: threshold - weight }))
    .or(tableOf({ terms: others, threshold }));
  return tableToForm(
    table,
    signals.map((signal) => makeLiteral(signal)),
    rules,
  );
}

/** The reader with `definition` in the place of `signal`, if that is found to be one gate. */
function substitute(reader: Form, signal: number, definition: Form, rules: PassRules): Form | undefined {
  const { steps, core } = peel(reader, signal);
  const term = core.terms.find(({ literal }) => signalOf(literal) === signal);
  if (!term) return wrap(steps, core);
  // The core matters only while no step has decided, which fixes the inputs of the steps.
  const holding = new Set(steps.map(({ literal, isOr }) => literal ^ Number(isOr)));
  const { terms, threshold } = inPhase(definition, phaseOf(term.literal));
  const inner = makeForm(
    terms.filter(({ literal }) => !holding.has(literal) && !holding.has(invert(literal))),
    threshold - totalOf(terms.filter(({ literal }) => holding.has(literal))),
  );
  const others = core.terms.filter((other) => other !== term);
  if (inner.terms.length <= 1) {
    // A literal takes the term's place, and a constant 1 moves its weight into the threshold.
    const replaced = inner.terms.map(({ literal }) => ({ literal, weight: term.weight }));
    const needed = core.threshold - (inner.threshold === 0 ? term.weight : 0);
    return wrap(steps, makeForm([...others, ...replaced], needed));
  }
  const merged =
    collapseForms(inner, term.weight, others, core.threshold) ??
    collapseByTable(inner, term.weight, others, core.threshold, rules);
  return merged && wrap(steps, merged);
}

class Collapser {
  private readonly reduce: (form: Form) => Form;
  /** For each gate that stayed, the gates that it was tried with. */
  private readonly refused = new Map<number, unknown[]>();

  constructor(private readonly network: PassEditor) {
    this.reduce = weightReducer(network.rules, LOWERING_STEPS);
  }

  /** Folds constants, buffers and inverters, and merges gates that are equal or complementary. */
  tidy(): void {
    const { network } = this;
    const seen = new Map<string, number>();
    for (const signal of network.order()) {
      const given = network.formOf(signal);
      if (!given) continue;
      const reduced = this.reduce(given);
      if (reduced !== given || given.terms.length !== network.gates[signal]?.fanins.length) {
        network.attempt([[signal, formToGate(reduced)]], 0);
      }
      if (reduced.terms.length <= 1) {
        this.bypass(signal, reduced);
        continue;
      }
      const { key, inverted } = identityOf(reduced);
      const twin = seen.get(key);
      if (twin !== undefined && network.gates[signalOf(twin)]) this.bypass(signal, literalForm(twin ^ inverted));
      // A gate that still reads an input that it ignores may be deeper than its twin, or follow it.
      else if (network.gates[signal]?.fanins.length === reduced.terms.length) {
        seen.set(key, makeLiteral(signal, inverted));
      }
    }
  }

  /** Removes a gate if all its readers can take it in and the price falls. */
  eliminate(signal: number, mostReaders: number): void {
    const { network } = this;
    const form = network.formOf(signal);
    if (!form || network.isRoot(signal) || network.readers[signal].size > mostReaders) return;
    const involved = [signal, ...network.readers[signal]].map((member) => network.gates[member]);
    const last = this.refused.get(signal);
    if (last?.length === involved.length && last.every((gate, place) => gate === involved[place])) return;
    const change = this.takenIn(signal, form);
    if (!change || !network.attempt(change)) this.refused.set(signal, involved);
  }

  /** Removes a gate that is a constant or a literal. */
  private bypass(signal: number, form: Form): void {
    const { network } = this;
    const literal = form.terms.at(0)?.literal;
    const change = this.takenIn(signal, form);
    if (!change) return;
    if (change.length > 0 && !network.attempt(change, 0)) return;
    if (!network.gates[signal] || !network.isRoot(signal) || literal === undefined) return;
    if (!phaseOf(literal)) return network.moveRoots(signal, signalOf(literal));
    // An inverter on a root takes the place of its gate, whose other readers then read the inverter.
    const source = network.isRoot(signalOf(literal)) ? undefined : network.formOf(signalOf(literal));
    const turned = source && this.takenIn(signalOf(literal), literalForm(makeLiteral(signal, 1)), signal);
    if (!turned || !network.attempt([[signal, formToGate(inPhase(source, true))], ...turned])) {
      network.attempt([[signal, formToGate(form)]]);
    }
  }

  /** The change by which every reader but `skipped` takes the definition in, if all of them can. */
  private takenIn(signal: number, definition: Form, skipped = -1): Change | undefined {
    const change: Change = [];
    for (const reader of this.network.readers[signal]) {
      if (reader === skipped) continue;
      const form = this.network.formOf(reader);
      const merged = form && substitute(form, signal, definition, this.network.rules);
      const gate = merged && formToGate(this.reduce(merged));
      if (!gate || !this.network.allows(gate)) return undefined;
      change.push([reader, gate]);
    }
    return change;
  }
}

/** Merges gates into their readers, those with the fewest readers first (Chen et al., 2016; Lee et al., 2016). */
export const collapse: Pass = (source, rules) => {
  const network = new PassEditor(source, rules);
  const collapser = new Collapser(network);
  collapser.tidy();
  for (const bound of FANOUT_BOUNDS) for (const signal of network.order()) collapser.eliminate(signal, bound);
  collapser.tidy();
  return network.toNetwork();
};
