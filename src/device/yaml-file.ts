import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { readText } from '../formats/files.js';
import { InputError, type SourceLocation } from '../logic/errors.js';
import { suggestion } from '../logic/names.js';

export type Path = readonly PropertyKey[];

/** Data from a file, and the means to say where any part of it stands. */
export interface Located {
  data: unknown;
  locate: (path: Path) => SourceLocation;
}

export function readYaml(file: string): Located {
  const lineCounter = new LineCounter();
  // YAML forbids tabs in indentation; where they are all there is, their meaning is plain.
  const text = readText(file).replace(/^\t+(?! )/gm, (tabs) => '  '.repeat(tabs.length));
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'silent' });
  const lineAt = (offset: number): SourceLocation => ({ file, line: lineCounter.linePos(offset).line });
  const [error] = document.errors;
  if (error) throw new InputError(error.message, lineAt(error.pos[0]));
  try {
    return { data: document.toJS() as unknown, locate: (path) => lineAt(offsetOf(document, path)) };
  } catch (cause) {
    throw new InputError((cause as Error).message, { file });
  }
}

/** Where the key at `path` starts, or else its nearest ancestor. */
function offsetOf(document: Document, path: Path): number {
  for (let length = path.length; length > 0; length--) {
    const parent = document.getIn(path.slice(0, length - 1), true);
    const key = isMap(parent) ? parent.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === String(path[length - 1]))?.key : undefined;
    const node = key ?? document.getIn(path.slice(0, length), true);
    if (isNode(node) && node.range) return node.range[0];
  }
  return 0;
}

function keysAt(schema: z.core.$ZodType, path: Path): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) return keysAt(schema.unwrap(), path);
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
  const issue = issues.find(({ path }) => path[0] === 'format') ?? issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys') {
    const path = [...issue.path, issue.keys[0]];
    throw new InputError(`unknown key "${path.join('.')}"${suggestion(issue.keys[0], keysAt(schema, issue.path))}`, locate(path));
  }
  if (issue.path.length === 0) throw new InputError('expected keys and values', locate([]));
  const missing = issue.input === undefined && issue.code !== 'custom';
  throw new InputError(`"${issue.path.join('.')}"${missing ? ' is missing' : `: ${issue.message}`}`, locate(issue.path));
}

export const formatVersion = z.literal(1, { error: 'this version of Limen reads format 1' });
