import { availableParallelism } from 'node:os';
import { summariseBatches, type YieldResult } from '../analysis/variation/yield.js';
import { type Batch, batchCount, batchRunner, type TrialPlan } from '../analysis/variation/batches.js';
import { plugins } from '../cells/registry.js';
import { type Conditions, NOMINAL_CONDITIONS } from '../cells/variation.js';
import { serializeBitstream } from '../fabric/bitstream.js';
import { variationOf } from '../fabric/chip.js';
import type { DecodedArray } from '../fabric/decode.js';
import { type Bit, range } from '../base/arrays.js';
import { checkpoint, type StageControl, withDefaults } from '../base/stage.js';
import type { TrialTask } from './vary-worker.js';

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

const CELL_TRIALS_WORTH_WORKERS = 3e6;

/** Samples chips of a configured array. */
export async function vary(array: DecodedArray, options: VaryOptions = {}): Promise<YieldResult> {
  const { supplyV, temperatureC, ageYears, mismatch } = withDefaults(NOMINAL_CONDITIONS, options);
  const { importance = false, trials = importance ? 1000 : 10_000, seed = 1 } = options;
  const plan: TrialPlan = {
    conditions: { supplyV, temperatureC, ageYears, mismatch },
    seed,
    trials,
    importance,
    vectors: options.vectors?.map((vector) => Int32Array.from(vector, (bit) => -bit)),
  };
  variationOf(array.bitstream.fabric.target, plan.conditions);
  const count = batchCount(array, plan);
  const workers = Math.min(
    count,
    options.workers ?? (trials * array.cells.length > CELL_TRIALS_WORTH_WORKERS ? availableParallelism() : 1),
  );
  if (workers === 1) {
    const runBatch = batchRunner(array, plan);
    return summariseBatches(
      array,
      plan,
      range(count).map((batch) => (checkpoint(options, 'vary', batch / count), runBatch(batch))),
    );
  }

  const { Piscina } = await import('piscina');
  const workerData: TrialTask = { bitstream: serializeBitstream(array.bitstream), plan, plugins };
  const pool = new Piscina<number, Batch>({
    filename: new URL('./vary-worker.js', import.meta.url).href,
    minThreads: workers,
    maxThreads: workers,
    workerData,
  });
  let finished = 0;
  try {
    return summariseBatches(
      array,
      plan,
      await Promise.all(
        range(count).map((batch) => pool.run(batch).finally(() => checkpoint(options, 'vary', ++finished / count))),
      ),
    );
  } finally {
    await pool.destroy();
  }
}
