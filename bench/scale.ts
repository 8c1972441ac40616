import { join } from 'node:path';
import { circuit, LAST_BITSTREAM, measure, runDesign, scratch, type Suite, synthesizeFile } from './harness.js';
import { atLeast, atMost, Table } from './table.js';

const TARGETS = { mapSeconds: 120, synthSeconds: 300, synthMebibytes: 4096, refusalSeconds: 2 };

export const scale: Suite = (context) => {
  const mapping = new Table('Mapping and proving EPFL circuits for `fptla`', [
    'Circuit',
    'Logic cells',
    'Buffers',
    'Depth',
    'Check',
    'CPU seconds',
    'Of them, proof',
    'MiB',
  ]);
  for (const name of ['multiplier', 'sin', 'voter', 'mem_ctrl']) {
    const file = circuit(context, `epfl/${name}`);
    const { report, cpuSeconds, mebibytes } = runDesign(file, 'fptla', '--stop-after', 'map', '--no-pictures');
    mapping.row(
      name,
      report.cells.logic,
      report.cells.buffers,
      report.depth,
      report.verified,
      atMost(cpuSeconds, TARGETS.mapSeconds),
      report.cpuSeconds.prove,
      mebibytes,
    );
  }

  const hyp = circuit(context, 'epfl/hyp');
  const synthesis = new Table('`synth` of hyp', ['Gates', 'Depth', 'Check', 'CPU seconds', 'MiB']);
  const { report, cpuSeconds, mebibytes } = synthesizeFile(hyp);
  synthesis.row(
    report.gates,
    report.depth,
    report.verified,
    atMost(cpuSeconds, TARGETS.synthSeconds),
    atMost(mebibytes, TARGETS.synthMebibytes),
  );

  const refusing = new Table('Refusing hyp for `fptla`', ['Exit status', 'CPU seconds', 'Message']);
  const refusal = measure(['run', hyp, '--arch', 'fptla', '--out', join(scratch, 'run')], 'ignore');
  const message = refusal.stderr.replaceAll('\n', ' ');
  refusing.row(refusal.status ?? undefined, atMost(refusal.cpuSeconds, TARGETS.refusalSeconds), message);
  return [mapping, synthesis, refusing];
};

const SIMULATED = [
  { name: 'iscas85/c880', arch: 'fptla' },
  { name: 'iscas85/c880', arch: 'lut4' },
  { name: 'iscas89/s1423', arch: 'fptla' },
  { name: 'iscas89/s1423', arch: 'lut4' },
  { name: 'iscas89/s382', arch: 'lut4' },
];
const VECTORS = 20_000_000;
const LEAST_MILLIONS = 500;

/** A balanced array is simulated without its buffers, so the rate is of the cell evaluations that a run stands for. */
export const sim: Suite = (context) => {
  const table = new Table(`\`sim --random ${VECTORS}\`, the whole command`, [
    'Circuit',
    'Array',
    'Cells',
    'Interval',
    'CPU seconds',
    'Million vectors a second',
    'Million cells x array cycles a second',
  ]);
  for (const { name, arch } of SIMULATED) {
    const { cells, pipeline } = runDesign(circuit(context, name), arch, '--effort', 'fast', '--no-pictures').report;
    const { status, stderr, cpuSeconds } = measure(['sim', LAST_BITSTREAM, '--random', String(VECTORS)], 'ignore');
    if (status !== 0) throw new Error(`sim of ${name}: ${stderr}`);
    const millionVectors = VECTORS / cpuSeconds / 1e6;
    const millionCells = Math.round(cells.total * pipeline.interval * millionVectors);
    const rate = atLeast(millionCells, LEAST_MILLIONS);
    table.row(name, arch, cells.total, pipeline.interval, cpuSeconds, millionVectors, rate);
  }
  return [table];
};
