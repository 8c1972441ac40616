import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { InputError, type SourceLocation } from './errors.js';
import { suggestion } from './names.js';

interface Limit {
  standard: number;
  /** The most that it can be raised to, and what fixes that. */
  ceiling?: { value: number; fixedBy: string };
  /** An option of some commands that sets the same. */
  flag?: string;
}

const INDICES = { value: 2 ** 31 - 1, fixedBy: '32-bit indices' };

const TABLE = {
  fileBytes: { standard: 500 * 2 ** 20, ceiling: { value: 500 * 2 ** 20, fixedBy: "the length of Node's strings" } },
  gates: { standard: 5_000_000, ceiling: { value: 2 ** 24 - 1, fixedBy: "the size of Node's maps" } },
  ports: { standard: 250_000, ceiling: { value: 2 ** 23 - 1, fixedBy: "the size of Node's maps" } },
  fanin: { standard: 10_000 },
  literals: { standard: 50_000_000 },
  nesting: { standard: 200, ceiling: { value: 1000, fixedBy: "the depth of Node's stack" } },
  cells: { standard: 1_000_000, flag: '--max-cells' },
  arraySide: { standard: 2000, ceiling: { value: 2 ** 15 - 2, fixedBy: '16-bit coordinates' } },
  switches: { standard: 300_000_000, ceiling: INDICES },
  configBits: { standard: 2 ** 28, ceiling: INDICES },
  jobs: { standard: 100_000, flag: '--max-jobs' },
} satisfies Record<string, Limit>;

export type LimitName = keyof typeof TABLE;
export type LimitSettings = Readonly<Partial<Record<LimitName, number>>>;
const LIMITS: Readonly<Record<LimitName, Limit>> = TABLE;

// Node copies environment data into every worker that starts later, so workers need no wiring of their own.
const SHARED_KEY = 'limen.limits';
let changed = (getEnvironmentData(SHARED_KEY) ?? {}) as LimitSettings;

export function limitOf(name: LimitName): number {
  return changed[name] ?? LIMITS[name].standard;
}

export function changedLimits(): LimitSettings {
  return changed;
}

/**
 * Sets the limits of this thread and of the workers that it starts. Those not named return to their standard values.
 */
export function setLimits(settings: LimitSettings): void {
  for (const [name, value] of Object.entries(settings)) {
    const names = Object.keys(LIMITS);
    if (!names.includes(name)) {
      throw new InputError(`there is no limit named "${name}" among ${names.join(', ')}${suggestion(name, names)}`);
    }
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new InputError(`the limit "${name}" must be a whole number from 1, not ${value}`);
    }
    const { ceiling } = LIMITS[name as LimitName];
    if (ceiling && value > ceiling.value) {
      throw new InputError(`the limit "${name}" is at most ${ceiling.value}, which is fixed by ${ceiling.fixedBy}`);
    }
  }
  changed = { ...settings };
  setEnvironmentData(SHARED_KEY, changed);
}

/** Reads `NAME=N`, where N may be written like `5e6`. */
export function parseLimit(setting: string): [name: string, value: number] {
  const [, name, value] = /^(\w+)=(\d[\d.]*(?:e\+?\d+)?)$/i.exec(setting) ?? [];
  if (!name) throw new InputError(`--limit ${setting}: expected NAME=N, such as cells=2000000`);
  return [name, Number(value)];
}

/** The refusal of a count past its limit. `finding` states the count, as in "this makes 12 jobs". */
export function limitError(
  name: LimitName,
  count: number,
  finding: string,
  location?: SourceLocation,
  most = limitOf(name),
): InputError {
  const { ceiling, flag } = LIMITS[name];
  const options = flag ? `--limit ${name}=N or ${flag}` : `--limit ${name}=N`;
  const isPastCeiling = ceiling && count > ceiling.value;
  const remedy = isPastCeiling
    ? `the most it can be is ${ceiling.value}, which is fixed by ${ceiling.fixedBy}`
    : `${options} raises it`;
  return new InputError(`${finding}; the limit is ${most}, and ${remedy}`, location);
}

/** `most` stands in for the limit where a run or an experiment has its own. */
export function checkLimit(
  name: LimitName,
  count: number,
  finding: string,
  location?: SourceLocation,
  most = limitOf(name),
): void {
  if (count > most) throw limitError(name, count, finding, location, most);
}
