import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ComparisonSettings, Failure, JobLabel } from './comparison.js';
import type { Metric } from './metrics.js';
import { plugins } from '../cells/registry.js';
import { loadOverridden, type OverrideLocator, type Overrides } from '../cells/target.js';
import type { Conditions } from '../cells/variation.js';
import { packagePath } from '../device/shipped.js';
import { readBytes } from '../formats/files.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { suggestion, UniqueNames } from '../base/names.js';
import { designContents } from '../flow/read.js';
import type { RunOptions } from '../flow/run/run.js';

export type JobOptions = Pick<
  RunOptions,
  'effort' | 'size' | 'channelWidth' | 'optimize' | 'stopAfter' | 'activity' | 'maxCells'
> & {
  /** Also samples this many chips of every array that has a model of variation. */
  vary?: Partial<Conditions> & { trials: number; importance?: boolean };
};

/** Designs x architectures x parameter values x seeds. */
export interface Experiment {
  title: string;
  designs: { name: string; files: string[]; top?: string }[];
  architectures: { arch: string; set: Overrides }[];
  parameters: Record<string, unknown[]>;
  seeds: number[];
  options: JobOptions;
  /** Adds, for each LUT architecture, a twin that is pipelined for the least energy-delay product. */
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
export interface Task {
  files: string[];
  top?: string;
  architecture: unknown;
  device: unknown;
  options: JobOptions & { seed: number };
  plugins: string[];
}

/** A job whose architecture is refused has a failure in place of a task. */
export interface Job {
  label: JobLabel;
  /** A hash of everything that determines the result. */
  key: string;
  work: Task | Failure;
}

function digest(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/** Results depend on the code and its pinned engines as much as on their inputs. */
function codeDigest(): string {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => /(?<!\.d)\.[jt]s$/.test(file))
    .sort();
  const { dependencies } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { dependencies: unknown };
  return digest([
    JSON.stringify(dependencies),
    ...files.map((file) => readFileSync(join(root, file))),
    ...plugins.map(readBytes),
  ]);
}

export function planJobs(experiment: Experiment): { jobs: Job[]; settings: ComparisonSettings } {
  const { designs, seeds, options, maxJobs } = experiment;
  const count = Object.values(experiment.parameters).reduce(
    (product, values) => product * values.length,
    designs.length * experiment.architectures.length * seeds.length,
  );
  checkLimit('jobs', count, `this makes ${count} jobs`, undefined, maxJobs);
  const configurations = configurationsOf(experiment);
  const names = configurations.map(({ name }) => name);
  const baseline =
    experiment.baseline ??
    (configurations.find(({ isLut }) => isLut) ?? configurations.find(({ hardware }) => 'device' in hardware))?.name;
  if (baseline === undefined || !names.includes(baseline)) {
    throw new InputError(
      `the baseline "${baseline}" is not among those compared${suggestion(baseline ?? '', names)}`,
      experiment.baselineLocation,
    );
  }

  const code = codeDigest();
  const designNames = new UniqueNames().claimAll(designs.map(({ name }) => name));
  const jobs = designs.flatMap(({ files, top }, index) => {
    const design = digest(designContents(files));
    return configurations.flatMap(({ name, arch, parameters, hardware }) =>
      seeds.map((seed): Job => ({
        label: { design: designNames[index], arch, configuration: name, parameters, seed },
        key: digest([
          code,
          design,
          JSON.stringify([
            top,
            hardware,
            Object.entries(options)
              .filter(([, value]) => value !== undefined)
              .sort(),
            seed,
          ]),
        ]).slice(0, 24),
        work: 'device' in hardware ? { files, top, ...hardware, options: { ...options, seed }, plugins } : hardware,
      })),
    );
  });
  const objectives =
    experiment.objectives ?? (options.stopAfter ? ['cells'] : ['areaUm2', 'energyFj', 'throughputMhz']);
  return { jobs, settings: { title: experiment.title, baseline, objectives, nodeNm: experiment.nodeNm } };
}

interface Configuration {
  name: string;
  arch: string;
  parameters: Record<string, unknown>;
  hardware: Pick<Task, 'architecture' | 'device'> | Failure;
  isLut: boolean;
}

function configurationsOf({ architectures, parameters, pipelinedLuts, locateOverride }: Experiment): Configuration[] {
  const points = Object.entries(parameters).reduce<Record<string, unknown>[]>(
    (earlier, [key, values]) => earlier.flatMap((point) => values.map((value) => ({ ...point, [key]: value }))),
    [{}],
  );
  const unique = new UniqueNames();
  const refusals: InputError[] = [];
  const configurations = architectures.flatMap(({ arch, set }) => {
    const { architecture: plain, cell } = loadOverridden(arch, set, locateOverride);
    const isLut = cell.register === 'optional';
    const twin =
      pipelinedLuts && isLut && plain.pipelining.stages === 1
        ? [{ name: `${plain.name}-pipelined`, 'pipelining.stages': 'best' }]
        : [];
    return [{ name: plain.name }, ...twin].flatMap((variant) =>
      points.map((point): Configuration => {
        const name = unique.claim(
          [
            variant.name,
            ...Object.entries(point).map(
              ([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
            ),
          ].join(' '),
        );
        try {
          const { architecture, device } = loadOverridden(arch, { ...set, ...variant, ...point }, locateOverride);
          return { name, arch: variant.name, parameters: point, hardware: { architecture, device }, isLut };
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          refusals.push(error);
          return {
            name,
            arch: variant.name,
            parameters: point,
            hardware: { status: 'bad-input', reason: error.message },
            isLut: false,
          };
        }
      }),
    );
  });
  // A value may suit only some of the architectures; a key that suits none is a mistake.
  if (refusals.length === configurations.length) throw refusals[0];
  return configurations;
}
