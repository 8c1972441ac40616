import { against, circuit, heading, row, runDesign, type Suite } from './harness.js';

/** Cells of a plain cut mapper with optimal balancing, and the seconds that a whole run may take. */
const TARGETS: [name: string, cells: number, seconds?: number][] = [
  ['iscas85/c432', 334],
  ['iscas85/c880', 486, 15],
  ['iscas85/c3540', 1108],
  ['iscas85/c6288', 3128, 120],
];

export const fptla: Suite = (context) => {
  heading('Whole runs on fptla', 'Circuit', 'Logic', 'Buffers', 'Cells', 'Latency', 'Least width', 'Period, ps', 'Seconds', 'MiB', 'Proof');
  for (const [name, cells, limit] of TARGETS) {
    const { report, seconds, megabytes } = runDesign(circuit(context, name), 'fptla');
    const { logic, buffers, total } = report.cells;
    row(name.split('/')[1], logic, buffers, against(total, cells), report.pipeline.latency, report.array?.leastChannelWidth, report.periodPs, limit ? against(seconds, limit) : seconds, against(Math.round(megabytes), 1024), report.verified);
  }
};
