import { type Bit, lowestBit } from '../base/arrays.js';
import { Random } from '../base/random.js';
import { checkpoint, type StageControl } from '../base/stage.js';
import type { SatEngine } from '../engines/sat.js';
import { type Aig, type Literal, wordOf } from '../logic/aig.js';
import { variableWord, wordCount } from '../logic/truth-table.js';
import { AigSolver } from './aig-solver.js';
import { satSweep } from './sweep.js';

export type LiteralPair = readonly [Literal, Literal];

export type PairVerdict = { status: 'equal' } | { status: 'undecided' } | { status: 'different'; inputs: Bit[] };

export interface ProofLimits extends StageControl {
  /** The SAT budget for one output. */
  conflicts: number;
}

/** Trying every input is quicker than SAT up to this many word operations. */
const EXHAUSTIVE_WORK = 2e7;
/** What it may cost as a last resort, for each conflict of the budget. */
const LAST_RESORT_WORK = 20_000;
/** Past this, a word's number would not fit the bit operations that make its inputs. */
const MOST_EXHAUSTIVE_INPUTS = 31;
/** Random inputs are tried before any SAT call. */
const MOST_SAMPLED_WORDS = 4096;
const SAMPLE_SEED = 2;
const SWEEPS = [
  { conflicts: 500, context: 40 },
  { conflicts: 10_000, context: 300 },
];
/** In a larger graph the sweep's SAT budget may not last, since each call loads whole cones. */
const MOST_WHOLE_NODES = 50_000;

/** Decides whether the two literals of every pair are equal for all inputs. */
export function provePairs(
  graph: Aig,
  pairs: readonly LiteralPair[],
  engine: SatEngine,
  limits: ProofLimits,
): PairVerdict {
  let aig = graph;
  let open = pairs.filter(([first, second]) => first !== second);
  const exhaustiveWork = (): number => (2 ** aig.inputCount / 32) * aig.nodeCount;
  if (exhaustiveWork() <= Math.min(EXHAUSTIVE_WORK, LAST_RESORT_WORK * limits.conflicts)) {
    return tryAllInputs(aig, open);
  }

  if (open.length > 0) {
    const random = new Random(SAMPLE_SEED);
    const words = Math.min(MOST_SAMPLED_WORDS, EXHAUSTIVE_WORK / aig.nodeCount);
    const sampled = tryInputs(aig, open, words, () => random.word());
    if (sampled) return sampled;
  }

  // A cheap sweep settles most designs; what is left of the others is smaller, and gets a dearer one.
  for (const { conflicts, context } of SWEEPS.filter((pass) => pass.conflicts <= limits.conflicts)) {
    if (open.length === 0) break;
    const swept = satSweep({ aig, roots: open.flat() }, engine, {
      ...limits,
      conflicts,
      context: aig.nodeCount > MOST_WHOLE_NODES ? context : undefined,
      stage: 'prove',
    });
    aig = swept.aig;
    open = open
      .map((_, index): LiteralPair => [swept.roots[2 * index], swept.roots[2 * index + 1]])
      .filter(([first, second]) => first !== second);
    const verdict = solvePairs(aig, open, engine, { ...limits, conflicts });
    if (verdict.status !== 'undecided') return verdict;
    if (aig.inputCount <= MOST_EXHAUSTIVE_INPUTS && exhaustiveWork() <= LAST_RESORT_WORK * limits.conflicts) {
      return tryAllInputs(aig, open);
    }
  }
  return solvePairs(aig, open, engine, limits);
}

/** After this many pairs have used up their budget, the others are not tried. */
const MOST_FAILURES = 3;

function solvePairs(aig: Aig, pairs: readonly LiteralPair[], engine: SatEngine, limits: ProofLimits): PairVerdict {
  const solver = new AigSolver(engine, aig);
  let failures = 0;
  try {
    for (const [index, [first, second]] of pairs.entries()) {
      checkpoint(limits, 'prove', index / pairs.length);
      const answer = solver.differ(first, second, limits.conflicts);
      if (answer === 'unknown') failures++;
      if (failures === MOST_FAILURES) break;
      if (answer !== 'satisfiable') continue;
      const inputs = new Array<Bit>(aig.inputCount).fill(0);
      for (const [input, value] of solver.assignment()) inputs[input] = value ? 1 : 0;
      return { status: 'different', inputs };
    }
  } finally {
    solver.dispose();
  }
  return { status: failures > 0 ? 'undecided' : 'equal' };
}

function tryAllInputs(aig: Aig, pairs: readonly LiteralPair[]): PairVerdict {
  return tryInputs(aig, pairs, wordCount(aig.inputCount), variableWord) ?? { status: 'equal' };
}

function tryInputs(
  aig: Aig,
  pairs: readonly LiteralPair[],
  words: number,
  inputWord: (input: number, word: number) => number,
): PairVerdict | undefined {
  const values = new Int32Array(aig.nodeCount);
  for (let word = 0; word < words; word++) {
    for (let input = 0; input < aig.inputCount; input++) values[input + 1] = inputWord(input, word);
    aig.simulate(values);
    for (const [first, second] of pairs) {
      const difference = wordOf(values, first) ^ wordOf(values, second);
      if (difference === 0) continue;
      const lane = lowestBit(difference);
      return {
        status: 'different',
        inputs: aig.inputs().map((input) => ((wordOf(values, input) >>> lane) & 1) as Bit),
      };
    }
  }
  return undefined;
}
