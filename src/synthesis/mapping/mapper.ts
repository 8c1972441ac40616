import { InfeasibleError } from '../../base/errors.js';
import { checkpoint, withDefaults } from '../../base/stage.js';
import { loadSat } from '../../engines/sat.js';
import { netlistToDesign } from '../../logic/convert.js';
import type { Design } from '../../logic/design.js';
import { type Netlist, tidy, withoutUnused } from '../../logic/netlist.js';
import { followsByInduction } from '../../verify/induction.js';
import { ampleDepth, levelledCost, type LevelledNetlist } from '../levelled-netlist.js';
import type { GateLibrary } from '../library.js';
import { hasLoop } from '../pipelining/timing-graph.js';
import { libraryPrices } from '../prices.js';
import { crossRegisters, loopEntrants } from './loop-trials.js';
import { budgetFor, BUDGETS, mapDefaults, type MapOptions, type ResolvedMapOptions } from './map-options.js';
import { refineWithinBudget } from './refine.js';
import { type Entrants, type Enumerated, enumerateGraphs, race, startTrial, trialNetlist } from './trials.js';

const MOST_RESTARTED_GATES = 20_000;
/** Where buffers count, the depths tried are the least plus each of these, and plus a part of itself. */
const EXTRA_LEVELS = { counts: [0, 1, 2], part: 6 };

interface Mapped {
  levelled: LevelledNetlist;
  cost: number;
  /** The depth or the interval, if that came before cost. */
  length?: number;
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
  options: ResolvedMapOptions,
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
  options: ResolvedMapOptions,
  crossings: number,
): Promise<Mapped | { leastDepth: number }> {
  const graphs = await enumerateGraphs(design, library, options);
  const leastDepth = Math.min(...graphs.map(({ depth }) => depth));
  if (leastDepth > options.mostLevels) return { leastDepth };

  // Round a loop every level lengthens the interval, which no saving of cells makes up for; its inputs are held for
  // that long.
  const looped = (options.countBuffers || options.forRetiming) && keepsLoop(design, graphs[0], library);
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

async function bestCover(
  { design, trials, prices, loops }: Entrants,
  library: GateLibrary,
  options: ResolvedMapOptions,
): Promise<Mapped> {
  const winner = race(trials, budgetFor(library, options), options);
  const covered = trialNetlist(design, winner, prices);
  const levelled = await refineWithinBudget(covered, winner.search.gateCount, library, prices, { ...options, loops });
  return { levelled, cost: levelledCost(levelled, library, prices) };
}

/** Whether a loop through the registers is left in a first, quick cover. */
function keepsLoop(design: Design, graph: Enumerated, library: GateLibrary): boolean {
  if (design.registers.length === 0) return false;
  const prices = libraryPrices(library, true, 0);
  const { netlist } = trialNetlist(design, startTrial(graph, graph.depth, prices), prices);
  return hasLoop(withoutUnused(netlist));
}

function depthsForArea(leastDepth: number, { mostLevels, countBuffers }: ResolvedMapOptions): number[] {
  if (mostLevels < Infinity) return leastDepth <= mostLevels ? [mostLevels] : [];
  if (!countBuffers) return [ampleDepth(leastDepth)];
  const extras = new Set([...EXTRA_LEVELS.counts, Math.ceil(leastDepth / EXTRA_LEVELS.part)]);
  return [...extras].map((extra) => leastDepth + extra);
}
