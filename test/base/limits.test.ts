import { once } from 'node:events';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import { afterEach, expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { Fabric } from '../../src/fabric/fabric.js';
import { outlineOf } from '../../src/experiments/experiment.js';
import type { Job } from '../../src/experiments/jobs/job.js';
import { readFlow } from '../../src/experiments/flow-file.js';
import { JobStore } from '../../src/experiments/jobs/job-store.js';
import { parseAiger } from '../../src/formats/netlists/aiger.js';
import { parseBlif } from '../../src/formats/netlists/blif-reader.js';
import { readBytes } from '../../src/formats/files.js';
import { parseFunction } from '../../src/formats/function.js';
import { parseLibertyFunction } from '../../src/formats/liberty/function.js';
import { range } from '../../src/base/arrays.js';
import { type LimitName, parseLimit, setLimits } from '../../src/base/limits.js';
import { READERS } from '../support/readers.js';
import { scratch, scratchFile } from '../support/tools.js';

afterEach(() => setLimits({}));

const sample = (name: string) => () =>
  READERS[name].read(scratchFile(`a${READERS[name].extension}`, READERS[name].sample));
const fabric = () => new Fabric(loadTarget('lut4'), { width: 2, height: 3, channelWidth: 2, contexts: 1 });
/** Each model holds the next one `copies` times. */
const hierarchy = (depth: number, copies: number) =>
  `${range(depth)
    .map(
      (level) =>
        `.model m${level}\n.inputs a\n.outputs y0\n${range(copies)
          .map((copy) => `.subckt m${level + 1} a=a y0=y${copy}\n`)
          .join('')}`,
    )
    .join('')}.model m${depth}\n.inputs a\n.outputs y0\n.names a y0\n0 1\n`;

test.each<[LimitName, number, () => unknown]>([
  ['fileBytes', 5, () => readBytes(scratchFile('a', 'hello'))],
  ['gates', 7, sample('blif')],
  ['gates', 3, sample('aig')],
  ['gates', 4, sample('bench')],
  ['gates', 2, sample('th')],
  ['ports', 6, sample('blif')],
  ['ports', 3, sample('aig')],
  ['ports', 5, sample('pla')],
  ['fanin', 3, sample('blif')],
  ['fanin', 5, sample('th')],
  ['literals', 14, sample('blif')],
  ['literals', 6, sample('pla')],
  ['nesting', 1000, () => parseBlif(hierarchy(1000, 1), 'a.blif')],
  ['nesting', 1000, () => parseFunction(`${'(!'.repeat(1000)}a${')'.repeat(1000)}`)],
  ['nesting', 1000, () => parseLibertyFunction(`${'(!'.repeat(1000)}a${')'.repeat(1000)}`, ['a'], {})],
  ['arraySide', 3, fabric],
  ['configBits', fabric().bitCount, fabric],
  ['jobs', 16, () => outlineOf(readFlow('test/samples/format-1/flow.yaml'))],
])('%s admits exactly %i (%#)', (name, count, work) => {
  setLimits({ [name]: count - 1 });
  expect(work).toThrow(new RegExp(`\\b${count}\\b.*; the limit is ${count - 1}, and --limit ${name}=N`));
  setLimits({ [name]: count });
  work();
});

test('a small file cannot ask for much', () => {
  expect(() => parseBlif(hierarchy(12, 10), 'a.blif')).toThrow(/has 3222222222220 gates.*fixed by/);
  expect(
    parseAiger(Buffer.from('aag 1000000000 2 0 1 1\n2000000000\n8\n601\n600 8 2000000001\n'), 'a.aag').design.aig
      .andCount,
  ).toBe(1);
  expect(() => parseAiger(Buffer.from('aag 1000 1 0 1 0\n2\n601\n'), 'a.aag')).toThrow(/:3: literal 600 is used/);
  setLimits({ fileBytes: 1000 });
  expect(() => readBytes(scratchFile('a.gz', gzipSync(Buffer.alloc(1e5))))).toThrow(/unpacks to more than 1000 bytes/);
});

test('settings are checked', () => {
  expect(parseLimit('cells=2e6')).toEqual(['cells', 2e6]);
  expect(() => parseLimit('cells')).toThrow(/expected NAME=N/);
  expect(() => setLimits(Object.fromEntries([parseLimit('cell=3')]))).toThrow(/did you mean "cells"/);
  expect(() => setLimits({ cells: 0.5 })).toThrow(/whole number/);
  expect(() => setLimits({ nesting: 1001 })).toThrow(/at most 1000, which is fixed/);
});

test('a worker has the same limits', async () => {
  setLimits({ fileBytes: 7 });
  const code = `const { parentPort, workerData } = require('node:worker_threads');
    import(workerData.library)
      .then(({ readDesign }) => readDesign(workerData.file))
      .then(() => parentPort.postMessage('read'), (error) => parentPort.postMessage(error.message));`;
  const file = scratchFile('wire.bench', 'INPUT(a)\nOUTPUT(a)\n');
  const workerData = { library: pathToFileURL(resolve('dist/index.js')).href, file };
  const [answer] = await once(new Worker(code, { eval: true, workerData }), 'message');
  expect(answer).toMatch(/limit is 7\b/);
});

test('a refused job is tried again under other limits', () => {
  const store = new JobStore(scratch());
  const job = { key: 'ab', work: {} } as Job;
  store.save(job.key, { outcome: { status: 'bad-input', reason: 'too large' } });
  expect(store.needs(job)).toBe(false);
  setLimits({ cells: 2e6 });
  expect(store.needs(job)).toBe(true);
});
