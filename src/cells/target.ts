import { dirname } from 'node:path';
import { z } from 'zod';
import { InputError, type SourceLocation } from '../base/errors.js';
import { type Architecture, architectureSchema } from '../device/architecture.js';
import { type Device, deviceSchema } from '../device/device.js';
import { readExtended, withBase } from '../device/extension.js';
import { followProcess, statedFigures } from '../device/fixed-figures.js';
import { readFileOfKind } from '../device/file-kinds.js';
import { fabricProcessOf } from '../device/hardware.js';
import {
  applyOverrides,
  entryAt,
  isSection,
  locateSetting,
  overrideProcess,
  overrideTile,
  type Overrides,
} from '../device/overrides.js';
import { DEFAULT_PROCESS, type Process, processSchema } from '../device/process.js';
import { findFile } from '../device/shipped.js';
import { checkUnits } from '../device/units.js';
import { isVprFile, readVprArchitecture } from '../device/vpr/read-vpr.js';
import { checkNesting, type Located, unlocated, validate } from '../device/yaml-file.js';
import { createCell } from './cell-identity.js';
import { isComplete } from './completeness.js';
import { canFold, type CellType, whyNoPhases } from './family.js';
import { findFamily } from './registry.js';
import { checkedSlotDevices, sectionAt, withSlotCells, withSlotDevices } from './slot-devices.js';
import { type CellKind, tileOf } from './tile.js';
import { checkTile } from './tile-checks.js';

/** An architecture with its device and its cell: all that a run needs to know about the hardware. */
export interface Target {
  architecture: Architecture;
  device: Device;
  cell: CellType;
  /** The changes that it was loaded with, if any. Reports state them. */
  overrides?: Overrides;
}

const KINDS = { device: 'devices', process: 'processes' } as const;

/** The keys of an architecture file. `device` may hold the keys of a device file, in place of its name or path. */
export interface ArchitectureObject {
  name: string;
  device: string | object;
  cell: { family: string; [parameter: string]: unknown };
  [section: string]: unknown;
}

/** A shipped architecture's name, a YAML or VPR file's path, the content of a YAML file, or a target to change. */
export type TargetSource = string | ArchitectureObject | Target;

/**
 * Loads an architecture with its device and its process. `locateOverride` says where an override stands, for complaints
 * about it.
 */
export function loadTarget(source: TargetSource, overrides: Overrides = {}, locateOverride = locateSetting): Target {
  const { architecture, folder, device: given } = architectureFrom(source);
  const named = parseArchitecture(architecture);
  const chosen = (key: 'device' | 'process', own: () => Located): Located => {
    const name = overrides[key];
    return typeof name === 'string' ? readExtended(KINDS[key], name) : own();
  };
  const readNamed = (key: 'device' | 'process', name: string): Located =>
    readExtended(KINDS[key], name, folder, architecture.locate([key]));
  const stored = isTarget(source) ? source.device : undefined;

  const device = chosen('device', () => (given ? withBase('devices', given) : readNamed('device', named.device)));
  const ownProcess = (): Located => {
    // A target's process may have come from a file that cannot be found from here, and may have been changed since.
    if (given && stored?.fabricProcess) return sectionAt(given, 'fabricProcess');
    const carried = sectionAt(device, 'fabricProcess');
    if (named.process === undefined && carried.data !== undefined) return carried;
    return readNamed('process', named.process ?? DEFAULT_PROCESS);
  };
  const process = overrideProcess(chosen('process', ownProcess), overrides, locateOverride);
  checkUnits(process, stored?.fabricProcess);

  const retiled = overrideTile(architecture, overrides, locateOverride);
  const slotSources = { folder, earlier: isTarget(source) ? source : undefined, overrides };
  const onFabric = onProcess(device, validate(processSchema, process));
  const completed = withSlotDevices(onFabric, parseArchitecture(retiled), retiled, slotSources);
  const changed = applyOverrides({ architecture, device: completed }, overrides, locateOverride);
  checkUnits(changed.device, stored);
  const target = resolveTarget(changed.architecture, changed.device);
  const applied = { ...(isTarget(source) && source.overrides), ...overrides };
  return Object.keys(applied).length > 0 ? { ...target, overrides: applied } : target;
}

/** One cell of the tile and its device, as if the array had no other. */
export function aloneOn({ architecture, device }: Target, kind: CellKind): Target {
  return { architecture: { ...architecture, tile: undefined }, device: { ...device, ...kind.device }, cell: kind.type };
}

/** The device with every figure of the fabric that it does not fix taken from that process. */
function onProcess(device: Located, process: Process): Located {
  if (!isSection(device.data)) return device;
  const earlier = ownProcessOf(device);
  const stated = earlier ? statedFigures(device.data, earlier) : device.data;
  return { ...device, data: followProcess(stated, process) };
}

function ownProcessOf(device: Located): Process | undefined {
  const section = sectionAt(device, 'fabricProcess');
  return section.data === undefined ? undefined : validate(processSchema, section);
}

/** With the folder that a device's path counts from, or with the device itself. */
function architectureFrom(source: TargetSource): { architecture: Located; folder?: string; device?: Located } {
  if (typeof source === 'string') {
    const file = findFile('arch', source);
    if (isVprFile(file)) return { ...readVprArchitecture(file), folder: dirname(file) };
    return { architecture: readFileOfKind('arch', file), folder: dirname(file) };
  }
  const keys = isTarget(source) ? { ...source.architecture, device: source.device } : source;
  const located = (data: object, kind: string): Located => {
    checkNesting(data, `the ${kind}`);
    // An object is not stored, so it may leave its version out.
    return unlocated({ format: 1, ...data }, `the ${kind}`);
  };
  if (!isSection(keys.device)) return { architecture: located(keys, 'architecture') };
  const device = located(keys.device, 'device');
  const { name } = validate(z.looseObject({ name: z.string().min(1) }), device);
  const named = isTarget(source) ? source.architecture.device : name;
  return { architecture: located({ ...keys, device: named }, 'architecture'), device };
}

export function isTarget(value: unknown): value is Target {
  return isSection(value) && isSection(value.architecture) && isSection(value.device) && isSection(value.cell);
}

/** Checks an architecture and a device against their family, and each other. */
export function resolveTarget(architectureData: Located, deviceData: Located): Target {
  const architecture = parseArchitecture(architectureData);
  const family = findFamily(architecture.cell.family);
  const stated = validate(z.looseObject({ family: z.string() }), deviceData).family;
  if (stated !== family.name) {
    const cause = `this device is for the family "${stated}", but the architecture's cell is "${family.name}"`;
    throw new InputError(cause, deviceData.locate(['family']));
  }
  // A stored device that has no process states every figure itself.
  const process = ownProcessOf(deviceData);
  const slots = checkedSlotDevices(architecture, architectureData, deviceData);
  const own = validate(deviceSchema(family.figures), process ? onProcess(deviceData, process) : deviceData);
  const device = own.slots ? { ...own, slots } : own;
  const cell = createCell(family, architecture.cell, device.cell);
  checkComplete(cell, architectureData.locate(['cell']));
  const target = { architecture, device, cell };
  checkTile(target, architectureData);
  checkFigures(target, deviceData);
  checkClocking(target, architectureData, deviceData);
  checkSupply(target, architectureData, deviceData);
  return target;
}

function checkFigures(target: Target, deviceData: Located): void {
  for (const { type, device, deviceEntry } of tileOf(target).kinds) {
    try {
      type.figures(device.cell, new Uint8Array(type.controlBits));
    } catch (error) {
      const section = deviceEntry === undefined ? [] : ['slots', deviceEntry];
      throw error instanceof InputError
        ? new InputError(error.message, deviceData.locate([...section, 'cell']))
        : error;
    }
  }
}

function checkComplete(cell: CellType, location: SourceLocation): void {
  if (isComplete(cell)) return;
  const cause = 'this cell cannot make a buffer and a two-input AND in every phase, so it cannot build every design';
  throw new InputError(cell.whyIncomplete ? `${cause}: ${cell.whyIncomplete}` : cause, location);
}

function checkClocking(target: Target, architectureData: Located, deviceData: Located): void {
  const { architecture, device, cell } = target;
  const types = tileOf(target).kinds.map(({ type }) => type);
  if (architecture.pipelining.stages !== 1 && cell.register === 'always') {
    const cause = 'these cells register every output, so they are always fully pipelined';
    throw new InputError(cause, architectureData.locate(['pipelining', 'stages']));
  }
  if ((architecture.clocking?.phases ?? 1) !== 1) {
    const isFolded = architecture.reconfiguration.contexts !== 1;
    const cause = types.map(whyNoPhases).find(Boolean) ?? (isFolded ? 'a folded array has one clock phase' : undefined);
    if (cause) throw new InputError(cause, architectureData.locate(['clocking', 'phases']));
  }
  if (architecture.reconfiguration.contexts === 1) return;
  if ((architecture.clocking?.streams ?? 1) !== 1) {
    const cause = 'a folded array uses the idle slots of a loop for its contexts, so it runs one stream';
    throw new InputError(cause, architectureData.locate(['clocking', 'streams']));
  }
  if (!types.every(canFold)) {
    const cause = 'only programmable cells that always register their output can be folded';
    throw new InputError(cause, architectureData.locate(['reconfiguration', 'contexts']));
  }
  if (!device.contexts) {
    throw new InputError('the device has no "contexts" section, which a folded array needs', deviceData.locate([]));
  }
}

function checkSupply({ architecture, device }: Target, architectureData: Located, deviceData: Located): void {
  if (architecture.supplyV === undefined) return;
  const { name, supply } = fabricProcessOf(device);
  const check = (supplyV: number | undefined, location: SourceLocation): void => {
    if (supplyV === undefined || (supply.leastV <= supplyV && supplyV <= supply.mostV)) return;
    const cause = `the process "${name}" has figures for supplies from ${supply.leastV} to ${supply.mostV} V`;
    throw new InputError(`${cause}, and not for ${supplyV} V`, location);
  };
  check(architecture.supplyV, architectureData.locate(['supplyV']));
  check(device.supplyV?.value, deviceData.locate(['supplyV']));
  for (const [entry, { supplyV }] of Object.entries(device.slots ?? {})) {
    check(supplyV?.value, deviceData.locate(['slots', entry, 'supplyV']));
  }
}

function parseArchitecture(located: Located): Architecture {
  const name = entryAt(located.data, ['cell', 'family']);
  const family = typeof name === 'string' ? findFamily(name, located.locate(['cell', 'family'])) : undefined;
  // Without a family, the schema's complaint should be about that, and not about the usual parameter.
  const schema = architectureSchema(family?.parameters ?? { inputs: z.unknown().optional() });
  return withSlotCells(validate(schema, located), located);
}
