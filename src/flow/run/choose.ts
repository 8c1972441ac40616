import { InfeasibleError } from '../../base/errors.js';
import type { Target } from '../../cells/target.js';
import type { Design } from '../../logic/design.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { slotOf } from '../../logic/streams.js';
import { fewestLevels } from '../../synthesis/pipelining/stages.js';
import { hasLoop } from '../../synthesis/pipelining/timing-graph.js';
import { type Alternatives, buildAlternatives } from './alternatives.js';
import {
  buildInputs,
  type BuildOptions,
  type BuiltCells,
  type Goal,
  goalReached,
  goalsToTry,
  mapCells,
} from './build-cells.js';
import type { ArrayImplementation } from './implementation.js';
import type { Stopwatch } from './stopwatch.js';
import { storedAlternatives } from './stored-alternatives.js';

/** An implementation, and the choices that led to it. */
export interface Chosen {
  implementation: ArrayImplementation;
  goal: Goal;
  /** As mapped. */
  depth: number;
  /** The most gates between two registers, if any were moved or added. */
  retimedDepth?: number;
}

type Implement = (cells: BuiltCells) => Promise<ArrayImplementation>;
/** Implements the cells, and gives their energy-delay product. */
type Scorer = (cells: BuiltCells) => Promise<number>;

/** Shallower pipelines are tried until this many in a row have been worse than the best before them. */
const PATIENCE = 2;

/**
 * Maps for each goal in question, implements each useful pipeline, and keeps the least energy-delay product. One that
 * outgrows a given size or width drops out.
 */
export async function leastEnergyDelay(
  design: Design,
  target: Target,
  { isCosted, ...options }: BuildOptions & { isCosted: boolean },
  clock: Stopwatch,
  implement: Implement,
): Promise<Chosen> {
  const results: Chosen[] = [];
  const refusals: InfeasibleError[] = [];
  const earlier: Outline[] = [];
  const retimable: Netlist[] = [];
  const scorer =
    (mapped: Netlist, goal: Goal | undefined): Scorer =>
    async (cells) => {
      try {
        const chosen = {
          implementation: await implement(cells),
          goal: goal ?? goalReached(mapped, target),
          depth: cells.depth ?? depthOf(mapped),
          retimedDepth: cells.levels,
        };
        results.push(chosen);
        return scoreOf(chosen);
      } catch (error) {
        if (!(error instanceof InfeasibleError)) throw error;
        refusals.push(error);
        return Infinity;
      }
    };
  const alternativesOf = (mapped: Netlist, goal: Goal | undefined): Promise<Alternatives> =>
    clock.time('map', () => pipelinesOf(design, mapped, target, options, goal));

  for (const goal of goalsToTry(design, target, options)) {
    const mapped = await clock.time('map', () => mapCells(design, target, options, goal));
    const { first, others } = await alternativesOf(mapped, goal);
    const outline = [first.netlist.cells.length, slotOf(first.netlist.pipeline), first.depth ?? depthOf(mapped)];
    if (earlier.some((other) => isNoWorse(other, outline))) continue;
    earlier.push(outline);
    await scorer(mapped, goal)(first);
    // A run that stops early has no cost to choose a pipeline by.
    if (!isCosted) continue;
    retimable.push(mapped);
    await scoreInTurn(clock.timeEach('map', others), scorer(mapped, goal), options);
  }
  const looped = await clock.time('map', () => mapForShorterLoops(design, retimable, target, options));
  if (looped) {
    const { others } = await alternativesOf(looped.netlist, 'depth');
    await scoreInTurn(clock.timeEach('map', others), scorer(looped.netlist, 'depth'), options, looped.mostLevels);
  }
  if (results.length === 0) throw refusals[0];
  return results.reduce((best, other) => (scoreOf(other) < scoreOf(best) ? other : best));
}

function pipelinesOf(
  design: Design,
  mapped: Netlist,
  target: Target,
  options: BuildOptions,
  goal: Goal | undefined,
): Promise<Alternatives> {
  const mapFor = (phases: number): Promise<Netlist> => mapCells(design, target, { ...options, phases }, goal);
  return storedAlternatives(
    options.stages,
    () => buildInputs(design, target, options, [mapped, goal]),
    () => buildAlternatives(mapped, target, { ...options, goal }, mapFor),
  );
}

/** The pipelines come with the fewest levels first. */
async function scoreInTurn(
  pipelines: AsyncIterable<BuiltCells>,
  score: Scorer,
  { maxCells }: BuildOptions,
  mostLevels = Infinity,
): Promise<void> {
  let least = Infinity;
  let worseInRow = 0;
  for await (const cells of pipelines) {
    if ((cells.levels ?? 0) > mostLevels) break;
    if (cells.netlist.cells.length > maxCells) continue;
    const own = await score(cells);
    worseInRow = own > least ? worseInRow + 1 : 0;
    least = Math.min(least, own);
    if (worseInRow === PATIENCE) break;
  }
}

/**
 * For an array that chooses its own stages: a mapping for the loops and across their registers, if retiming can bring
 * it to fewer levels than any of the others. `mostLevels` is the most at which it is still ahead.
 */
async function mapForShorterLoops(
  design: Design,
  others: readonly Netlist[],
  target: Target,
  options: BuildOptions,
): Promise<{ netlist: Netlist; mostLevels: number } | undefined> {
  const { pipelining, mapping, clocking } = target.architecture;
  const isFree = pipelining.stages === 'best' && !mapping.goal && (clocking?.streams ?? 1) === 1;
  if (!isFree || !options.optimize || !others.some(hasLoop)) return undefined;
  const mostLevels = Math.min(...others.map((other) => fewestLevels(other, Infinity))) - 1;
  if (mostLevels === 0) return undefined;
  const netlist = await mapCells(design, target, { ...options, forRetiming: true }, 'depth');
  return fewestLevels(netlist, Infinity) <= mostLevels ? { netlist, mostLevels } : undefined;
}

/** A mapping's cells, interval and depth. One that is better in none of them is not worth placing. */
type Outline = readonly number[];

function isNoWorse(outline: Outline, other: Outline): boolean {
  return outline.every((count, index) => count <= other[index]);
}

/** Energy for each result times the time between results; or the cells, before there is a cost. */
function scoreOf({ implementation: { netlist, routed } }: Chosen): number {
  return routed ? routed.cost.energyFj * routed.cost.periodPs * slotOf(netlist.pipeline) : netlist.cells.length;
}
