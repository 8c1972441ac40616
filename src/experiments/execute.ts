import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { range } from '../base/arrays.js';
import { checkpoint, type StageControl } from '../base/stage.js';
import type { Job, Task } from './experiment.js';
import type { JobStore } from './job-store.js';
import type { TaskResult } from './worker.js';

export interface ExecuteOptions extends StageControl {
  /** By default one for each core. */
  workers?: number;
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
  const { shard, timeoutSeconds } = options;
  const distinct = [...new Map(jobs.map((job) => [job.key, job])).values()];
  const queue = distinct.filter(
    (job, position) =>
      (!shard || (position + 1) % shard.count === shard.index % shard.count) && store.needs(job, timeoutSeconds),
  );
  const total = queue.length;
  if (total === 0) return 0;
  const workers = Math.min(total, options.workers ?? availableParallelism());
  const pool = new Piscina<Task, TaskResult>({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: workers,
    maxThreads: workers,
  });
  let finished = 0;
  // Each lane hands in one job at a time, so a job's clock starts when it does.
  const lane = async (): Promise<void> => {
    for (let job = queue.shift(); job; job = queue.shift()) {
      checkpoint(options, `${finished} of ${total} jobs`, finished / total);
      const timeout = timeoutSeconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
      const signal = AbortSignal.any([timeout, options.signal].filter((each) => each !== undefined));
      const result = await pool.run(job.work as Task, { signal }).catch((error: Error): TaskResult => {
        options.signal?.throwIfAborted();
        return {
          outcome: timeout?.aborted
            ? { status: 'timeout', reason: `it did not finish in ${timeoutSeconds} s` }
            : { status: 'crashed', reason: error.message },
        };
      });
      store.save(job.key, result, timeoutSeconds);
      finished++;
    }
  };
  try {
    await Promise.all(range(workers).map(lane));
  } finally {
    queue.length = 0;
    await pool.destroy();
  }
  return total;
}
