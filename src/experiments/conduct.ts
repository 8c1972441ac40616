import { InputError } from '../base/errors.js';
import type { TargetSource } from '../cells/target.js';
import { locateSetting, type Overrides } from '../device/overrides.js';
import { checkRandomInputs } from '../flow/workload.js';
import type { VcdOptions } from '../formats/workload/workload.js';
import { compareRows, type Comparison, type Failure, type Outcome } from './comparison.js';
import { executeJobs, type ExecuteOptions } from './jobs/execute.js';
import type { Experiment, JobOptions } from './experiment.js';
import type { JobStore } from './jobs/job-store.js';
import { type Plan, planJobs } from './jobs/plan.js';

/** What `compare` makes an experiment from. */
export interface CompareSettings extends JobOptions, VcdOptions {
  /** A table of vectors or a VCD, under which energy is measured: one for all the designs, or one for each. */
  vectors?: string | readonly string[];
  /** By default `lut4`, `fptla`, `ple3` and `rtlg`. */
  architectures?: readonly TargetSource[];
  /** Overrides for every architecture. */
  set?: Overrides;
  /** @default 1 */
  seed?: number;
  /** The name of the architecture that the others are divided by. By default a LUT array, or else the first. */
  baseline?: string;
  /** Scales the CMOS devices to this process node. */
  nodeNm?: number;
  /** Whether each LUT architecture gets a twin that is pipelined for the least energy-delay product. @default true */
  pipelinedLuts?: boolean;
}

export const DEFAULT_ARCHITECTURES = ['lut4', 'fptla', 'ple3', 'rtlg'];

/** Runs each design on each architecture. Bad input in any job is an error; other failures are rows. */
export async function compareDesigns(
  designs: Experiment['designs'],
  given: CompareSettings,
  store: JobStore,
  execution: ExecuteOptions,
): Promise<Comparison> {
  const {
    architectures = DEFAULT_ARCHITECTURES,
    set = {},
    seed = 1,
    baseline,
    nodeNm,
    pipelinedLuts = true,
    vectors = [],
    vcdScope,
    vcdClock,
    ...options
  } = given;
  const files = vectorFiles([vectors].flat(), designs.length, options);
  const experiment: Experiment = {
    title: `Comparison of ${designs.map(({ name }) => name).join(', ')}`,
    designs: designs.map((design, index) => ({ ...design, inputs: { vectors: files[index], vcdScope, vcdClock } })),
    architectures: architectures.map((arch) => ({ arch, set })),
    parameters: {},
    seeds: [seed],
    options: { ...options, bothGoals: options.bothGoals ?? true },
    pipelinedLuts,
    baseline,
    nodeNm,
    locateOverride: locateSetting,
  };
  const { jobs, settings } = await planJobs(experiment, store, execution);
  refuseBadInput(jobs.map(({ work }) => work).filter((work) => 'status' in work));
  await executeJobs(jobs, store, execution);
  const rows = jobs.map((job) => store.rowOf(job));
  refuseBadInput(rows);
  return compareRows(rows, settings);
}

/** A file for each design, or none at all. */
function vectorFiles(files: readonly string[], designCount: number, { activity }: JobOptions): readonly string[] {
  if (files.length === 0) return files;
  checkRandomInputs({ vectors: files[0], activity });
  if (files.length === designCount) return files;
  if (files.length === 1) return new Array<string>(designCount).fill(files[0]);
  throw new InputError(`--vectors names ${files.length} files; give one in all, or one for each design`);
}

function refuseBadInput(outcomes: readonly Outcome[]): void {
  for (const outcome of outcomes) {
    if (outcome.status === 'bad-input') throw new InputError(outcome.reason);
  }
}

/** The results of a sweep, as far as its jobs have finished. `lost` says, by key, why some never will. */
export function gatherSweep(
  { jobs, settings }: Plan,
  store: JobStore,
  lost?: ReadonlyMap<string, Failure>,
): Comparison {
  // Times differ from run to run; without them, equal sweeps give equal files.
  const rows = jobs.map((job) => ({
    ...store.rowOf({ ...job, work: lost?.get(job.key) ?? job.work }),
    cpuSeconds: undefined,
  }));
  return compareRows(rows, settings);
}

export function pendingCount({ rows }: Comparison): number {
  return rows.filter(({ status }) => status === 'pending').length;
}
