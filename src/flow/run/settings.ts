import type { Effort } from '../../base/stage.js';
import { describeOverrides, type Overrides } from '../../device/overrides.js';
import type { VerilogSettings } from '../../logic/design.js';
import { runDefaults, type RunOptions } from './options.js';

/** What a result was made with, apart from its seed. Results of release 0.1 have none of it. */
export interface RunSettings {
  /** The changes to the architecture and its device. */
  overrides?: Overrides;
  effort?: Effort;
  /** The options that shape the result and differ from their defaults. */
  options?: Readonly<Record<string, unknown>>;
  /** Present if the design was read with macros or parameters. */
  verilog?: VerilogSettings;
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
  'bothGoals',
  'errorRate',
  'confidence',
] as const;

/** `further` holds what shaped the result outside the run itself. */
export function settingsOf(
  overrides: Overrides,
  given: RunOptions,
  further: object = {},
): Required<Omit<RunSettings, 'verilog'>> {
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

/** Such as `effort fast, optimize=false, -G WIDTH=8`. */
export function describeOptions({ effort, options = {}, verilog = {} }: RunSettings): string {
  return [
    ...(effort ? [`effort ${effort}`] : []),
    ...describeOverrides(options),
    ...describeOverrides(verilog.defines ?? {}).map((define) => `-D ${define}`),
    ...describeOverrides(verilog.parameters ?? {}).map((parameter) => `-G ${parameter}`),
  ].join(', ');
}
