import { dirname } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { type Architecture, architectureSchema } from '../device/architecture.js';
import { type Device, deviceSchema, isQuantity, type Quantity } from '../device/device.js';
import { findFile } from '../device/shipped.js';
import { type Located, type Path, readYaml, validate } from '../device/yaml-file.js';
import { range } from '../base/arrays.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { IDENTITY, TruthTable } from '../logic/truth-table.js';
import { canFold, type CellType } from './family.js';
import { findFamily } from './registry.js';

/** An architecture with its device and its cell: all that a run needs to know about the hardware. */
export interface Target {
  architecture: Architecture;
  device: Device;
  cell: CellType;
}

type Change = [path: Path, value: unknown, key: string];
export type OverrideLocator = (key: string) => SourceLocation;

/** Dotted paths into the architecture or, behind `device.`, into the device, with their new values. */
export type Overrides = Readonly<Record<string, unknown>>;

/** Turns `key=value` into an entry of `Overrides`. The value is YAML. */
export function parseOverride(setting: string): [string, unknown] {
  const [, key, value] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(setting) ?? [];
  try {
    if (key) return [key, parse(value, { logLevel: 'error' })];
  } catch {
    // Reported below.
  }
  throw new InputError(`--set ${setting}: expected key=value, such as routing.fcIn=0.3`);
}

/** Loads an architecture, by shipped name or path, and the device that it names. */
export function loadTarget(nameOrPath: string, overrides: Overrides = {}): Target {
  return loadOverridden(nameOrPath, overrides, (key) => ({ file: `--set ${key}` }));
}

/** `loadTarget` for overrides that stand in a file, so that a complaint about one can name its line. */
export function loadOverridden(nameOrPath: string, overrides: Overrides, locateOverride: OverrideLocator): Target {
  const file = findFile('arch', nameOrPath);
  const written = readYaml(file);
  const { device: deviceName } = parseArchitecture(written);
  const device = readYaml(
    typeof overrides.device === 'string'
      ? findFile('devices', overrides.device)
      : findFile('devices', deviceName, dirname(file), written.locate(['device'])),
  );
  const [forArchitecture, forDevice]: Change[][] = [[], []];
  for (const [key, value] of Object.entries(overrides)) {
    const path = key.split('.');
    if (path.length > 1 && path[0] === 'device') forDevice.push([path.slice(1), value, key]);
    // A bare key may name a figure of the device too, since those end in units and cannot clash.
    else (isQuantity(entryAt(device.data, path)) ? forDevice : forArchitecture).push([path, value, key]);
  }
  return resolveTarget(
    overridden(written, forArchitecture, locateOverride),
    overridden(device, forDevice, locateOverride),
  );
}

/** Checks an architecture and a device against their family, and each other. */
export function resolveTarget(architectureData: Located, deviceData: Located): Target {
  const architecture = parseArchitecture(architectureData);
  const family = findFamily(architecture.cell.family);
  const stated = validate(z.looseObject({ family: z.string() }), deviceData).family;
  if (stated !== family.name) {
    throw new InputError(
      `this device is for the family "${stated}", but the architecture's cell is "${family.name}"`,
      deviceData.locate(['family']),
    );
  }
  const device = validate(deviceSchema(family.figures), deviceData);
  const cell = family.create(architecture.cell, device.cell);
  // The mapper can build anything from these, and nothing is sure without them.
  const essentials = [
    TruthTable.constant(0, 0),
    IDENTITY,
    ...range(4).map((only) => TruthTable.fromRows(2, (row) => row === only)),
  ];
  if (essentials.some((table) => !cell.match(table) || !cell.match(table.not()))) {
    throw new InputError(
      'this cell cannot make a buffer and a two-input AND in every phase, so it cannot build every design',
      architectureData.locate(['cell']),
    );
  }
  try {
    cell.figures(device.cell, new Uint8Array(cell.controlBits));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, deviceData.locate(['cell'])) : error;
  }
  if (architecture.pipelining.stages !== 1 && cell.register === 'always') {
    throw new InputError(
      'these cells register every output, so they are always fully pipelined',
      architectureData.locate(['pipelining', 'stages']),
    );
  }
  if (architecture.reconfiguration.contexts !== 1) {
    if (!canFold(cell)) {
      throw new InputError(
        'only programmable cells that always register their output can be folded',
        architectureData.locate(['reconfiguration', 'contexts']),
      );
    }
    if (!device.contexts) {
      throw new InputError('the device has no "contexts" section, which a folded array needs', deviceData.locate([]));
    }
  }
  return { architecture, device, cell };
}

function parseArchitecture(located: Located): Architecture {
  const name = entryAt(located.data, ['cell', 'family']);
  return validate(
    architectureSchema(
      typeof name === 'string'
        ? findFamily(name, located.locate(['cell', 'family'])).parameters
        : { inputs: z.unknown().optional() },
    ),
    located,
  );
}

function isSection(entry: unknown): entry is Record<PropertyKey, unknown> {
  return typeof entry === 'object' && entry !== null;
}

function entryAt(data: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (entry, key) => (isSection(entry) && Object.hasOwn(entry, key) ? entry[key] : undefined),
    data,
  );
}

export function withEntry(data: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key !== undefined) {
    return { ...(isSection(data) ? data : {}), [key]: withEntry(entryAt(data, [key]), rest, value) };
  }
  if (!isQuantity(data) || isSection(value)) return value;
  // A figure that the user sets no longer has its source.
  return {
    value: value as number,
    source: 'assumed',
    note: 'set by the user',
    range: [value as number, value as number],
  } satisfies Quantity;
}

function overridden({ data, locate }: Located, changes: Change[], locateOverride: OverrideLocator): Located {
  const concerns = (changed: Path, path: Path): boolean =>
    path.length > 0 && changed.every((key, index) => index >= path.length || key === path[index]);
  return {
    data: changes.reduce((current, [path, value]) => withEntry(current, path, value), data),
    locate: (path) => {
      const change = changes.find(([changed]) => concerns(changed, path));
      return change ? locateOverride(change[2]) : locate(path);
    },
  };
}
