import { Random } from './random.js';

/**
 * The most that a move may add to the cost and still be taken. This is the rule of Metropolis et al. (1953), turned
 * round so that it can be drawn before the move is priced.
 */
export function allowedRise(temperature: number, random: Random): number {
  return -temperature * Math.log(1 - random.fraction());
}

export interface Cooling {
  moves: number;
  /** How many moves are made at each temperature. */
  movesPerStep: number;
  startTemperature: number;
  /** The final temperature as a share of the first. */
  fall: number;
}

export interface CoolingStep {
  temperature: number;
  /** How many moves to make at this temperature. */
  moves: number;
  /** The share of all moves that came before. */
  progress: number;
}

/** Geometric cooling over a fixed number of moves. The caller makes the moves, which keeps its inner loop its own. */
export function* coolingSteps({ moves, movesPerStep, startTemperature, fall }: Cooling): Generator<CoolingStep> {
  for (let made = 0; made < moves; made += movesPerStep) {
    const progress = made / moves;
    yield { temperature: startTemperature * fall ** progress, moves: Math.min(movesPerStep, moves - made), progress };
  }
}

/** A cost that depends on one bit for each item. */
export interface FlipProblem {
  /** The present bits, which `tryFlip` changes. */
  readonly flipped: Uint8Array;
  /** The items that may be flipped, in the order of a sweep. */
  readonly free: readonly number[];
  /** Flips an item unless that adds more than `allowance` to the cost. Returns the change in cost, 0 if it refused. */
  tryFlip(item: number, allowance: number): number;
}

/** The last sweeps are made so cold that they only descend. */
const COLD_SWEEPS = 10;
const COLD_TEMPERATURE = 1e-3;

/**
 * Sweeps over the free items, cooling linearly; there must be more than ten sweeps. Returns the cheapest bits seen at
 * the start or after a sweep.
 */
export function annealFlips(problem: FlipProblem, sweeps: number, startTemperature: number): Uint8Array {
  const random = new Random(1);
  let cost = 0;
  let best = { cost, flipped: problem.flipped.slice() };
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const temperature = startTemperature * Math.max(0, 1 - sweep / (sweeps - COLD_SWEEPS)) + COLD_TEMPERATURE;
    for (const item of problem.free) cost += problem.tryFlip(item, allowedRise(temperature, random));
    if (cost < best.cost) best = { cost, flipped: problem.flipped.slice() };
  }
  return best.flipped;
}
