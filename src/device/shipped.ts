import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, type SourceLocation } from '../base/errors.js';
import { suggestion } from '../base/names.js';

export type ShippedKind = 'arch' | 'devices' | 'flows';

const NOUNS: Record<ShippedKind, string> = { arch: 'architecture', devices: 'device', flows: 'flow' };

/** A path within the installed package. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

export function shippedNames(kind: ShippedKind): string[] {
  const files = existsSync(packagePath(kind)) ? readdirSync(packagePath(kind)) : [];
  return files
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length))
    .sort();
}

/** The file behind a shipped name, or behind a path, which counts from `folder` if one is given. */
export function findFile(kind: ShippedKind, nameOrPath: string, folder?: string, location?: SourceLocation): string {
  const names = shippedNames(kind);
  if (names.includes(nameOrPath)) return packagePath(`${kind}/${nameOrPath}.yaml`);
  const path = folder === undefined ? nameOrPath : resolve(folder, nameOrPath);
  if (/[./\\]/.test(nameOrPath) || existsSync(path)) return path;
  const cause = `"${nameOrPath}" is neither a file nor a shipped ${NOUNS[kind]} (${names.join(', ')})`;
  throw new InputError(cause + suggestion(nameOrPath, names), location);
}
