import type { Placement } from '../../fabric/encode.js';
import type { Grid } from '../../fabric/grid.js';
import { range } from '../../base/arrays.js';
import { coolingSteps } from '../../base/annealing.js';
import { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import type { Packing } from '../pack/packer.js';
import { type AnnealedPlacement, PlacementAnnealer } from './annealer.js';
import { blocksOfCells, blocksOfClusters } from './blocks.js';
import { CellMoves, seatPlacement } from './cell-moves.js';
import { ClusterFits } from './cluster-fits.js';
import { DelayTable } from './delay-table.js';
import { type PlacementConstraints, randomPlacement } from './first-placement.js';
import type { PhysicalProblem, TiledProblem } from '../problem.js';

export interface PlaceOptions extends StageControl, PlacementConstraints {
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
  /** A placement to improve, in place of a random one. */
  start?: Placement;
  /** Delay's weight against wire length; 0 places for wire length alone. @default 0.6 */
  timingWeight?: number;
}

const placeDefaults = { seed: 1, effort: 'normal' as Effort, timingWeight: 0.6 };

export interface PlaceResult extends Placement {
  grid: Grid;
  /** From bounding boxes, in tile lengths. */
  estimatedWirelength: number;
  estimatedPeriodPs: number;
}

const EFFORT_FACTOR: Record<Effort, number> = { fast: 0.2, normal: 1, high: 5 };
/** In a round, each block gets this factor times this power of the number of blocks in moves. */
const MOVES_FACTOR = 1.5;
const MOVES_EXPONENT = 0.25;
/** Past this many blocks, each gets no more. */
const LARGE_DESIGN = 20_000;
/** A small design's moves cost next to nothing, so it gets this many in a round, up to this many for each block. */
const SMALL_DESIGN_MOVES = 15_000;
const MOST_MOVES_PER_BLOCK = 200;

const ROUNDS = 100;
/** The first temperature, as a share of a random placement's mean net length. */
const FIRST_TEMPERATURE = 0.5;
/** In tile lengths of wire. */
const FINAL_TEMPERATURE = 0.3;

/** The power of criticality rises from 1 to this, so that timing first shapes the whole and then the worst paths. */
const LAST_EXPONENT = 18;
/** Where every path is one link, a higher power would freeze the few longest and leave the rest unguarded. */
const PIPELINE_EXPONENT = 8;

/** The reach of a move, in tiles, is steered so that this share of the moves is accepted. */
const TARGET_ACCEPTANCE = 0.25;
const LEAST_REACH = 1.5;
/** The most that a link is expected to grow in one round, in tiles. */
const MOST_LINK_GROWTH = 4;

/** The course of one anneal. */
interface Schedule {
  rounds: number;
  /** Of the usual number of moves in a round. */
  share: number;
  /** By default one at which the placement melts, and moves then reach across the array. */
  temperature?: number;
  lastTemperature?: number;
  /** The power of criticality at the start, as a share of the way to its last. */
  firstPressure: number;
}

const FROM_SCRATCH: Schedule = { rounds: ROUNDS, share: 1, firstPressure: 0 };
/** A placement that is only to be improved gets the end of the schedule. */
const REHEATED: Schedule = { rounds: ROUNDS / 4, share: 1, temperature: 1.2, firstPressure: 1 };
const REHEATED_REACH = 2 * LEAST_REACH;
/** Whole clusters find the shape of a placement, and single cells then finish it. */
const CLUSTERS: Schedule = { rounds: ROUNDS / 2, share: 1.5, lastTemperature: 1, firstPressure: 0 };
const BEHIND_CROSSBAR: Schedule = {
  rounds: 30,
  share: 1,
  temperature: 1.6,
  lastTemperature: 0.15,
  firstPressure: 0.8,
};
/** Without a crossbar each slot has its own sides, and the packing says less of where a cell belongs. */
const WITHOUT_CROSSBAR: Schedule = { rounds: ROUNDS, share: 1.5, temperature: 2, firstPressure: 0.3 };

/** A move of a block of several cells takes longer, so a small design gets fewer. */
function movesPerRound(blocks: number, cellsPerBlock: number, effort: Effort): number {
  const bySize = MOVES_FACTOR * Math.min(blocks, LARGE_DESIGN) ** MOVES_EXPONENT;
  const ifSmall = Math.min(MOST_MOVES_PER_BLOCK, SMALL_DESIGN_MOVES / blocks / cellsPerBlock);
  return Math.ceil(EFFORT_FACTOR[effort] * Math.max(ifSmall, bySize) * blocks);
}

/**
 * Timing-driven simulated annealing (after Marquardt, Betz and Rose, 2000), where each tile is one cell. The result
 * does not depend on the channel width.
 */
export function place(problem: PhysicalProblem, grid: Grid, placeOptions: PlaceOptions = {}): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const { pins, tiles, rules } = options;
  const random = new Random(options.seed);
  const blocks = blocksOfCells(problem.netlist);
  // Drawn even where a start is given, since this is also what checks that the design fits the chip.
  const drawn = randomPlacement(problem, blocks, grid, random, options);
  const table = new DelayTable(problem, grid);
  const allows = rules && ((cell: number, tile: number) => !rules.restricted.has(tile) || !!rules.fit(cell, tile));
  const subject = { blocks, table, start: options.start ?? drawn, pins, tiles, allows };
  return anneal({ problem, grid, random, options }, subject, options.start ? REHEATED : FROM_SCRATCH);
}

/**
 * The same for tiles of several slots. The clusters are annealed first. Then single cells move between tiles, which
 * mends what the packer could not know (after Chen and Cong, 2004).
 */
export function placeClusters(
  problem: TiledProblem,
  packing: Packing,
  grid: Grid,
  placeOptions: Omit<PlaceOptions, 'start' | 'tiles'> = {},
): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const { pins, rules } = options;
  const setting = { problem, grid, random: new Random(options.seed), options };
  const table = new DelayTable(problem, grid);

  const clusters = blocksOfClusters(problem.netlist, packing);
  const fits = rules && new ClusterFits(problem, packing, rules);
  const homes = new Map(packing.homes?.entries());
  const coarse = anneal(
    setting,
    {
      blocks: clusters,
      table,
      start: randomPlacement(problem, clusters, grid, setting.random, { pins, tiles: homes }),
      pins,
      allows: fits && ((cluster, tile) => fits.slotsOn(cluster, tile) !== undefined),
    },
    CLUSTERS,
  );

  const slots = packing.slots.slice();
  fits?.members.forEach((members, cluster) => {
    fits.slotsOn(cluster, coarse.tiles[cluster])?.forEach((slot, member) => (slots[members[member]] = slot));
  });
  const start = { ...coarse, tiles: packing.clusters.map((cluster) => coarse.tiles[cluster]), slots };
  return annealCells(setting, table, start, problem.choices.tile.hasCrossbar ? BEHIND_CROSSBAR : WITHOUT_CROSSBAR);
}

/** Improves a legal placement on tiles of several slots. */
export function reheatCells(
  problem: TiledProblem,
  grid: Grid,
  start: Placement,
  placeOptions: PlaceOptions,
): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const setting = { problem, grid, random: new Random(options.seed), options };
  return annealCells(setting, new DelayTable(problem, grid), start, REHEATED);
}

function annealCells(
  setting: Setting<TiledProblem>,
  table: DelayTable,
  start: Placement,
  schedule: Schedule,
): PlaceResult {
  const { problem, grid } = setting;
  const { pins, rules } = setting.options;
  const blocks = blocksOfCells(problem.netlist);
  const tiles = blocksOfClusters(problem.netlist, { clusters: start.tiles, contexts: range(grid.tileCount).fill(0) });
  const cellMoves = new CellMoves(seatPlacement(problem, grid, start, rules), rules !== undefined);
  return anneal(setting, { blocks, table, start, pins, cellMoves, clusters: tiles }, schedule);
}

/** What the anneals of one placement share. */
interface Setting<Problem = PhysicalProblem> {
  problem: Problem;
  grid: Grid;
  random: Random;
  options: PlaceOptions & typeof placeDefaults;
}

function anneal(
  { problem, grid, random, options }: Setting,
  subject: AnnealedPlacement,
  schedule: Schedule,
): PlaceResult {
  const { cells } = problem.netlist;
  const annealer = new PlacementAnnealer(problem, grid, random, subject);
  const { cost, movableCount } = annealer;
  const span = Math.max(grid.width, grid.height);
  const cellsPerBlock = cells.length / subject.blocks.contexts.length || 1;
  const moves = Math.ceil(schedule.share * movesPerRound(movableCount, cellsPerBlock, options.effort));
  const lastExponent = cells.every(({ registered }) => registered) ? PIPELINE_EXPONENT : LAST_EXPONENT;
  const hottest =
    schedule.temperature ??
    Math.max(1, (FIRST_TEMPERATURE * cellsPerBlock * cost.measure()) / Math.max(1, cost.netCount));
  let reach = schedule.temperature ? REHEATED_REACH : span;
  const cooling = coolingSteps({
    moves: schedule.rounds * moves,
    movesPerStep: moves,
    startTemperature: hottest,
    fall: (schedule.lastTemperature ?? FINAL_TEMPERATURE) / hottest,
  });
  const quench = { temperature: 0, progress: 1 };
  for (const { temperature, progress } of movableCount > 0 ? [...cooling, quench] : []) {
    checkpoint(options, 'place', progress);
    const pressure = schedule.firstPressure + (1 - schedule.firstPressure) * progress;
    if (options.timingWeight > 0) {
      cost.retime({
        exponent: 1 + (lastExponent - 1) * pressure,
        weight: options.timingWeight * cost.measure(),
        reach: Math.min(reach, MOST_LINK_GROWTH),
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
