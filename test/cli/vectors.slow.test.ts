import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Comparison } from '../../src/experiments/comparison.js';
import { C17 } from '../support/designs.js';
import { limen, scratch } from '../support/tools.js';

const BUSY = '00000\n11111\n01010\n10101\n';
const QUIET = '00000\n00000\n00000\n00001\n';
const QUICK = ['--effort', 'fast'];
const energiesOf = ({ rows }: Comparison) => rows.map(({ metrics }) => metrics.energyFj!.value);

function json(folder: string, ...words: string[]) {
  const { status, stdout, stderr } = limen([...words, '--json'], folder);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('run and sim price an array alike, from a table or from the VCD that sim writes by quarters', () => {
  const folder = scratch({ 'c17.bench': C17, 'busy.txt': BUSY });
  const report = json(
    folder,
    'run',
    'c17.bench',
    '--arch',
    'ple3-dynamic',
    '--vectors',
    'busy.txt',
    '--out',
    'o',
    ...QUICK,
  );
  expect(report.activitySource).toEqual({ kind: 'vectors', file: 'busy.txt', vectors: 4 });
  expect(readFileSync(join(folder, 'o/report.html'), 'utf8')).toContain('4 vectors of busy.txt');
  json(folder, 'sim', 'o/design.bit', '--vectors', 'busy.txt', '--phases', '--vcd', 'busy.vcd');
  expect(json(folder, 'sim', 'o/design.bit', '--vectors', 'busy.vcd', '--energy').energyFj).toBe(report.energyFj);
  const wrong = limen(['sim', 'o/design.bit', '--vectors', 'busy.vcd', '--vcd-scope', 'none', '--energy'], folder);
  expect(wrong).toMatchObject({ status: 2, stderr: expect.stringMatching(/busy.vcd: this VCD has no scope "none"/) });
});

test('each design of a flow has its own vectors, and only a change to them runs its job again', () => {
  const flow = `format: 1
designs: [{ files: [c17.bench], name: one, vectors: one.txt }, { files: [c17.bench], name: two, vectors: two.txt }]
architectures: [lut4]
options: { effort: fast, activity: 0.3 }`;
  const folder = scratch({ 'c17.bench': C17, 'one.txt': BUSY, 'two.txt': QUIET, 'flow.yaml': flow });
  const sweep = (): Comparison => json(folder, 'sweep', 'flow.yaml', '--out', 'o', '--workers', '1');
  const before = sweep();
  expect(energiesOf(before)[0]).toBeGreaterThan(2 * energiesOf(before)[1]);
  writeFileSync(join(folder, 'one.txt'), `# the same again\n${BUSY}`);
  writeFileSync(join(folder, 'two.txt'), BUSY);
  const after = sweep();
  expect(after.rows.map(({ job }, index) => job === before.rows[index].job)).toEqual([true, false]);
  expect(energiesOf(after)[1]).toBe(energiesOf(before)[0]);
  expect(readFileSync(join(folder, 'o/results.csv'), 'utf8')).toMatch(/glitchShare[^]*4 vectors of two.txt/);
});

test('compare takes one file of vectors for each design', () => {
  const folder = scratch({ 'a.bench': C17, 'b.bench': C17, 'busy.txt': BUSY, 'quiet.txt': QUIET });
  const words = ['compare', 'a.bench', 'b.bench', '--arch', 'fptla', '--workers', '1', ...QUICK];
  const files = ['--vectors', 'quiet.txt', '--vectors', 'busy.txt'];
  const [quiet, busy] = energiesOf(json(folder, ...words, ...files));
  expect(quiet).toBeLessThan(busy);
  const wrong = limen([...words, ...files, '--vectors', 'busy.txt'], folder);
  expect(wrong).toMatchObject({ status: 2, stderr: expect.stringMatching(/names 3 files/) });
});
