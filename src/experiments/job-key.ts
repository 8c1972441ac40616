import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { plugins } from '../cells/registry.js';
import { packagePath } from '../device/shipped.js';
import { designContents } from '../flow/read.js';
import { readBytes, readText } from '../formats/files.js';
import type { DesignSnapshot } from './design-snapshot.js';

/** Hexadecimal digits: 96 bits, which no two jobs will share by chance. */
const KEY_LENGTH = 24;

/** Everything that determines a job's result. */
interface KeyParts {
  code: string;
  design: string;
  hardware: object;
  options: object;
  seed: number;
}

function digest(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/** Results depend on the code and its pinned engines as much as on their inputs. */
export function codeDigest(): string {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((file) =>
    /(?<!\.d)\.[jt]s$/.test(file),
  );
  const code = files.sort().map((file) => readFileSync(join(root, file)));
  const { dependencies } = JSON.parse(readText(packagePath('package.json'))) as { dependencies: unknown };
  return digest([JSON.stringify(dependencies), ...code, ...plugins.map(readBytes)]);
}

export function designDigest(source: { files: string[]; top?: string } | { snapshot: DesignSnapshot }): string {
  if ('snapshot' in source) return digest([JSON.stringify(source.snapshot)]);
  return digest([source.top ?? '', ...designContents(source.files)]);
}

export function jobKey({ code, design, hardware, options, seed }: KeyParts): string {
  const stated = Object.entries(options).filter(([, value]) => value !== undefined);
  return digest([code, design, JSON.stringify([hardware, stated.sort(), seed])]).slice(0, KEY_LENGTH);
}
