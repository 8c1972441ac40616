import { range, sum } from '../../base/arrays.js';
import type { ProgramSolver } from '../../engines/integer-program.js';
import { TruthTable } from '../../logic/truth-table.js';
import { leastSize } from '../../threshold/majority.js';
import { CofactorSearch } from './cofactors.js';
import { type Candidate, type Decomposition, maskOfVariables, pnandGates, roughArea, SMALL_PNAND } from './feeders.js';
import { cubeProblem, decomposeByProgram } from './program.js';

export type { Decomposition };

/** The decompositions of one function that go on to be priced. */
const MOST_RESULTS = 12;
/** In ordering the variables the on-set decides, and the off-set only breaks ties. */
const ON_SET_WEIGHT = 1024;
const MOST_PROGRAM_VARIABLES = 5;
/** Cubes times feeders. GLPK's time climbs steeply beyond this. */
const MOST_PROGRAM_CHOICES = 36;

/** Whether the gate over its feeders equals `table` on every row of `care`. */
export function computes({ weights, threshold, feeders }: Decomposition, table: TruthTable, care: TruthTable): boolean {
  // For each total, the rows of one word on which the inputs so far reach it.
  const reached = new Int32Array(threshold + 1);
  return table.words.every((expected, word) => {
    reached.fill(0);
    reached[0] = ~0;
    for (let input = 0; input < weights.length; input++) {
      for (let total = threshold; total > 0; total--) {
        reached[total] |= reached[Math.max(0, total - weights[input])] & feeders[input].words[word];
      }
    }
    return ((reached[threshold] ^ expected) & care.words[word]) === 0;
  });
}

/** The best candidate for each set of variables that passes through logic, and then the runners-up. */
function shortlist(candidates: Candidate[]): Candidate[] {
  const rated = candidates.map((candidate) => {
    const { weights, threshold, feeders, literals } = candidate;
    const supports = feeders.map((feeder) => feeder.support());
    const slow = maskOfVariables(supports.filter((support) => support.length > 1).flat());
    return { candidate, slow, area: roughArea(leastSize(sum(weights), threshold), feeders.length, literals) };
  });
  const seen = new Set<string>();
  const slowSets = new Set<number>();
  const leaders: typeof rated = [];
  const others: typeof rated = [];
  for (const entry of rated.sort((first, second) => first.area - second.area)) {
    const { candidate, slow } = entry;
    const terms = candidate.feeders.map((feeder, input) => `${candidate.weights[input]}*${feeder.key}`);
    const key = `${candidate.threshold} ${terms.sort().join(' ')}`;
    const list = slowSets.has(slow) ? others : leaders;
    if (!seen.has(key)) list.push(entry);
    seen.add(key);
    slowSets.add(slow);
  }
  // A gate with no logic before it is the quickest, so it stays however large it is.
  const direct = leaders.findIndex(({ slow }) => slow === 0);
  if (direct >= MOST_RESULTS) leaders[MOST_RESULTS - 1] = leaders[direct];
  return [...leaders, ...others].slice(0, MOST_RESULTS).map(({ candidate }) => candidate);
}

/** Splits functions into a PNAND and the logic that feeds it (Kulkarni, 2015, chapter 4). */
export class Decomposer {
  private readonly cofactors = new CofactorSearch();
  private readonly byFunction = new Map<string, Decomposition[]>();
  private readonly byClass = new Map<string, Candidate[]>();
  private programs = 0;

  constructor(
    private readonly solver: ProgramSolver,
    private readonly mostPrograms: number,
  ) {}

  /**
   * A few good decompositions, shared between calls. There are none of a constant or a literal, and may be none of a
   * wide binate function.
   */
  decompose(table: TruthTable, care: TruthTable): Decomposition[] {
    const key = `${table.key} ${care.key}`;
    let found = this.byFunction.get(key);
    if (found) return found;
    const support = table.support();
    const unused = range(table.variables).filter((variable) => !support.includes(variable));
    let candidates = this.overNeededVariables(table, care, [...unused, ...support]);
    if (!care.isConstant(1)) {
      // Don't-cares may spare either of two variables but not both, and may mislead the search about a function that is
      // a gate as it stands.
      const whole = support.length < 2 ? [] : this.cofactors.whole(table.select(support), table.not().select(support));
      candidates = shortlist([
        ...candidates,
        ...this.overNeededVariables(table, care, [...unused, ...support.toReversed()]),
        ...whole.map((candidate) => ({
          ...candidate,
          feeders: candidate.feeders.map((feeder) => feeder.remap(table.variables, support)),
        })),
      ]);
    }
    found = candidates.map(({ weights, threshold, feeders }) => ({ weights, threshold, feeders }));
    if (!found.every((decomposition) => computes(decomposition, table, care))) {
      throw new Error(`A decomposition of ${table.toString()} does not compute it.`);
    }
    this.byFunction.set(key, found);
    return found;
  }

  /**
   * Drops the variables that it can, in the order given, then sorts and inverts the rest so that like functions share
   * one search.
   */
  private overNeededVariables(table: TruthTable, care: TruthTable, order: number[]): Candidate[] {
    let on = table.and(care);
    let off = care.andNot(table);
    const needed: number[] = [];
    for (const variable of order) {
      const eitherOn = on.cofactor(variable, 0).or(on.cofactor(variable, 1));
      const eitherOff = off.cofactor(variable, 0).or(off.cofactor(variable, 1));
      if (eitherOn.and(eitherOff).isConstant(0)) {
        on = eitherOn;
        off = eitherOff;
      } else needed.push(variable);
    }
    if (needed.length < 2) return [];
    const leanOf = (rows: TruthTable, variable: number): number =>
      rows.cofactor(variable, 1).countOnes() - rows.cofactor(variable, 0).countOnes();
    const leans = range(table.variables).map(
      (variable) => ON_SET_WEIGHT * leanOf(on, variable) - leanOf(off, variable),
    );
    const inverted = maskOfVariables(needed.filter((variable) => leans[variable] < 0));
    needed.sort((first, second) => Math.abs(leans[second]) - Math.abs(leans[first]) || first - second);
    on = on.flip(inverted).select(needed);
    off = off.flip(inverted).select(needed);
    const key = `${on.key} ${off.key}`;
    const candidates = this.byClass.get(key) ?? this.search(on, off);
    this.byClass.set(key, candidates);
    return candidates.map((candidate) => ({
      ...candidate,
      feeders: candidate.feeders.map((feeder) => feeder.remap(table.variables, needed).flip(inverted)),
    }));
  }

  private search(on: TruthTable, off: TruthTable): Candidate[] {
    const candidates = this.cofactors.all(on, off);
    const isSmallGate = candidates.some(
      ({ weights, threshold, literals }) =>
        literals === weights.length && leastSize(sum(weights), threshold) <= SMALL_PNAND,
    );
    if (!isSmallGate && on.variables <= MOST_PROGRAM_VARIABLES && this.programs < this.mostPrograms) {
      const problem = cubeProblem(on, off);
      for (const gate of pnandGates()) {
        const isTooLarge = gate.size > SMALL_PNAND || problem.cubes.length * gate.weights.length > MOST_PROGRAM_CHOICES;
        if (isTooLarge || this.programs >= this.mostPrograms) continue;
        this.programs++;
        const candidate = decomposeByProgram(problem, gate, this.solver);
        if (candidate) candidates.push(candidate);
      }
    }
    // A gate gains nothing from a feeder that is constant, repeated, or the whole function.
    const isIdle = (feeder: TruthTable): boolean =>
      feeder.isConstant(0) ||
      feeder.isConstant(1) ||
      (on.andNot(feeder).isConstant(0) && off.and(feeder).isConstant(0));
    return shortlist(
      candidates.filter(
        ({ feeders }) => !feeders.some(isIdle) && new Set(feeders.map(({ key }) => key)).size === feeders.length,
      ),
    );
  }
}
