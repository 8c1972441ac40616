import type { Piscina } from 'piscina';
import { range } from '../base/arrays.js';
import { checkpoint, type StageControl } from '../base/stage.js';
import { coreCount, withWorkers } from '../flow/worker-pool.js';
import { type Job, needsThisThread, type Task } from './experiment.js';
import type { JobStore } from './job-store.js';
import type { TaskResult } from './worker.js';

export interface ExecuteOptions extends StageControl {
  /** How many jobs run at a time. By default one for each core. */
  workers?: number;
  /** The longest that one job may take. */
  timeoutSeconds?: number;
  /** Take only every `count`th job. Indices may count from 0 or from 1. */
  shard?: { index: number; count: number };
}

/** Runs the jobs that the store lacks, and returns how many that was. */
export async function executeJobs(
  jobs: readonly Job[],
  store: JobStore,
  options: ExecuteOptions = {},
): Promise<number> {
  const { timeoutSeconds } = options;
  const due = jobsOfShard(jobs, options.shard).filter((job) => store.needs(job, timeoutSeconds));
  let finished = 0;
  const drain = async (queue: Job[], runJob: (task: Task) => Promise<TaskResult>): Promise<void> => {
    while (queue.length > 0) {
      checkpoint(options, `${finished} of ${due.length} jobs`, finished / due.length);
      const { key, work } = queue.shift() as Job;
      store.save(key, await runJob(work as Task), timeoutSeconds);
      finished++;
    }
  };

  const queue = due.filter((job) => !needsThisThread(job));
  const workers = Math.min(queue.length, options.workers ?? coreCount());
  if (workers > 0) {
    await withWorkers<Task, TaskResult, void>(new URL('./worker.js', import.meta.url), { workers }, async (pool) => {
      try {
        // Each lane hands in one job at a time, so a job's clock starts when it does.
        await Promise.all(range(workers).map(() => drain(queue, (task) => runInPool(pool, task, options))));
      } finally {
        queue.length = 0;
      }
    });
  }
  await drain(due.filter(needsThisThread), async (task) => (await import('./worker.js')).default(task));
  return due.length;
}

function jobsOfShard(jobs: readonly Job[], shard: ExecuteOptions['shard']): Job[] {
  const distinct = [...new Map(jobs.map((job) => [job.key, job])).values()];
  if (!shard) return distinct;
  return distinct.filter((_, position) => (position + 1) % shard.count === shard.index % shard.count);
}

async function runInPool(pool: Piscina<Task, TaskResult>, task: Task, options: ExecuteOptions): Promise<TaskResult> {
  const { timeoutSeconds } = options;
  const timeout = timeoutSeconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
  const signal = AbortSignal.any([timeout, options.signal].filter((each) => each !== undefined));
  try {
    return await pool.run(task, { signal });
  } catch (error) {
    options.signal?.throwIfAborted();
    if (timeout?.aborted) return { outcome: { status: 'timeout', reason: `it did not finish in ${timeoutSeconds} s` } };
    return { outcome: { status: 'crashed', reason: (error as Error).message } };
  }
}
