import type { Conditions } from '../../cells/variation.js';
import { variationOf } from '../../fabric/chip.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { countBits, maximum, range, sum } from '../../base/arrays.js';
import { cellName } from '../../logic/cell-netlist.js';
import { Random } from '../../base/random.js';
import {
  fillNormal,
  type Interval,
  meanAndDeviation,
  normal,
  probabilityInterval,
  proportionInterval,
} from '../../base/statistics.js';
import { subjectOf } from '../../verify/subject.js';
import { runSubject } from '../../verify/subject.js';
import { CellTrials } from './cell-trials.js';
import { timeArray } from '../cost/critical-path.js';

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
const RANDOM_CYCLES = 16;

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
  const { netlist, cells, bitstream } = array;
  const { target } = bitstream.fabric;
  const model = variationOf(target, plan.conditions);
  const trials = cells.map((configured, cell) => new CellTrials(model, netlist.cells[cell], configured));
  // In a folded array the same hardware serves a cell in each context.
  const order = range(cells.length).sort((first, second) => cells[first].tile - cells[second].tile);
  const stimulus = new Random(plan.seed, 7);
  const vectors =
    plan.vectors ??
    range(netlist.pipeline.warmup + RANDOM_CYCLES).map(() => Int32Array.from(netlist.inputs, () => stimulus.word()));
  let expected: Int32Array[] | undefined;
  const errorRateOf = (altered: typeof netlist.cells): number => {
    const good = (expected ??= runSubject(subjectOf(netlist), vectors));
    const wrong = runSubject(subjectOf({ ...netlist, cells: altered }), vectors).map((outputs, cycle) =>
      countBits(outputs.reduce((lanes, word, output) => lanes | (word ^ good[cycle][output]), 0)),
    );
    return sum(wrong.slice(netlist.pipeline.warmup)) / 32 / Math.max(1, wrong.length - netlist.pipeline.warmup);
  };

  return (batch) => {
    const random = new Random(plan.seed, 100 + batch);
    const result: Batch = {
      failures: new Int32Array(cells.length),
      failedCells: [],
      periodsPs: [],
      errorRates: [],
      rare: [],
    };
    const firstCell = (batch - plainBatches(plan)) * CELLS_PER_BATCH;
    if (firstCell >= 0) {
      return {
        ...result,
        rare: trials
          .slice(firstCell, firstCell + CELLS_PER_BATCH)
          .map((own, index) => ({ cell: firstCell + index, ...own.rareFailure(plan.trials, random) })),
      };
    }
    const parameters = new Float64Array(model.parameterCount);
    for (let trial = batch * TRIALS_PER_BATCH; trial < Math.min(plan.trials, (batch + 1) * TRIALS_PER_BATCH); trial++) {
      const detail =
        trial < DETAILED_TRIALS ? { cells: [...netlist.cells], factors: new Float64Array(cells.length) } : undefined;
      parameters[0] = normal(random);
      let failed = 0;
      let tile = -1;
      for (const cell of order) {
        if (tile !== (tile = cells[cell].tile)) fillNormal(random, parameters, 1);
        if (detail) detail.factors[cell] = model.delayFactor(cells[cell].control, parameters);
        if (!trials[cell].fails(parameters)) continue;
        failed++;
        result.failures[cell]++;
        if (detail) {
          detail.cells[cell] = {
            ...netlist.cells[cell],
            table: trials[cell].alteredTable(parameters) ?? netlist.cells[cell].table,
          };
        }
      }
      result.failedCells.push(failed);
      if (!detail) continue;
      result.periodsPs.push(timeArray(array, target.device, detail.factors).periodPs);
      result.errorRates.push(failed > 0 ? errorRateOf(detail.cells) : 0);
    }
    return result;
  };
}

export interface YieldReport {
  conditions: Conditions;
  trials: number;
  method: 'plain' | 'importance';
  /** The share of cells that keep their function, and of chips on which all do. */
  cellYield: number;
  circuitYield: number;
  /** One less each of those, with all their digits. */
  cellFailureRate: number;
  circuitFailureRate: number;
  /** The share of results with a wrong output, over all chips. */
  outputErrorRate: number;
  /** At 95% confidence. */
  intervals: Record<
    'cellYield' | 'circuitYield' | 'cellFailureRate' | 'circuitFailureRate' | 'outputErrorRate',
    Interval
  >;
  periodPs: { mean: number; deviation: number; median: number; percentile99: number };
  weakestCells: { tile: string; failureRate: number; setting: string }[];
}

export interface YieldResult {
  report: YieldReport;
  /** For each cell. */
  failureRates: number[];
  periodsPs: number[];
}

const WEAKEST_SHOWN = 10;

export function summariseBatches(
  { netlist, cells, bitstream }: DecodedArray,
  plan: TrialPlan,
  batches: readonly Batch[],
): YieldResult {
  const { conditions, trials, importance } = plan;
  const cellCount = Math.max(1, cells.length);
  const meanInterval = (values: number[], opportunities: number): Interval => {
    const { mean, deviation } = meanAndDeviation(values);
    return mean === 0
      ? proportionInterval(0, opportunities)
      : probabilityInterval(mean, deviation / Math.sqrt(values.length));
  };
  const rare = batches.flatMap((batch) => batch.rare);
  const failureRates = importance
    ? rare.map(({ rate }) => rate)
    : range(cells.length).map((cell) => sum(batches.map(({ failures }) => failures[cell])) / trials);
  const cellFailureRate = sum(failureRates) / cellCount;
  const failedCells = batches.flatMap((batch) => batch.failedCells);
  const failedChips = failedCells.filter(Boolean).length;
  const cellInterval = importance
    ? probabilityInterval(
        cellFailureRate,
        Math.sqrt(sum(rare.map(({ standardError }) => standardError ** 2))) / cellCount,
      )
    : meanInterval(
        failedCells.map((count) => count / cellCount),
        trials * cellCount,
      );
  // With importance sampling the cells are taken as independent. Where they share hardware, only the worst of them is
  // sure to count.
  const anyOf = (scale: number): number =>
    0 - Math.expm1(sum(failureRates.map((rate) => Math.log1p(-Math.min(1, rate * scale)))));
  const [low, high] = cellInterval.map((end) => anyOf(cellFailureRate > 0 ? end / cellFailureRate : 0));
  const circuitInterval: Interval = importance
    ? [bitstream.fabric.shape.contexts > 1 ? Math.min(low, maximum(failureRates)) : low, high]
    : proportionInterval(failedChips, trials);
  const circuitFailureRate = importance ? anyOf(1) : failedChips / trials;

  const errorRates = batches.flatMap((batch) => batch.errorRates);
  const periodsPs = batches.flatMap((batch) => batch.periodsPs).sort((first, second) => first - second);
  const turned = ([from, to]: Interval): Interval => [1 - to, 1 - from];
  const weakest = range(cells.length)
    .filter((cell) => failureRates[cell] > 0)
    .sort((first, second) => failureRates[second] - failureRates[first])
    .slice(0, WEAKEST_SHOWN);
  const report: YieldReport = {
    conditions,
    trials,
    method: importance ? 'importance' : 'plain',
    cellYield: 1 - cellFailureRate,
    circuitYield: 1 - circuitFailureRate,
    cellFailureRate,
    circuitFailureRate,
    outputErrorRate: meanAndDeviation(errorRates).mean,
    intervals: {
      cellYield: turned(cellInterval),
      circuitYield: turned(circuitInterval),
      cellFailureRate: cellInterval,
      circuitFailureRate: circuitInterval,
      outputErrorRate: meanInterval(errorRates, errorRates.length),
    },
    periodPs: {
      ...meanAndDeviation(periodsPs),
      median: periodsPs[periodsPs.length >> 1],
      percentile99: periodsPs[Math.floor(0.99 * periodsPs.length)],
    },
    weakestCells: weakest.map((cell) => ({
      tile: cellName(netlist.cells, cell),
      failureRate: failureRates[cell],
      setting: bitstream.fabric.target.cell.describe(cells[cell].control),
    })),
  };
  return { report, failureRates, periodsPs };
}
