import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { READING_SOURCE, scratch } from '../support/tools.js';

const source = (path: string) => JSON.stringify(pathToFileURL(resolve('src', path)).href);
const contents = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8').slice(0, 3)]));
const EARLIER = { a: 'old', c: 'old' };

/**
 * Writes three files over an earlier result in a process of its own, with `action` before the nth call of a function of
 * `fs`.
 */
function write(call: string, nth: number, action: string, shell = '') {
  const folder = scratch(EARLIER);
  const code = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
    const { writeFiles } = await import(${source('formats/write-files.ts')});
    const { signalsReleased } = await import(${source('formats/signals.ts')});
    const real = fs.${call}; let calls = 0;
    fs.${call} = (...words) => { if (++calls === ${nth}) { ${action} } return real(...words); };
    syncBuiltinESMExports();
    try { writeFiles([['a', 'new'], ['b', 'new'], ['c', 'new'.repeat(9999)]]); } catch (error) { console.log(error.message); }
    await signalsReleased();
    console.log(process.listenerCount('SIGINT'), 'listeners');`;
  const { signal, stdout } = spawnSync(
    'sh',
    ['-c', `${shell} exec "$@"`, 'sh', process.execPath, ...READING_SOURCE, '--input-type=module', '-e', code],
    // The loader's cache would meet the limit on the size of files too.
    { cwd: folder, encoding: 'utf8', env: { ...process.env, TSX_DISABLE_CACHE: '1' } },
  );
  return { signal, stdout, files: contents(folder) };
}

test.each(['fsyncSync', 'renameSync'])('Ctrl-C during %s stops the process with one whole result', (call) => {
  expect(write(call, 2, "process.kill(process.pid, 'SIGINT');")).toEqual({
    signal: 'SIGINT',
    stdout: '',
    files: { a: 'new', b: 'new', c: 'new' },
  });
});

test('a failed write or move leaves the earlier result', () => {
  expect(write('fsyncSync', 0, '', 'ulimit -f 4;')).toEqual({
    signal: null,
    stdout: 'c: cannot write: the file would be larger than the system allows\n0 listeners\n',
    files: EARLIER,
  });
  expect(write('renameSync', 3, "throw Object.assign(new Error(), { code: 'ENOSPC' });")).toEqual({
    signal: null,
    stdout: 'c: cannot write: the disk is full\n0 listeners\n',
    files: EARLIER,
  });
});

test('output that cannot be written is an error', () => {
  const { status, stderr } = spawnSync(
    'sh',
    [
      '-c',
      'ulimit -f 0; exec "$@" > result',
      'sh',
      process.execPath,
      resolve('dist/cli/main.js'),
      'spares',
      '--cells=9',
      '--cell-yield=0.9',
    ],
    { cwd: scratch(), encoding: 'utf8' },
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write to standard output')]);
});

test.each([
  ['echo 42; kill -INT $PPID', /^42\n$/],
  ['kill -INT $PPID; sleep 0.1; echo "42;east"', /^--clusters=east 42\n$/],
])('Ctrl-C cancels the Slurm array: %s', (submission, cancelled) => {
  const folder = scratch();
  writeFileSync(join(folder, 'sbatch'), `#!/bin/sh\n${submission}\nexec sleep 20\n`, { mode: 0o755 });
  writeFileSync(join(folder, 'scancel'), '#!/bin/sh\necho "$@" > cancelled\n', { mode: 0o755 });
  const code = `await (await import(${source('experiments/slurm.ts')})).runOnSlurm(['true'], '.', 2, []);`;
  const { signal } = spawnSync(process.execPath, [...READING_SOURCE, '--input-type=module', '-e', code], {
    cwd: folder,
    env: { PATH: `${folder}:${process.env.PATH}` },
  });
  expect(signal).toBe('SIGINT');
  expect(readFileSync(join(folder, 'cancelled'), 'utf8')).toMatch(cancelled);
});
