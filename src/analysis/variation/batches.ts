import type { Conditions } from '../../cells/variation.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { Random } from '../../base/random.js';
import { periodTimer } from '../cost/critical-path.js';
import { delaysAtSupply, errorMeter, randomCycles } from './chip-behaviour.js';
import { ChipSampler } from './chip-sampler.js';

export interface TrialPlan {
  conditions: Conditions;
  seed: number;
  /** Chips to sample. With importance sampling, also the samples for each cell. */
  trials: number;
  importance: boolean;
  /** What the first chips are run on: 32 lanes for each cycle. */
  vectors?: Int32Array[];
}

/** Work is dealt out in batches with a random stream each, so that the result does not depend on who runs which. */
const TRIALS_PER_BATCH = 250;
const CELLS_PER_BATCH = 20;
/** This many of the first chips are also timed and simulated. */
const DETAILED_TRIALS = 250;
const STIMULUS_STREAM = 7;
const FIRST_BATCH_STREAM = 100;

export interface Batch {
  /** For each cell, in how many trials it failed. */
  failures: Int32Array;
  /** For each trial, how many cells failed. */
  failedCells: number[];
  periodsPs: number[];
  errorRates: number[];
  rare: { cell: number; rate: number; standardError: number }[];
}

function plainBatches({ trials, importance }: TrialPlan): number {
  return Math.ceil((importance ? Math.min(trials, DETAILED_TRIALS) : trials) / TRIALS_PER_BATCH);
}

export function batchCount(array: DecodedArray, plan: TrialPlan): number {
  return plainBatches(plan) + (plan.importance ? Math.ceil(array.cells.length / CELLS_PER_BATCH) : 0);
}

/** Prepares an array once, and returns the function that runs one batch on it. */
export function batchRunner(array: DecodedArray, plan: TrialPlan): (batch: number) => Batch {
  const { netlist } = array;
  const sampler = new ChipSampler(array, plan.conditions);
  const periodOf = periodTimer(array, delaysAtSupply(array, plan.conditions.supplyV));
  const vectors = plan.vectors ?? randomCycles(netlist, new Random(plan.seed, STIMULUS_STREAM));
  const errorRateOf = errorMeter(netlist, vectors);
  return (batch) => {
    const random = new Random(plan.seed, FIRST_BATCH_STREAM + batch);
    const result: Batch = {
      failures: new Int32Array(array.cells.length),
      failedCells: [],
      periodsPs: [],
      errorRates: [],
      rare: [],
    };
    // The batches of whole chips come first, then those of importance sampling.
    const firstCell = (batch - plainBatches(plan)) * CELLS_PER_BATCH;
    if (firstCell >= 0) {
      const end = Math.min(array.cells.length, firstCell + CELLS_PER_BATCH);
      for (let cell = firstCell; cell < end; cell++) {
        result.rare.push({ cell, ...sampler.rareFailure(cell, plan.trials, random) });
      }
      return result;
    }
    const end = Math.min(plan.trials, (batch + 1) * TRIALS_PER_BATCH);
    for (let trial = batch * TRIALS_PER_BATCH; trial < end; trial++) {
      if (trial >= DETAILED_TRIALS) {
        result.failedCells.push(sampler.countFailures(random, result.failures));
        continue;
      }
      const { altered, delayFactors } = sampler.wholeChip(random);
      for (const cell of altered.keys()) result.failures[cell]++;
      result.failedCells.push(altered.size);
      result.periodsPs.push(periodOf(delayFactors));
      result.errorRates.push(errorRateOf(altered));
    }
    return result;
  };
}
