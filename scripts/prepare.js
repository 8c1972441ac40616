// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const COMPILER = 'node_modules/typescript/bin/tsc';
const STAMP = 'dist/.built';

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function run(command, words, options = {}) {
  // Standard output stays clean for `npm pack`, which prints its result there.
  const { status } = spawnSync(command, words, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

// npm runs `prepare` in the middle of its own installation; the lock file's age says nothing then.
const outdated =
  process.env.npm_lifecycle_event !== 'prepare' &&
  modified('package-lock.json') > modified('node_modules/.package-lock.json') + 60_000;
if (!existsSync(COMPILER) || outdated) {
  console.error('Installing dependencies...');
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--global=false', '--no-audit', '--no-fund'], {
    shell: process.platform === 'win32',
  });
}

const recipes = ['tsconfig.json', 'scripts/bundle.js', 'scripts/build-kernels.js'];
const sources = [...recipes, ...readdirSync('src', { recursive: true }).map((name) => join('src', name))];
if (process.argv.includes('--force') || sources.some((path) => modified(path) > modified(STAMP))) {
  console.error('Building...');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [COMPILER]);
  run(process.execPath, ['scripts/bundle.js']);
  run(process.execPath, ['scripts/build-kernels.js']);
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, '');
}
