import { loadSat } from '../engines/sat.js';
import type { Logic } from '../logic/aig.js';
import { sum } from '../logic/arrays.js';
import { type Design, logicOf } from '../logic/design.js';
import { type Netlist, tidy, withoutUnused } from '../logic/netlist.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../logic/stage.js';
import { IDENTITY } from '../logic/truth-table.js';
import { leastLevels, selectByAreaFlow } from './area-flow.js';
import type { Candidates } from './candidates.js';
import { type ChoiceGraph, withChoices, withoutChoices } from './choices.js';
import { type Cover, coverGates } from './cover-netlist.js';
import { CoverSearch } from './cover-search.js';
import type { Prices } from './cover-state.js';
import { enumerateCandidates } from './cuts.js';
import type { GateLibrary } from './library.js';
import { optimizeLogic } from './optimize.js';
import { hasLoop } from './timing-graph.js';

export interface MapOptions extends StageControl {
  /** `depth` takes the fewest levels and then the least cost; `area` takes the least cost. @default 'depth' */
  goal?: 'area' | 'depth';
  /** Count the buffers that will balance the netlist as part of its cost. @default false */
  countBuffers?: boolean;
  /** The inputs stay on their pads, and need no buffers. They always do in a design with a loop. @default false */
  heldInputs?: boolean;
  /** If false, ABC is left out, and a netlist whose gates all fit is kept as it is. @default true */
  optimize?: boolean;
  /** @default 'normal' */
  effort?: Effort;
}

const mapDefaults: Required<Omit<MapOptions, keyof StageControl>> = { goal: 'depth', countBuffers: false, heldInputs: false, optimize: true, effort: 'normal' };

interface Budget {
  cuts: number;
  movesPerGate: number;
  mostMoves: number;
  /** Cut merges that the enumeration of all structures may take, roughly. */
  merges: number;
}

const BUDGETS: Record<Effort, Budget> = {
  fast: { cuts: 10, movesPerGate: 100, mostMoves: 4e5, merges: 5e6 },
  normal: { cuts: 24, movesPerGate: 8000, mostMoves: 4e6, merges: 3e7 },
  high: { cuts: 40, movesPerGate: 100_000, mostMoves: 4e7, merges: 2e8 },
};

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
  if (kept?.gates.every(({ table }) => table.variables <= library.mostInputs && library.cost(table) !== undefined)) return kept;

  const structures = options.optimize ? await optimizeLogic(logicOf(design), options.effort) : [logicOf(design)];
  const budget = BUDGETS[options.effort];
  const graphs = await graphsToTry(structures, options);
  const cuts = Math.round(Math.max(6, Math.min(budget.cuts, Math.sqrt(budget.merges / sum(graphs.map(({ order }) => order.length))) / 1.5)));
  const prices: Prices = { buffer: options.countBuffers ? (library.cost(IDENTITY) as number) : 0, inverter: library.cost(IDENTITY.not()) as number, heldInputs: 0 };
  const toNetlist = (candidates: Candidates, cover: Cover): Netlist => {
    const { gates, roots } = coverGates(candidates, cover, prices);
    return withoutUnused({
      name: design.name,
      inputs: design.inputs,
      registers: design.registers.map((register, index) => ({ ...register, next: roots[design.outputs.length + index] })),
      gates,
      outputs: design.outputs.map(({ name }, index) => ({ name, signal: roots[index] })),
    });
  };
  const netlistOf = ({ candidates, search, depth }: Trial): Netlist => toNetlist(candidates, { choices: search.state.choices, levels: search.state.levels, depth });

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
  // Round a loop every level lengthens the interval, which no saving of cells makes up for; its inputs are held for that long.
  const looped = options.countBuffers && design.registers.length > 0 && hasLoop(netlistOf(start(enumerated[0], enumerated[0].depth)));
  if (looped || options.heldInputs) prices.heldInputs = design.inputs.length;
  const least = Math.min(...enumerated.map(({ depth }) => depth));
  const depthsFor = (own: number): number[] => {
    if (options.goal === 'depth' || looped) return own === least ? [own] : [];
    return options.countBuffers ? [...new Set([0, 1, 2, Math.ceil(own / 6)])].map((extra) => own + extra) : [4 * own + 8];
  };
  const best = race(enumerated.flatMap((entry) => depthsFor(entry.depth).map((depth) => start(entry, depth))), budget, options);
  return netlistOf(best);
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
  const moves = Math.min(budget.mostMoves, budget.movesPerGate * Math.min(...trials.map(({ search }) => search.gateCount)));
  const rounds = Math.ceil(Math.log(trials.length) / Math.log(3)) + 1;
  for (;;) {
    for (const { search } of trials) search.improve(Math.ceil(moves / rounds / trials.length), control);
    trials = trials.toSorted((first, second) => first.search.state.cost - second.search.state.cost || first.depth - second.depth);
    if (trials.length === 1) return trials[0];
    trials = trials.slice(0, Math.ceil(trials.length / 3));
  }
}
