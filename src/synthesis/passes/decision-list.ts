import { type Form, inPhase, makeForm, subsetSums, type Term, totalOf } from './positive-form.js';

/** A part of a gate that the rest sees only through one bit. */
export interface Part {
  form: Form;
  /** The gate with a literal in the place of the part. */
  around(literal: number): Form;
}

/** Literals that a gate sees only through their AND; those of an OR are inverted. */
export interface Run {
  literals: number[];
  isOr: boolean;
}

/** The walk down a list ends once its inputs so far leave this many different needs open. */
const MOST_UNDECIDED_SUMS = 64;

/** False also if the sums are too many to list. */
function makesNoSumBetween(terms: readonly Term[], least: number, end: number): boolean {
  const sums = subsetSums(terms);
  return sums !== undefined && !sums.subarray(least, end).includes(1);
}

/**
 * The places where a node of the decision list of Chen et al. (2019) starts, each with the rest of the list as a gate.
 * The first is the whole gate.
 */
function nodeStarts({ terms, threshold }: Form): { place: number; needed: number; remaining: number }[] {
  const starts = [];
  /** What the rest must still make, after each undecided assignment so far. */
  let needs = [threshold];
  let remaining = totalOf(terms);
  for (let place = 0; place < terms.length - 1 && needs.length > 0 && needs.length <= MOST_UNDECIDED_SUMS; place++) {
    const { weight } = terms[place];
    const least = Math.min(...needs);
    const most = Math.max(...needs);
    // The cofactors agree if no sum of the rest lies between their thresholds; one must if these are a whole weight
    // apart.
    const cofactorsAgree =
      least === most || (most - least < weight && makesNoSumBetween(terms.slice(place), least, most));
    if (cofactorsAgree) starts.push({ place, needed: most, remaining });
    remaining -= weight;
    needs = [...new Set(needs.flatMap((need) => [need, need - weight]))].filter(
      (need) => need > 0 && need <= remaining,
    );
  }
  return starts;
}

/** The longest runs of two or more literals, and the suffixes that start at no inner place of a run. */
export function decompose(form: Form): { runs: Run[]; suffixes: Part[] } {
  const { terms, threshold } = form;
  const runs: Run[] = [];
  const suffixes: Part[] = [];
  let runEnd = 0;
  for (const { place, needed, remaining } of nodeStarts(form)) {
    if (place < runEnd) continue;
    const rest = terms.slice(place);
    suffixes.push({
      form: makeForm(rest, needed),
      around: (literal) => makeForm([...terms.slice(0, place), { literal, weight: needed }], threshold),
    });
    const isOr = rest[0].weight >= needed;
    const literals = rest
      .filter(({ weight }) => (isOr ? weight >= needed : remaining - weight < needed))
      .map(({ literal }) => literal ^ Number(isOr));
    if (literals.length > 1) runs.push({ literals, isOr });
    runEnd = place + literals.length;
  }
  return { runs, suffixes };
}

/** The AND of some literals of a run. */
export function runPart(form: Form, { literals, isOr }: Run): Part {
  const chosen = new Set(literals);
  const { terms, threshold } = inPhase(form, isOr);
  const weight = totalOf(terms.filter(({ literal }) => chosen.has(literal)));
  return {
    form: makeForm(
      literals.map((literal) => ({ literal, weight: 1 })),
      literals.length,
    ),
    around: (literal) =>
      inPhase(makeForm([...terms.filter((term) => !chosen.has(term.literal)), { literal, weight }], threshold), isOr),
  };
}
