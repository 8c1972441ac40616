import type { Conditions, VariationModel } from '../../cells/variation.js';
import { hardwareOf } from '../../device/hardware.js';
import { variationOf } from '../../fabric/chip.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { countBits, range, sum } from '../../base/arrays.js';
import type { Cell } from '../../logic/cell-netlist.js';
import { Random } from '../../base/random.js';
import { fillNormal, normal } from '../../base/statistics.js';
import { runSubject, subjectOf } from '../../verify/subject.js';
import { CellTrials } from './cell-trials.js';
import { timeArray } from '../cost/critical-path.js';
import { type ArrayDelays, delaysOf } from '../cost/delays.js';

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
/** Without given vectors, they are run for this many random cycles after the warm-up. */
const RANDOM_CYCLES = 16;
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
  const sampler = new ChipSampler(array, plan);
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
    if (firstCell >= 0) return { ...result, rare: sampler.rareFailures(firstCell, random) };
    const end = Math.min(plan.trials, (batch + 1) * TRIALS_PER_BATCH);
    for (let trial = batch * TRIALS_PER_BATCH; trial < end; trial++) {
      sampler.addChip(result, random, trial < DETAILED_TRIALS);
    }
    return result;
  };
}

/**
 * The cells keep their nominal delays, since the model of variation slows them down itself. Routing that shares their
 * supply follows it, as far as its process has figures.
 */
function delaysAtSupply(array: DecodedArray, cellSupplyV?: number): ArrayDelays {
  const hardware = hardwareOf(array.bitstream.fabric.target);
  const { leastV, mostV } = hardware.process.supply;
  const isShared = hardware.cellSupplyV !== undefined && cellSupplyV !== undefined;
  const supplyV = isShared ? Math.min(mostV, Math.max(leastV, cellSupplyV)) : hardware.supplyV;
  return delaysOf(array, { ...hardware, cellSupplyV: undefined, supplyV });
}

/** Draws made copies of one configured array. */
class ChipSampler {
  private readonly model: VariationModel;
  private readonly trials: CellTrials[];
  /** The cells by tile: in a folded array the same hardware serves a cell in each context. */
  private readonly order: number[];
  private readonly parameters: Float64Array;
  private readonly vectors: Int32Array[];
  private readonly delays: ArrayDelays;
  private intendedOutputs?: Int32Array[];

  constructor(
    private readonly array: DecodedArray,
    private readonly plan: TrialPlan,
  ) {
    const { netlist, cells, bitstream } = array;
    this.model = variationOf(bitstream.fabric.target, plan.conditions);
    this.trials = cells.map((configured, cell) => new CellTrials(this.model, netlist.cells[cell], configured));
    this.order = range(cells.length).sort((first, second) => cells[first].tile - cells[second].tile);
    this.parameters = new Float64Array(this.model.parameterCount);
    this.delays = delaysAtSupply(array, plan.conditions.supplyV);
    const stimulus = new Random(plan.seed, STIMULUS_STREAM);
    const randomVector = (): Int32Array => Int32Array.from(netlist.inputs, () => stimulus.word());
    this.vectors = plan.vectors ?? range(netlist.pipeline.warmup + RANDOM_CYCLES).map(randomVector);
  }

  rareFailures(firstCell: number, random: Random): Batch['rare'] {
    return this.trials
      .slice(firstCell, firstCell + CELLS_PER_BATCH)
      .map((own, index) => ({ cell: firstCell + index, ...own.rareFailure(this.plan.trials, random) }));
  }

  /** Draws one chip, and counts it into the batch. A detailed one is also timed and simulated. */
  addChip(batch: Batch, random: Random, isDetailed: boolean): void {
    const { array, model, trials, parameters } = this;
    const { netlist, cells } = array;
    const detail = isDetailed ? { cells: [...netlist.cells], factors: new Float64Array(cells.length) } : undefined;
    parameters[0] = normal(random);
    let failed = 0;
    let drawnTile = -1;
    for (const cell of this.order) {
      const { tile, control } = cells[cell];
      if (tile !== drawnTile) fillNormal(random, parameters, 1);
      drawnTile = tile;
      if (detail) detail.factors[cell] = model.delayFactor(control, parameters);
      if (!trials[cell].fails(parameters)) continue;
      failed++;
      batch.failures[cell]++;
      if (detail) {
        const intended = netlist.cells[cell];
        detail.cells[cell] = { ...intended, table: trials[cell].alteredTable(parameters) ?? intended.table };
      }
    }
    batch.failedCells.push(failed);
    if (!detail) return;
    batch.periodsPs.push(timeArray(array, this.delays, detail.factors).periodPs);
    batch.errorRates.push(failed > 0 ? this.errorRateOf(detail.cells) : 0);
  }

  /** The share of the results after the warm-up that have a wrong output. */
  private errorRateOf(cells: Cell[]): number {
    const { netlist } = this.array;
    this.intendedOutputs ??= runSubject(subjectOf(netlist), this.vectors);
    const intended = this.intendedOutputs;
    const wrongLanes = runSubject(subjectOf({ ...netlist, cells }), this.vectors)
      .map((outputs, cycle) => outputs.reduce((lanes, word, output) => lanes | (word ^ intended[cycle][output]), 0))
      .slice(netlist.pipeline.warmup);
    return sum(wrongLanes.map(countBits)) / 32 / Math.max(1, wrongLanes.length);
  }
}
