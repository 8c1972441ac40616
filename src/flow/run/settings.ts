import type { Effort } from '../../base/stage.js';
import { describeOverrides, type Overrides } from '../../device/overrides.js';
import { runDefaults, type RunOptions } from './options.js';

/** What a result was made with, apart from its seed. Results of release 0.1 have none of it. */
export interface RunSettings {
  /** The changes to the architecture and its device. */
  overrides?: Overrides;
  effort?: Effort;
  /** The options that shape the result and differ from their defaults. */
  options?: Readonly<Record<string, unknown>>;
}

const SHAPING_OPTIONS = [
  'size',
  'channelWidth',
  'optimize',
  'stopAfter',
  'timingWeight',
  'repeaters',
  'useAltered',
  'activity',
  'errorRate',
  'confidence',
] as const;

/** `further` holds what shaped the result outside the run itself. */
export function settingsOf(overrides: Overrides, given: RunOptions, further: object = {}): Required<RunSettings> {
  const defaults: RunOptions = runDefaults;
  const stated: [string, unknown][] = [
    ...SHAPING_OPTIONS.filter((name) => given[name] !== defaults[name]).map((name): [string, unknown] => [
      name,
      given[name],
    ]),
    // The pads and the defects themselves have their own fields in a report.
    ['fixedPins', given.pins?.length || undefined],
    ['defectMap', given.chip && true],
    ...Object.entries(further),
  ];
  const options = Object.fromEntries(stated.filter(([, value]) => value !== undefined));
  return { overrides, effort: given.effort ?? runDefaults.effort, options };
}

/** Such as `effort fast, optimize=false`. */
export function describeOptions({ effort, options = {} }: RunSettings): string {
  return [...(effort ? [`effort ${effort}`] : []), ...describeOverrides(options)].join(', ');
}
