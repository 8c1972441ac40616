import { against, circuit, heading, row, runDesign, type Suite } from './harness.js';

/** Cells of a plain cut mapper with optimal balancing, and the seconds that a whole run may take. */
const TARGETS: [name: string, cells: number, seconds?: number][] = [
  ['iscas85/c432', 334],
  ['iscas85/c880', 486, 15],
  ['iscas85/c3540', 1108],
  ['iscas85/c6288', 3128, 120],
];

export const fptla: Suite = (context) => {
  heading(
    'Whole runs on fptla',
    'Circuit',
    'Logic',
    'Buffers',
    'Cells',
    'Latency',
    'Least width',
    'Period, ps',
    'Seconds',
    'MiB',
    'Proof',
  );
  for (const [name, cells, limit] of TARGETS) {
    const { report, seconds, megabytes } = runDesign(circuit(context, name), 'fptla');
    const { logic, buffers, total } = report.cells;
    row(
      name.split('/')[1],
      logic,
      buffers,
      against(total, cells),
      report.pipeline.latency,
      report.array?.leastChannelWidth,
      report.periodPs,
      limit ? against(seconds, limit) : seconds,
      against(Math.round(megabytes), 1024),
      report.verified,
    );
  }
};

/** For the sorter and the comparator, the arrays that Kulkarni (2015) drew by hand. */
const HIGH_TARGETS = {
  'iscas85/c432': 290,
  'iscas85/c880': 420,
  'iscas85/c3540': 900,
  'iscas85/c6288': 2200,
  'examples/sorter': 196,
  'examples/comparator': 961,
};

export const fptlaHigh: Suite = (context) => {
  heading(
    'Mapping for fptla at --effort high',
    'Circuit',
    'Logic',
    'Buffers',
    'Cells',
    'Latency',
    'CPU seconds',
    'Proof',
  );
  for (const [name, cells] of Object.entries(HIGH_TARGETS)) {
    const { report, cpuSeconds } = runDesign(
      circuit(context, name),
      'fptla',
      '--effort',
      'high',
      '--stop-after',
      'map',
      '--no-pictures',
    );
    row(
      name.split('/')[1],
      report.cells.logic,
      report.cells.buffers,
      against(report.cells.total, cells),
      report.pipeline.latency,
      against(cpuSeconds, 120),
      report.verified,
    );
  }
};
