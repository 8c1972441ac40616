import { range } from '../../base/arrays.js';
import { InputError, type SourceLocation } from '../../base/errors.js';
import { excerpt } from '../lines.js';
import { parseVectorTiming, type VectorTiming } from '../vcd.js';

/** A signal of a VCD. Several may share one code. */
export interface VcdVariable {
  code: string;
  /** Without its range. */
  name: string;
  width: number;
  /** The indices of its leftmost bit and its rightmost, unless it is a plain wire. */
  indices?: [left: number, right: number];
}

export interface VcdHeader {
  /** By the scope's path, with dots between its names. */
  scopes: Map<string, VcdVariable[]>;
  /** Present in a waveform that Limen wrote. */
  timing?: VectorTiming;
}

/** The names of a variable's bits as a design has them, from the right. */
export function bitNames({ name, width, indices }: VcdVariable): string[] {
  if (!indices) return [name];
  const [left, right] = indices;
  return range(width).map((place) => `${name}[${right + Math.sign(left - right) * place}]`);
}

/** Takes the declarations of a VCD one at a time. */
export class VcdHeaderBuilder {
  readonly header: VcdHeader = { scopes: new Map() };
  private readonly path: string[] = [];

  /** `words` stood between the keyword and its `$end`. What says nothing of signals is passed over. */
  declare(keyword: string, words: string[], location: SourceLocation): void {
    const { header, path } = this;
    if (keyword === '$scope') path.push(unescaped(words.slice(1).join('')));
    if (keyword === '$upscope' && path.pop() === undefined) throw new InputError('no scope is open here', location);
    if (keyword === '$comment') header.timing ??= parseVectorTiming(words.join(' '));
    if (keyword !== '$var') return;
    const scope = path.filter((name) => name !== '').join('.');
    if (!header.scopes.has(scope)) header.scopes.set(scope, []);
    header.scopes.get(scope)?.push(variableOf(words, location));
  }
}

function unescaped(name: string): string {
  return name.replace(/^\\/, '');
}

function variableOf(words: string[], location: SourceLocation): VcdVariable {
  const [, size, code, ...reference] = words;
  if (reference.length === 0 || !/^\d+$/.test(size)) {
    throw new InputError(`expected a type, a width, a code and a name, found ${excerpt(words.join(' '))}`, location);
  }
  const width = Number(size);
  const written = unescaped(reference.join(''));
  const [, stem, left, right] = /^(.+)\[(-?\d+):(-?\d+)\]$/.exec(written) ?? [];
  if (stem !== undefined && Math.abs(Number(left) - Number(right)) + 1 === width) {
    return { code, name: stem, width, indices: [Number(left), Number(right)] };
  }
  return { code, name: written, width, indices: width > 1 ? [width - 1, 0] : undefined };
}
