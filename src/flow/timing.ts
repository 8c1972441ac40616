import { type ExcitedPath, longestTruePaths } from '../analysis/true-paths/search.js';
import { DELAY_MODELS, type DelayModel, TICKS_PER_UNIT, timeNetwork } from '../analysis/true-paths/timed-network.js';
import { type Bit, maximum } from '../base/arrays.js';
import { InputError, listNames } from '../base/errors.js';
import { UniqueNames } from '../base/names.js';
import { type StageControl, withDefaults } from '../base/stage.js';
import { loadSat } from '../engines/sat.js';
import type { Design, VerilogSettings } from '../logic/design.js';
import { networkFigures, type ThresholdNetwork } from '../logic/threshold-network.js';
import { synthesize } from './synthesize.js';

const MOST_PATHS = 10_000;
const MOST_CONFLICTS = 2e9;
const LATEST_ARRIVAL = 1e6;
/** What the binary form of a decimal time may be off by. */
const ROUNDING_TICKS = 1e-6;

/** The options of `limen timing`. */
export interface TimingOptions extends StageControl {
  /** A gate's delay: `linear` is 1 + 0.35 x fan-in, and `loaded` adds the fan-out. @default 'linear' */
  delay?: DelayModel;
  /** When inputs and registers settle, by name; the others do at 0. */
  arrivals?: Readonly<Record<string, number>>;
  /** How many paths to find. @default 1 */
  paths?: number;
  /** The budget of each SAT call. @default 100000 */
  conflicts?: number;
  /** The most inputs of a gate, for a design that is not yet a threshold network. @default 6 */
  fanin?: number;
}

const timingDefaults: Required<Omit<TimingOptions, keyof StageControl | 'fanin'>> = {
  delay: 'linear',
  arrivals: {},
  paths: 1,
  conflicts: 100_000,
};

export interface TruePath {
  delay: number;
  /** The output or register that the path ends at. */
  end: string;
  endKind: 'output' | 'register';
  /** From an input or register on, each with the value that it settles to, and when. */
  signals: { name: string; value: Bit; time: number }[];
  /** A bit for each of the report's `sources`. */
  vector: string;
}

export interface TimingReport {
  format: 1;
  design: string;
  /** Present if the design was read with macros or parameters. */
  verilog?: VerilogSettings;
  /** Whether the design was first mapped to threshold gates. */
  mapped: boolean;
  gates: number;
  delayModel: DelayModel;
  topologicalDelay: number;
  /** The delay of the longest true path found. */
  trueDelay: number;
  /** A proved bound, which equals `trueDelay` if the answer is exact. */
  trueDelayAtMost: number;
  /** Whether `paths` are proved to be the longest. If not, `limit` says why. */
  exact: boolean;
  limit?: string;
  /** The inputs, then the registers. */
  sources: string[];
  paths: TruePath[];
}

export interface TimingResult {
  report: TimingReport;
  warnings: string[];
}

/**
 * The longest true paths of a threshold network in floating mode (Tsai, Wang, Huang and Chen, 2013). Any other design
 * is mapped first.
 */
export async function analyzeTiming(design: Design, timingOptions: TimingOptions = {}): Promise<TimingResult> {
  const options = withDefaults(timingDefaults, timingOptions);
  checkTimingOptions(options);
  const arrivals = arrivalTicks(design, options.arrivals);
  const { network, warnings } = await networkOf(design, options);

  const sources = [...network.inputs, ...network.registers.map(({ name }) => name)];
  const timed = timeNetwork(
    network,
    options.delay,
    sources.map((name) => arrivals.get(name) ?? 0),
  );
  const { paths, ceilingTicks, limit } = longestTruePaths(timed, await loadSat(), options);

  const trueTicks = paths.at(0)?.delayTicks ?? 0;
  const report: TimingReport = {
    format: 1,
    design: design.name,
    ...(design.verilog && { verilog: design.verilog }),
    mapped: !design.network,
    gates: networkFigures(network).gates,
    delayModel: options.delay,
    topologicalDelay: maximum(timed.ends.map((end) => timed.latestTicks[end])) / TICKS_PER_UNIT,
    trueDelay: trueTicks / TICKS_PER_UNIT,
    trueDelayAtMost: Math.max(trueTicks, ceilingTicks) / TICKS_PER_UNIT,
    exact: limit === undefined,
    limit,
    sources,
    paths: namedPaths(paths, network, sources),
  };
  return { report, warnings };
}

function checkTimingOptions({ delay, paths, conflicts }: typeof timingDefaults): void {
  if (!Object.hasOwn(DELAY_MODELS, delay)) {
    throw new InputError(`the delay model is one of ${listNames(Object.keys(DELAY_MODELS))}, not "${delay}"`);
  }
  if (!Number.isInteger(paths) || paths < 1 || paths > MOST_PATHS) {
    throw new InputError(`the number of paths is from 1 to ${MOST_PATHS}, not ${paths}`);
  }
  if (!Number.isInteger(conflicts) || conflicts < 1 || conflicts > MOST_CONFLICTS) {
    throw new InputError(`the conflict limit is from 1 to ${MOST_CONFLICTS}, not ${conflicts}`);
  }
}

async function networkOf(
  design: Design,
  { fanin, signal, onProgress }: TimingOptions,
): Promise<{ network: ThresholdNetwork; warnings: string[] }> {
  if (!design.network) return synthesize(design, { fanin, effort: 'fast', signal, onProgress });
  const warnings = fanin === undefined ? [] : ['the fan-in limit is ignored: a threshold network is timed as it is'];
  return { network: design.network, warnings };
}

function namedPaths(paths: readonly ExcitedPath[], network: ThresholdNetwork, sources: string[]): TruePath[] {
  const unique = new UniqueNames(sources);
  const names = [...sources, ...network.gates.map(({ name }, index) => name ?? unique.claim(`g${index}`))];
  const ends = [...network.outputs, ...network.registers];
  return paths.map(({ end, signals, delayTicks, settling: { values, ticks } }) => ({
    delay: delayTicks / TICKS_PER_UNIT,
    end: ends[end].name,
    endKind: end < network.outputs.length ? 'output' : 'register',
    signals: signals.map((step) => ({
      name: names[step],
      value: values[step] as Bit,
      time: ticks[step] / TICKS_PER_UNIT,
    })),
    vector: values.subarray(0, sources.length).join(''),
  }));
}

function arrivalTicks(design: Design, arrivals: Readonly<Record<string, number>>): Map<string, number> {
  const sources = new Set([...design.inputs, ...design.registers.map(({ name }) => name)]);
  return new Map(
    Object.entries(arrivals).map(([name, time]) => {
      if (!sources.has(name)) {
        const known = listNames([...sources]) || 'none';
        throw new InputError(`"${name}" has an arrival time, but is no input or register; the design has ${known}`);
      }
      const ticks = Math.round(time * TICKS_PER_UNIT);
      if (!(time >= 0 && time <= LATEST_ARRIVAL) || Math.abs(ticks - time * TICKS_PER_UNIT) > ROUNDING_TICKS) {
        throw new InputError(
          `the arrival time of "${name}" is from 0 to ${LATEST_ARRIVAL} with at most three decimals, not ${time}`,
        );
      }
      return [name, ticks];
    }),
  );
}
