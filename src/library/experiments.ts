import { z } from 'zod';
import { isSection } from '../device/overrides.js';
import type { Comparison } from '../experiments/comparison.js';
import { compareDesigns, type CompareSettings, gatherSweep, pendingCount } from '../experiments/conduct.js';
import { comparedEntries, type DesignEntry } from '../experiments/design-variants.js';
import { type FlowObject, jobOptionsSchema, MOST_TIMEOUT_SECONDS, readFlow } from '../experiments/flow-file.js';
import { snapshotOf } from '../experiments/jobs/design-snapshot.js';
import { executeJobs, type ExecuteOptions } from '../experiments/jobs/execute.js';
import { JobStore } from '../experiments/jobs/job-store.js';
import { planJobs } from '../experiments/jobs/plan.js';
import { readResults } from '../experiments/results-file.js';
import { idleOptionWarnings } from '../flow/design-files.js';
import type { ReadOptions } from '../flow/verilog/options.js';
import type { Design } from '../logic/design.js';
import { saveComparison } from '../report/comparison-folder.js';
import { writeCsv } from '../report/csv.js';
import { csvRows } from '../report/tables.js';
import {
  checkArgument,
  CONTROL_SCHEMAS,
  countSchema,
  type OptionSchemas,
  overridesSchema,
  pathSchema,
  strictOptions,
  wrongArgument,
} from './arguments.js';
import { asDesign } from './circuits.js';
import { FILE_WARNING_SCHEMAS, type FileWarningOptions, passOnWarnings } from './file-warnings.js';
import { READ_SCHEMAS, targetSourceSchema } from './reading.js';

/** How the jobs of a comparison or sweep are run. */
export interface JobControl extends Omit<ExecuteOptions, 'shard'>, FileWarningOptions {
  /**
   * A folder for the files that the command writes. Finished jobs found there are not run again. Without one, nothing
   * is written.
   */
  out?: string;
}

/** The options of `limen compare`. */
export interface CompareOptions extends CompareSettings, JobControl, ReadOptions {}

/** The options of `limen sweep`. */
export interface SweepOptions extends JobControl, Pick<ExecuteOptions, 'shard'> {
  /** What `$BENCHMARKS` stands for in the flow. */
  benchmarks?: string;
  /** Refuses a flow that makes more. @default 100000 */
  maxJobs?: number;
}

/** Under what a stored comparison is worked out again. */
export interface ResultsOptions {
  baseline?: string;
  nodeNm?: number;
}

const JOB_CONTROL_SCHEMAS: OptionSchemas<JobControl> = {
  ...CONTROL_SCHEMAS,
  ...FILE_WARNING_SCHEMAS,
  out: pathSchema,
  store: z.union([pathSchema, z.literal(false)], { error: "expected a folder's path, or false" }),
  workers: countSchema,
  timeoutSeconds: z.number().positive().max(MOST_TIMEOUT_SECONDS),
};

const RESULTS_SCHEMAS: OptionSchemas<ResultsOptions> = { baseline: z.string(), nodeNm: z.number().positive() };

const COMPARE_SCHEMAS: OptionSchemas<CompareOptions> = {
  ...JOB_CONTROL_SCHEMAS,
  ...RESULTS_SCHEMAS,
  ...READ_SCHEMAS,
  ...jobOptionsSchema.shape,
  architectures: z.array(targetSourceSchema).min(1),
  set: overridesSchema,
  seed: z.int().min(0),
  pipelinedLuts: z.boolean(),
  vectors: z.union([pathSchema, z.array(pathSchema)], { error: "expected a file's path, or one for each design" }),
  vcdScope: z.string(),
  vcdClock: z.string(),
};

const SWEEP_SCHEMAS: OptionSchemas<SweepOptions> = {
  ...JOB_CONTROL_SCHEMAS,
  benchmarks: pathSchema,
  maxJobs: countSchema,
  shard: z
    .strictObject({ index: z.int().min(0), count: countSchema })
    .refine(({ index, count }) => index <= count, 'the index is past the count'),
};

/**
 * Runs each design on each architecture, as `limen compare` does. A design is a file's path, a list of Verilog files,
 * or a design itself. With no designs, `fileLists` gives the one design.
 * @group Experiments
 */
export async function compare(
  designs: readonly (string | readonly string[] | Design)[],
  options?: CompareOptions,
): Promise<Comparison> {
  const checked = strictOptions('compare', COMPARE_SCHEMAS, options);
  const { top, defines, includeFolders, parameters, fileLists, ...others } = checked;
  const { out, onWarning, workers, timeoutSeconds, onProgress, signal, store: stages, ...settings } = others;
  checkArgument('compare', 'designs', z.array(z.unknown()).min(fileLists?.length ? 0 : 1), designs);
  const reading = { top, defines, includeFolders, parameters, fileLists };
  const sources = comparedEntries(
    designs.map((design) => designSource(design, reading)),
    reading,
  );
  const store = new JobStore(out, (warnings) => passOnWarnings(warnings, onWarning));
  const execution = { workers, timeoutSeconds, onProgress, signal, store: stages };
  const comparison = await compareDesigns(sources, settings, store, execution);
  if (out !== undefined) passOnWarnings(await saveComparison(comparison, store, out), onWarning);
  return comparison;
}

/**
 * Runs a flow, as `limen sweep` does: by shipped name, by path, or from its keys. A job that fails is a row with its
 * reason.
 * @group Experiments
 */
export async function sweep(flow: string | FlowObject, options?: SweepOptions): Promise<Comparison> {
  checkArgument(
    'sweep',
    'flow',
    z.union([pathSchema, overridesSchema], { error: "expected a flow's name, path or keys" }),
    flow,
  );
  const { out, onWarning, benchmarks, maxJobs, ...execution } = strictOptions('sweep', SWEEP_SCHEMAS, options);
  const experiment = readFlow(flow, benchmarks);
  const store = new JobStore(out, (warnings) => passOnWarnings(warnings, onWarning));
  const control = { ...execution, timeoutSeconds: execution.timeoutSeconds ?? experiment.timeoutSeconds };
  const plan = await planJobs({ ...experiment, maxJobs }, store, control);
  await executeJobs(plan.jobs, store, control);
  const comparison = gatherSweep(plan, store);
  const isWhole = out !== undefined && pendingCount(comparison) === 0;
  if (isWhole) passOnWarnings(await saveComparison(comparison, store, out), onWarning);
  return comparison;
}

/**
 * Reads a `results.json`, and works its summary out again, as `limen report` does.
 * @group Experiments
 */
export function checkedReadResults(file: string, options?: ResultsOptions): Comparison {
  checkArgument('readResults', 'file', pathSchema, file);
  return readResults(file, strictOptions('readResults', RESULTS_SCHEMAS, options));
}

/**
 * The text of `results.csv`.
 * @group Experiments
 */
export function writeResultsCsv(comparison: Comparison): string {
  return writeCsv(csvRows(asComparison('writeResultsCsv', comparison)));
}

export function asComparison(caller: string, value: unknown): Comparison {
  if (isSection(value) && Array.isArray(value.rows) && Array.isArray(value.summary)) {
    return value as unknown as Comparison;
  }
  throw wrongArgument(caller, 'comparison', 'the result of compare, sweep or readResults', value);
}

function designSource(given: unknown, options: ReadOptions): string[] | DesignEntry {
  if (typeof given === 'string' || Array.isArray(given)) {
    const files = [given].flat() as string[];
    checkArgument('compare', 'designs', z.array(pathSchema).min(1), files);
    return files;
  }
  const design = asDesign('compare', given);
  if (options.fileLists?.length) throw wrongArgument('compare', 'designs', 'paths, to go with "fileLists"', given);
  return { name: design.name, snapshot: snapshotOf(design), warnings: idleOptionWarnings(design.name, options) };
}
