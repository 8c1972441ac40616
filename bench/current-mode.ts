import { basename } from 'node:path';
import { circuit, type Context, geometricMean, runDesign, type Suite } from './harness.js';
import { atMost, Table } from './table.js';

/** The circuits of fewer than 500 gates. */
const SMALL = ['iscas85/c17', 'iscas85/c432', 'iscas85/c499', 'iscas85/c880', 'iscas89/s27', 'iscas89/s298'];
const LARGER = ['iscas85/c1355', 'iscas85/c1908', 'iscas85/c2670', 'iscas85/c3540'];
const ARCHITECTURES = ['tlg', 'rtlg', 'ktg'];

/** The transistors of `rtlg` over those of `tlg`. */
const MOST_RATIONAL_SHARE = 0.85;

function transistorsOf(file: string, arch: string): { logic: number; all: number; cells: number } {
  const { transistors, cells } = runDesign(file, arch, '--stop-after', 'map', '--no-pictures').report;
  if (!transistors) throw new Error(`the report on ${arch} counts no transistors`);
  return { logic: transistors.logic, all: transistors.logic + transistors.buffers, cells: cells.total };
}

function countTransistors(context: Context, names: string[]): Table {
  const table = new Table('Unit transistors and cells, with weights fixed at fabrication', [
    'Circuit',
    ...ARCHITECTURES.map((arch) => `\`${arch}\`, logic`),
    ...ARCHITECTURES.map((arch) => `\`${arch}\`, with buffers`),
    ...ARCHITECTURES.map((arch) => `\`${arch}\`, cells`),
  ]);
  const rows = names.map((name) => {
    const counts = ARCHITECTURES.map((arch) => transistorsOf(circuit(context, name), arch));
    const values = [
      ...counts.map(({ logic }) => logic),
      ...counts.map(({ all }) => all),
      ...counts.map(({ cells }) => cells),
    ];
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
    '',
    ratio(7),
    ratio(8),
  );
  return table;
}

export const currentMode: Suite = (context) => [countTransistors(context, SMALL)];
export const currentModeAll: Suite = (context) => [countTransistors(context, [...SMALL, ...LARGER])];
