import { execFile } from 'node:child_process';
import {
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { JobStore } from '../../../src/experiments/jobs/job-store.js';
import { readBytes, readText } from '../../../src/formats/files.js';
import { readRecord, RECORD_NAME } from '../../../src/formats/saving/folder-record.js';
import { writeFiles, writeFolder } from '../../../src/formats/write-files.js';
import { filesUnder } from '../../support/folders.js';
import { scratch, READING_SOURCE } from '../../support/tools.js';

/** Every name of one letter counts as a result. */
const save = (folder: string, files: Record<string, string>) =>
  writeFolder(folder, new Map(Object.entries(files)), (name) => name.length === 1);

function visible(folder: string) {
  const files = filesUnder(folder);
  delete files[RECORD_NAME];
  return files;
}

/** Runs code in a process of its own, with `fs` and `writeFolder` at hand. */
async function runScript(folder: string, code: string) {
  const module = JSON.stringify(pathToFileURL(resolve('src/formats/write-files.ts')).href);
  const script = `import fs from 'node:fs'; const { writeFolder } = await import(${module}); ${code}`;
  const words = [...READING_SOURCE, '--input-type=module', '-e', script];
  return (await promisify(execFile)(process.execPath, words, { cwd: folder })).stdout;
}

describe('a folder of results', () => {
  test('is replaced in silence, and its record holds only what is there', () => {
    const folder = scratch({ 'notes.txt': 'mine' });
    const runs: Record<string, string>[] = [{ a: '1', b: '1' }, { a: '1', b: '2' }, { c: '3' }];
    expect(runs.flatMap((files) => save(folder, files))).toEqual([]);
    expect(visible(folder)).toEqual({ c: '3', 'notes.txt': 'mine' });
    expect([...(readRecord(join(folder, RECORD_NAME))?.keys() ?? [])]).toEqual(['c']);
  });

  test('keeps foreign and edited files, and never replaces a backup', () => {
    const folder = scratch({ a: 'foreign', 'a.bak': 'older' });
    expect(save(folder, { a: '1' })).toEqual([expect.stringMatching(/no record.*a\.2\.bak$/)]);
    writeFileSync(join(folder, 'a'), '9');
    expect(save(folder, { a: '2' })).toEqual([expect.stringMatching(/edited.*a\.3\.bak$/)]);
    expect(visible(folder)).toEqual({ a: '2', 'a.bak': 'older', 'a.2.bak': 'foreign', 'a.3.bak': '9' });
  });

  test("leaves a user's file with the same bytes alone, and the user's", () => {
    const folder = scratch({ a: '1' });
    expect(save(folder, { a: '1' })).toEqual([]);
    save(folder, { a: '2' });
    expect(visible(folder)).toEqual({ a: '2', 'a.bak': '1' });
  });

  test('leaves stale files that are foreign, edited or inputs, and mentions each at most once', () => {
    const folder = scratch({ f: 'foreign' });
    expect(save(folder, { e: '1', i: '1', s: '1' })).toEqual([expect.stringMatching(/f: .*left alone/)]);
    writeFileSync(join(folder, 'e'), 'edited');
    readText(join(folder, 'i'));
    expect(save(folder, { a: '2' })).toEqual([expect.stringMatching(/e: .*left alone/)]);
    expect(save(folder, { a: '3' })).toEqual([]);
    expect(visible(folder)).toEqual({ a: '3', e: 'edited', f: 'foreign', i: '1' });
  });

  test.each<[string, (record: string) => string]>([
    ['cut off', (record) => record.slice(0, 40)],
    ['edited', (record) => record.replace('{', '{"note":"mine",')],
    ["a user's own file", () => '{"format":1,"files":{}}'],
    ['null', () => 'null'],
  ])('trusts no record that is %s, and keeps that too', (_, damage) => {
    const folder = scratch();
    save(folder, { a: '1' });
    const damaged = damage(filesUnder(folder)[RECORD_NAME]);
    writeFileSync(join(folder, RECORD_NAME), damaged);
    expect(save(folder, { a: '2' })).toHaveLength(2);
    expect(save(folder, { a: '3' })).toEqual([]);
    expect(visible(folder)).toEqual({ a: '3', 'a.bak': '1', [`${RECORD_NAME}.bak`]: damaged });
  });

  test('moves folders and links aside, and writes through none', () => {
    const folder = scratch({ target: 'mine' });
    mkdirSync(join(folder, 'a'));
    writeFileSync(join(folder, 'a/inner'), 'inner');
    symlinkSync('target', join(folder, 'b'));
    symlinkSync('nowhere', join(folder, 'c'));
    expect(save(folder, { a: '1', b: '1', c: '1' })).toHaveLength(3);
    expect(visible(folder)).toEqual({ a: '1', b: '1', c: '1', 'a.bak/inner': 'inner', target: 'mine' });
    expect(['b.bak', 'c.bak'].map((name) => readlinkSync(join(folder, name)))).toEqual(['target', 'nowhere']);
  });

  test('takes over the lock of a killed process', () => {
    const lock = join(scratch(), '.limen-lock');
    mkdirSync(lock);
    utimesSync(lock, 0, 0);
    expect(save(join(lock, '..'), { a: '1' })).toEqual([]);
    expect(existsSync(lock)).toBe(false);
  });

  test('is as it was after a failure at any move, backups and stale files included', async () => {
    const folder = scratch({ a: 'mine' });
    save(folder, { b: '1', s: '1' });
    const before = filesUnder(folder);
    const failures = await runScript(
      folder,
      `const real = fs.renameSync; let left;
      fs.renameSync = (...words) => { if (left-- === 0) throw new Error('full'); real(...words); };
      (await import('node:module')).syncBuiltinESMExports();
      for (const moves of [0, 1, 2, 3, 4, 5]) {
        left = moves;
        try { writeFolder('.', new Map([['a', '2'], ['b', '2'], ['c', '2']]), (name) => name === 's'); }
        catch { console.log(moves); }
      }`,
    );
    expect(failures).toBe('0\n1\n2\n3\n4\n5\n');
    expect(filesUnder(folder)).toEqual(before);
  });

  test('holds one whole result when several processes finish into it at once', async () => {
    const folder = scratch({ a: 'mine' });
    const writer = (id: number) => `for (let round = 0; round < 25; round++) {
      for (const warning of writeFolder('.', new Map([...'abc'].map((name) => [name, '${id}:' + round])))) {
        console.log(warning);
      }
    }`;
    const printed = await Promise.all([1, 2, 3].map((id) => runScript(folder, writer(id))));
    expect(printed.join('')).toMatch(/^a: .* a\.bak\n$/);
    const { a } = visible(folder);
    expect(visible(folder)).toEqual({ a, b: a, c: a, 'a.bak': 'mine' });
  });
});

describe('a file that the user names', () => {
  test('replaces any file that is no input, and is packed if it ends in .gz', () => {
    const folder = scratch({ 'a.GZ': 'old' });
    expect(writeFiles([[join(folder, 'a.GZ'), 'new']])).toEqual([]);
    expect(gunzipSync(readFileSync(join(folder, 'a.GZ'))).toString()).toBe('new');
  });

  test.each(['a', 'soft', 'hard', 'here/a'])('keeps an input that was read as %s', (name) => {
    const folder = scratch({ a: 'source' });
    symlinkSync('a', join(folder, 'soft'));
    symlinkSync('.', join(folder, 'here'));
    linkSync(join(folder, 'a'), join(folder, 'hard'));
    readText(relative('.', join(folder, name)));
    expect(writeFiles([[join(folder, 'a'), 'result']])).toEqual([expect.stringContaining('it is an input')]);
    expect(writeFiles([[join(folder, 'a'), 'later result']])).toEqual([]);
    expect(readFileSync(join(folder, 'a.bak'), 'utf8')).toBe('source');
  });

  test('keeps an input that an editor saved again meanwhile', () => {
    const folder = scratch({ a: 'source', saved: 'newer source' });
    readText(join(folder, 'a'));
    renameSync(join(folder, 'saved'), join(folder, 'a'));
    writeFiles([
      [join(folder, 'a'), 'result'],
      [join(folder, 'a.bak'), 'second result'],
    ]);
    expect(visible(folder)).toEqual({ a: 'result', 'a.bak': 'second result', 'a.2.bak': 'newer source' });
  });

  test('is refused if it is a folder, or another output too', () => {
    const folder = scratch();
    const [plain, linked] = ['new/a', 'here/new/a'].map((name) => [join(folder, name), '1'] as const);
    symlinkSync('.', join(folder, 'here'));
    expect(() => writeFiles([[folder, '1']])).toThrow('it is a folder');
    expect(() => writeFiles([plain, linked])).toThrow('two outputs');
    expect(() => writeFolder(join(folder, 'new'), new Map([['a', '2']]), undefined, [linked])).toThrow('two outputs');
    rmSync(join(folder, 'here'));
    expect(filesUnder(folder)).toEqual({});
  });
});

test('a job that runs again replaces its own files, and keeps edited ones', () => {
  const folder = scratch({ jobs: 'mine' });
  const warnings: string[] = [];
  const store = new JobStore(folder, (more) => warnings.push(...more));
  const finish = (text: string) =>
    store.save('key', { outcome: { status: 'crashed', reason: text }, bitstream: Buffer.from(text) });
  finish('first');
  readBytes(join(folder, 'jobs/key.bit'));
  store.load('key');
  finish('second');
  expect(warnings).toEqual([expect.stringMatching(/jobs\.bak$/)]);

  const edited = visible(folder)['jobs/key.json'].replace('second', 'edited');
  writeFileSync(join(folder, 'jobs/key.json'), edited);
  writeFileSync(join(folder, 'jobs/key.bit'), 'edited');
  finish('third');
  expect(visible(folder)).toMatchObject({
    'jobs.bak': 'mine',
    'jobs/key.bit': 'third',
    'jobs/key.bit.bak': 'edited',
    'jobs/key.json.bak': edited,
  });
});
