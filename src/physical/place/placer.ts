import type { Placement } from '../../fabric/encode.js';
import type { Grid } from '../../fabric/grid.js';
import { coolingSteps } from '../../base/annealing.js';
import { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import { PlacementAnnealer } from './annealer.js';
import { type PlacementConstraints, randomPlacement } from './first-placement.js';
import type { PhysicalProblem } from '../problem.js';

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

/** A placement that is only to be improved gets the end of the schedule. */
const REHEATED = { rounds: ROUNDS / 4, temperature: 1.2, reach: 2 * LEAST_REACH };

function movesPerRound(blocks: number, effort: Effort): number {
  const bySize = MOVES_FACTOR * Math.min(blocks, LARGE_DESIGN) ** MOVES_EXPONENT;
  const ifSmall = Math.min(MOST_MOVES_PER_BLOCK, SMALL_DESIGN_MOVES / blocks);
  return Math.ceil(EFFORT_FACTOR[effort] * Math.max(ifSmall, bySize) * blocks);
}

/**
 * Timing-driven simulated annealing (after Marquardt, Betz and Rose, 2000). The result does not depend on the channel
 * width.
 */
export function place(problem: PhysicalProblem, grid: Grid, placeOptions: PlaceOptions = {}): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const random = new Random(options.seed);
  // Drawn even where a start is given, since this is also what checks that the design fits the chip.
  const drawn = randomPlacement(problem, grid, random, options);
  const annealer = new PlacementAnnealer(problem, grid, random, options.start ?? drawn, options);
  const { cost, movable } = annealer;
  const span = Math.max(grid.width, grid.height);
  const moves = movesPerRound(movable.length, options.effort);
  const lastExponent = problem.netlist.cells.every(({ registered }) => registered) ? PIPELINE_EXPONENT : LAST_EXPONENT;
  const rounds = options.start ? REHEATED.rounds : ROUNDS;
  const hottest = options.start
    ? REHEATED.temperature
    : Math.max(1, (FIRST_TEMPERATURE * cost.measure()) / Math.max(1, cost.netCount));
  let reach = options.start ? REHEATED.reach : span;
  const cooling = coolingSteps({
    moves: rounds * moves,
    movesPerStep: moves,
    startTemperature: hottest,
    fall: FINAL_TEMPERATURE / hottest,
  });
  const quench = { temperature: 0, progress: 1 };
  for (const { temperature, progress } of movable.length > 0 ? [...cooling, quench] : []) {
    checkpoint(options, 'place', progress);
    cost.retime({
      exponent: options.start ? lastExponent : 1 + (lastExponent - 1) * progress,
      weight: options.timingWeight * cost.measure(),
      reach: Math.min(reach, MOST_LINK_GROWTH),
    });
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
