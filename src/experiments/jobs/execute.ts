import type { Piscina } from 'piscina';
import { entryUrl } from '../../base/own-files.js';
import { range } from '../../base/arrays.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { isClaimed, withLease } from '../../flow/stages/claims.js';
import { coreCount, withWorkers } from '../../flow/worker-pool.js';
import type { Failure } from '../comparison.js';
import { JobQueue } from './job-queue.js';
import type { JobStore } from './job-store.js';
import { type Job, needsThisThread, type Task } from './job.js';
import type { Answer, JobAttempt, TaskResult } from './worker.js';

export interface JobLimits extends StageControl {
  /** The longest that one job may take, and the reading of one design. */
  timeoutSeconds?: number;
}

export interface ExecuteOptions extends JobLimits {
  /** How many jobs run at a time. By default one for each core. */
  workers?: number;
  /** Take only every `count`th job. Indices may count from 0 or from 1. */
  shard?: { index: number; count: number };
  /**
   * The folder in which jobs share their mappings, placements and routings. By default `stages` in the output folder.
   * With `false`, every job does all its work itself.
   */
  store?: string | false;
}

/** A job that is due, with the time of its tries so far. */
type Due = Job & Pick<JobAttempt, 'spent'>;

/** Runs the jobs that the store lacks, and returns how many that was. */
export async function executeJobs(
  jobs: readonly Job[],
  store: JobStore,
  options: ExecuteOptions = {},
): Promise<number> {
  const { timeoutSeconds } = options;
  const due = jobsOfShard(jobs, options.shard).filter((job) => store.needs(job, timeoutSeconds));
  let finished = 0;
  const showProgress = (): void => checkpoint(options, `${finished} of ${due.length} jobs`, finished / due.length);
  const finish = ({ key }: Job, result: TaskResult): void => {
    store.save(key, result, timeoutSeconds);
    finished++;
  };

  const forWorkers = due.filter((job) => !needsThisThread(job));
  const workers = Math.min(forWorkers.length, options.workers ?? coreCount());
  const folder = options.store === false ? undefined : (options.store ?? store.stageFolder);
  const queue = new JobQueue<Due>(forWorkers, workers, (key) => folder !== undefined && isClaimed(folder, key));
  // Each lane hands in one job at a time, so a job's clock starts when it does, and never runs while it waits.
  const drain = async (pool: Piscina<JobAttempt, Answer>, lane: number): Promise<void> => {
    for (let job = await queue.take(lane, options.signal); job; job = await queue.take(lane, options.signal)) {
      showProgress();
      const answer = await tryJob(pool, job, folder, options);
      store.warnOnce(answer.storeWarnings ?? []);
      if ('waitsFor' in answer) queue.setAside({ ...job, spent: answer.spent }, answer.waitsFor);
      else finish(job, answer);
    }
  };
  if (workers > 0) {
    await withWorkers<JobAttempt, Answer, void>(entryUrl('experiments/jobs/worker'), { workers }, async (pool) => {
      try {
        await Promise.all(range(workers).map((lane) => drain(pool, lane)));
      } finally {
        queue.clear();
      }
    });
  }
  for (const job of due.filter(needsThisThread)) {
    showProgress();
    finish(job, await (await import('./worker.js')).runTask(job.work as Task));
  }
  return due.length;
}

/** The lease ends with the try, however that ends, and so frees whatever the worker had claimed. */
async function tryJob(
  pool: Piscina<JobAttempt, Answer>,
  { work, spent }: Due,
  folder: string | undefined,
  options: ExecuteOptions,
): Promise<Answer> {
  const assign = async (lease?: string): Promise<Answer> => {
    const stages = options.store === false ? undefined : { folder, lease };
    const answer = await runInPool(pool, { task: work as Task, stages, spent }, options);
    return 'status' in answer ? { outcome: answer } : answer;
  };
  return folder === undefined ? assign() : withLease(folder, assign);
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
