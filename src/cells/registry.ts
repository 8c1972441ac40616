import { InputError, type SourceLocation } from '../logic/errors.js';
import { suggestion } from '../logic/names.js';
import { currentModeFamily } from './current-mode/family.js';
import type { CellFamily } from './family.js';
import { lutFamily } from './lut/family.js';
import { mobileFamily } from './mobile/family.js';
import { pnandFamily } from './pnand/family.js';

const families = new Map<string, CellFamily>([lutFamily, pnandFamily, mobileFamily, currentModeFamily].map((family) => [family.name, family]));

export function findFamily(name: string, location?: SourceLocation): CellFamily {
  const family = families.get(name);
  if (!family) throw new InputError(`unknown cell family "${name}"${suggestion(name, families.keys())}`, location);
  return family;
}
