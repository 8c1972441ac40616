import { inspect } from 'node:util';
import { z } from 'zod';
import { InputError, listNames } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import type { StageControl } from '../base/stage.js';
import { isSection } from '../device/overrides.js';
import { TruthTable } from '../logic/truth-table.js';

// JavaScript callers have no compiler, so the library checks what they pass, and names what is wrong.

/** A schema for every key of an options type, so that a new option cannot go unchecked. */
export type OptionSchemas<Options> = Record<keyof Options, z.ZodType>;

const LONGEST_SHOWN = 40;

/** The refusal of an argument, as in `run: "design" should be a design, but is a promise`. */
export function wrongArgument(caller: string, name: string, expected: string, value: unknown): InputError {
  return new InputError(`${caller}: "${name}" should be ${expected}, but is ${describeValue(value)}`);
}

function describeValue(value: unknown): string {
  if (value === undefined) return 'missing';
  if (value instanceof Promise) return 'a promise; await it first';
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, LONGEST_SHOWN))}`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (!isSection(value)) return inspect(value);
  return `an object with ${listNames(Object.keys(value), 4) || 'no keys'}`;
}

export function checkArgument(caller: string, name: string, schema: z.ZodType, value: unknown): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (!issue) return;
  const place = [name, ...issue.path].join('.');
  const cause = issue.message.replace(/^Invalid (input|option): /, '');
  const found = issue.path.length === 0 && issue.code !== 'unrecognized_keys' ? `; it is ${describeValue(value)}` : '';
  throw new InputError(`${caller}: "${place}": ${cause.replace(/, received \w+$/, '')}${found}`);
}

/** The options that are known and given, and a warning for each unknown one. `null` counts as absent. */
export function checkOptions<Options extends object>(
  caller: string,
  schemas: OptionSchemas<Options>,
  given: Options | undefined,
): { options: Options; warnings: string[] } {
  const stated: unknown = given ?? {};
  if (!isSection(stated) || Array.isArray(stated) || stated instanceof Promise) {
    throw wrongArgument(caller, 'options', 'an object', given);
  }
  const options: Record<string, unknown> = {};
  const warnings: string[] = [];
  for (const [key, value] of Object.entries(stated)) {
    if (value === undefined || value === null) continue;
    if (Object.hasOwn(schemas, key)) {
      checkArgument(caller, key, schemas[key as keyof Options], value);
      options[key] = value;
    } else {
      warnings.push(`${caller}: there is no option "${key}"${suggestion(key, Object.keys(schemas))}`);
    }
  }
  return { options: options as Options, warnings };
}

/** For a function whose result has no warnings, or that may run for hours: an unknown option is an error. */
export function strictOptions<Options extends object>(
  caller: string,
  schemas: OptionSchemas<Options>,
  given: Options | undefined,
): Options {
  const { options, warnings } = checkOptions(caller, schemas, given);
  if (warnings.length > 0) throw new InputError(warnings[0]);
  return options;
}

/** A result with further warnings before its own. */
export function withWarnings<Result extends object>(
  result: Result & { warnings?: string[] },
  warnings: string[],
): Result {
  return warnings.length === 0 ? result : { ...result, warnings: [...warnings, ...(result.warnings ?? [])] };
}

export const pathSchema = z.string().min(1);
export const countSchema = z.int().min(1);
export const shareSchema = z.number().min(0).max(1);
export const effortSchema = z.enum(['fast', 'normal', 'high']);
export const sizeSchema = z.object({ width: countSchema, height: countSchema });
export const overridesSchema = z.record(z.string(), z.unknown());
export const functionSchema = z.custom((value) => typeof value === 'function', 'expected a function');
export const tableSchema = z.instanceof(TruthTable, { error: 'expected a TruthTable' });

export const CONTROL_SCHEMAS: OptionSchemas<StageControl> = {
  onProgress: functionSchema,
  signal: z.instanceof(AbortSignal, { error: 'expected an AbortSignal' }),
};
