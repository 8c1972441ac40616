import { coolingSteps } from '../../base/annealing.js';
import type { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl } from '../../base/stage.js';
import type { Placement } from '../../fabric/encode.js';
import type { Grid } from '../../fabric/grid.js';
import type { PhysicalProblem } from '../problem.js';
import { type AnnealedPlacement, PlacementAnnealer } from './annealer.js';

export interface PlaceResult extends Placement {
  grid: Grid;
  /** From bounding boxes, in tile lengths. */
  estimatedWirelength: number;
  estimatedPeriodPs: number;
}

/** What the anneals of one placement share. */
export interface AnnealSetting {
  problem: PhysicalProblem;
  random: Random;
  options: StageControl & { effort: Effort; timingWeight: number };
}

/** The course of one anneal. Temperatures are in tile lengths of wire. */
export interface AnnealSchedule {
  rounds: number;
  /** Of the usual number of moves in a round. */
  share: number;
  /** By default one at which the placement melts, and moves then reach across the array. */
  temperature?: number;
  lastTemperature?: number;
  /** The power of criticality at the start and at the end, as shares of the way to its highest. */
  firstPressure: number;
  lastPressure?: number;
}

const EFFORT_FACTOR: Record<Effort, number> = { fast: 0.2, normal: 1, high: 5 };
/** In a round, each block gets this factor times this power of the number of blocks in moves. */
const MOVES_FACTOR = 1.5;
const MOVES_EXPONENT = 0.25;
/** Past this many blocks, each gets no more. */
const LARGE_DESIGN = 20_000;
/** A small design's moves cost next to nothing, so it gets this many in a round, up to this many for each block. */
const SMALL_DESIGN_MOVES = 10_000;
const MOST_MOVES_PER_BLOCK = 60;

/** The first temperature, as a share of a random placement's mean net length. */
const FIRST_TEMPERATURE = 0.5;
const FINAL_TEMPERATURE = 0.3;
/** Those of a single cell, against which a group's are counted. */
const TYPICAL_TERMINALS = 4;

/** The power of criticality rises from 1 to this, so that timing first shapes the whole and then the worst paths. */
const LAST_EXPONENT = 18;
/** Where every path is one link, a higher power would freeze the few longest and leave the rest unguarded. */
const PIPELINE_EXPONENT = 8;

/** The reach of a move, in tiles of the lattice, is steered so that this share of the moves is accepted. */
const TARGET_ACCEPTANCE = 0.25;
const LEAST_REACH = 1.5;
const REHEATED_REACH = 2 * LEAST_REACH;
/** The most that a link is expected to grow in one round, in the same tiles. */
const MOST_LINK_GROWTH = 4;

/** Timing-driven simulated annealing (after Marquardt, Betz and Rose, 2000). */
export function anneal(setting: AnnealSetting, subject: AnnealedPlacement, schedule: AnnealSchedule): PlaceResult {
  const { problem, random, options } = setting;
  const { cells } = problem.netlist;
  const { grid, width, height, stride } = subject.lattice;
  const annealer = new PlacementAnnealer(problem, random, subject);
  const { cost, movableCount } = annealer;
  const cellsPerBlock = cells.length / subject.blocks.contexts.length || 1;
  const moves = Math.ceil(schedule.share * movesPerRound(movableCount, cellsPerBlock, options.effort));
  const { hottest, coldest } = temperaturesOf(annealer, subject, cellsPerBlock, schedule);
  const cooling = coolingSteps({
    moves: schedule.rounds * moves,
    movesPerStep: moves,
    startTemperature: hottest,
    fall: coldest / hottest,
  });
  const quench = { temperature: 0, progress: 1 };

  const lastExponent = cells.every(({ registered }) => registered) ? PIPELINE_EXPONENT : LAST_EXPONENT;
  const { firstPressure, lastPressure = 1 } = schedule;
  const span = Math.max(width, height);
  let reach = schedule.temperature ? REHEATED_REACH : span;
  for (const { temperature, progress } of movableCount > 0 ? [...cooling, quench] : []) {
    checkpoint(options, 'place', progress);
    if (options.timingWeight > 0) {
      const pressure = firstPressure + (lastPressure - firstPressure) * progress;
      cost.retime({
        exponent: 1 + (lastExponent - 1) * pressure,
        weight: options.timingWeight * cost.measure(),
        reach: stride * Math.min(reach, MOST_LINK_GROWTH),
      });
    }
    const acceptance = annealer.round(moves, temperature, Math.round(reach));
    reach = Math.max(LEAST_REACH, Math.min(span, reach * (1 - TARGET_ACCEPTANCE + acceptance)));
  }
  return {
    grid,
    ...annealer.placement(),
    estimatedWirelength: cost.measure(),
    estimatedPeriodPs: cost.time().periodPs,
  };
}

/** A move of a block of several cells takes longer, so a small design gets fewer. */
function movesPerRound(blocks: number, cellsPerBlock: number, effort: Effort): number {
  const bySize = MOVES_FACTOR * Math.min(blocks, LARGE_DESIGN) ** MOVES_EXPONENT;
  const ifSmall = Math.min(MOST_MOVES_PER_BLOCK, SMALL_DESIGN_MOVES / blocks / cellsPerBlock);
  return Math.ceil(EFFORT_FACTOR[effort] * Math.max(ifSmall, bySize) * blocks);
}

/** On a coarse lattice the least move is longer and pulls on more nets, so the same stirring takes more heat. */
function temperaturesOf(
  { cost }: PlacementAnnealer,
  { blocks, lattice }: AnnealedPlacement,
  cellsPerBlock: number,
  { temperature, lastTemperature = FINAL_TEMPERATURE }: AnnealSchedule,
): { hottest: number; coldest: number } {
  const isCoarse = lattice.stride > 1;
  const bulk = isCoarse ? Math.max(1, cost.terminalCount / blocks.count / TYPICAL_TERMINALS) : cellsPerBlock;
  const heat = isCoarse ? lattice.stride * Math.sqrt(bulk) : 1;
  const melting = (FIRST_TEMPERATURE * bulk * cost.measure()) / Math.max(1, cost.netCount);
  return { hottest: temperature ? heat * temperature : Math.max(heat, melting), coldest: heat * lastTemperature };
}
