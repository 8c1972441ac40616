import { InfeasibleError, InputError } from '../../base/errors.js';
import { resolveTarget } from '../../cells/target.js';
import { unlocated } from '../../device/yaml-file.js';
import { serializeBitstream } from '../../fabric/bitstream.js';
import { canVary } from '../../fabric/chip.js';
import { run, type RunContext } from '../../flow/run/run.js';
import { type CpuSeconds, Stopwatch } from '../../flow/run/stopwatch.js';
import { StageBusy, type StoreSettings } from '../../flow/stages/stage-store.js';
import type { Failure, Outcome } from '../comparison.js';
import { designFrom } from './design-snapshot.js';
import type { PluginSet, Task } from './job.js';
import { openStages } from './open-stages.js';
import { makeStoppable } from './stoppable-worker.js';

export interface TaskResult {
  outcome: Outcome;
  bitstream?: Uint8Array;
}

/** One try at a job. */
export interface JobAttempt {
  task: Task;
  /** Absent if no stage is to be reused. */
  stages?: Pick<StoreSettings, 'folder' | 'lease'>;
  /** By the earlier tries. */
  spent?: CpuSeconds;
}

/** A job's result, or the key of the stage for which it must wait. The warnings are of the store, and not the job. */
export type Answer = (TaskResult | { waitsFor: string; spent: CpuSeconds }) & { storeWarnings?: string[] };

/** Runs one job in a worker thread. What this throws counts as a crash, and so is tried again by the next run. */
export default async function runInWorker({ task, stages: settings, spent }: JobAttempt): Promise<Answer> {
  makeStoppable();
  await loadPlannedPlugins(task.plugins);
  const storeWarnings: string[] = [];
  const onWarning = (warning: string): void => void storeWarnings.push(warning);
  const stages = settings && (await openStages(task.device, { ...settings, onWarning }));
  const clock = new Stopwatch(spent);
  try {
    return { ...(await runTask(task, { stages, clock })), storeWarnings };
  } catch (error) {
    if (!(error instanceof StageBusy)) throw error;
    return { waitsFor: error.key, spent: clock.totals(), storeWarnings };
  }
}

async function loadPlannedPlugins({ files, digest }: PluginSet): Promise<void> {
  if (files.length === 0) return;
  const { default: loadAndDigestPlugins } = await import('./plugin-digest.js');
  if ((await loadAndDigestPlugins(files)) !== digest) {
    throw new Error('a plug-in, or a file that it imports, has changed since the jobs were planned');
  }
}

export async function runTask(task: Task, context: RunContext = {}): Promise<TaskResult> {
  try {
    const target = resolveTarget(unlocated(task.architecture), unlocated(task.device));
    const design = designFrom(task.snapshot);
    const { report, warnings, routed } = await run(design, target, task.options, {
      ...context,
      workload: task.workload,
    });
    const { vary: sampling, seed } = task.options;
    const isSampled = sampling && routed && canVary(target);
    const sampled = isSampled
      ? await (await import('../../flow/vary.js')).vary(routed.array, { ...sampling, seed, workers: 1 })
      : undefined;
    return {
      outcome: { status: 'done', ...report, variation: sampled?.report, warnings },
      bitstream: routed && serializeBitstream(routed.bitstream),
    };
  } catch (error) {
    if (error instanceof StageBusy) throw error;
    return { outcome: { status: statusOf(error), reason: (error as Error).message } };
  }
}

function statusOf(error: unknown): Failure['status'] {
  if (error instanceof InputError) return 'bad-input';
  return error instanceof InfeasibleError ? 'infeasible' : 'crashed';
}
