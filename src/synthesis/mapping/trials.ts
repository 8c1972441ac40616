import { sum } from '../../base/arrays.js';
import type { StageControl } from '../../base/stage.js';
import { loadSat } from '../../engines/sat.js';
import type { Logic } from '../../logic/aig.js';
import { type Design, logicOf } from '../../logic/design.js';
import type { LevelFrame, LevelledNetlist, LoopTiming } from '../levelled-netlist.js';
import type { GateLibrary } from '../library.js';
import type { Prices } from '../prices.js';
import { leastLevels, selectByAreaFlow } from './area-flow.js';
import type { Candidates } from './candidates.js';
import { type ChoiceGraph, withChoices, withoutChoices } from './choices.js';
import { coverNetlist } from './cover-netlist.js';
import { CoverSearch } from './cover-search.js';
import { enumerateCandidates } from './cuts.js';
import { withLevelledAnds } from './level-ands.js';
import { type Budget, budgetFor, type MapOptions, type ResolvedMapOptions } from './map-options.js';
import { optimizeLogic } from './optimize.js';
import { withParityChoices } from './parity-choices.js';

const MOST_CHOICE_NODES = 150_000;
const LEAST_CUTS = 6;
/** Wide cuts are slow to match and seldom chosen, so only the graph with choices gets wider ones. */
const WIDEST_SINGLE_CUT = 9;
/** A node's cuts that fit and its spare ones together, for each that fits. */
const CUTS_PER_FITTING = 1.5;
/** One trial in this many goes on to the next round of a race. */
const TRIALS_PER_SURVIVOR = 3;

/** A graph's candidates, with the least level of each node and of the whole. */
export interface Enumerated {
  candidates: Candidates;
  levels: Int32Array;
  depth: number;
}

/** A search for the best cover of one graph within one depth. */
export interface CoverTrial {
  candidates: Candidates;
  search: CoverSearch;
  depth: number;
  frame?: LevelFrame;
}

/** The searches for a design's best cover, and what they all pay for. */
export interface Entrants {
  design: Design;
  trials: CoverTrial[];
  prices: Prices;
  loops?: LoopTiming;
}

/** The larger the graphs, the fewer cuts each node keeps. */
export async function enumerateGraphs(
  design: Design,
  library: GateLibrary,
  options: ResolvedMapOptions,
): Promise<Enumerated[]> {
  const budget = budgetFor(library, options);
  const structures = await structuresOf(logicOf(design), budget, options);
  const [joined, ...singles] = await graphsToTry(structures, budget, options);
  // Parities in two levels take more gates than trees do, and pay only by the buffers that they save.
  const graphs = [options.countBuffers && options.optimize ? withParityChoices(joined, library) : joined, ...singles];
  const mergesPerNode = budget.merges / sum(graphs.map(({ order }) => order.length));
  const cuts = Math.round(Math.max(LEAST_CUTS, Math.min(budget.cuts, Math.sqrt(mergesPerNode) / CUTS_PER_FITTING)));
  return graphs.map((graph, place) => {
    const isNarrowed = place > 0 && options.countBuffers && library.unate && library.mostInputs > WIDEST_SINGLE_CUT;
    const cells = isNarrowed ? narrowed(library, WIDEST_SINGLE_CUT) : library;
    const candidates = enumerateCandidates(graph, cells, { ...options, fitting: cuts, spare: cuts >> 1 });
    return { candidates, ...leastLevels(candidates) };
  });
}

async function structuresOf(logic: Logic, budget: Budget, { optimize, effort }: ResolvedMapOptions): Promise<Logic[]> {
  if (!optimize) return [logic];
  if (logic.aig.andCount > budget.unaidedNodes) return optimizeLogic(logic, effort);
  return [withLevelledAnds(logic), logic];
}

function narrowed(library: GateLibrary, mostInputs: number): GateLibrary {
  const { unate } = library;
  return { mostInputs, unate, cost: (table) => library.cost(table), phasings: library.phasings?.bind(library) };
}

export function startTrial(
  { candidates, levels }: Enumerated,
  depth: number,
  prices: Prices,
  frame?: LevelFrame,
): CoverTrial {
  const search = new CoverSearch(candidates, levels, selectByAreaFlow(candidates, depth, frame), prices, 1);
  search.recoverArea();
  search.recoverArea();
  return { candidates, search, depth, frame };
}

export function trialNetlist(
  design: Design,
  { candidates, search, depth, frame }: CoverTrial,
  prices: Prices,
): LevelledNetlist {
  const { choices, levels } = search.state;
  return coverNetlist(design, candidates, { choices, levels, depth, frame }, prices);
}

/** All structures as choices; and while they are small each alone too, since choices crowd each other's cuts out. */
async function graphsToTry(structures: Logic[], budget: Budget, options: MapOptions): Promise<ChoiceGraph[]> {
  const bySize = structures.toSorted((first, second) => first.aig.andCount - second.aig.andCount);
  const nodes = sum(structures.map(({ aig }) => aig.andCount));
  if (structures.length === 1 || nodes > MOST_CHOICE_NODES) return [withoutChoices(bySize[0])];
  const singles = nodes <= budget.singleNodes ? bySize.map(withoutChoices) : [];
  return [withChoices(bySize, await loadSat(), options), ...singles];
}

/** Successive halving: every trial anneals briefly, and the better ones again for longer. */
export function race(entrants: CoverTrial[], budget: Budget, control: StageControl): CoverTrial {
  let trials = entrants;
  const moves = Math.min(
    budget.mostMoves,
    budget.movesPerGate * Math.min(...trials.map(({ search }) => search.gateCount)),
  );
  const rounds = Math.ceil(Math.log(trials.length) / Math.log(TRIALS_PER_SURVIVOR)) + 1;
  for (;;) {
    for (const { search } of trials) search.improve(Math.ceil(moves / rounds / trials.length), control);
    trials = trials.toSorted(
      (first, second) => first.search.state.cost - second.search.state.cost || first.depth - second.depth,
    );
    if (trials.length === 1) return trials[0];
    trials = trials.slice(0, Math.ceil(trials.length / TRIALS_PER_SURVIVOR));
  }
}
