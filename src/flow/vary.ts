import { entryUrl } from '../base/own-files.js';
import { type Batch, batchCount, batchRunner, type TrialPlan } from '../analysis/variation/batches.js';
import { summariseBatches, type YieldResult } from '../analysis/variation/yield.js';
import { type Bit, range } from '../base/arrays.js';
import { checkpoint, type StageControl, withDefaults } from '../base/stage.js';
import { plugins, workersKnow } from '../cells/registry.js';
import type { Target } from '../cells/target.js';
import { tileOf } from '../cells/tile.js';
import { type Conditions, NOMINAL_CONDITIONS } from '../cells/variation.js';
import { serializeBitstream } from '../fabric/bitstream.js';
import { variationOf } from '../fabric/chip.js';
import type { DecodedArray } from '../fabric/decode.js';
import type { TrialTask } from './vary-worker.js';
import { coreCount, withWorkers } from './worker-pool.js';

/** The options of `limen vary`. */
export interface VaryOptions extends Partial<Conditions>, StageControl {
  /** @default 10000, or 1000 with importance sampling */
  trials?: number;
  /** @default 1 */
  seed?: number;
  /** Estimate each cell's failure rate by importance sampling, for rates too small to count. @default false */
  importance?: boolean;
  /** For the output error rate. By default 512 random ones. */
  vectors?: readonly (readonly Bit[])[];
  /** By default one for each core, if the work repays starting them. The result is the same for any number. */
  workers?: number;
}

/** A worker loads Limen and warms up for about this long, and then prepares the array again. */
const WORKER_START_MS = 1000;
/** Workers are started for work of at least this many times their start. */
const LEAST_WORK_IN_STARTS = 4;
/** The pace of the work is judged once it has run for this long, since it starts out slow. */
const PACING_MS = 500;
const DEFAULT_TRIALS = { plain: 10_000, importance: 1000 };

/** Samples chips of a configured array. */
export async function vary(array: DecodedArray, options: VaryOptions = {}): Promise<YieldResult> {
  const { target } = array.bitstream.fabric;
  const plan = trialPlan(options, target);
  const count = batchCount(array, plan);
  const workers = workersKnow(target.device) ? Math.min(count, options.workers ?? coreCount()) : 1;
  const isAsked = workers > 1 && options.workers !== undefined;
  // Refuses a device without a model of variation before any worker starts.
  if (isAsked) variationOf(target, plan.conditions);

  const first = isAsked ? [] : runHere(array, plan, workers > 1, options);
  const left = range(count).slice(first.length);
  const rest = left.length > 0 ? await runInWorkers(array, plan, left, { ...options, workers }) : [];
  return summariseBatches(array, plan, [...first, ...rest]);
}

function trialPlan(options: VaryOptions, target: Target): TrialPlan {
  const { temperatureC, ageYears, mismatch } = withDefaults(NOMINAL_CONDITIONS, options);
  // Cells that follow the array's supply are sampled at it.
  const followsSupply = tileOf(target).kinds.some(({ type, device }) => type.variation && device.supplyV);
  const supplyV = options.supplyV ?? (followsSupply ? target.architecture.supplyV : undefined);
  const { importance = false, seed = 1 } = options;
  return {
    conditions: { supplyV, temperatureC, ageYears, mismatch },
    seed,
    trials: options.trials ?? DEFAULT_TRIALS[importance ? 'importance' : 'plain'],
    importance,
    vectors: options.vectors?.map((vector) => Int32Array.from(vector, (bit) => -bit)),
  };
}

/** Runs the batches in order. If it may, it stops as soon as their pace shows that the rest would repay workers. */
function runHere(array: DecodedArray, plan: TrialPlan, mayStop: boolean, control: StageControl): Batch[] {
  const count = batchCount(array, plan);
  const began = performance.now();
  const runBatch = batchRunner(array, plan);
  const startMs = WORKER_START_MS + performance.now() - began;
  checkpoint(control, 'vary', 0);
  // The first batch also times and simulates its chips, so it says nothing of the pace.
  const batches = [runBatch(0)];
  const pacedFrom = performance.now();
  while (batches.length < count) {
    checkpoint(control, 'vary', batches.length / count);
    batches.push(runBatch(batches.length));
    const spentMs = performance.now() - pacedFrom;
    const left = count - batches.length;
    const leftMs = (spentMs * left) / (batches.length - 1);
    if (mayStop && left > 1 && spentMs > PACING_MS && leftMs > LEAST_WORK_IN_STARTS * startMs) break;
  }
  return batches;
}

function runInWorkers(
  array: DecodedArray,
  plan: TrialPlan,
  numbers: number[],
  options: StageControl & { workers: number },
): Promise<Batch[]> {
  const workerData: TrialTask = { bitstream: serializeBitstream(array.bitstream), plan, plugins };
  const module = entryUrl('flow/vary-worker');
  const count = batchCount(array, plan);
  const workers = Math.min(options.workers, numbers.length);
  let finished = count - numbers.length;
  const onFinished = (): void => {
    finished++;
    checkpoint(options, 'vary', finished / count);
  };
  return withWorkers<number, Batch, Batch[]>(module, { workers, workerData }, (pool) =>
    Promise.all(numbers.map((number) => pool.run(number).finally(onFinished))),
  );
}
