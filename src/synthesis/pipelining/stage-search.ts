import { allowedRise, coolingSteps } from '../../base/annealing.js';
import { range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import type { StageProblem } from './stage-problem.js';

/** In buffers. */
const HOTTEST = 0.35;
const FALL = 0.2;
const MOVES_PER_TEMPERATURE = 256;
/** The most gates that one move may push along. */
const REACH = 40;
/** What a cycle of latency costs, in buffers. It only breaks ties. */
const LATENCY_PRICE = 1 / 1024;

/** Anneals an assignment of stages. A move shifts one gate, and pushes along those that then come too early or late. */
export class StageSearch {
  private readonly stages: Int32Array;
  private readonly buffers: Int32Array;
  /** What the present move has shifted, with the stage that each had before. */
  private readonly shifted = new Map<number, number>();
  private readonly random = new Random(1);
  private cost: number;

  constructor(
    private readonly problem: StageProblem,
    start: Int32Array,
  ) {
    this.stages = start.slice();
    this.buffers = Int32Array.from(range(problem.sourceCount), (source) => problem.buffersOf(start, source));
    this.cost = problem.bufferCount(start) + LATENCY_PRICE * start[problem.finish];
  }

  /** The best assignment seen, which is never worse than the first. */
  anneal(moves: number, control: StageControl): Int32Array {
    let best = { cost: this.cost, stages: this.stages.slice() };
    const cooling = { moves, movesPerStep: MOVES_PER_TEMPERATURE, startTemperature: HOTTEST, fall: FALL };
    const keepIfBest = (): void => {
      if (this.cost < best.cost) best = { cost: this.cost, stages: this.stages.slice() };
    };
    for (const step of coolingSteps(cooling)) {
      checkpoint(control, 'schedule', step.progress);
      for (let move = 0; move < step.moves; move++) this.tryRandomMove(allowedRise(step.temperature, this.random));
      keepIfBest();
    }
    return new StageSearch(this.problem, best.stages).hurried();
  }

  /** Moves everything as early as it can go for nothing, since annealing leaves free gates anywhere. */
  hurried(): Int32Array {
    const { inputCount, sourceCount, finish, phases } = this.problem;
    const movable = [...range(sourceCount).slice(inputCount), finish];
    movable.sort((first, second) => this.stages[first] - this.stages[second]);
    let hasMoved = true;
    for (let sweep = 0; hasMoved && sweep < REACH; sweep++) {
      hasMoved = false;
      for (const item of movable) {
        for (const shift of new Set([-phases, -1])) hasMoved = this.tryShift(item, shift, 0) || hasMoved;
      }
    }
    return this.stages;
  }

  private tryRandomMove(allowance: number): void {
    const { inputCount, sourceCount, finish, phases } = this.problem;
    const { random } = this;
    const drawn = inputCount + random.below(sourceCount - inputCount + 1);
    const distance = 1 + random.below(1 + random.below(phases));
    this.tryShift(drawn === sourceCount ? finish : drawn, random.below(2) ? distance : -distance, allowance);
  }

  /** Returns whether the shift was made, which it is unless it adds more than `allowance`. */
  private tryShift(item: number, shift: number, allowance: number): boolean {
    const { problem, stages, buffers, shifted } = this;
    const latency = stages[problem.finish];
    shifted.clear();
    const isLegal = this.push(item, stages[item] + shift);
    const changed = new Map<number, number>();
    let rise = LATENCY_PRICE * (stages[problem.finish] - latency);
    const reprice = (source: number): void => {
      if (changed.has(source)) return;
      const count = problem.buffersOf(stages, source);
      changed.set(source, count);
      rise += count - buffers[source];
    };
    for (const moved of isLegal ? shifted.keys() : []) {
      if (moved < problem.sourceCount) reprice(moved);
      for (const { source } of problem.readsBy[moved]) reprice(source);
    }
    if (!isLegal || rise > allowance) {
      for (const [moved, stage] of shifted) stages[moved] = stage;
      return false;
    }
    for (const [source, count] of changed) buffers[source] = count;
    this.cost += rise;
    return true;
  }

  /** Returns false if the push meets what cannot move, or reaches too far. */
  private push(item: number, stage: number): boolean {
    const { problem, stages, shifted } = this;
    const isLater = stage > stages[item];
    const pending: [item: number, stage: number][] = [[item, stage]];
    // The list grows while it is read.
    for (const [moved, wanted] of pending) {
      if (isLater ? wanted <= stages[moved] : wanted >= stages[moved]) continue;
      const isFixed = moved < problem.inputCount || moved === problem.zero;
      if (isFixed || wanted < (moved === problem.finish ? 0 : 1) || pending.length > REACH) return false;
      if (!shifted.has(moved)) shifted.set(moved, stages[moved]);
      stages[moved] = wanted;
      for (const { source, reader, offset } of isLater ? (problem.readsOf[moved] ?? []) : problem.readsBy[moved]) {
        if (stages[reader] + offset >= stages[source]) continue;
        pending.push(isLater ? [reader, wanted - offset] : [source, wanted + offset]);
      }
    }
    return true;
  }
}
