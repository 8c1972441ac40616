import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CODE_URL } from '../../base/own-files.js';
import { packagePath } from '../../device/shipped.js';
import { readText } from '../../formats/files.js';

/** Hexadecimal digits: 96 bits, which no two jobs will share by chance. */
const KEY_LENGTH = 24;

/** Where Limen's own modules are. */
export const CODE_FOLDER = fileURLToPath(CODE_URL);

/** Everything that determines a job's result. */
interface KeyParts {
  code: string;
  plugins: string;
  design: string;
  hardware: object;
  options: object;
  seed: number;
}

export function digestOf(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

function codeFiles(): string[] {
  const names = readdirSync(CODE_FOLDER, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => /(?<!\.d)\.([jt]s|wasm)$/.test(name))
    .sort()
    .map((name) => join(CODE_FOLDER, name));
}

let loadedCode: { digest?: string } | undefined;

/** The digest of the code that this thread runs. Nothing if that may not be what the files hold. */
export function loadedCodeDigest(): string | undefined {
  if (!loadedCode) {
    const files = codeFiles();
    const digest = codeDigest(files);
    const isChanged = files.some((file) => statSync(file).ctimeMs > performance.timeOrigin);
    loadedCode = { digest: isChanged ? undefined : digest };
  }
  return loadedCode.digest;
}

/** Results depend on the code and its pinned engines as much as on their inputs. */
export function codeDigest(files = codeFiles()): string {
  const code = files.map((file) => readFileSync(file));
  const { dependencies } = JSON.parse(readText(packagePath('package.json'))) as { dependencies: unknown };
  return digestOf([JSON.stringify(dependencies), ...code]);
}

/** A name for what is stored, from all that it depends on. */
export function keyOf(parts: readonly unknown[]): string {
  return digestOf([JSON.stringify(parts)]).slice(0, KEY_LENGTH);
}

export function jobKey({ code, plugins, design, hardware, options, seed }: KeyParts): string {
  const stated = Object.entries(options).filter(([, value]) => value !== undefined);
  return keyOf([code, plugins, design, hardware, stated.sort(), seed]);
}
