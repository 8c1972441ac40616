import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../base/own-files.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { suggestion } from '../base/names.js';

export type ShippedKind = 'arch' | 'devices' | 'processes' | 'flows';

const NOUNS: Record<ShippedKind, string> = {
  arch: 'architecture',
  devices: 'device',
  processes: 'process',
  flows: 'flow',
};
const FOLDERS: Record<ShippedKind, string> = {
  arch: 'arch',
  devices: 'devices',
  processes: 'devices/processes',
  flows: 'flows',
};
const KINDS = Object.keys(NOUNS) as ShippedKind[];

/** A path within the installed package. */
export function packagePath(relative: string): string {
  return fileURLToPath(packageUrl(relative));
}

export function shippedNames(kind: ShippedKind): string[] {
  const folder = packagePath(FOLDERS[kind]);
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length))
    .sort();
}

/** A shipped architecture with that value, as an example. Every command loads this module, so it parses no YAML. */
export function architectureWith(key: 'device' | 'family', value: unknown): string | undefined {
  const pattern = new RegExp(String.raw`\b${key}: ([\w-]+)`);
  const valueIn = (name: string): string | undefined =>
    pattern.exec(readFileSync(packagePath(`arch/${name}.yaml`), 'utf8'))?.[1];
  return shippedNames('arch').find((name) => valueIn(name) === value);
}

/** What a file is that was given in place of another kind, and how it is used. */
export function describeMisplaced(
  nameOrPath: string,
  found: ShippedKind,
  wanted: ShippedKind,
  architecture = 'ARCHITECTURE',
): string {
  const withArticle = (kind: ShippedKind): string => `${kind === 'arch' ? 'an' : 'a'} ${NOUNS[kind]}`;
  const uses: Record<ShippedKind, string> = {
    arch: `--arch ${nameOrPath}`,
    devices: `--arch ${architecture} --set device=${nameOrPath}`,
    processes: `--arch ${architecture} --set process=${nameOrPath}`,
    flows: `limen sweep ${nameOrPath}`,
  };
  const plural = wanted === 'arch' ? 'architectures' : wanted;
  const shipped = `the shipped ${plural} are ${shippedNames(wanted).join(', ')}`;
  return `${withArticle(found)}, not ${withArticle(wanted)}: use it as in "${uses[found]}"; ${shipped}`;
}

/** The file behind a shipped name, or behind a path, which counts from `folder` if one is given. */
export function findFile(kind: ShippedKind, nameOrPath: string, folder?: string, location?: SourceLocation): string {
  const names = shippedNames(kind);
  if (names.includes(nameOrPath)) return packagePath(`${FOLDERS[kind]}/${nameOrPath}.yaml`);
  const path = folder === undefined ? nameOrPath : resolve(folder, nameOrPath);
  if (/[./\\]/.test(nameOrPath) || existsSync(path)) return path;
  const other = KINDS.find((candidate) => shippedNames(candidate).includes(nameOrPath));
  if (other) {
    const misplaced = describeMisplaced(nameOrPath, other, kind, architectureWith('device', nameOrPath));
    throw new InputError(`"${nameOrPath}" is ${misplaced}`, location);
  }
  const cause = `"${nameOrPath}" is neither a file nor a shipped ${NOUNS[kind]} (${names.join(', ')})`;
  throw new InputError(cause + suggestion(nameOrPath, names), location);
}
