import { InputError } from '../base/errors.js';
import { entryAt } from './overrides.js';
import { architectureWith, describeMisplaced, type ShippedKind } from './shipped.js';
import { type Located, readYaml } from './yaml-file.js';

/** Keys that only one kind of file has at its top. */
const OWN_KEYS: [ShippedKind, string[]][] = [
  ['arch', ['device', 'pads']],
  ['devices', ['family']],
  ['processes', ['supply', 'wire', 'multiplexer', 'driver']],
  ['flows', ['designs', 'architectures']],
];

/** Reads an architecture, device, process or flow. A file that is plainly one of the others is refused as that. */
export function readFileOfKind(wanted: ShippedKind, file: string): Located {
  const located = readYaml(file);
  const has = (key: string): boolean => entryAt(located.data, [key]) !== undefined;
  const kinds = OWN_KEYS.filter(([, keys]) => keys.some(has)).map(([kind]) => kind);
  if (kinds.length !== 1 || kinds[0] === wanted) return located;
  const architecture = architectureWith('family', entryAt(located.data, ['family']));
  throw new InputError(`this is ${describeMisplaced(file, kinds[0], wanted, architecture)}`, { file });
}
