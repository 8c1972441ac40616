import { sum } from '../../base/arrays.js';
import type { ThresholdGate } from '../../logic/threshold-network.js';
import { greatestCommonDivisor } from '../../threshold/components.js';
import { invert } from '../../logic/aig.js';
import { makeLiteral, phaseOf, signalOf } from '../literals.js';

/** A literal is twice a signal, plus 1 if it is inverted. */
export interface Term {
  literal: number;
  weight: number;
}

/** A gate with positive weights on literals of distinct signals, heaviest first. */
export interface Form {
  terms: Term[];
  threshold: number;
}

/** A one-input node of a decision list: the gate is `literal OR rest`, or `literal AND rest`. */
export interface Step {
  literal: number;
  isOr: boolean;
}

/** Total weight times inputs, past which the sums of a gate are not listed. */
const MOST_SUM_STEPS = 20_000;

export function totalOf(terms: readonly Term[]): number {
  return terms.reduce((total, { weight }) => total + weight, 0);
}

/** From terms of any sign, on signals that may repeat. A constant has no terms, and threshold 0 or 1. */
export function makeForm(given: readonly Term[], needed: number): Form {
  const signed = new Map<number, number>();
  let threshold = needed;
  for (const { literal, weight } of given) {
    signed.set(signalOf(literal), (signed.get(signalOf(literal)) ?? 0) + (phaseOf(literal) ? -weight : weight));
    if (phaseOf(literal)) threshold -= weight;
  }
  const terms: Term[] = [];
  signed.forEach((weight, signal) => {
    if (weight < 0) threshold -= weight;
    if (weight !== 0) terms.push({ literal: makeLiteral(signal, Number(weight < 0)), weight: Math.abs(weight) });
  });
  if (threshold <= 0 || threshold > totalOf(terms)) return { terms: [], threshold: Number(threshold > 0) };
  for (const term of terms) term.weight = Math.min(term.weight, threshold);
  const divisor = terms.reduce((common, { weight }) => greatestCommonDivisor(weight, common), 0);
  for (const term of terms) term.weight /= divisor;
  return {
    terms: terms.sort((first, second) => second.weight - first.weight || first.literal - second.literal),
    threshold: Math.ceil(threshold / divisor),
  };
}

export function literalForm(literal: number): Form {
  return { terms: [{ literal, weight: 1 }], threshold: 1 };
}

export function gateToForm({ fanins, weights, threshold }: ThresholdGate): Form {
  return makeForm(
    fanins.map((fanin, place) => ({ literal: makeLiteral(fanin), weight: weights[place] })),
    threshold,
  );
}

export function formToGate({ terms, threshold }: Form): ThresholdGate {
  return {
    fanins: terms.map(({ literal }) => signalOf(literal)),
    weights: terms.map(({ literal, weight }) => (phaseOf(literal) ? -weight : weight)),
    threshold: threshold - sum(terms.map(({ literal, weight }) => phaseOf(literal) * weight)),
  };
}

/** The complement if `inverted`, by De Morgan. */
export function inPhase(form: Form, inverted: boolean | number): Form {
  return inverted
    ? {
        terms: form.terms.map(({ literal, weight }) => ({ literal: invert(literal), weight })),
        threshold: totalOf(form.terms) + 1 - form.threshold,
      }
    : form;
}

/** A key that a form shares with its complement, and which of the two this is. */
export function identityOf(form: Form): { key: string; inverted: number } {
  const inverted = form.terms.length === 0 ? form.threshold : phaseOf(form.terms[0].literal);
  const { terms, threshold } = inPhase(form, inverted);
  return { key: `${terms.map(({ literal, weight }) => `${weight}*${literal}`).join()};${threshold}`, inverted };
}

/** Takes off the inputs that can decide the gate alone, one after another, but not the signal `kept`. */
export function peel(form: Form, kept = -1): { steps: Step[]; core: Form } {
  const steps: Step[] = [];
  const rest: Term[] = [];
  let total = totalOf(form.terms);
  let threshold = form.threshold;
  for (const term of form.terms) {
    const isOr = term.weight >= threshold;
    const isAnd = total - term.weight < threshold;
    const isConstant = threshold <= 0 || threshold > total;
    if (signalOf(term.literal) === kept || isConstant || !(isOr || isAnd)) {
      rest.push(term);
      continue;
    }
    steps.push({ literal: term.literal, isOr });
    total -= term.weight;
    if (!isOr) threshold -= term.weight;
  }
  return { steps, core: steps.length === 0 ? form : makeForm(rest, threshold) };
}

/** The inverse of `peel`, with the least weight for each step; nothing if the sums would not be exact. */
export function wrap(steps: readonly Step[], core: Form): Form | undefined {
  if (steps.length === 0) return core;
  const terms = [...core.terms];
  let total = totalOf(terms);
  let threshold = core.threshold;
  for (const { literal, isOr } of [...steps].reverse()) {
    const weight = isOr ? threshold : total - threshold + 1;
    terms.push({ literal, weight });
    total += weight;
    if (!isOr) threshold += weight;
  }
  return Number.isSafeInteger(2 * total) ? makeForm(terms, threshold) : undefined;
}

/** Marks each sum that some of the terms make, if that is cheap. */
export function subsetSums(terms: readonly Term[]): Uint8Array | undefined {
  const total = totalOf(terms);
  if (total * terms.length > MOST_SUM_STEPS) return undefined;
  const reached = new Uint8Array(total + 1);
  reached[0] = 1;
  for (const { weight } of terms) {
    for (let value = total; value >= weight; value--) reached[value] |= reached[value - weight];
  }
  return reached;
}
