import type { Outcome } from './comparison.js';
import { loadPlugins } from '../cells/registry.js';
import { resolveTarget } from '../cells/target.js';
import { serializeBitstream } from '../fabric/bitstream.js';
import { InfeasibleError, InputError } from '../base/errors.js';
import type { Task } from './experiment.js';
import { readDesign } from '../flow/read.js';
import { run } from '../flow/run/run.js';
import { vary } from '../flow/vary.js';

export interface TaskResult {
  outcome: Outcome;
  bitstream?: Uint8Array;
}

/** Runs one job of an experiment, in a worker thread. */
export default async function runTask(task: Task): Promise<TaskResult> {
  try {
    await loadPlugins(task.plugins);
    const target = resolveTarget(
      { data: task.architecture, locate: () => ({}) },
      { data: task.device, locate: () => ({}) },
    );
    const read = await readDesign(task.files, task);
    const { report, warnings, routed } = await run(read.design, target, task.options);
    const { vary: sampling, seed } = task.options;
    const variation =
      sampling && routed && target.cell.variation
        ? (await vary(routed.array, { ...sampling, seed, workers: 1 })).report
        : undefined;
    return {
      outcome: { status: 'done', ...report, variation, warnings: [...read.warnings, ...warnings] },
      bitstream: routed && serializeBitstream(routed.bitstream),
    };
  } catch (error) {
    const status =
      error instanceof InputError ? 'bad-input' : error instanceof InfeasibleError ? 'infeasible' : 'crashed';
    return { outcome: { status, reason: (error as Error).message } };
  }
}
