import type { SatEngine } from '../engines/sat.js';
import { Aig, type Literal, type Logic, translate } from '../logic/aig.js';
import { Random } from '../base/random.js';
import { checkpoint, type StageControl } from '../base/stage.js';
import { AigSolver } from './aig-solver.js';
import { NearbyProver } from './nearby.js';
import { equalInWindow } from './window.js';

/** Inputs that are mostly 0 or mostly 1 wake wide ANDs and ORs that fair coins never do. */
export const INPUT_BIASES = [0.5, 0.5, 0.5, 0.5, 0.125, 0.875, 0.03, 0.97];

const RANDOM_WORDS = 128;
/** About a minute of SAT calls; after that only windows merge nodes. */
const MOST_WORK = 6e7;

/** Nodes that no pattern so far tells apart, up to inversion. Each points to the earliest node of its class. */
class Candidates {
  readonly leaders: Int32Array;
  private readonly phases: Int32Array;
  private readonly values: Int32Array;
  private readonly random = new Random(1);

  constructor(private readonly aig: Aig) {
    this.leaders = new Int32Array(aig.nodeCount);
    this.values = new Int32Array(aig.nodeCount);
    this.phases = new Int32Array(aig.nodeCount);
    aig.simulate(this.phases);
    for (let word = 0; word < RANDOM_WORDS; word++) {
      for (let input = 1; input <= aig.inputCount; input++) {
        this.values[input] = this.random.biasedWord(INPUT_BIASES[word % INPUT_BIASES.length]);
      }
      this.split(1);
    }
  }

  /** The literal that `node` is believed to equal. */
  twinOf(node: number): Literal {
    const leader = this.leaders[node];
    return 2 * leader + ((this.phases[node] ^ this.phases[leader]) & 1);
  }

  /** Splits the classes by a counterexample and 31 of its neighbours. */
  learn(assignment: [number, boolean][], fromNode: number): void {
    const { values, random } = this;
    for (let input = 1; input <= this.aig.inputCount; input++) values[input] = random.word();
    for (const [input, value] of assignment) values[input + 1] = value ? -1 : 0;
    for (let bit = 1; bit < 32 && assignment.length > 0; bit++) {
      values[assignment[random.below(assignment.length)][0] + 1] ^= 1 << bit;
    }
    this.split(fromNode);
  }

  private split(fromNode: number): void {
    const { leaders, values, phases } = this;
    this.aig.simulate(values);
    const offshoots = new Map<number, Map<number, number>>();
    for (let node = fromNode; node < leaders.length; node++) {
      const leader = leaders[node];
      const word = values[node] ^ phases[node];
      if (word === (values[leader] ^ phases[leader])) continue;
      let byWord = offshoots.get(leader);
      if (!byWord) offshoots.set(leader, (byWord = new Map<number, number>()));
      leaders[node] = byWord.get(word) ?? node;
      if (leaders[node] === node) byWord.set(word, node);
    }
  }
}

export interface SweepOptions extends StageControl {
  /** The SAT budget for each pair of nodes. */
  conflicts: number;
  stage: string;
  /**
   * If given, a pair is first tried on its own logic and this many nodes below it, which spares loading its whole
   * cones.
   */
  context?: number;
}

export interface SweptLogic extends Logic {
  /**
   * Nodes that were built and then proved equal to an earlier literal. Nothing reads them, but a mapper may use their
   * structure.
   */
  merged: [node: number, into: Literal][];
}

/** SAT sweeping: rebuilds the logic with the nodes that it can prove equal merged. */
export function sweep(logic: Logic, engine: SatEngine, options: SweepOptions): SweptLogic {
  const source = new Aig(logic.aig.inputCount);
  const roots = source.copyFrom(logic.aig, source.inputs(), logic.roots);
  const candidates = new Candidates(source);
  const aig = new Aig(source.inputCount);
  const solver = new AigSolver(engine, aig);
  const nearby = new NearbyProver(engine, aig);
  const copies = new Int32Array(source.nodeCount);
  copies.set(aig.inputs(), 1);
  const replacements = new Map<number, Literal>();
  const merged: SweptLogic['merged'] = [];
  // Hard pairs come in families, so each failure shrinks the budget and each success restores some.
  let budget = options.conflicts;

  try {
    for (let node = source.inputCount + 1; node < source.nodeCount; node++) {
      if (node % 512 === 0) checkpoint(options, options.stage, node / source.nodeCount);
      const newest = aig.nodeCount;
      let built = aig.and(translate(copies, source.fanins[2 * node]), translate(copies, source.fanins[2 * node + 1]));
      const replacement = replacements.get(built >> 1);
      if (replacement !== undefined) built = replacement ^ (built & 1);
      copies[node] = built;
      while (candidates.leaders[node] !== node) {
        const twin = translate(copies, candidates.twinOf(node));
        if (twin === built) break;
        const isNear =
          equalInWindow(aig, built, twin) ||
          (options.context !== undefined && nearby.equal(built, twin, options.context));
        const answer = isNear
          ? 'unsatisfiable'
          : solver.work > MOST_WORK
            ? 'unknown'
            : solver.differ(built, twin, Math.ceil(budget));
        if (answer === 'satisfiable') {
          candidates.learn(solver.assignment(), node);
          continue;
        }
        budget =
          answer === 'unknown'
            ? Math.max(options.conflicts / 20, 0.8 * budget)
            : Math.min(options.conflicts, 1.1 * budget);
        if (answer === 'unsatisfiable') {
          copies[node] = twin;
          if (built >> 1 > twin >> 1) replacements.set(built >> 1, twin ^ (built & 1));
          if (built >> 1 === newest) merged.push([newest, twin]);
        }
        break;
      }
    }
  } finally {
    solver.dispose();
  }
  return { aig, roots: roots.map((root) => translate(copies, root)), merged };
}
