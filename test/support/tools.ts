import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'limen-test-'));
process.once('exit', () => rmSync(root, { recursive: true, force: true }));

/** A new folder holding the given files. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(root, 'case-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export function scratchFile(name: string, content: string | Uint8Array) {
  return join(scratch({ [name]: content }), name);
}

export function limen(words: string[], cwd = '.') {
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve('dist/cli/main.js'), ...words], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  return { status, stdout, stderr };
}

export function call(program: string, words: string[], cwd: string) {
  return execFileSync(program, words, { cwd, encoding: 'utf8', maxBuffer: 1e9, stdio: ['ignore', 'pipe', 'pipe'] });
}

/** `test` if the outside programs are installed. Otherwise a skip that says so, which CI does not allow. */
export function testWith(...programs: string[]) {
  const missing = programs.filter((program) => spawnSync('which', [program]).status !== 0);
  return (name: string, body: () => unknown) =>
    test(name, async ({ skip }) => {
      if (missing.length > 0 && process.env.CI) throw new Error(`CI must have ${missing.join(', ')}`);
      if (missing.length > 0) console.warn(`skipped "${name}": it needs ${missing.join(', ')}`);
      skip(missing.length > 0, `needs ${missing.join(', ')}`);
      await body();
    });
}

/** Node's options for a process or worker that imports a module from `src`, which the build does not keep apart. */
export const READING_SOURCE = ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href];
