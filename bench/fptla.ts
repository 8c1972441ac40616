import { basename } from 'node:path';
import { circuit, runDesign, type Suite } from './harness.js';
import { atMost, Table } from './table.js';

/** The cells of a plain cut mapper with optimal balancing, and the seconds that a whole run may take. */
const TARGETS = [
  { name: 'iscas85/c432', cells: 334 },
  { name: 'iscas85/c880', cells: 486, seconds: 15 },
  { name: 'iscas85/c3540', cells: 1108 },
  { name: 'iscas85/c6288', cells: 3128, seconds: 120 },
];
const MOST_MEBIBYTES = 1024;

export const fptla: Suite = (context) => {
  const table = new Table('Whole runs on `fptla`', [
    'Circuit',
    'Logic cells',
    'Buffers',
    'All cells',
    'Latency, cycles',
    'Least channel width',
    'Period, ps',
    'Check',
    { terminalOnly: 'Seconds' },
    { terminalOnly: 'MiB' },
  ]);
  for (const target of TARGETS) {
    const { report, seconds, mebibytes } = runDesign(circuit(context, target.name), 'fptla');
    table.row(
      basename(target.name),
      report.cells.logic,
      report.cells.buffers,
      atMost(report.cells.total, target.cells),
      report.pipeline.latency,
      report.array?.leastChannelWidth,
      report.periodPs,
      report.verified,
      target.seconds ? atMost(seconds, target.seconds) : seconds,
      atMost(mebibytes, MOST_MEBIBYTES),
    );
  }
  return [table];
};

/** Cells at high effort. For the sorter and the comparator, these are the arrays that Kulkarni (2015) drew by hand. */
const HIGH_TARGETS = {
  'iscas85/c432': 290,
  'iscas85/c880': 420,
  'iscas85/c3540': 900,
  'iscas85/c6288': 2200,
  'examples/sorter': 196,
  'examples/comparator': 961,
};
const MOST_HIGH_SECONDS = 120;

export const fptlaHigh: Suite = (context) => {
  const table = new Table('Mapping for `fptla` at `--effort high`', [
    'Circuit',
    'Logic cells',
    'Buffers',
    'All cells',
    'Latency, cycles',
    'Check',
    { terminalOnly: 'CPU seconds' },
  ]);
  const flags = ['--effort', 'high', '--stop-after', 'map', '--no-pictures'];
  for (const [name, cells] of Object.entries(HIGH_TARGETS)) {
    const { report, cpuSeconds } = runDesign(circuit(context, name), 'fptla', ...flags);
    table.row(
      basename(name),
      report.cells.logic,
      report.cells.buffers,
      atMost(report.cells.total, cells),
      report.pipeline.latency,
      report.verified,
      atMost(cpuSeconds, MOST_HIGH_SECONDS),
    );
  }
  return [table];
};
