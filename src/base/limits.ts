import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { InputError, type SourceLocation } from './errors.js';
import { suggestion } from './names.js';

interface Limit {
  standard: number;
  /** The most that it can be raised to, and what fixes that. */
  ceiling?: readonly [value: number, fixedBy: string];
  /** An option of some commands that sets the same. */
  flag?: string;
}

const INDICES = [2 ** 31 - 1, '32-bit indices'] as const;

const TABLE = {
  fileBytes: { standard: 500 * 2 ** 20, ceiling: [500 * 2 ** 20, "the length of Node's strings"] },
  gates: { standard: 5_000_000, ceiling: [2 ** 24 - 1, "the size of Node's maps"] },
  ports: { standard: 250_000, ceiling: [2 ** 23 - 1, "the size of Node's maps"] },
  fanin: { standard: 10_000 },
  literals: { standard: 50_000_000 },
  nesting: { standard: 200, ceiling: [1000, "the depth of Node's stack"] },
  cells: { standard: 1_000_000, flag: '--max-cells' },
  arraySide: { standard: 2000, ceiling: [2 ** 15 - 2, '16-bit coordinates'] },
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
    if (!Object.hasOwn(LIMITS, name)) {
      throw new InputError(
        `there is no limit named "${name}" among ${Object.keys(LIMITS).join(', ')}${suggestion(name, Object.keys(LIMITS))}`,
      );
    }
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new InputError(`the limit "${name}" must be a whole number from 1, not ${value}`);
    }
    const { ceiling } = LIMITS[name as LimitName];
    if (ceiling && value > ceiling[0]) {
      throw new InputError(`the limit "${name}" is at most ${ceiling[0]}, which is fixed by ${ceiling[1]}`);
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
  const remedy =
    ceiling && count > ceiling[0]
      ? `and the most it can be is ${ceiling[0]}, which is fixed by ${ceiling[1]}`
      : `and --limit ${name}=N${flag ? ` or ${flag}` : ''} raises it`;
  return new InputError(`${finding}; the limit is ${most}, ${remedy}`, location);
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
