import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, type SourceLocation } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import type { Device } from '../device/device.js';
import { noteInput } from '../formats/saving/inputs.js';
import { currentModeFamily } from './current-mode/family.js';
import type { CellFamily } from './family.js';
import { flipFlopFamily } from './flip-flop/family.js';
import { lutFamily } from './lut/family.js';
import { mobileFamily } from './mobile/family.js';
import { offerOwnPackage } from './own-package.js';
import { pnandFamily } from './pnand/family.js';
import { weightedFamily } from './weighted/family.js';

const SHIPPED_FAMILIES = [lutFamily, pnandFamily, mobileFamily, currentModeFamily, weightedFamily, flipFlopFamily];

const families = new Map<string, CellFamily>(SHIPPED_FAMILIES.map((family) => [family.name, family]));
const familiesInFiles = new Set(families.keys());

/** The modules that `loadPlugins` has loaded, which workers must load too. */
export const plugins: string[] = [];

export function knownFamilies(): CellFamily[] {
  return [...families.values()];
}

/** Makes a family available to architectures and bitstreams by its name. */
export function registerFamily(family: CellFamily): void {
  if ((families.get(family.name) ?? family) !== family) {
    throw new InputError(`there is already a cell family named "${family.name}"`);
  }
  families.set(family.name, family);
}

/** Imports modules whose default export is a cell family, and registers each. */
export async function loadPlugins(files: readonly string[]): Promise<void> {
  for (const file of files.map((path) => resolve(path)).filter((path) => !plugins.includes(path))) {
    offerOwnPackage();
    const module = (await import(pathToFileURL(file).href).catch((error: Error) => {
      throw new InputError(`cannot load: ${error.message}`, { file });
    })) as { default?: Partial<CellFamily> };
    if (typeof module.default?.create !== 'function') {
      throw new InputError('its default export is not a cell family', { file });
    }
    registerFamily(module.default as CellFamily);
    familiesInFiles.add((module.default as CellFamily).name);
    plugins.push(file);
    noteInput(file);
  }
}

/** A family that a program registered lives only in its thread, so work with it cannot go to workers. */
export function workersKnow(device: Device): boolean {
  return familiesOf(device).every((family) => familiesInFiles.has(family));
}

export function usesShippedFamilies(device: Device): boolean {
  return familiesOf(device).every(isShippedFamily);
}

export function isShippedFamily(name: string): boolean {
  return SHIPPED_FAMILIES.some((family) => family.name === name);
}

function familiesOf(device: Device): string[] {
  return [device, ...Object.values(device.slots ?? {})].map(({ family }) => family);
}

export function findFamily(name: string, location?: SourceLocation): CellFamily {
  const family = families.get(name);
  if (!family) {
    throw new InputError(
      `unknown cell family "${name}"${suggestion(name, families.keys())} (--plugin loads a family of your own)`,
      location,
    );
  }
  return family;
}
