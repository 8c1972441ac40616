import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { shippedNames } from '../../src/device/shipped.js';
import { editorSchemas } from '../../src/experiments/editor-schemas.js';
import { outlineOf } from '../../src/experiments/experiment.js';
import { readFlow } from '../../src/experiments/flow-file.js';
import { readResults } from '../../src/experiments/results-file.js';
import { C17 } from '../support/designs.js';
import { call, limen, scratch, scratchFile, testWith } from '../support/tools.js';

const HOSTILE = '<script>alert(1)</script>';
const FLOW = `format: 1
designs:
  - { files: [c17.bench], name: "=1+1" }
  - { files: [names.blif], name: "${HOSTILE}" }
architectures: [lut4, fptla]
parameters:
  cell.inputs: [3, 4]
seeds: [1, 2]
options: { effort: fast, optimize: false }
`;
const folder = scratch({
  'flow.yaml': FLOW,
  'c17.bench': C17,
  'names.blif': `.model m\n.inputs ${HOSTILE} =1+1\n.outputs y\n.names ${HOSTILE} =1+1 y\n10 1\n01 1\n`,
});
const sweep = (...words: string[]) => limen(['sweep', 'flow.yaml', ...words], folder);
const results = (out: string) => readFileSync(`${folder}/${out}/results.json`, 'utf8');
const first = sweep('--workers', '1', '--out', 'one');

test('a value that one architecture refuses is a row with its reason', () => {
  expect(first).toMatchObject({ status: 0, stdout: expect.stringContaining('Ran 12 of 16 jobs') });
  expect(JSON.parse(results('one')).rows.filter(({ status }: { status: string }) => status !== 'done')).toMatchObject(
    Array(4).fill({ arch: 'fptla', reason: expect.stringContaining('flow.yaml:7: "cell.inputs"') }),
  );
});

test('two workers, killed and resumed, and shards all give the same bytes', async () => {
  const child = spawn(
    process.execPath,
    [resolve('dist/cli/main.js'), 'sweep', 'flow.yaml', '--workers', '2', '--out', 'killed'],
    { cwd: folder, stdio: 'ignore' },
  );
  while (
    !existsSync(`${folder}/killed/jobs`) ||
    !readdirSync(`${folder}/killed/jobs`).some((name) => name.endsWith('.json'))
  )
    await setTimeout(5);
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(sweep('--workers', '2', '--out', 'killed').stdout).toMatch(/Ran ([1-9]|1[01]) of/);
  expect(sweep('--shard', '1/2', '--out', 'shards').stdout).toMatch(/left to other shards/);
  sweep('--shard', '2/2', '--out', 'shards');
  expect([results('killed'), results('shards')]).toEqual([results('one'), results('one')]);
});

test('an edit redoes only what it changes', () => {
  writeFileSync(`${folder}/c17.bench`, C17.replace('y = NAND', 'y = NOR'));
  expect(sweep('--out', 'shards').stdout).toContain('Ran 6 of 16');
});

test('a job that times out is a row, and is not tried again under the same limit', () => {
  // The first run has no limit, and leaves the design stored. No machine then starts a worker in a millisecond.
  const flow = 'format: 1\ndesigns: [c17.bench]\narchitectures: [lut4]\n';
  const own = scratch({
    'c17.bench': C17,
    'read.yaml': `${flow}options: { stopAfter: map }\n`,
    'slow.yaml': `${flow}timeoutSeconds: 0.001\n`,
  });
  const run = (...words: string[]) => limen(['sweep', ...words, '--out', 'out'], own).stdout;
  run('read.yaml');
  expect(run('slow.yaml')).toMatch(/timeout: it did not finish in 0.001 s[^]*Ran 1 of 1/);
  expect(run('slow.yaml')).toMatch(/timeout: it did not finish in 0.001 s[^]*Ran 0 of 1/);
  expect(run('slow.yaml', '--timeout', '600')).toMatch(/proved[^]*Ran 1 of 1/);
});

test('compare adds the pipelined twin, and refuses a bad design', () => {
  const { rows, summary } = JSON.parse(
    limen(['compare', 'c17.bench', '--arch', 'fptla,lut4', '--effort', 'fast', '--trials', '50', '--json'], folder)
      .stdout,
  );
  expect(rows).toMatchObject(['fptla', 'lut4', 'lut4-pipelined'].map((arch) => ({ arch, verified: 'proved' })));
  expect(rows.map(({ metrics }: { metrics: object }) => 'circuitYield' in metrics)).toEqual([true, false, false]);
  expect(summary[0].means.areaUm2.value).toBeCloseTo(rows[0].areaUm2 / rows[1].areaUm2);
  expect(limen(['compare', scratchFile('bad.bench', 'nonsense'), '--arch', 'fptla'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad.bench:1'),
  });
});

test('names stay text in the CSV and the charts', () => {
  expect(readFileSync(`${folder}/one/results.csv`, 'utf8')).toMatch(/^'=1\+1,/m);
  for (const file of ['area.svg', 'pareto-areaUm2-energyFj.svg'])
    expect(readFileSync(`${folder}/one/${file}`, 'utf8')).toContain('&lt;script');
});

testWith('chromium')(
  'the page sorts, zooms, pans and describes a cell, offline and without running a name',
  async () => {
    const browser = await chromium.launch({
      executablePath: call('which', ['chromium'], '.').trim(),
      args: ['--disable-gpu', '--disable-quic'],
    });
    try {
      const page = await browser.newPage({ offline: true });
      const trouble: string[] = [];
      page
        .on('dialog', (dialog) => trouble.push(dialog.message()))
        .on('pageerror', (error) => trouble.push(error.message));
      page.on('request', (request) => /^(file|data):/.test(request.url()) || trouble.push(request.url()));
      await page.goto(`file://${folder}/one/report.html`);
      const runs = page.locator('table').nth(1);
      for (const direction of [1, -1]) {
        await runs.getByRole('button', { name: 'Bits' }).click();
        const bits = (await runs.locator('td:nth-child(6)[data-value]').allTextContents()).map(Number);
        expect([bits.length, bits]).toEqual([12, bits.toSorted((left, right) => direction * (left - right))]);
      }
      await page.locator('select').selectOption({ label: `${HOSTILE} on lut4 cell.inputs=3` });
      await page.locator('#array .logic').first().click();
      expect(await page.locator('#cell').textContent()).toMatch(/!ab[^]*<script>alert[^]*bits: [01]{8}/);
      const frames = [await page.locator('#array').getAttribute('viewBox')];
      await page.mouse.wheel(0, -100);
      await page.waitForFunction(
        (before) => document.getElementById('array')!.getAttribute('viewBox') !== before,
        frames[0],
      );
      frames.push(await page.locator('#array').getAttribute('viewBox'));
      await page.mouse.down();
      await page.mouse.move(300, 300, { steps: 3 });
      await page.mouse.up();
      expect(frames).not.toContain(await page.locator('#array').getAttribute('viewBox'));
      await page.getByLabel('congestion').check();
      expect(await page.locator('.congestion rect').first().isVisible()).toBe(true);
      expect(trouble).toEqual([]);
    } finally {
      await browser.close();
    }
  },
);

test.each([
  [FLOW.replace('seeds', 'seed'), /flow.yaml:8: unknown key "seed"; did you mean "seeds"/],
  [FLOW.replace('cell.inputs', 'routing.fcin'), /flow.yaml:7: unknown key "routing.fcin"; did you mean "fcIn"/],
  [FLOW.replace('c17.bench', 'gone.bench'), /flow.yaml:3: .*no such file/],
  [FLOW.replace('files: [c17', 'file: [c17'), /flow.yaml:3: .*did you mean "files"/],
  [FLOW.replace('files: [c17.bench], ', ''), /flow.yaml:3: a design needs "files" or "fileLists"/],
  [FLOW.replace('files: [c17.bench]', 'fileLists: [gone.f]'), /flow.yaml:3: .*no such file/],
  [FLOW.replace('name:', 'parameters: { W: [] }, name:'), /flow.yaml:3: "designs.0.parameters.W"/],
  [FLOW.replace('name:', 'parameters: { W: [1, 18446744073709551615] }, name:'), /flow.yaml:3: .*53 bits/],
  [FLOW.replace('name:', 'defines: { a b: 1 }, name:'), /flow.yaml:3: .*plain Verilog identifier/],
  [`${FLOW}baseline: lut4\n`, /flow.yaml:10: the baseline/],
])('a faulty flow is refused with its line: %#', (text, message) => {
  expect(() =>
    outlineOf(readFlow(`${scratch({ 'flow.yaml': text, 'c17.bench': C17, 'names.blif': '' })}/flow.yaml`)),
  ).toThrow(message);
});

test.each(shippedNames('flows'))('the shipped flow %s plans, or asks for its benchmarks', (name) => {
  if (readFileSync(`flows/${name}.yaml`, 'utf8').includes('$BENCHMARKS'))
    expect(() => readFlow(name)).toThrow(/--benchmarks/);
  else expect(outlineOf(readFlow(name)).configurations.every(({ hardware }) => 'device' in hardware)).toBe(true);
});

test('the stored flow and results still open', () => {
  expect(outlineOf(readFlow('test/samples/format-1/flow.yaml')).configurations).toHaveLength(4);
  const file = 'test/samples/format-1/results.json';
  expect(readResults(file)).toMatchObject(JSON.parse(readFileSync(file, 'utf8')));
});

test('the schemas for editors are current: npm run schemas', () => {
  for (const [name, schema] of Object.entries(editorSchemas()))
    expect(JSON.parse(readFileSync(`schemas/${name}.schema.json`, 'utf8'))).toEqual(schema);
});
