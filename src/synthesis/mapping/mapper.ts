import { loadGlpk } from '../../engines/integer-program.js';
import { loadSat } from '../../engines/sat.js';
import type { Logic } from '../../logic/aig.js';
import { sum } from '../../base/arrays.js';
import { type Design, logicOf } from '../../logic/design.js';
import { InfeasibleError } from '../../base/errors.js';
import { type Netlist, tidy, withoutUnused } from '../../logic/netlist.js';
import { netlistToDesign } from '../../logic/convert.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { IntegerIdentifier } from '../../threshold/integer.js';
import { leastLevels, selectByAreaFlow } from './area-flow.js';
import type { Candidates } from './candidates.js';
import { type ChoiceGraph, withChoices, withoutChoices } from './choices.js';
import { coverNetlist } from './cover-netlist.js';
import { CoverSearch } from './cover-search.js';
import type { Prices } from './cover-state.js';
import { enumerateCandidates } from './cuts.js';
import type { GateLibrary } from '../library.js';
import { optimizeLogic } from './optimize.js';
import { levelledCost, refine } from './refine.js';
import type { LevelledNetlist } from '../resubstitution/levelled-editor.js';
import { hasLoop } from '../pipelining/timing-graph.js';

export interface MapOptions extends StageControl {
  /** `depth` takes the fewest levels and then the least cost; `area` takes the least cost. @default 'depth' */
  goal?: 'area' | 'depth';
  /** Count the buffers that will balance the netlist as part of its cost. @default false */
  countBuffers?: boolean;
  /** The inputs stay on their pads, and need no buffers. They always do in a design with a loop. @default false */
  heldInputs?: boolean;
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
  optimize: true,
  refine: true,
  mostLevels: Infinity,
  effort: 'normal',
};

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
}

const BUDGETS: Record<Effort, Budget> = {
  fast: { cuts: 10, movesPerGate: 100, mostMoves: 4e5, merges: 5e6, rounds: 2, refined: 1000, restarts: 0 },
  normal: { cuts: 24, movesPerGate: 8000, mostMoves: 3e6, merges: 3e7, rounds: 8, refined: 6000, restarts: 0 },
  high: { cuts: 40, movesPerGate: 40_000, mostMoves: 8e6, merges: 6e7, rounds: 40, refined: 12_000, restarts: 1 },
};

/** A netlist up to this many times larger than its budget still gets one short round. */
const MOST_REFINED = 4;
const MOST_RESTARTED_GATES = 20_000;

interface Mapped {
  levelled: LevelledNetlist;
  cost: number;
  /** Whether depth came before cost. */
  shallow: boolean;
}

interface Trial {
  candidates: Candidates;
  search: CoverSearch;
  depth: number;
}

/** Maps a design to gates that each fit one cell of the library. Registers keep their names and meaning. */
export async function mapDesign(design: Design, library: GateLibrary, mapOptions: MapOptions = {}): Promise<Netlist> {
  const options = withDefaults(mapDefaults, mapOptions);
  checkpoint(options, 'map', 0);
  const written = options.optimize ? undefined : design.asWritten?.();
  const kept = written && tidy(written);
  if (kept?.gates.every(({ table }) => table.variables <= library.mostInputs && library.cost(table) !== undefined)) {
    return kept;
  }

  const first = await mapOnce(design, library, options);
  if ('leastDepth' in first) {
    throw new InfeasibleError(
      `the fewest levels found are ${first.leastDepth}, and ${options.mostLevels} were asked for`,
    );
  }
  let best = first;
  // What resubstitution found is a new structure for ABC and the cuts to start from.
  for (
    let restart = 0;
    restart < BUDGETS[options.effort].restarts &&
    options.refine &&
    best.levelled.netlist.gates.length <= MOST_RESTARTED_GATES;
    restart++
  ) {
    const again = await mapOnce(netlistToDesign(best.levelled.netlist).design, library, options);
    if ('leastDepth' in again) break;
    if (((again.shallow ? again.levelled.depth - best.levelled.depth : 0) || again.cost - best.cost) < 0) best = again;
  }
  return withoutUnused(best.levelled.netlist);
}

/** Gives only the least depth, if that is more than is allowed. */
async function mapOnce(
  design: Design,
  library: GateLibrary,
  options: MapOptions & typeof mapDefaults,
): Promise<Mapped | { leastDepth: number }> {
  const structures = options.optimize ? await optimizeLogic(logicOf(design), options.effort) : [logicOf(design)];
  const budget = BUDGETS[options.effort];
  const graphs = await graphsToTry(structures, options);
  const cuts = Math.round(
    Math.max(6, Math.min(budget.cuts, Math.sqrt(budget.merges / sum(graphs.map(({ order }) => order.length))) / 1.5)),
  );
  const prices: Prices = {
    buffer: options.countBuffers ? (library.cost(IDENTITY) as number) : 0,
    inverter: library.cost(IDENTITY.not()) as number,
    heldInputs: 0,
  };
  const levelledOf = ({ candidates, search, depth }: Trial): LevelledNetlist =>
    coverNetlist(design, candidates, { choices: search.state.choices, levels: search.state.levels, depth }, prices);

  const enumerated = graphs.map((graph) => {
    const candidates = enumerateCandidates(graph, library, { ...options, fitting: cuts, spare: cuts >> 1 });
    return { candidates, ...leastLevels(candidates) };
  });
  const start = ({ candidates, levels }: (typeof enumerated)[number], depth: number): Trial => {
    const search = new CoverSearch(candidates, levels, selectByAreaFlow(candidates, depth), prices, 1);
    search.recoverArea();
    search.recoverArea();
    return { candidates, search, depth };
  };
  // Round a loop every level lengthens the interval, which no saving of cells makes up for; its inputs are held for
  // that long.
  const looped =
    options.countBuffers &&
    design.registers.length > 0 &&
    hasLoop(withoutUnused(levelledOf(start(enumerated[0], enumerated[0].depth)).netlist));
  if (looped || options.heldInputs) prices.heldInputs = design.inputs.length;
  const least = Math.min(...enumerated.map(({ depth }) => depth));
  if (least > options.mostLevels) return { leastDepth: least };
  const depthsFor = (own: number): number[] => {
    if (options.goal === 'depth' || looped) return own === least ? [own] : [];
    if (options.mostLevels < Infinity) return own <= options.mostLevels ? [options.mostLevels] : [];
    return options.countBuffers
      ? [...new Set([0, 1, 2, Math.ceil(own / 6)])].map((extra) => own + extra)
      : [4 * own + 8];
  };
  const best = race(
    enumerated.flatMap((entry) => depthsFor(entry.depth).map((depth) => start(entry, depth))),
    budget,
    options,
  );
  const gates = Math.max(1, best.search.gateCount);
  const rounds = Math.min(budget.rounds, Math.floor(budget.refined / gates));
  const resultOf = (levelled: LevelledNetlist): Mapped => ({
    levelled,
    cost: levelledCost(levelled, library, prices),
    shallow: options.goal === 'depth' || looped,
  });
  if (!options.refine || gates > MOST_REFINED * budget.refined) return resultOf(levelledOf(best));
  const engines = { engine: await loadSat(), identifier: new IntegerIdentifier(await loadGlpk()) };
  const freeDepth = options.countBuffers && options.goal === 'area' && prices.heldInputs === 0;
  return resultOf(
    refine(levelledOf(best), library, prices, engines, {
      ...options,
      rounds: Math.max(1, rounds),
      sweeps: rounds === 0 ? 1 : 2,
      freeDepth,
    }),
  );
}

const MOST_CHOICE_NODES = 150_000;
const MOST_SINGLY_TRIED_NODES = 20_000;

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
  const rounds = Math.ceil(Math.log(trials.length) / Math.log(3)) + 1;
  for (;;) {
    for (const { search } of trials) search.improve(Math.ceil(moves / rounds / trials.length), control);
    trials = trials.toSorted(
      (first, second) => first.search.state.cost - second.search.state.cost || first.depth - second.depth,
    );
    if (trials.length === 1) return trials[0];
    trials = trials.slice(0, Math.ceil(trials.length / 3));
  }
}
