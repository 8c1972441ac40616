import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { range } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { isFile, readBytes } from '../formats/files.js';
import { makeSubfolder, writeFiles } from '../formats/write-files.js';
import type { Failure } from './comparison.js';
import { jobsOfShard } from './jobs/execute.js';
import { codeDigest } from './jobs/job-key.js';
import type { JobStore } from './jobs/job-store.js';
import type { Job } from './jobs/job.js';
import type { Plan } from './jobs/plan.js';
import { runOnSlurm, slurmFolder } from './slurm.js';

/**
 * What the tasks are handed. They read no flow, design or architecture, so neither an edit nor their folder matters.
 */
type Submission = Pick<Plan, 'jobs' | 'code'>;

export interface SlurmOptions {
  folder: string;
  /** The most tasks. */
  shards: number;
  timeoutSeconds?: number;
  onWarning: (warning: string) => void;
  sbatchOptions: readonly string[];
  /** The command of a task, given the file that `readSubmission` is to read. */
  commandFor: (submission: string) => string[];
}

export interface SlurmResult {
  /** How many jobs the tasks ran. */
  ran: number;
  /** By key, why jobs have no result. */
  lost: Map<string, Failure>;
  /** Whether sbatch or any task failed. */
  hasFailed: boolean;
  notes: string[];
}

const QUOTED_LOG_LINES = 2;
const MOST_QUOTED_CHARACTERS = 300;

/** Runs the jobs that the store lacks as a job array, and says what became of them. */
export async function sweepOnSlurm(plan: Plan, store: JobStore, options: SlurmOptions): Promise<SlurmResult> {
  const { folder, timeoutSeconds, sbatchOptions, onWarning } = options;
  const jobs = jobsOfShard(plan.jobs).filter((job) => store.needs(job, timeoutSeconds));
  const lost = new Map<string, Failure>();
  if (jobs.length === 0) return { ran: 0, lost, hasFailed: false, notes: [] };

  const count = Math.min(options.shards, jobs.length);
  const file = join(slurmFolder(folder), `${randomUUID()}.jobs`);
  for (const warning of makeSubfolder(folder, 'slurm')) onWarning(warning);
  // Unlike JSON, this writes a design once, however many jobs share it.
  writeFiles([[file, serialize({ jobs, code: plan.code } satisfies Submission)]]);
  const { id, failure, complaint } = await runOnSlurm(
    options.commandFor(file),
    folder,
    count,
    sbatchOptions,
    onWarning,
  );

  const logOf = (task: number | string): string => join(folder, 'slurm', `${id ?? '*'}_${task}.log`);
  if (failure || complaint) onWarning([failure ?? 'sbatch says', complaint].filter(Boolean).join(': '));
  for (const index of range(count).map((position) => position + 1)) {
    const left = jobsOfShard(jobs, { index, count }).filter((job) => isUnfinished(job, store, timeoutSeconds));
    if (left.length === 0) continue;
    const reason = `Slurm task ${index} ended early; ${describeLog(logOf(index))}`;
    for (const { key } of left) lost.set(key, { status: 'crashed', reason });
    onWarning(reason);
  }
  const hasFailed = failure !== undefined || lost.size > 0;
  // If sbatch only lost touch with the array, some tasks have yet to read their jobs.
  if (!hasFailed) rmSync(file, { force: true });
  const notes = [`The logs of Slurm's tasks are ${logOf(count > 1 ? '*' : 1)}`];
  return { ran: jobs.length - lost.size, lost, hasFailed, notes };
}

/** A job that crashed is needed again too, but its row already has a reason. */
function isUnfinished(job: Job, store: JobStore, timeoutSeconds?: number): boolean {
  return store.needs(job, timeoutSeconds) && store.load(job.key)?.outcome.status !== 'crashed';
}

function describeLog(file: string): string {
  if (!isFile(file)) return `it left no log at ${file}`;
  const lines = readBytes(file).toString().split('\n');
  const ending = lines.filter((line) => line.trim() !== '').slice(-QUOTED_LOG_LINES);
  if (ending.length === 0) return `its log, ${file}, is empty`;
  return `its log, ${file}, ends: ${ending.join(' ').slice(-MOST_QUOTED_CHARACTERS)}`;
}

/** The jobs that `sweepOnSlurm` handed to its tasks. */
export function readSubmission(file: string): Job[] {
  const bytes = readBytes(file);
  let submission: Submission;
  try {
    submission = deserialize(bytes) as Submission;
  } catch {
    throw new InputError('these are not the jobs of a sweep', { file });
  }
  if (submission.code !== codeDigest()) throw new InputError('Limen has changed since the jobs were submitted');
  return submission.jobs;
}
