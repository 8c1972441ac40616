import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { changedLimits, type LimitSettings } from '../../base/limits.js';
import { readSealed } from '../../formats/saving/folder-record.js';
import { makeSubfolder } from '../../formats/write-files.js';
import type { Failure, JobRow, Outcome } from '../comparison.js';
import { outcomeSchema } from '../results-file.js';
import type { Reading } from './design-reading.js';
import { writeJobFiles, writeSealed } from './job-files.js';
import { type Job, needsThisThread } from './job.js';
import type { TaskResult } from './worker.js';

interface StoredJob {
  format: 1;
  outcome: Outcome;
  /** The limit under which it ran. */
  timeoutSeconds?: number;
  limits?: LimitSettings;
}

const PENDING: Failure = { status: 'pending', reason: 'no shard has finished this job' };

/**
 * One file for each finished job, named by its key. Each appears whole or not at all, so any number of processes may
 * share the folder. Without a folder, the jobs are kept in memory.
 */
export class JobStore {
  private readonly inMemory = new Map<string, string>();
  private readonly warned = new Set<string>();

  /** `onWarnings` hears of backups as they are made, since the work may yet fail or be interrupted. */
  constructor(
    private readonly folder?: string,
    private readonly onWarnings: (warnings: readonly string[]) => void = () => {},
  ) {}

  /** Where the jobs share their stages, unless they are given another place. */
  get stageFolder(): string | undefined {
    return this.folder === undefined ? undefined : join(this.folder, 'stages');
  }

  /** For what every worker may find out for itself. */
  warnOnce(warnings: readonly string[]): void {
    const fresh = warnings.filter((warning) => !this.warned.has(warning));
    for (const warning of fresh) this.warned.add(warning);
    if (fresh.length > 0) this.onWarnings(fresh);
  }

  /** Nothing if the job left no bitstream in a file. */
  bitstreamFile(key: string): string | undefined {
    const file = this.pathOf(key, 'bit');
    return this.folder !== undefined && existsSync(file) ? file : undefined;
  }

  /** Nothing if the job has not finished, or its file is damaged. */
  load(key: string): StoredJob | undefined {
    try {
      const text = this.folder === undefined ? this.inMemory.get(key) : readFileSync(this.pathOf(key, 'json'), 'utf8');
      const stored = JSON.parse(text ?? '') as StoredJob;
      return stored.format === 1 && outcomeSchema.safeParse(stored.outcome).success ? stored : undefined;
    } catch {
      return undefined;
    }
  }

  save(key: string, { outcome, bitstream }: TaskResult, timeoutSeconds?: number): void {
    const stored: StoredJob = { format: 1, outcome, timeoutSeconds, limits: changedLimits() };
    if (this.folder === undefined) {
      this.inMemory.set(key, JSON.stringify(stored));
      return;
    }
    this.onWarnings(makeSubfolder(this.folder, 'jobs'));
    this.onWarnings(writeJobFiles(this.pathOf(key, 'json'), stored, this.pathOf(key, 'bit'), bitstream));
  }

  /**
   * A crash may have been the machine's fault, and a time-out is worth another try with longer, as is a refusal under
   * other limits.
   */
  needs(job: Job, timeoutSeconds = Infinity): boolean {
    if ('status' in job.work) return false;
    const stored = this.load(job.key);
    if (!stored || needsThisThread(job)) return true;
    switch (stored.outcome.status) {
      case 'bad-input':
        return !isDeepStrictEqual(stored.limits ?? {}, changedLimits());
      case 'timeout':
        return timeoutSeconds > (stored.timeoutSeconds ?? 0);
      default:
        return stored.outcome.status === 'crashed';
    }
  }

  rowOf({ key, label, work, warnings }: Job): JobRow {
    const outcome = 'status' in work ? work : (this.load(key)?.outcome ?? PENDING);
    const row = { ...outcome, ...label, job: key };
    return row.status === 'done' ? { ...row, warnings: [...warnings, ...row.warnings] } : row;
  }

  /** A design as it was last read. Nothing if there is none, or its file is damaged. */
  loadReading(key: string): Reading | undefined {
    if (this.folder === undefined) return undefined;
    return readSealed(this.pathOf(key, 'design'))?.reading as Reading | undefined;
  }

  saveReading(key: string, reading: Reading): void {
    if (this.folder === undefined) return;
    this.onWarnings(makeSubfolder(this.folder, 'jobs'));
    this.onWarnings(writeSealed(this.pathOf(key, 'design'), { reading }));
  }

  private pathOf(key: string, extension: string): string {
    return join(this.folder ?? '', 'jobs', `${key}.${extension}`);
  }
}
