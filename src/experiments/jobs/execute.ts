import type { Piscina } from 'piscina';
import { range } from '../../base/arrays.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { coreCount, withWorkers } from '../../flow/worker-pool.js';
import type { Failure } from '../comparison.js';
import type { JobStore } from './job-store.js';
import { type Job, needsThisThread, type Task } from './job.js';
import type { TaskResult } from './worker.js';

export interface JobLimits extends StageControl {
  /** The longest that one job may take, and the reading of one design. */
  timeoutSeconds?: number;
}

export interface ExecuteOptions extends JobLimits {
  /** How many jobs run at a time. By default one for each core. */
  workers?: number;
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
        const runJob = async (task: Task): Promise<TaskResult> => {
          const result = await runInPool(pool, task, options);
          return 'outcome' in result ? result : { outcome: result };
        };
        // Each lane hands in one job at a time, so a job's clock starts when it does.
        await Promise.all(range(workers).map(() => drain(queue, runJob)));
      } finally {
        queue.length = 0;
      }
    });
  }
  await drain(due.filter(needsThisThread), async (task) => (await import('./worker.js')).runTask(task));
  return due.length;
}

export function jobsOfShard(jobs: readonly Job[], shard?: ExecuteOptions['shard']): Job[] {
  const distinct = [...new Map(jobs.map((job) => [job.key, job])).values()];
  if (!shard) return distinct;
  return distinct.filter((_, position) => (position + 1) % shard.count === shard.index % shard.count);
}

export async function runInPool<Work, Result>(
  pool: Piscina<Work, Result>,
  task: Work,
  options: JobLimits,
): Promise<Result | Failure> {
  const { timeoutSeconds } = options;
  const timeout = timeoutSeconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
  const signal = AbortSignal.any([timeout, options.signal].filter((each) => each !== undefined));
  try {
    return await pool.run(task, { signal });
  } catch (error) {
    options.signal?.throwIfAborted();
    if (timeout?.aborted) return { status: 'timeout', reason: `it did not finish in ${timeoutSeconds} s` };
    return { status: 'crashed', reason: (error as Error).message };
  }
}
