import { loadGlpk } from '../../engines/integer-program.js';
import { loadSat } from '../../engines/sat.js';
import type { Logic } from '../../logic/aig.js';
import { maximum, sum } from '../../base/arrays.js';
import { type Design, logicOf } from '../../logic/design.js';
import { InfeasibleError } from '../../base/errors.js';
import { type Netlist, tidy, withoutUnused } from '../../logic/netlist.js';
import { netlistToDesign } from '../../logic/convert.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';

import { IntegerIdentifier } from '../../threshold/integer.js';
import { followsByInduction } from '../../verify/induction.js';
import { leastLevels, selectByAreaFlow } from './area-flow.js';
import type { Candidates } from './candidates.js';
import { type ChoiceGraph, withChoices, withoutChoices } from './choices.js';
import { coverNetlist } from './cover-netlist.js';
import { CoverSearch } from './cover-search.js';
import { libraryPrices, type Prices } from '../prices.js';
import { enumerateCandidates } from './cuts.js';
import type { GateLibrary } from '../library.js';
import { withCriticalRegistersMoved } from './cross-registers.js';
import { frameWithin } from './loop-frame.js';
import { optimizeLogic } from './optimize.js';
import { refine } from './refine.js';
import { ampleDepth, type Frame, levelledCost, type LevelledNetlist, type LoopTiming } from '../levelled-netlist.js';
import { hasLoop, leastInterval } from '../pipelining/timing-graph.js';

export interface MapOptions extends StageControl {
  /** `depth` takes the fewest levels and then the least cost; `area` takes the least cost. @default 'depth' */
  goal?: 'area' | 'depth';
  /** Count the buffers that will balance the netlist as part of its cost. @default false */
  countBuffers?: boolean;
  /** The inputs stay on their pads, and need no buffers. They always do in a design with a loop. @default false */
  heldInputs?: boolean;
  /**
   * The levels for which a cell holds its value. `loop` takes a whole interval in a design with a loop, and 1 in one
   * without. @default 1
   */
  phases?: number | 'loop';
  /** Where buffers count, a design with a loop takes the goal `depth` whatever `goal` says. @default true */
  shortLoops?: boolean;
  /**
   * Where a design with a loop takes the goal `depth`, map for the shortest interval instead. Registers may then move,
   * and get new names. @default false
   */
  throughRegisters?: boolean;
  /** The copies of such a design that share its interval. `auto` fills every slot. @default 1 */
  streams?: number | 'auto';
  /** If false, ABC is left out, and a netlist whose gates all fit is kept as it is. @default true */
  optimize?: boolean;
  /** If false, resubstitution is left out. @default true */
  refine?: boolean;
  /** For the goal `area`: the most levels. @default Infinity */
  mostLevels?: number;
  /** @default 'normal' */
  effort?: Effort;
}

const mapDefaults: Required<Omit<MapOptions, keyof StageControl>> = {
  goal: 'depth',
  countBuffers: false,
  heldInputs: false,
  phases: 1,
  shortLoops: true,
  throughRegisters: false,
  streams: 1,
  optimize: true,
  refine: true,
  mostLevels: Infinity,
  effort: 'normal',
};

type ResolvedOptions = MapOptions & typeof mapDefaults;

interface Budget {
  cuts: number;
  movesPerGate: number;
  mostMoves: number;
  /** Cut merges that the enumeration of all structures may take, roughly. */
  merges: number;
  /** Rounds of refinement, and the gates that all of them together may visit. */
  rounds: number;
  refined: number;
  restarts: number;
  /** How often the registers of the critical loops may move. */
  crossings: number;
}

const BUDGETS: Record<Effort, Budget> = {
  fast: {
    cuts: 10,
    movesPerGate: 100,
    mostMoves: 4e5,
    merges: 5e6,
    rounds: 2,
    refined: 1000,
    restarts: 0,
    crossings: 1,
  },
  normal: {
    cuts: 24,
    movesPerGate: 8000,
    mostMoves: 3e6,
    merges: 3e7,
    rounds: 8,
    refined: 6000,
    restarts: 0,
    crossings: 2,
  },
  high: {
    cuts: 40,
    movesPerGate: 40_000,
    mostMoves: 8e6,
    merges: 6e7,
    rounds: 40,
    refined: 12_000,
    restarts: 1,
    crossings: 3,
  },
};

/** A netlist up to this many times larger than its budget still gets one short round. */
const MOST_REFINED = 4;
const MOST_RESTARTED_GATES = 20_000;
/** Registers move only in a netlist that refinement could visit this many times. */
const CROSSING_ROUNDS = 3;
const MOST_CHOICE_NODES = 150_000;
const MOST_SINGLY_TRIED_NODES = 20_000;
const LEAST_CUTS = 6;
/** A node's cuts that fit and its spare ones together, for each that fits. */
const CUTS_PER_FITTING = 1.5;
/** Where buffers count, the depths tried are the least plus each of these, and plus a part of itself. */
const EXTRA_LEVELS = { counts: [0, 1, 2], part: 6 };
/** One trial in this many goes on to the next round of a race. */
const TRIALS_PER_SURVIVOR = 3;

interface Mapped {
  levelled: LevelledNetlist;
  cost: number;
  /** The depth or the interval, if that came before cost. */
  length?: number;
}

/** A graph's candidates, with the least level of each node and of the whole. */
interface Enumerated {
  candidates: Candidates;
  levels: Int32Array;
  depth: number;
}

/** A search for the best cover of one graph within one depth. */
interface Trial {
  candidates: Candidates;
  search: CoverSearch;
  depth: number;
  frame?: Frame;
}

/** The searches for a design's best cover, and what they all pay for. */
interface Entrants {
  design: Design;
  trials: Trial[];
  prices: Prices;
  loops?: LoopTiming;
}

/** Maps a design to gates that each fit one cell of the library. A register that keeps its name keeps its meaning. */
export async function mapDesign(design: Design, library: GateLibrary, mapOptions: MapOptions = {}): Promise<Netlist> {
  const options = withDefaults(mapDefaults, mapOptions);
  checkpoint(options, 'map', 0);
  const written = options.optimize ? undefined : design.asWritten?.();
  const kept = written && tidy(written);
  if (kept?.gates.every(({ table }) => table.variables <= library.mostInputs && library.cost(table) !== undefined)) {
    return kept;
  }

  const mapped = await mapWithRestarts(design, library, options, BUDGETS[options.effort].crossings);
  const names = new Set(design.registers.map(({ name }) => name));
  if (mapped.registers.every(({ name }) => names.has(name))) return mapped;
  const isProvable = followsByInduction(design, netlistToDesign(mapped).design, await loadSat(), options);
  return isProvable ? mapped : mapWithRestarts(design, library, options, 0);
}

async function mapWithRestarts(
  design: Design,
  library: GateLibrary,
  options: ResolvedOptions,
  crossings: number,
): Promise<Netlist> {
  const first = await mapOnce(design, library, options, crossings);
  if ('leastDepth' in first) {
    throw new InfeasibleError(
      `the fewest levels found are ${first.leastDepth}, and ${options.mostLevels} were asked for`,
    );
  }
  let best = first;
  // What resubstitution found is a new structure for ABC and the cuts to start from.
  const restarts = options.refine ? BUDGETS[options.effort].restarts : 0;
  for (let restart = 0; restart < restarts && best.levelled.netlist.gates.length <= MOST_RESTARTED_GATES; restart++) {
    const again = await mapOnce(netlistToDesign(best.levelled.netlist).design, library, options, 0);
    if ('leastDepth' in again) break;
    if (isBetter(again, best)) best = again;
  }
  return withoutUnused(best.levelled.netlist);
}

function isBetter(mapped: Mapped, other: Mapped): boolean {
  const longer = (mapped.length ?? 0) - (other.length ?? 0);
  return longer === 0 ? mapped.cost < other.cost : longer < 0;
}

/** Gives only the least depth, if that is more than is allowed. */
async function mapOnce(
  design: Design,
  library: GateLibrary,
  options: ResolvedOptions,
  crossings: number,
): Promise<Mapped | { leastDepth: number }> {
  const graphs = await enumerateGraphs(design, library, options);
  const leastDepth = Math.min(...graphs.map(({ depth }) => depth));
  if (leastDepth > options.mostLevels) return { leastDepth };

  // Round a loop every level lengthens the interval, which no saving of cells makes up for; its inputs are held for
  // that long.
  const looped = options.countBuffers && keepsLoop(design, graphs[0], library);
  const depthFirst = options.goal === 'depth' || (looped && options.shortLoops);
  if (looped && depthFirst && options.throughRegisters) {
    const uncrossed = loopEntrants(design, graphs, library, options);
    const entrants = await crossRegisters(uncrossed, library, options, crossings);
    return { ...(await bestCover(entrants, library, options)), length: entrants.loops.interval };
  }
  const heldInputs = looped || options.heldInputs ? design.inputs.length : 0;
  const loopPhases = looped ? leastDepth : 1;
  const phases = options.phases === 'loop' ? Math.max(1, loopPhases) : options.phases;
  const prices = libraryPrices(library, options.countBuffers, heldInputs, phases);
  const trials = depthFirst
    ? graphs.filter(({ depth }) => depth === leastDepth).map((graph) => startTrial(graph, leastDepth, prices))
    : graphs.flatMap((graph) => depthsForArea(graph.depth, options).map((depth) => startTrial(graph, depth, prices)));
  const mapped = await bestCover({ design, trials, prices }, library, options);
  return depthFirst ? { ...mapped, length: mapped.levelled.depth } : mapped;
}

/** A search in each graph that meets the shortest interval of all. */
function loopEntrants(
  design: Design,
  graphs: Enumerated[],
  library: GateLibrary,
  options: ResolvedOptions,
): Required<Entrants> {
  const { streams } = options;
  const statedPhases = options.phases === 'loop' ? 1 : options.phases;
  const step = statedPhases * (streams === 'auto' ? 1 : streams);
  const leastDepth = Math.min(...graphs.map(({ depth }) => depth));
  const isMet = (steps: number): boolean =>
    graphs.some(({ candidates }) => frameWithin(design, candidates, steps * step) !== undefined);
  const interval = step * leastInterval(Math.max(1, Math.ceil(leastDepth / step)), isMet);
  const slot = streams === 'auto' ? statedPhases : interval / streams;
  const phases = options.phases === 'loop' ? slot : statedPhases;
  const prices = { ...libraryPrices(library, true, design.inputs.length, phases), heldLevels: slot };
  const trials = graphs.flatMap(({ candidates }) => {
    const frame = frameWithin(design, candidates, interval);
    if (!frame) return [];
    const graph = { candidates, ...leastLevels(candidates, frame.arrivals) };
    return [startTrial(graph, maximum(frame.deadlines), prices, frame)];
  });
  return { design, trials, prices, loops: { interval, slot } };
}

/**
 * Moves the registers of a first cover's critical loops, and finds cuts across their old places. The move is kept if it
 * shortens the interval by more than it adds in cost.
 */
async function crossRegisters(
  start: Required<Entrants>,
  library: GateLibrary,
  options: ResolvedOptions,
  crossings: number,
): Promise<Required<Entrants>> {
  const cheapest = ({ trials }: Entrants): Trial =>
    trials.reduce((best, trial) => (trial.search.state.cost < best.search.state.cost ? trial : best));
  const score = (entrants: Required<Entrants>): number =>
    cheapest(entrants).search.state.cost * entrants.loops.interval;
  let best = start;
  for (let crossing = 0; crossing < crossings && best.loops.interval > 1; crossing++) {
    const { netlist } = trialNetlist(best.design, cheapest(best), best.prices);
    if (CROSSING_ROUNDS * netlist.gates.length > BUDGETS[options.effort].refined) break;
    const moved = withCriticalRegistersMoved(netlist, best.loops.interval);
    if (!moved || !hasLoop(moved)) break;
    const { design } = netlistToDesign(moved);
    const crossed = loopEntrants(design, await enumerateGraphs(design, library, options), library, options);
    if (crossed.loops.interval >= best.loops.interval || score(crossed) >= score(best)) break;
    best = crossed;
  }
  return best;
}

async function bestCover(
  { design, trials, prices, loops }: Entrants,
  library: GateLibrary,
  options: ResolvedOptions,
): Promise<Mapped> {
  const budget = BUDGETS[options.effort];
  const winner = race(trials, budget, options);
  let levelled = trialNetlist(design, winner, prices);
  const gates = Math.max(1, winner.search.gateCount);
  if (options.refine && gates <= MOST_REFINED * budget.refined) {
    const rounds = Math.min(budget.rounds, Math.floor(budget.refined / gates));
    levelled = refine(levelled, library, prices, {
      ...options,
      engine: await loadSat(),
      identifier: new IntegerIdentifier(await loadGlpk()),
      rounds: Math.max(1, rounds),
      sweeps: rounds === 0 ? 1 : 2,
      freeDepth: options.countBuffers && options.goal === 'area' && prices.heldInputs === 0,
      loops,
    });
  }
  return { levelled, cost: levelledCost(levelled, library, prices) };
}

/** The larger the graphs, the fewer cuts each node keeps. */
async function enumerateGraphs(design: Design, library: GateLibrary, options: ResolvedOptions): Promise<Enumerated[]> {
  const budget = BUDGETS[options.effort];
  const structures = options.optimize ? await optimizeLogic(logicOf(design), options.effort) : [logicOf(design)];
  const graphs = await graphsToTry(structures, options);
  const mergesPerNode = budget.merges / sum(graphs.map(({ order }) => order.length));
  const cuts = Math.round(Math.max(LEAST_CUTS, Math.min(budget.cuts, Math.sqrt(mergesPerNode) / CUTS_PER_FITTING)));
  return graphs.map((graph) => {
    const candidates = enumerateCandidates(graph, library, { ...options, fitting: cuts, spare: cuts >> 1 });
    return { candidates, ...leastLevels(candidates) };
  });
}

/** Whether a loop through the registers is left in a first, quick cover. */
function keepsLoop(design: Design, graph: Enumerated, library: GateLibrary): boolean {
  if (design.registers.length === 0) return false;
  const prices = libraryPrices(library, true, 0);
  const { netlist } = trialNetlist(design, startTrial(graph, graph.depth, prices), prices);
  return hasLoop(withoutUnused(netlist));
}

function depthsForArea(leastDepth: number, { mostLevels, countBuffers }: ResolvedOptions): number[] {
  if (mostLevels < Infinity) return leastDepth <= mostLevels ? [mostLevels] : [];
  if (!countBuffers) return [ampleDepth(leastDepth)];
  const extras = new Set([...EXTRA_LEVELS.counts, Math.ceil(leastDepth / EXTRA_LEVELS.part)]);
  return [...extras].map((extra) => leastDepth + extra);
}

function startTrial({ candidates, levels }: Enumerated, depth: number, prices: Prices, frame?: Frame): Trial {
  const search = new CoverSearch(candidates, levels, selectByAreaFlow(candidates, depth, frame), prices, 1);
  search.recoverArea();
  search.recoverArea();
  return { candidates, search, depth, frame };
}

function trialNetlist(design: Design, { candidates, search, depth, frame }: Trial, prices: Prices): LevelledNetlist {
  const { choices, levels } = search.state;
  return coverNetlist(design, candidates, { choices, levels, depth, frame }, prices);
}

/** All structures as choices; and while they are small each alone too, since choices crowd each other's cuts out. */
async function graphsToTry(structures: Logic[], options: MapOptions): Promise<ChoiceGraph[]> {
  const bySize = structures.toSorted((first, second) => first.aig.andCount - second.aig.andCount);
  const nodes = sum(structures.map(({ aig }) => aig.andCount));
  if (structures.length === 1 || nodes > MOST_CHOICE_NODES) return [withoutChoices(bySize[0])];
  const singles = nodes <= MOST_SINGLY_TRIED_NODES && options.effort !== 'fast' ? bySize.map(withoutChoices) : [];
  return [withChoices(bySize, await loadSat(), options), ...singles];
}

/** Successive halving: every trial anneals briefly, and the better ones again for longer. */
function race(entrants: Trial[], budget: Budget, control: StageControl): Trial {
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
