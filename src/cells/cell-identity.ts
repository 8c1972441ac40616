import { recentCache } from '../base/recent.js';
import type { CellFamily, CellType } from './family.js';
import { isShippedFamily } from './registry.js';

/** All that a cell type has learnt, and so all that its logic can depend on beside its family's code. */
export interface CellIdentity {
  family: string;
  parameters: object;
  /** Each figure of the device that it has read so far, and the keys of each section that it has opened. */
  figures: Map<string, unknown>;
}

const identities = new WeakMap<CellType, CellIdentity>();

/** A cell remembers the functions that it has matched, which a worker's next job would search for again. */
const plainCells = recentCache<CellType>(6);

/** Makes a family's cell, and watches which figures it reads. Most read none, and so are the same on any device. */
export function createCell(family: CellFamily, parameters: Record<string, unknown>, section: unknown): CellType {
  const figures = new Map<string, unknown>();
  const takesNoFigures = isShippedFamily(family.name) && family.create.length < 2;
  const type = takesNoFigures
    ? { ...plainCells(JSON.stringify([family.name, parameters]), () => family.create(parameters, undefined)) }
    : family.create(parameters, watched(section, '', figures));
  identities.set(type, { family: family.name, parameters, figures });
  return type;
}

/** Nothing for a cell that a program has made or changed itself. */
export function identityOfCell(type: CellType): CellIdentity | undefined {
  return identities.get(type);
}

function watched(entry: unknown, path: string, reads: Map<string, unknown>): unknown {
  if (typeof entry !== 'object' || entry === null || Object.getPrototypeOf(entry) !== Object.prototype) {
    reads.set(path, entry);
    return entry;
  }
  reads.set(path, Object.keys(entry));
  const view = {};
  for (const [key, inner] of Object.entries(entry)) {
    let read: { value: unknown } | undefined;
    const get = (): unknown => {
      read ??= { value: watched(inner, `${path}.${key}`, reads) };
      return read.value;
    };
    Object.defineProperty(view, key, { enumerable: true, get, set: (value: unknown) => (read = { value }) });
  }
  return view;
}
