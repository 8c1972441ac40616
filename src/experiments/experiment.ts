import { combinations } from '../base/arrays.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { suggestion, UniqueNames } from '../base/names.js';
import { plugins, workersKnow } from '../cells/registry.js';
import { loadTarget, type Target, type TargetSource } from '../cells/target.js';
import type { Conditions } from '../cells/variation.js';
import type { Architecture } from '../device/architecture.js';
import type { Device } from '../device/device.js';
import { describeOverrides, type OverrideLocator, type Overrides } from '../device/overrides.js';
import type { RunOptions } from '../flow/run/options.js';
import type { ComparisonSettings, Failure, JobLabel } from './comparison.js';
import type { DesignSnapshot } from './design-snapshot.js';
import { codeDigest, designDigest, jobKey } from './job-key.js';
import type { Metric } from './metrics.js';

export type JobOptions = Pick<
  RunOptions,
  'effort' | 'size' | 'channelWidth' | 'optimize' | 'stopAfter' | 'activity' | 'maxCells'
> & {
  /** Also samples this many chips of every array that has a model of variation. */
  vary?: Partial<Conditions> & { trials: number; importance?: boolean };
};

/** A design's files, or a design that is in no file. */
export type DesignSource = { files: string[]; top?: string } | { snapshot: DesignSnapshot };

/** Designs x architectures x parameter values x seeds. */
export interface Experiment {
  title: string;
  designs: ({ name: string } & DesignSource)[];
  architectures: { arch: TargetSource; set: Overrides }[];
  parameters: Record<string, unknown[]>;
  seeds: number[];
  options: JobOptions;
  /**
   * Adds, for each architecture whose registers are optional, as those of LUTs are, a twin that is pipelined for the
   * least energy-delay product.
   */
  pipelinedLuts: boolean;
  /** A configuration's name. By default the first of LUTs, or else the first. */
  baseline?: string;
  objectives?: Metric[];
  nodeNm?: number;
  timeoutSeconds?: number;
  maxJobs?: number;
  locateOverride: OverrideLocator;
  baselineLocation?: SourceLocation;
}

/**
 * All that a worker needs. `architecture` and `device` are as loaded, so that no later edit of their files can reach a
 * job.
 */
export type Task = DesignSource & {
  architecture: Architecture;
  device: Device;
  options: JobOptions & { seed: number };
  plugins: string[];
};

/** A job whose architecture is refused has a failure in place of a task. */
export interface Job {
  label: JobLabel;
  /** A hash of everything that determines the result. */
  key: string;
  work: Task | Failure;
}

/**
 * Whether the job's cell family was registered by the program, so that no worker knows it and no key covers its code.
 */
export function needsThisThread({ work }: Job): boolean {
  return 'device' in work && !workersKnow(work.device.family);
}

export interface Plan {
  jobs: Job[];
  settings: ComparisonSettings;
}

const DEFAULT_OBJECTIVES: Metric[] = ['areaUm2', 'energyFj', 'throughputMhz'];

export function planJobs(experiment: Experiment): Plan {
  const { title, designs, seeds, options, nodeNm } = experiment;
  const factors = [designs, experiment.architectures, seeds, ...Object.values(experiment.parameters)];
  const count = factors.reduce((product, values) => product * values.length, 1);
  checkLimit('jobs', count, `this makes ${count} jobs`, undefined, experiment.maxJobs);
  const configurations = configurationsOf(experiment);
  const baseline = baselineOf(experiment, configurations);

  const code = codeDigest();
  const designNames = new UniqueNames().claimAll(designs.map(({ name }) => name));
  const jobs = designs.flatMap((source, index) => {
    const design = designDigest(source);
    return configurations.flatMap(({ name, arch, parameters, hardware }) =>
      seeds.map((seed): Job => ({
        label: { design: designNames[index], arch, configuration: name, parameters, seed },
        key: jobKey({ code, design, hardware, options, seed }),
        work: 'device' in hardware ? { ...source, ...hardware, options: { ...options, seed }, plugins } : hardware,
      })),
    );
  });
  const objectives = experiment.objectives ?? (options.stopAfter ? ['cells'] : DEFAULT_OBJECTIVES);
  return { jobs, settings: { title, baseline, objectives, nodeNm } };
}

interface Configuration {
  name: string;
  arch: string;
  parameters: Record<string, unknown>;
  hardware: Pick<Task, 'architecture' | 'device'> | Failure;
  isLookupTable: boolean;
}

function baselineOf({ baseline, baselineLocation }: Experiment, configurations: Configuration[]): string {
  const loaded = configurations.filter(({ hardware }) => 'device' in hardware);
  if (baseline === undefined) return (loaded.find(({ isLookupTable }) => isLookupTable) ?? loaded[0]).name;
  const names = configurations.map(({ name }) => name);
  if (names.includes(baseline)) return baseline;
  const cause = `the baseline "${baseline}" is not among those compared${suggestion(baseline, names)}`;
  throw new InputError(cause, baselineLocation);
}

/** The overrides that make an architecture itself and, where it is asked for, its pipelined twin. */
function variantsOf({ architecture, cell }: Target, withTwin: boolean): (Overrides & { name: string })[] {
  const { name, pipelining } = architecture;
  const canTakeStages = cell.register === 'optional' && pipelining.stages === 1;
  return withTwin && canTakeStages
    ? [{ name }, { name: `${name}-pipelined`, 'pipelining.stages': 'best' }]
    : [{ name }];
}

function configurationsOf({ architectures, parameters, pipelinedLuts, locateOverride }: Experiment): Configuration[] {
  const points = combinations(parameters);
  const unique = new UniqueNames();
  const refusals: InputError[] = [];
  const load = (arch: TargetSource, overrides: Overrides): Pick<Configuration, 'hardware' | 'isLookupTable'> => {
    try {
      const { architecture, device, cell } = loadTarget(arch, overrides, locateOverride);
      return { hardware: { architecture, device }, isLookupTable: cell.isLookupTable ?? false };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
      return { hardware: { status: 'bad-input', reason: error.message }, isLookupTable: false };
    }
  };
  const configurations = architectures.flatMap(({ arch, set }) =>
    variantsOf(loadTarget(arch, set, locateOverride), pipelinedLuts).flatMap((variant) =>
      points.map((point): Configuration => ({
        name: unique.claim([variant.name, ...describeOverrides(point)].join(' ')),
        arch: variant.name,
        parameters: point,
        ...load(arch, { ...set, ...variant, ...point }),
      })),
    ),
  );
  // A value may suit only some of the architectures; a key that suits none is a mistake.
  if (refusals.length === configurations.length) throw refusals[0];
  return configurations;
}
