import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { InputError, type SourceLocation } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { suggestion } from '../base/names.js';
import { recentCache } from '../base/recent.js';
import { readText } from '../formats/files.js';

export type Path = readonly PropertyKey[];

/** Data from a file, and the means to say where any part of it stands. */
export interface Located {
  data: unknown;
  locate: (path: Path) => SourceLocation;
}

/** Data that stands in no file. `source` says what it is, in complaints. */
export function unlocated(data: unknown, source?: string): Located {
  return { data, locate: () => ({ file: source }) };
}

const TOO_DEEP = "this is nested deeper than Node's stack allows";

interface Parsed {
  document: Document;
  lineCounter: LineCounter;
}

/** A sweep loads the same few files for every one of its points, and parsing takes most of that time. */
const parsedTexts = recentCache<Parsed>(16);

function parseYaml(text: string, file: string): Parsed {
  const lineCounter = new LineCounter();
  try {
    return { document: parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'silent' }), lineCounter };
  } catch (cause) {
    throw cause instanceof RangeError ? new InputError(TOO_DEEP, { file }) : cause;
  }
}

export function readYaml(file: string): Located {
  // YAML forbids tabs in indentation; where they are all there is, their meaning is plain.
  const text = readText(file).replace(/^\t+(?! )/gm, (tabs) => '  '.repeat(tabs.length));
  const { document, lineCounter } = parsedTexts(text, () => parseYaml(text, file));
  const lineAt = (offset: number): SourceLocation => ({ file, line: lineCounter.linePos(offset).line });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw new InputError(TOO_DEEP, lineAt(error.pos[0]));
  if (error) throw new InputError(error.message, lineAt(error.pos[0]));
  let data: unknown;
  try {
    data = document.toJS();
  } catch (cause) {
    throw new InputError((cause as Error).message, { file });
  }
  checkNesting(data, file);
  return { data, locate: (path) => lineAt(offsetOf(document, path)) };
}

/** Refuses data that would overflow the stack of whatever walks it. */
export function checkNesting(data: unknown, file: string): void {
  const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;
  const seen = new Set<object>();
  let depth = 0;
  let level = [data].filter(isNested);
  while (level.length > 0) {
    depth++;
    for (const value of level) seen.add(value);
    if (depth > seen.size) throw new InputError('an alias refers to a value that contains it', { file });
    const children = level.flatMap((value): unknown[] => Object.values(value));
    level = [...new Set(children.filter(isNested))];
  }
  checkLimit('nesting', depth, `values are nested ${depth} deep`, { file });
}

/** Where the key at `path` starts, or else its nearest ancestor. */
function offsetOf(document: Document, path: Path): number {
  for (let length = path.length; length > 0; length--) {
    const parent = document.getIn(path.slice(0, length - 1), true);
    const key = isMap(parent)
      ? parent.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === String(path[length - 1]))?.key
      : undefined;
    const node = key ?? document.getIn(path.slice(0, length), true);
    if (isNode(node) && node.range) return node.range[0];
  }
  return 0;
}

function keysAt(schema: z.core.$ZodType, path: Path): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return keysAt(schema.unwrap(), path);
  }
  if (schema instanceof z.ZodPipe) return keysAt(schema.out, path);
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  const shape = schema.shape as Record<string, z.ZodType>;
  return path.length === 0 ? Object.keys(shape) : keysAt(shape[String(path[0])], path.slice(1));
}

/** Checks data against a schema. A mistyped key is reported before the missing key that it causes. */
export function validate<Schema extends z.ZodType>(schema: Schema, { data, locate }: Located): z.output<Schema> {
  const result = schema.safeParse(data, { reportInput: true });
  if (result.success) return result.data;
  const { issues } = result.error;
  const issue =
    issues.find(({ path }) => path[0] === 'format') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0];
  if (issue.code === 'unrecognized_keys') {
    const path = [...issue.path, issue.keys[0]];
    throw new InputError(
      `unknown key "${path.join('.')}"${suggestion(issue.keys[0], keysAt(schema, issue.path))}`,
      locate(path),
    );
  }
  if (issue.path.length === 0) throw new InputError('expected keys and values', locate([]));
  const missing = issue.input === undefined && issue.code !== 'custom';
  throw new InputError(
    `"${issue.path.join('.')}"${missing ? ' is missing' : `: ${issue.message}`}`,
    locate(issue.path),
  );
}

export const formatVersion = z.literal(1, { error: 'this version of Limen reads format 1' });
