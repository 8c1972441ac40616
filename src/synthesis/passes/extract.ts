import { makeLiteral, phaseOf, signalOf } from '../literals.js';
import { decompose, type Part, type Run, runPart } from './decision-list.js';
import { type Change, PassEditor } from './pass-editor.js';
import { weightReducer } from './least-weights.js';
import { type Form, formToGate, identityOf, inPhase } from './positive-form.js';
import type { Pass } from './rules.js';

const ROUNDS = 4;
/** Of the search for small weights, for each part. */
const LOWERING_STEPS = 20_000;
/** Bounds on the runs met through one literal, and on the subsets of one run that are priced. */
const MOST = { neighbours: 48, subsets: 4 };

/** A part of a gate, which is the shared function or its complement. */
interface Use {
  signal: number;
  part: Part;
  inverted: number;
}

interface PlacedRun extends Run {
  signal: number;
  form: Form;
}

/** Literals that several runs hold. */
interface SharedSubset {
  literals: number[];
  members: PlacedRun[];
}

class Extractor {
  private readonly reduce: (form: Form) => Form;

  constructor(private readonly network: PassEditor) {
    this.reduce = weightReducer(network.rules, LOWERING_STEPS);
  }

  /** Returns whether anything changed, as does `shareRuns`. */
  shareSuffixes(): boolean {
    const { network } = this;
    const groups = new Map<string, { form: Form; uses: (Use & { owner: Form })[] }>();
    for (const signal of network.order()) {
      const owner = network.formOf(signal);
      if (!owner) continue;
      for (const part of decompose(this.reduce(owner)).suffixes) {
        const form = this.reduce(part.form);
        const { key, inverted } = identityOf(form);
        const group = groups.get(key) ?? { form: inPhase(form, inverted), uses: [] };
        if (group.uses.at(-1)?.signal !== signal) group.uses.push({ signal, part, inverted, owner });
        groups.set(key, group);
      }
    }
    const shared = [...groups.values()]
      .filter(({ uses }) => uses.length > 1)
      .sort((first, second) => second.form.terms.length - first.form.terms.length);
    let changed = false;
    for (const { form, uses } of shared) {
      const intact = uses.filter(({ signal, owner }) => network.formOf(signal) === owner);
      if (network.attemptBest(this.sharings(form, intact))) changed = true;
    }
    return changed;
  }

  shareRuns(): boolean {
    const { network } = this;
    const holders = new Map<number, Set<PlacedRun>>();
    /** Also enters each run among the holders of its literals. */
    const enterRuns = (signal: number): PlacedRun[] => {
      const form = network.formOf(signal);
      const runs = form ? decompose(this.reduce(form)).runs.map((run) => ({ ...run, signal, form })) : [];
      for (const run of runs) {
        for (const literal of run.literals) {
          holders.set(literal, (holders.get(literal) ?? new Set<PlacedRun>()).add(run));
        }
      }
      return runs;
    };
    const queue = network
      .order()
      .flatMap(enterRuns)
      .sort((first, second) => second.literals.length - first.literals.length);
    const given = queue.length;
    for (const run of queue) {
      if (network.formOf(run.signal) !== run.form) continue;
      const changes = this.commonSubsets(run, holders).flatMap(({ literals, members }) => {
        const uses = members.map(({ signal, form, isOr }) => ({
          signal,
          part: runPart(this.reduce(form), { literals, isOr }),
          inverted: 0,
        }));
        return this.sharings(uses[0].part.form, uses);
      });
      const before = new Map(changes.flat().map(([signal]) => [signal, network.gates[signal]]));
      if (!network.attemptBest(changes)) continue;
      for (const [signal, gate] of before) if (network.gates[signal] !== gate) queue.push(...enterRuns(signal));
      queue.push(run);
    }
    return queue.length > given;
  }

  /** Runs of other gates that share a literal with this one. Those of gates that have changed are forgotten. */
  private neighboursOf(run: PlacedRun, holders: Map<number, Set<PlacedRun>>): Set<PlacedRun> {
    const met = new Set<PlacedRun>();
    for (const literal of run.literals) {
      const others = holders.get(literal) ?? new Set();
      let count = 0;
      for (const other of others) {
        if (this.network.formOf(other.signal) !== other.form) {
          others.delete(other);
          continue;
        }
        if (other.signal !== run.signal) met.add(other);
        count++;
        if (count === MOST.neighbours) break;
      }
    }
    return met;
  }

  /** The subsets of a run that other runs hold too, those that save the most wires first. */
  private commonSubsets(run: PlacedRun, holders: Map<number, Set<PlacedRun>>): SharedSubset[] {
    const met = this.neighboursOf(run, holders);
    const own = new Set(run.literals);
    const overlaps = [...met]
      .map((other) => ({
        other,
        literals: other.literals.filter((literal) => own.has(literal)).sort((first, second) => first - second),
      }))
      .filter(({ literals }) => literals.length > 1);
    const distinct = [...new Map(overlaps.map(({ literals }) => [literals.join(), literals])).values()]
      .sort((first, second) => second.length - first.length)
      .slice(0, MOST.neighbours);
    const overlapping = overlaps.map(({ other }) => other);
    const subsets = distinct.map((literals) => {
      const holding = overlapping.filter((other) => literals.every((literal) => holders.get(literal)?.has(other)));
      return { literals, members: [run, ...holding] };
    });
    const saved = ({ literals, members }: SharedSubset): number =>
      (members.length - 1) * (literals.length - 1) +
      Number(members.some(({ form }) => form.terms.length === literals.length));
    return subsets.sort((first, second) => saved(second) - saved(first)).slice(0, MOST.subsets);
  }

  /**
   * The ways for the uses to read one gate: one of their own that is just this function, or a new one in either phase.
   */
  private sharings(form: Form, uses: Use[]): Change[] {
    const { network } = this;
    if (uses.length < 2 || form.terms.length < 2) return [];
    const gate = formToGate(form);
    const level = network.levelOver(gate.fanins);
    const readBy = (literal: number, added: Change): Change[] => {
      const all = uses
        .filter(({ signal }) => signal !== signalOf(literal))
        .map(({ signal, part, inverted }): Change[number] => [
          signal,
          formToGate(this.reduce(part.around(literal ^ inverted))),
        ])
        .filter(
          ([signal, rest]) => network.allows(rest) && network.priceOf(rest) < network.priceOf(network.gates[signal]),
        );
      // One gate on a longest path should not stop the others.
      const shallow = all.filter(([signal]) => network.levels[signal] > level);
      return (shallow.length < all.length ? [all, shallow] : [all])
        .filter((change) => change.length > 0)
        .map((change) => [...added, ...change]);
    };
    // Its fan-ins are fan-ins of every use, so reading it makes no loop.
    const whole = uses.find(({ signal }) => network.gates[signal]?.fanins.length === gate.fanins.length);
    if (whole) {
      const placeholder = makeLiteral(network.nextSignal);
      const invertsPart = phaseOf(whole.part.around(placeholder).terms[0].literal);
      return readBy(2 * whole.signal + (invertsPart ^ whole.inverted), []);
    }
    return [0, 1].flatMap((inverted) =>
      readBy(makeLiteral(network.nextSignal, inverted), [[network.nextSignal, formToGate(inPhase(form, inverted))]]),
    );
  }
}

/** Shares the parts that the decision lists of several gates have in common (Chen et al., 2019). */
export const extract: Pass = (source, rules) => {
  const network = new PassEditor(source, rules);
  const extractor = new Extractor(network);
  for (let round = 0; round < ROUNDS; round++) {
    const sharedSuffixes = extractor.shareSuffixes();
    const sharedRuns = extractor.shareRuns();
    if (!sharedSuffixes && !sharedRuns) break;
  }
  return network.toNetwork();
};
