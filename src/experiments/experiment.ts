import { isDeepStrictEqual } from 'node:util';
import { combinations, sum } from '../base/arrays.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { suggestion, UniqueNames } from '../base/names.js';
import { loadTarget, type Target, type TargetSource } from '../cells/target.js';
import type { Conditions } from '../cells/variation.js';
import { describeOverrides, nameWithOverrides, type OverrideLocator, type Overrides } from '../device/overrides.js';
import type { RunOptions } from '../flow/run/options.js';
import { type ComparisonSettings, type Failure, findConfiguration, type JobLabel } from './comparison.js';
import { type DesignEntry, variantCount } from './design-variants.js';
import type { Metric } from './metrics.js';
import { TWIN_SUFFIX } from './twin-labels.js';

export type JobOptions = Pick<
  RunOptions,
  'effort' | 'size' | 'channelWidth' | 'optimize' | 'bothGoals' | 'stopAfter' | 'activity' | 'maxCells'
> & {
  /** Also samples this many chips of every array that has a model of variation. */
  vary?: Partial<Conditions> & { trials: number; importance?: boolean };
};

/** Designs x architectures x parameter values x seeds. */
export interface Experiment {
  title: string;
  designs: DesignEntry[];
  architectures: { arch: TargetSource; set: Overrides }[];
  parameters: Record<string, unknown[]>;
  seeds: number[];
  options: JobOptions;
  /**
   * Adds, for each architecture whose registers are optional, as those of LUTs are, a twin that is pipelined for the
   * least energy-delay product.
   */
  pipelinedLuts: boolean;
  /** A configuration's name. By default the plainest LUT array, or else the first. */
  baseline?: string;
  objectives?: Metric[];
  nodeNm?: number;
  timeoutSeconds?: number;
  maxJobs?: number;
  locateOverride: OverrideLocator;
  baselineLocation?: SourceLocation;
}

/** An architecture with one set of overrides: one line of the summary. */
export interface Configuration {
  naming: Required<Omit<JobLabel, 'design' | 'seed' | 'effort' | 'options' | 'verilog'>>;
  /** As loaded, so that no later edit of their files can reach a job. */
  hardware: Pick<Target, 'architecture' | 'device'> | Failure;
  /** Whether the swept parameters leave the architecture as it was. */
  isOriginal: boolean;
}

const DEFAULT_OBJECTIVES: Metric[] = ['areaUm2', 'energyFj', 'throughputMhz'];

/** Checks an experiment and loads its architectures, without reading a design. */
export function outlineOf(experiment: Experiment): { configurations: Configuration[]; settings: ComparisonSettings } {
  const { title, designs, seeds, options, nodeNm } = experiment;
  const factors = [experiment.architectures, seeds, ...Object.values(experiment.parameters)];
  const count = factors.reduce((product, values) => product * values.length, sum(designs.map(variantCount)));
  checkLimit('jobs', count, `this makes ${count} jobs`, undefined, experiment.maxJobs);
  const configurations = configurationsOf(experiment);
  const baseline = baselineOf(experiment, configurations);
  const objectives = experiment.objectives ?? (options.stopAfter ? ['cells'] : DEFAULT_OBJECTIVES);
  return { configurations, settings: { title, baseline, objectives, nodeNm } };
}

function baselineOf({ baseline, baselineLocation }: Experiment, configurations: Configuration[]): string {
  if (baseline === undefined) return defaultBaseline(configurations).naming.configuration;
  const namings = configurations.map(({ naming }) => naming);
  const found = findConfiguration(baseline, namings);
  if (found !== undefined) return found;
  const names = namings.map(({ label }) => label);
  const cause = `the baseline "${baseline}" is not among those compared${suggestion(baseline, names)}`;
  throw new InputError(cause, baselineLocation);
}

/** The plainest LUT array: unpipelined before pipelined, and as its file has it before a swept variant. */
function defaultBaseline(configurations: Configuration[]): Configuration {
  const loaded = configurations.filter(({ hardware }) => 'device' in hardware);
  const lookupTables = loaded.filter(({ naming }) => naming.isLookupTable);
  const unpipelined = lookupTables.filter(
    ({ hardware }) => 'device' in hardware && hardware.architecture.pipelining.stages === 1,
  );
  const plainest = unpipelined.length > 0 ? unpipelined : lookupTables;
  return plainest.find(({ isOriginal }) => isOriginal) ?? plainest.at(0) ?? loaded[0];
}

/** An architecture itself and, where it is asked for, its pipelined twin. */
function variantsOf({ architecture, cell }: Target, withTwin: boolean): { name: string; changes: Overrides }[] {
  const { name, pipelining } = architecture;
  const canTakeStages = cell.register === 'optional' && pipelining.stages === 1;
  const twin = { name: name + TWIN_SUFFIX, changes: { 'pipelining.stages': 'best' } };
  return [{ name, changes: {} }, ...(withTwin && canTakeStages ? [twin] : [])];
}

/** For a label, whose name already stands for a new name and for what makes a twin. */
function shownOverrides({ overrides = {}, device }: Target, twinChanges: Overrides): Overrides {
  const shown = Object.entries(overrides).filter(([key]) => key !== 'name' && !Object.hasOwn(twinChanges, key));
  // A flow gives even a shipped device or process by its whole path.
  const names: Overrides = { device: device.name, process: device.fabricProcess?.name };
  return Object.fromEntries(shown.map(([key, value]) => [key, Object.hasOwn(names, key) ? names[key] : value]));
}

function configurationsOf({ architectures, parameters, pipelinedLuts, locateOverride }: Experiment): Configuration[] {
  const points = combinations(parameters);
  const names = new UniqueNames();
  const labels = new UniqueNames();
  const refusals: InputError[] = [];
  const load = (arch: TargetSource, overrides: Overrides): Pick<Configuration, 'hardware'> & Partial<Target> => {
    try {
      const { architecture, device, cell } = loadTarget(arch, overrides, locateOverride);
      return { hardware: { architecture, device }, cell };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
      return { hardware: { status: 'bad-input', reason: error.message } };
    }
  };
  const configurations = architectures.flatMap(({ arch, set }) => {
    const original = loadTarget(arch, set, locateOverride);
    return variantsOf(original, pipelinedLuts).flatMap(({ name, changes }) =>
      points.map((point): Configuration => {
        const { hardware, cell = original.cell } = load(arch, { ...set, name, ...changes, ...point });
        const naming = {
          arch: name,
          configuration: names.claim([name, ...describeOverrides(point)].join(' ')),
          label: labels.claim(nameWithOverrides(name, { ...shownOverrides(original, changes), ...point })),
          isLookupTable: cell.isLookupTable ?? false,
          parameters: point,
          overrides: { ...original.overrides, ...changes, ...point },
        };
        const { architecture, device } = original;
        return { naming, hardware, isOriginal: isDeepStrictEqual(hardware, { architecture, device }) };
      }),
    );
  });
  // A value may suit only some of the architectures; a key that suits none is a mistake.
  if (refusals.length === configurations.length) throw refusals[0];
  return configurations;
}
