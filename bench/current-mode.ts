import { basename } from 'node:path';
import { circuit, geometricMean, runDesign, type Suite } from './harness.js';
import { atMost, Table } from './table.js';

const CIRCUITS = [
  ...['c17', 'c432', 'c499', 'c880', 'c1355', 'c1908', 'c2670', 'c3540'].map((name) => `iscas85/${name}`),
  'iscas89/s27',
  'iscas89/s298',
];
const ARCHITECTURES = ['tlg', 'rtlg', 'ktg'];

/** The transistors of `rtlg` over those of `tlg`. */
const MOST_RATIONAL_SHARE = 0.85;

function transistorsOf(file: string, arch: string): { logic: number; all: number } {
  const { transistors } = runDesign(file, arch, '--stop-after', 'map', '--no-pictures').report;
  if (!transistors) throw new Error(`the report on ${arch} counts no transistors`);
  return { logic: transistors.logic, all: transistors.logic + transistors.buffers };
}

export const currentMode: Suite = (context) => {
  const table = new Table('Unit transistors in the weights', [
    'Circuit',
    ...ARCHITECTURES.map((arch) => `\`${arch}\`, logic`),
    ...ARCHITECTURES.map((arch) => `\`${arch}\`, with buffers`),
  ]);
  const rows = CIRCUITS.map((name) => {
    const counts = ARCHITECTURES.map((arch) => transistorsOf(circuit(context, name), arch));
    const values = [...counts.map(({ logic }) => logic), ...counts.map(({ all }) => all)];
    table.row(basename(name), ...values.map(Math.round));
    return values;
  });
  const ratio = (column: number): number => geometricMean(rows, (values) => values[column] / values[column - 1]);
  table.row(
    'Over the column before, mean',
    '',
    atMost(ratio(1), MOST_RATIONAL_SHARE),
    atMost(ratio(2), 1),
    '',
    ratio(4),
    ratio(5),
  );
  return [table];
};
