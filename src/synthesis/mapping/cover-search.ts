import { allowedRise, coolingSteps } from '../../base/annealing.js';
import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import type { Prices } from '../prices.js';
import { deadlineOf, levelOf, readyLevel, requiredLevels, type Selection, UNUSED } from './area-flow.js';
import { type Candidates, leafNode, literalLeaf } from './candidates.js';
import { CoverState } from './cover-state.js';

/** The most gates that one trial may add, remove or move. It also bounds the recursion. */
const TRIAL_REACH = 40;
const TRIAL_ADDITIONS = 6;
/** Temperatures are in units of the mean price of a gate. */
const COLDEST = 0.11;
const HOTTEST = 0.6;
/** The start temperature rises from `least` by `perDoubling` each time the moves for a gate double past `moves`. */
const WARMTH = { least: 0.12, perDoubling: 0.065, moves: 50 };
const MOVES_PER_TEMPERATURE = 1024;
const TEMPERATURES_PER_CHECKPOINT = 128;
/** One move in this many changes only a gate's level. */
const LEVEL_MOVE_ODDS = 4;
/** One new candidate in this many gets a random level, and not the nearest to the gate's own. */
const RANDOM_LEVEL_ODDS = 3;
/** While annealing, a candidate for a new gate looks dearer by a random share, up to this. */
const COST_NOISE = 0.7;
/** The allowance of a trial that must gain, by more than rounding could. */
const MUST_GAIN = -1e-9;

function earliestLevels(candidates: Candidates, leastLevels: Int32Array): Int32Array {
  const levels = new Int32Array(candidates.costs.length);
  for (let candidate = 0; candidate < levels.length; candidate++) {
    levels[candidate] = levelOf(candidates, leastLevels, candidate);
  }
  return levels;
}

/** Improves a cover under its true price: first greedily, then by annealing the choice and level of every gate. */
export class CoverSearch {
  readonly state: CoverState;
  private readonly random: Random;
  private readonly inputCount: number;
  /** Gates that are or have been in use; unused ones leave when they are next drawn. */
  private readonly pool: number[] = [];
  private readonly inPool: Uint8Array;
  private readonly building: Uint8Array;
  /** The least level of each candidate, in any cover. */
  private readonly earliest: Int32Array;
  /** The candidates' costs, in an array whose kind does not depend on whether they are whole numbers. */
  private readonly costs: Float64Array;
  /** What is left of the present trial's `TRIAL_REACH` and `TRIAL_ADDITIONS`. */
  private reach = 0;
  private additions = 0;
  /** Set during area recovery: nothing is random, no gate in use is moved, and new gates stand as early as they can. */
  private greedy = true;

  constructor(
    private readonly candidates: Candidates,
    private readonly leastLevels: Int32Array,
    selection: Selection,
    private readonly prices: Prices,
    seed: number,
  ) {
    const { graph } = candidates;
    this.random = new Random(seed);
    this.inputCount = graph.aig.inputCount;
    this.inPool = new Uint8Array(graph.aig.nodeCount);
    this.building = new Uint8Array(graph.aig.nodeCount);
    this.costs = Float64Array.from(candidates.costs);
    this.earliest = earliestLevels(candidates, leastLevels);
    const state = new CoverState(candidates, prices, selection.choices);
    this.state = state;
    const required = requiredLevels(candidates, selection);
    state.levels.set(selection.frame?.arrivals ?? [], 1);
    for (const [index, root] of graph.roots.entries()) {
      if (root > 1) state.read(literalLeaf(root), deadlineOf(selection, index));
    }
    for (const node of graph.order) {
      if (required[node] !== UNUSED) this.install(node, selection.choices[node], required[node]);
    }
    state.commit();
  }

  get gateCount(): number {
    return this.pool.filter((node) => this.state.isUsed(node)).length;
  }

  /**
   * Exact-area recovery: with later gates as late and earlier gates as early as they can be, each gate takes its best
   * candidate.
   */
  recoverArea(): void {
    const { state, candidates } = this;
    const { order } = candidates.graph;
    this.greedy = true;
    const settle = (node: number, level: number): void => {
      this.reach = Infinity;
      this.rebuild(node, state.choices[node], level);
      state.commit();
    };
    for (const node of order.toReversed()) if (state.isUsed(node)) settle(node, state.firstRead(node));
    for (const node of order) {
      if (!state.isUsed(node)) continue;
      for (let candidate = candidates.first[node]; candidate < candidates.end[node]; candidate++) {
        if (candidate !== state.choices[node]) this.attempt(node, candidate, state.levels[node], MUST_GAIN);
      }
      settle(node, levelOf(candidates, state.levels, state.choices[node]));
    }
  }

  /** Anneals, the hotter the more moves there are to cool with, and keeps the result unless it is worse. */
  improve(moves: number, control: StageControl = {}): void {
    const { state } = this;
    const before = {
      cost: state.cost,
      choices: state.choices.slice(),
      levels: state.levels.slice(),
      used: this.pool.filter((node) => state.isUsed(node)),
    };
    const doublings = Math.log2(1 + moves / before.used.length / WARMTH.moves);
    this.anneal(moves, Math.min(HOTTEST, WARMTH.least + WARMTH.perDoubling * doublings), control);
    if (state.cost <= before.cost) return;
    for (const node of this.pool.filter((gate) => state.isUsed(gate))) {
      for (const leaf of this.candidates.leavesOf(state.choices[node])) state.unread(leaf, state.levels[node] - 1);
    }
    for (const node of before.used) this.install(node, before.choices[node], before.levels[node]);
    state.commit();
  }

  private install(node: number, candidate: number, level: number): void {
    this.state.setChoice(node, candidate);
    this.state.setLevel(node, level);
    for (const leaf of this.candidates.leavesOf(candidate)) this.state.read(leaf, level - 1);
    this.enlist(node);
  }

  private anneal(moves: number, hot: number, control: StageControl): void {
    const { state, candidates } = this;
    const used = this.pool.filter((node) => state.isUsed(node));
    if (used.length === 0) return;
    const unit = used.reduce((total, node) => total + candidates.costs[state.choices[node]], 0) / used.length;
    const cooling = { moves, movesPerStep: MOVES_PER_TEMPERATURE, startTemperature: unit * hot, fall: COLDEST / hot };
    this.greedy = false;
    let steps = 0;
    for (const step of coolingSteps(cooling)) {
      if (steps % TEMPERATURES_PER_CHECKPOINT === 0) checkpoint(control, 'map', step.progress);
      steps++;
      this.makeMoves(step.moves, step.temperature);
    }
  }

  private makeMoves(moves: number, temperature: number): void {
    const { state, random, pool } = this;
    for (let move = 0; move < moves; move++) {
      const slot = random.below(pool.length);
      const node = pool[slot];
      if (!state.isUsed(node)) {
        this.inPool[node] = 0;
        pool[slot] = pool[pool.length - 1];
        pool.pop();
        continue;
      }
      const allowance = allowedRise(temperature, random);
      if (random.below(LEVEL_MOVE_ODDS) === 0) this.tryOtherLevel(node, allowance);
      else this.tryOtherCandidate(node, allowance);
    }
  }

  /** One level earlier, or any later one that its readers allow. */
  private tryOtherLevel(node: number, allowance: number): void {
    const { state, random } = this;
    const present = state.levels[node];
    const latest = state.firstRead(node);
    const level = random.below(2) === 0 ? present - 1 : present + 1 + random.below(Math.max(1, latest - present));
    if (level <= latest) this.attempt(node, state.choices[node], level, allowance);
  }

  private tryOtherCandidate(node: number, allowance: number): void {
    const { state, candidates, random } = this;
    const candidate = candidates.first[node] + random.below(candidates.end[node] - candidates.first[node]);
    if (candidate === state.choices[node]) return;
    const latest = state.firstRead(node);
    const earliest = Math.min(latest, this.likelyLevel(candidate));
    const level =
      random.below(RANDOM_LEVEL_ODDS) === 0
        ? earliest + random.below(latest - earliest + 1)
        : Math.max(earliest, state.levels[node]);
    this.attempt(node, candidate, level, allowance);
  }

  private attempt(node: number, candidate: number, level: number, allowance: number): void {
    this.reach = TRIAL_REACH;
    this.additions = TRIAL_ADDITIONS;
    if (this.rebuild(node, candidate, level) && this.state.delta() <= allowance) this.state.commit();
    else this.state.undo();
  }

  /** The level that a candidate could take without moving any gate in use. */
  private likelyLevel(candidate: number): number {
    const { leafStart, leaves } = this.candidates;
    let level = 0;
    for (let index = leafStart[candidate]; index < leafStart[candidate + 1]; index++) {
      const levels = this.state.isUsed(leafNode(leaves[index])) ? this.state.levels : this.leastLevels;
      level = Math.max(level, readyLevel(this.candidates, levels, leaves[index]));
    }
    return level + 1;
  }

  /** Gives a used gate another candidate or level, and adds, advances or removes the gates below to suit. */
  private rebuild(node: number, candidate: number, level: number): boolean {
    const formerCandidate = this.state.choices[node];
    const formerLevel = this.state.levels[node];
    return this.build(node, candidate, level) && this.release(formerCandidate, formerLevel);
  }

  private build(node: number, candidate: number, level: number): boolean {
    const { state, candidates, building } = this;
    if (--this.reach < 0 || building[node] || this.earliest[candidate] > level) return false;
    state.setChoice(node, candidate);
    state.setLevel(node, level);
    building[node] = 1;
    let built = true;
    for (let index = candidates.leafStart[candidate]; built && index < candidates.leafStart[candidate + 1]; index++) {
      const leaf = candidates.leaves[index];
      const source = leafNode(leaf);
      const wasUsed = state.isUsed(source);
      state.read(leaf, level - 1);
      if (source <= this.inputCount) continue;
      if (!wasUsed) built = this.add(source, level - 1);
      else if (state.levels[source] >= level) {
        built = !this.greedy && this.rebuild(source, state.choices[source], level - 1);
      }
    }
    building[node] = 0;
    return built;
  }

  /** Brings an unused node into use, by the candidate that needs the least new logic. */
  private add(node: number, deadline: number): boolean {
    if (--this.additions < 0) return false;
    const { state, candidates, random } = this;
    const best = this.cheapestCandidate(node, deadline);
    if (best < 0) return false;
    this.enlist(node);
    const earliest = Math.min(deadline, this.likelyLevel(best));
    const late = this.greedy || random.below(2) === 0;
    if (!this.build(node, best, late ? deadline : earliest + random.below(deadline - earliest + 1))) return false;
    return !this.greedy || this.rebuild(node, best, levelOf(candidates, state.levels, best));
  }

  /** -1 if none meets the deadline. */
  private cheapestCandidate(node: number, deadline: number): number {
    const { state, random, greedy, earliest, costs, inputCount } = this;
    const { leafStart, leaves, isRephased } = this.candidates;
    const { choices, levels } = state;
    const end = this.candidates.end[node];
    const lateness = greedy ? Infinity : this.prices.inverter;
    let best = -1;
    let bestScore = Infinity;
    let leastOfCut = Infinity;
    for (let candidate = this.candidates.first[node]; candidate < end; candidate++) {
      let score = greedy ? costs[candidate] : costs[candidate] * (1 + COST_NOISE * random.fraction());
      // The leaves add the same to every phasing of a cut, so only a cheaper one can do better.
      if (!isRephased[candidate]) leastOfCut = Infinity;
      if (score >= leastOfCut || earliest[candidate] > deadline) continue;
      leastOfCut = score;
      const leafEnd = leafStart[candidate + 1];
      for (let index = leafStart[candidate]; index < leafEnd && score < bestScore; index++) {
        const source = leafNode(leaves[index]);
        if (source <= inputCount) continue;
        if (!state.isUsed(source)) score += costs[choices[source]];
        else if (levels[source] >= deadline) score += lateness;
      }
      if (score < bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  private release(candidate: number, level: number): boolean {
    const { state, candidates } = this;
    for (let index = candidates.leafStart[candidate]; index < candidates.leafStart[candidate + 1]; index++) {
      const source = leafNode(candidates.leaves[index]);
      state.unread(candidates.leaves[index], level - 1);
      if (source <= this.inputCount || state.isUsed(source)) continue;
      if (--this.reach < 0 || !this.release(state.choices[source], state.levels[source])) return false;
    }
    return true;
  }

  private enlist(node: number): void {
    if (this.inPool[node]) return;
    this.inPool[node] = 1;
    this.pool.push(node);
  }
}
