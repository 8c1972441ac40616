import { InvalidArgumentError, Option } from 'commander';
import type { Target } from '../cells/target.js';
import type { ArraySize } from '../fabric/grid.js';

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most) {
      throw new InvalidArgumentError(
        `Expected a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`,
      );
    }
    return Number(text);
  };
}

/** A number from 0 to 1, or a percentage. */
export function fraction(text: string): number {
  const value = text.endsWith('%') ? Number(`${text.slice(0, -1)}e-2`) : Number(text);
  if (text.trim() === '' || !(value >= 0 && value <= 1)) {
    throw new InvalidArgumentError('Expected a number from 0 to 1, such as 0.2 or 20%.');
  }
  return value;
}

export function decimal(least: number, most: number): (text: string) => number {
  return (text) => {
    if (text.trim() === '' || !(Number(text) >= least && Number(text) <= most)) {
      throw new InvalidArgumentError(`Expected a number from ${least} to ${most}.`);
    }
    return Number(text);
  };
}

export const CONDITION_FLAGS = [
  { flag: 'supply', key: 'supplyV', description: "in volts (default: the device's)", least: 0, most: 100 },
  { flag: 'temperature', key: 'temperatureC', description: 'in Celsius (default: 25)', least: -200, most: 400 },
  { flag: 'age', key: 'ageYears', description: 'in years (default: 0)', least: 0, most: 1000 },
  {
    flag: 'mismatch',
    key: 'mismatch',
    description: 'multiplies every spread; 0 is no variation (default: 1)',
    least: 0,
    most: 1000,
  },
] as const;

export function arraySize(text: string): ArraySize {
  const [, width, height] = /^(\d+)x(\d+)$/i.exec(text) ?? [];
  if (!width) throw new InvalidArgumentError('Expected a width and a height, such as 20x20.');
  return { width: Number(width), height: Number(height) };
}

/** Collects an option that may be given several times. */
export function repeated<Value>(parse: (text: string) => Value): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

export const archOption = (): Option =>
  new Option('--arch <name|file>', 'a shipped architecture (see "limen list"), or a YAML or VPR file');
export const seedOption = (): Option =>
  new Option('--seed <n>', 'seed of the random choices (default: 1)').argParser(wholeNumber(0));
export const effortOption = (): Option =>
  new Option('--effort <level>', 'time against quality (default: normal)').choices(['fast', 'normal', 'high']);
export const errorRateOption = (): Option =>
  new Option(
    '--error-rate <share>',
    'save logic by being wrong on at most this share of random vectors, such as 5%',
  ).argParser(fraction);
export const confidenceOption = (): Option =>
  new Option('--confidence <share>', 'that the error rate holds, where it is sampled (default: 0.99)').argParser(
    fraction,
  );
export const baselineOption = (): Option =>
  new Option('--baseline <name>', 'the architecture that the others are divided by (default: the first of LUTs)');
export const nodeOption = (): Option =>
  new Option('--node <nm>', 'scale the CMOS cells and the routing to this process node').argParser(
    wholeNumber(1, 1000),
  );
export const workersOption = (meaning = 'jobs at a time (default: one for each core)'): Option =>
  new Option('--workers <n>', meaning).argParser(wholeNumber(1, 1024));
export const storeOption = (byDefault: string): Option =>
  new Option(
    '--store <folder>',
    `keep and reuse mappings, placements and routings there (default: ${byDefault})`,
  ).argParser((text) => {
    if (text === '') throw new InvalidArgumentError("Expected a folder's path.");
    return text;
  });
export const noStoreOption = (): Option => new Option('--no-store', 'keep and reuse no stages');
export const timeoutOption = (): Option =>
  new Option('--timeout <seconds>', 'the longest that one job may take').argParser(wholeNumber(1, 2e6));
export const strictOption = (): Option =>
  new Option('--strict', 'exit with 1 if the proof holds only with qualifications');
export const setOption = (): Option =>
  new Option(
    '--set <key=value>',
    'override one field of the architecture, device or process; may be repeated',
  ).argParser(repeated(String));

export const supplyOption = (): Option =>
  new Option('--supply <volts>', "time and price the array at this supply (default: the device's own)").argParser(
    decimal(0, 100),
  );
export const goalOption = (): Option =>
  new Option('--goal <goal>', 'map for the fewest cells, or for the fewest levels').choices(['area', 'depth']);

export const streamsOption = (): Option =>
  new Option('--streams <n|auto>', 'independent copies of the design that share its loops (default: 1)').argParser(
    (text) => (text === 'auto' ? text : wholeNumber(1)(text)),
  );

export interface TargetFlags {
  arch: string;
  set?: string[];
}

/** Flags that are short for `--set` of one key. */
export interface ShorthandFlags {
  supply?: number;
  goal?: 'area' | 'depth';
  streams?: number | 'auto';
}

/** What `--set` gives, and after it what the shorthands do. */
export function settingsFrom({ set = [], supply, goal, streams }: ShorthandFlags & Pick<TargetFlags, 'set'>): string[] {
  const shorthands = Object.entries({ supplyV: supply, 'mapping.goal': goal, 'clocking.streams': streams });
  return [...set, ...shorthands.flatMap(([key, value]) => (value === undefined ? [] : [`${key}=${value}`]))];
}

export async function targetOf({ arch, set = [] }: TargetFlags): Promise<Target> {
  // Every command imports this file, and not all need the schemas.
  const { loadTarget } = await import('../cells/target.js');
  const { parseOverride } = await import('../device/overrides.js');
  return loadTarget(arch, Object.fromEntries(set.map(parseOverride)));
}
