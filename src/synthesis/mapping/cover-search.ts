import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { levelOf, readyLevel, requiredLevels, type Selection, UNUSED } from './area-flow.js';
import type { Candidates } from './candidates.js';
import { CoverState, type Prices } from './cover-state.js';

/** The most gates that one trial may add, remove or move. It also bounds the recursion. */
const TRIAL_REACH = 40;
const TRIAL_ADDITIONS = 6;
/** In units of the mean price of a gate. */
const COLDEST = 0.11;
const HOTTEST = 0.6;

/** Improves a cover under its true price: first greedily, then by annealing the choice and level of every gate. */
export class CoverSearch {
  readonly state: CoverState;
  private readonly random: Random;
  private readonly inputCount: number;
  /** Gates that are or have been in use; unused ones leave when they are next drawn. */
  private readonly pool: number[] = [];
  private readonly inPool: Uint8Array;
  private readonly building: Uint8Array;
  private reach = 0;
  private additions = 0;
  private eager = true;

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
    const state = (this.state = new CoverState(candidates, prices, selection.choices));
    const required = requiredLevels(candidates, selection);
    for (const root of graph.roots) if (root > 1) state.read(4 * (root >> 1) + (root & 1), selection.depth);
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
    this.eager = true;
    const settle = (node: number, level: number): void => {
      this.reach = Infinity;
      this.rebuild(node, state.choices[node], level);
      state.commit();
    };
    for (const node of order.toReversed()) if (state.isUsed(node)) settle(node, state.firstRead(node));
    for (const node of order) {
      if (!state.isUsed(node)) continue;
      for (let candidate = candidates.first[node]; candidate < candidates.end[node]; candidate++) {
        if (candidate !== state.choices[node]) this.attempt(node, candidate, state.levels[node], -1e-9);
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
    const hot = Math.min(HOTTEST, 0.12 + 0.065 * Math.log2(1 + moves / before.used.length / 50));
    this.anneal(moves, hot, COLDEST, control);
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

  private anneal(moves: number, hot: number, cold: number, control: StageControl): void {
    const { state, candidates, random, pool } = this;
    const used = pool.filter((node) => state.isUsed(node));
    if (used.length === 0) return;
    const unit = used.reduce((total, node) => total + candidates.costs[state.choices[node]], 0) / used.length;
    let temperature = 0;
    this.eager = false;
    for (let move = 0; move < moves; move++) {
      if (move % 1024 === 0) temperature = unit * hot * (cold / hot) ** (move / moves);
      if (move % 131072 === 0) checkpoint(control, 'map', move / moves);
      const slot = random.below(pool.length);
      const node = pool[slot];
      if (!state.isUsed(node)) {
        this.inPool[node] = 0;
        pool[slot] = pool[pool.length - 1];
        pool.pop();
        continue;
      }
      const allowance = -temperature * Math.log(1 - random.fraction());
      const latest = state.firstRead(node);
      if (random.below(4) === 0) {
        const level =
          random.below(2) === 0
            ? state.levels[node] - 1
            : state.levels[node] + 1 + random.below(Math.max(1, latest - state.levels[node]));
        if (level <= latest) this.attempt(node, state.choices[node], level, allowance);
      } else {
        const candidate = candidates.first[node] + random.below(candidates.end[node] - candidates.first[node]);
        if (candidate === state.choices[node]) continue;
        const earliest = Math.min(latest, this.likelyLevel(candidate));
        const level =
          random.below(3) === 0
            ? earliest + random.below(latest - earliest + 1)
            : Math.max(earliest, state.levels[node]);
        this.attempt(node, candidate, level, allowance);
      }
    }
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
      level = Math.max(
        level,
        readyLevel(
          this.candidates,
          this.state.isUsed(leaves[index] >> 2) ? this.state.levels : this.leastLevels,
          leaves[index],
        ),
      );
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
    if (--this.reach < 0 || building[node] || levelOf(candidates, this.leastLevels, candidate) > level) return false;
    state.setChoice(node, candidate);
    state.setLevel(node, level);
    building[node] = 1;
    let built = true;
    for (let index = candidates.leafStart[candidate]; built && index < candidates.leafStart[candidate + 1]; index++) {
      const leaf = candidates.leaves[index];
      const source = leaf >> 2;
      const wasUsed = state.isUsed(source);
      state.read(leaf, level - 1);
      if (source <= this.inputCount) continue;
      if (!wasUsed) built = this.add(source, level - 1);
      else if (state.levels[source] >= level) {
        built = !this.eager && this.rebuild(source, state.choices[source], level - 1);
      }
    }
    building[node] = 0;
    return built;
  }

  /** Brings an unused node into use, by the candidate that needs the least new logic. */
  private add(node: number, deadline: number): boolean {
    if (--this.additions < 0) return false;
    const { state, candidates, random, prices } = this;
    const { leafStart, leaves, costs } = candidates;
    let best = -1;
    let bestScore = Infinity;
    for (let candidate = candidates.first[node]; candidate < candidates.end[node]; candidate++) {
      let score = costs[candidate] * (this.eager ? 1 : 1 + 0.7 * random.fraction());
      for (let index = leafStart[candidate]; index < leafStart[candidate + 1] && score < bestScore; index++) {
        const source = leaves[index] >> 2;
        if (readyLevel(candidates, this.leastLevels, leaves[index]) >= deadline) score = Infinity;
        else if (source <= this.inputCount) continue;
        else if (!state.isUsed(source)) score += costs[state.choices[source]];
        else if (state.levels[source] >= deadline) score += this.eager ? Infinity : prices.inverter;
      }
      if (score < bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    if (best < 0) return false;
    this.enlist(node);
    const earliest = Math.min(deadline, this.likelyLevel(best));
    const late = this.eager || random.below(2) === 0;
    if (!this.build(node, best, late ? deadline : earliest + random.below(deadline - earliest + 1))) return false;
    return !this.eager || this.rebuild(node, best, levelOf(candidates, state.levels, best));
  }

  private release(candidate: number, level: number): boolean {
    const { state, candidates } = this;
    for (let index = candidates.leafStart[candidate]; index < candidates.leafStart[candidate + 1]; index++) {
      const source = candidates.leaves[index] >> 2;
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
