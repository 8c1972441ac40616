import { checkpoint, type StageControl } from '../base/stage.js';
import type { SatAnswer, SatEngine } from '../engines/sat.js';
import { Aig, invertIf, isInverted, type Literal, type Logic, nodeOf, translate } from '../logic/aig.js';
import { AigSolver } from './aig-solver.js';
import { CandidateClasses } from './candidate-classes.js';
import { NearbyProver } from './nearby.js';
import { equalInWindow } from './window.js';

/** About a minute of SAT calls; after that only windows merge nodes. */
const MOST_WORK = 6e7;
/** Hard pairs come in families, so each failure shrinks the budget and each success restores some. */
const BUDGET_AFTER_FAILURE = 0.8;
const BUDGET_AFTER_SUCCESS = 1.1;
/** The budget shrinks by this factor at most. */
const BUDGET_RANGE = 20;
const NODES_PER_CHECKPOINT = 512;

export interface SatSweepOptions extends StageControl {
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
export function satSweep(logic: Logic, engine: SatEngine, options: SatSweepOptions): SweptLogic {
  const source = new Aig(logic.aig.inputCount);
  const roots = source.copyFrom(logic.aig, source.inputs(), logic.roots);
  const candidates = new CandidateClasses(source);
  const aig = new Aig(source.inputCount);
  const solver = new AigSolver(engine, aig);
  const nearby = new NearbyProver(engine, aig);
  const copies = new Int32Array(source.nodeCount);
  copies.set(aig.inputs(), 1);
  const replacements = new Map<number, Literal>();
  const merged: SweptLogic['merged'] = [];
  let budget = options.conflicts;
  const canDiffer = (first: Literal, second: Literal): SatAnswer => {
    if (equalInWindow(aig, first, second)) return 'unsatisfiable';
    if (options.context !== undefined && nearby.equal(first, second, options.context)) return 'unsatisfiable';
    return solver.work > MOST_WORK ? 'unknown' : solver.differ(first, second, Math.ceil(budget));
  };

  try {
    for (let node = source.inputCount + 1; node < source.nodeCount; node++) {
      if (node % NODES_PER_CHECKPOINT === 0) checkpoint(options, options.stage, node / source.nodeCount);
      const newest = aig.nodeCount;
      let built = aig.and(translate(copies, source.fanin(node, 0)), translate(copies, source.fanin(node, 1)));
      const replacement = replacements.get(nodeOf(built));
      if (replacement !== undefined) built = invertIf(replacement, isInverted(built));
      copies[node] = built;
      while (candidates.leaders[node] !== node) {
        const twin = translate(copies, candidates.twinOf(node));
        if (twin === built) break;
        const answer = canDiffer(built, twin);
        if (answer === 'satisfiable') {
          candidates.learn(solver.assignment(), node);
          continue;
        }
        budget =
          answer === 'unknown'
            ? Math.max(options.conflicts / BUDGET_RANGE, BUDGET_AFTER_FAILURE * budget)
            : Math.min(options.conflicts, BUDGET_AFTER_SUCCESS * budget);
        if (answer === 'unsatisfiable') {
          copies[node] = twin;
          if (nodeOf(built) > nodeOf(twin)) replacements.set(nodeOf(built), invertIf(twin, isInverted(built)));
          if (nodeOf(built) === newest) merged.push([newest, twin]);
        }
        break;
      }
    }
  } finally {
    solver.dispose();
  }
  return { aig, roots: roots.map((root) => translate(copies, root)), merged };
}
