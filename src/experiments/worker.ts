import { InfeasibleError, InputError } from '../base/errors.js';
import { loadPlugins } from '../cells/registry.js';
import { resolveTarget } from '../cells/target.js';
import { unlocated } from '../device/yaml-file.js';
import { serializeBitstream } from '../fabric/bitstream.js';
import { readDesign } from '../flow/read.js';
import { run } from '../flow/run/run.js';
import { vary } from '../flow/vary.js';
import type { ReadResult } from '../formats/netlists/design-builder.js';
import type { Failure, Outcome } from './comparison.js';
import { designFrom } from './design-snapshot.js';
import type { DesignSource, Task } from './experiment.js';

export interface TaskResult {
  outcome: Outcome;
  bitstream?: Uint8Array;
}

/** Runs one job of an experiment, as a rule in a worker thread. */
export default async function runTask(task: Task): Promise<TaskResult> {
  try {
    await loadPlugins(task.plugins);
    const target = resolveTarget(unlocated(task.architecture), unlocated(task.device));
    const read = await loadDesign(task);
    const { report, warnings, routed } = await run(read.design, target, task.options);
    const { vary: sampling, seed } = task.options;
    const isSampled = sampling && routed && target.cell.variation !== undefined;
    const sampled = isSampled ? await vary(routed.array, { ...sampling, seed, workers: 1 }) : undefined;
    return {
      outcome: { status: 'done', ...report, variation: sampled?.report, warnings: [...read.warnings, ...warnings] },
      bitstream: routed && serializeBitstream(routed.bitstream),
    };
  } catch (error) {
    return { outcome: { status: statusOf(error), reason: (error as Error).message } };
  }
}

async function loadDesign(source: DesignSource): Promise<ReadResult> {
  if ('snapshot' in source) return { design: designFrom(source.snapshot), warnings: [] };
  return readDesign(source.files, source);
}

function statusOf(error: unknown): Failure['status'] {
  if (error instanceof InputError) return 'bad-input';
  return error instanceof InfeasibleError ? 'infeasible' : 'crashed';
}
