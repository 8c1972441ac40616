import { dirname, resolve } from 'node:path';
import { InputError, type SourceLocation } from '../base/errors.js';
import { readFileOfKind } from './file-kinds.js';
import { entryAt, isSection } from './overrides.js';
import { isQuantity } from './quantity.js';
import { findFile } from './shipped.js';
import type { Located, Path } from './yaml-file.js';

type ExtensibleKind = 'devices' | 'processes';

/** They say which file this is, so that a report never shows changed figures under the name of the original. */
const UNINHERITED_KEYS = ['format', 'name', 'description'];
const LONGEST_CHAIN = 32;

/** Reads a device or a process, laid over the one that it `extends`. A path counts from `folder`. */
export function readExtended(
  kind: ExtensibleKind,
  nameOrPath: string,
  folder?: string,
  location?: SourceLocation,
): Located {
  const file = findFile(kind, nameOrPath, folder, location);
  return withBase(kind, readFileOfKind(kind, file), [resolve(file)]);
}

/** `chain` holds the files that have been read on the way here, the last being that of `own`. */
export function withBase(kind: ExtensibleKind, own: Located, chain: readonly string[] = []): Located {
  const name = entryAt(own.data, ['extends']);
  if (name === undefined) return own;
  const location = own.locate(['extends']);
  if (typeof name !== 'string' || name === '') {
    throw new InputError('"extends": expected one shipped name, or the path of one file', location);
  }
  const ownFile = chain.at(-1);
  const file = findFile(kind, name, ownFile && dirname(ownFile), location);
  if (chain.includes(resolve(file))) throw new InputError(`"extends" leads back to ${name}, in a circle`, location);
  if (chain.length >= LONGEST_CHAIN) throw new InputError(`over ${LONGEST_CHAIN} files extend each other`, location);

  const base = withBase(kind, readFileOfKind(kind, file), [...chain, resolve(file)]);
  if (!isMapping(base.data)) throw new InputError('expected keys and values', base.locate([]));
  const inherited = without(base.data, UNINHERITED_KEYS);
  return {
    data: laidOver(inherited, without(own.data as object, ['extends'])),
    locate: (path) => (isInherited(inherited, own.data, path) ? base : own).locate(path),
  };
}

function without(data: object, keys: readonly string[]): object {
  return Object.fromEntries(Object.entries(data).filter(([key]) => !keys.includes(key)));
}

function isMapping(entry: unknown): entry is object {
  return isSection(entry) && !Array.isArray(entry);
}

/** A figure is replaced whole, or a new value would keep the source of the old one. */
function isMerged(base: unknown, own: unknown): boolean {
  return isMapping(base) && isMapping(own) && !isQuantity(base);
}

function laidOver(base: unknown, own: unknown): unknown {
  if (!isMerged(base, own)) return own;
  const changes = Object.entries(own as object).map(([key, entry]): [string, unknown] => [
    key,
    laidOver(entryAt(base, [key]), entry),
  ]);
  return { ...(base as object), ...Object.fromEntries(changes) };
}

function isInherited(base: unknown, own: unknown, [key, ...rest]: Path): boolean {
  if (own === undefined) return base !== undefined;
  return key !== undefined && isMerged(base, own) && isInherited(entryAt(base, [key]), entryAt(own, [key]), rest);
}
