import { InfeasibleError } from '../../base/errors.js';
import type { Target } from '../../cells/target.js';
import type { Design } from '../../logic/design.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { slotOf } from '../../logic/streams.js';
import { buildAlternatives } from './alternatives.js';
import { type BuiltCells, type Goal, goalReached, goalsToTry, mapCells } from './build-cells.js';
import type { ArrayImplementation } from './implementation.js';
import type { ResolvedRunOptions } from './options.js';
import type { Stopwatch } from './stopwatch.js';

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

/** Shallower pipelines are tried until this many in a row have been worse than the best before them. */
const PATIENCE = 2;

/**
 * Maps for each goal in question, implements each useful pipeline, and keeps the least energy-delay product. One that
 * outgrows a given size or width drops out.
 */
export async function leastEnergyDelay(
  design: Design,
  target: Target,
  options: ResolvedRunOptions,
  clock: Stopwatch,
  implement: Implement,
): Promise<Chosen> {
  const results: Chosen[] = [];
  const refusals: InfeasibleError[] = [];
  const earlier: Outline[] = [];
  for (const goal of goalsToTry(design, target, options)) {
    const mapped = await clock.time('map', () => mapCells(design, target, options, goal));
    const mapFor = (phases: number): Promise<Netlist> => mapCells(design, target, { ...options, phases }, goal);
    const { first, others } = await clock.time('map', () => buildAlternatives(mapped, target, options, mapFor));
    const depth = depthOf(mapped);
    const outline = [first.netlist.cells.length, slotOf(first.netlist.pipeline), depth];
    if (earlier.some((other) => isNoWorse(other, outline))) continue;
    earlier.push(outline);

    const score = async (cells: BuiltCells): Promise<number> => {
      try {
        const implementation = await implement(cells);
        const chosen = {
          implementation,
          goal: goal ?? goalReached(mapped, target),
          depth: cells.depth ?? depth,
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
    await score(first);
    // A run that stops early has no cost to choose a pipeline by.
    if (options.stopAfter) continue;
    let least = Infinity;
    let worseInRow = 0;
    for await (const cells of clock.timeEach('map', others)) {
      if (cells.netlist.cells.length > options.maxCells) continue;
      const own = await score(cells);
      worseInRow = own > least ? worseInRow + 1 : 0;
      least = Math.min(least, own);
      if (worseInRow === PATIENCE) break;
    }
  }
  if (results.length === 0) throw refusals[0];
  return results.reduce((best, other) => (scoreOf(other) < scoreOf(best) ? other : best));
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
