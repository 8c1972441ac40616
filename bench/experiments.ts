import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Comparison } from '../src/experiments/comparison.js';
import { circuit, limen, type Measured, runDesign, scratch, type Suite } from './harness.js';
import { atLeast, atMost, Table } from './table.js';

const MOST_SINGLE_RUNS = 3;
const LEAST_SPEED_UP = 1.7;
const MOST_START_SECONDS = 30;

const inPackage = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

let sweeps = 0;

/** Into a new folder, so that nothing is stored yet. */
function sweepAfresh(flow: string, ...flags: string[]): Measured<Comparison> {
  const measured = limen<Comparison>('sweep', flow, '--out', join(scratch, `sweep${++sweeps}`), ...flags);
  if (measured.report.rows.some(({ status }) => status !== 'done')) throw new Error(`a job of ${flow} failed`);
  return measured;
}

function flowFile(keys: object): string {
  const file = join(scratch, `flow${++sweeps}.yaml`);
  writeFileSync(file, JSON.stringify({ format: 1, ...keys }));
  return file;
}

export const reuse: Suite = (context) => {
  const table = new Table('A sweep of 3 energy figures by 4 values of `routing.fcIn`, in CPU seconds', [
    'Circuit',
    'Architecture',
    'One run',
    'The sweep',
    'In single runs',
    'The same with `--no-store`',
  ]);
  const parameters = { 'device.cell.inputEnergyFj': [1, 2, 4], 'routing.fcIn': [0.25, 0.5, 0.75, 1] };
  for (const [name, arch] of [
    ['c432', 'fptla'],
    ['c880', 'fptla'],
    ['c880', 'lut4'],
  ]) {
    const design = circuit(context, `iscas85/${name}`);
    const flow = flowFile({ designs: [design], architectures: [arch], parameters });
    const single = runDesign(design, arch).cpuSeconds;
    const stored = sweepAfresh(flow).cpuSeconds;
    const unstored = sweepAfresh(flow, '--no-store').cpuSeconds;
    table.row(name, `\`${arch}\``, single, stored, atMost(stored / single, MOST_SINGLE_RUNS), unstored / single);
  }
  return [table];
};

export const workers: Suite = (context) => {
  const table = new Table('Elapsed seconds of a sweep', ['Flow', 'Jobs', 'One worker', 'Two workers', 'Speed-up']);
  const designs = ['c432', 'c499', 'c880', 'c1355', 'c1908'].map((name) => circuit(context, `iscas85/${name}`));
  const iscas = flowFile({ designs, architectures: ['lut4', 'fptla'], seeds: [1, 2, 3] });
  for (const [title, flow] of [
    ['`routing`', 'routing'],
    ["ISCAS'85 to c1908 on `lut4` and `fptla`, 3 seeds", iscas],
  ]) {
    const [one, two] = ['1', '2'].map((count) => sweepAfresh(flow, '--workers', count));
    const speedUp = atLeast(one.seconds / two.seconds, LEAST_SPEED_UP);
    table.row(title, one.report.rows.length, one.seconds, two.seconds, speedUp);
  }
  return [table];
};

export const start: Suite = () => {
  const table = new Table('The comparison of `npm start`', ['Jobs', 'Elapsed seconds', 'CPU seconds']);
  const { scripts } = JSON.parse(readFileSync(inPackage('package.json'), 'utf8')) as { scripts: { start: string } };
  const script = scripts.start.split(' ');
  const words = script
    .slice(script.indexOf('compare'), script.indexOf('--out'))
    .map((word) => (word.startsWith('examples/') ? inPackage(word) : word));
  const { report, seconds, cpuSeconds } = limen<Comparison>(...words, '--out', join(scratch, 'start'));
  table.row(report.rows.length, atMost(seconds, MOST_START_SECONDS), cpuSeconds);
  return [table];
};
