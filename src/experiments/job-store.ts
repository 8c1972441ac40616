import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { type Comparison, compareRows, type JobRow, type Outcome } from './comparison.js';
import { METRICS } from './metrics.js';
import { checkNesting, formatVersion, validate } from '../device/yaml-file.js';
import { readText, writeFiles } from '../formats/files.js';
import { InputError } from '../base/errors.js';
import { changedLimits, type LimitSettings } from '../base/limits.js';
import type { Job } from './experiment.js';
import type { TaskResult } from './worker.js';

interface StoredJob {
  format: 1;
  outcome: Outcome;
  /** The limit under which it ran. */
  timeoutSeconds?: number;
  limits?: LimitSettings;
}

/**
 * One file for each finished job, named by its key. Each appears whole or not at all, so any number of processes may
 * share the folder.
 */
export class JobStore {
  constructor(private readonly folder: string) {}

  bitstreamFile(key: string): string {
    return join(this.folder, 'jobs', `${key}.bit`);
  }

  /** Nothing if the job has not finished, or its file is damaged. */
  load(key: string): StoredJob | undefined {
    const file = join(this.folder, 'jobs', `${key}.json`);
    try {
      const stored = existsSync(file) ? (JSON.parse(readText(file)) as StoredJob) : undefined;
      return stored?.format === 1 && outcomeSchema.safeParse(stored.outcome).success ? stored : undefined;
    } catch {
      return undefined;
    }
  }

  save(key: string, { outcome, bitstream }: TaskResult, timeoutSeconds?: number): void {
    const record = JSON.stringify({ format: 1, outcome, timeoutSeconds, limits: changedLimits() } satisfies StoredJob);
    writeFiles([
      ...(bitstream ? [[this.bitstreamFile(key), bitstream] as const] : []),
      [join(this.folder, 'jobs', `${key}.json`), record],
    ]);
  }

  /**
   * A crash may have been the machine's fault, and a time-out is worth another try with longer, as is a refusal under
   * other limits.
   */
  needs({ key, work }: Job, timeoutSeconds = Infinity): boolean {
    const stored = 'status' in work ? undefined : this.load(key);
    if (!stored) return !('status' in work);
    if (stored.outcome.status === 'bad-input') return !isDeepStrictEqual(stored.limits ?? {}, changedLimits());
    return (
      stored.outcome.status === 'crashed' ||
      (stored.outcome.status === 'timeout' && timeoutSeconds > (stored.timeoutSeconds ?? 0))
    );
  }

  rowOf({ key, label, work }: Job): JobRow {
    const outcome =
      'status' in work
        ? work
        : (this.load(key)?.outcome ?? { status: 'pending', reason: 'no shard has finished this job' });
    return { ...outcome, ...label, job: key };
  }
}

const parts = z.record(z.string(), z.number());
const interval = z.tuple([z.number(), z.number()]);
const figure = z.number().optional();
const outcomeSchema = z.discriminatedUnion('status', [
  z.looseObject({ status: z.enum(['bad-input', 'infeasible', 'timeout', 'crashed', 'pending']), reason: z.string() }),
  z.looseObject({
    status: z.literal('done'),
    process: z.string(),
    warnings: z.array(z.string()),
    cells: z.object({ total: z.number(), buffers: z.number() }).catchall(z.number()),
    pipeline: z.object({ latency: z.number(), interval: z.number() }).catchall(z.number()),
    array: z.looseObject({ channelWidth: figure, memoryBits: figure }).optional(),
    nodeNm: figure,
    periodPs: figure,
    areaUm2: figure,
    energyFj: figure,
    leakageNw: figure,
    verified: z.string().optional(),
    variation: z
      .looseObject({
        cellYield: z.number(),
        circuitYield: z.number(),
        intervals: z.looseObject({ cellYield: interval, circuitYield: interval }),
      })
      .optional(),
    breakdown: z.object({ areaUm2: parts, energyFj: parts }).optional(),
    assumed: z
      .record(
        z.enum(['periodPs', 'areaUm2', 'energyFj', 'leakageNw']),
        z.object({ share: z.number(), range: interval }),
      )
      .optional(),
  }),
]);
const labelSchema = z.looseObject({
  design: z.string(),
  arch: z.string(),
  configuration: z.string(),
  parameters: z.record(z.string(), z.unknown()),
  seed: z.number(),
  job: z.string().regex(/^[0-9a-f]+$/),
});
const resultsSchema = z.object({
  format: formatVersion,
  title: z.string(),
  baseline: z.string(),
  objectives: z.array(z.enum(METRICS)),
  nodeNm: z.number().optional(),
  rows: z.array(labelSchema.and(outcomeSchema)),
});

/** Reads a `results.json`, and works its summary out again, under another baseline or node if one is given. */
export function readResults(file: string, changes: { baseline?: string; nodeNm?: number } = {}): Comparison {
  let data: unknown;
  try {
    data = JSON.parse(readText(file));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`this is not JSON: ${(error as Error).message}`, { file });
  }
  checkNesting(data, file);
  const { rows, title, objectives, ...stored } = validate(resultsSchema, { data, locate: () => ({ file }) });
  const baseline = changes.baseline ?? stored.baseline;
  if (!rows.some(({ configuration }) => configuration === baseline)) {
    throw new InputError(`no row has the configuration "${baseline}"`, { file });
  }
  return compareRows(rows as unknown as JobRow[], {
    title,
    baseline,
    objectives,
    nodeNm: changes.nodeNm ?? stored.nodeNm,
  });
}
