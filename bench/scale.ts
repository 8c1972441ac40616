import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SynthesisResult } from '../src/flow/synthesize.js';
import { against, circuit, heading, limen, row, runDesign, scratch, type Suite } from './harness.js';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const PRINT_CPU = `data:text/javascript,${encodeURIComponent("process.on('exit', () => console.error(JSON.stringify(process.cpuUsage())))")}`;

/** Runs the built command without `--json`, and discards what it prints. */
function discarding(...words: string[]): { status: number | null; message: string; cpuSeconds: number } {
  const sink = openSync(devNull, 'w');
  const { status, stderr } = spawnSync(process.execPath, ['--import', PRINT_CPU, MAIN, ...words], {
    encoding: 'utf8',
    stdio: ['ignore', sink, 'pipe'],
  });
  closeSync(sink);
  const lines = stderr.trim().split('\n');
  const { user, system } = JSON.parse(lines.pop() as string) as NodeJS.CpuUsage;
  return { status, message: lines.join(' '), cpuSeconds: (user + system) / 1e6 };
}

export const scale: Suite = (context) => {
  heading(
    'Mapping and proving EPFL circuits for fptla',
    'Circuit',
    'Logic cells',
    'Buffers',
    'Depth',
    'Verified',
    'CPU seconds',
    'of them proof',
    'Peak MB',
  );
  for (const name of ['multiplier', 'sin', 'voter', 'mem_ctrl']) {
    const { report, cpuSeconds, megabytes } = runDesign(
      circuit(context, `epfl/${name}`),
      'fptla',
      '--stop-after',
      'map',
      '--no-pictures',
    );
    row(
      name,
      report.cells.logic,
      report.cells.buffers,
      report.depth,
      report.verified,
      against(cpuSeconds, 120),
      report.cpuSeconds.prove,
      Math.round(megabytes),
    );
  }

  const hyp = circuit(context, 'epfl/hyp');
  heading('synth of hyp', 'Gates', 'Depth', 'Verified', 'CPU seconds', 'Peak MB');
  const { report, cpuSeconds, megabytes } = limen<SynthesisResult['report']>(
    'synth',
    hyp,
    '--output',
    join(scratch, 'hyp.th'),
  );
  row(report.gates, report.depth, report.verified, against(cpuSeconds, 300), against(Math.round(megabytes), 4096));

  heading('Refusing hyp for fptla', 'Exit status', 'CPU seconds', 'Message');
  const refusal = discarding('run', hyp, '--arch', 'fptla', '--out', join(scratch, 'run'));
  row(refusal.status ?? undefined, against(refusal.cpuSeconds, 2), refusal.message);
};

const SIMULATED = [
  ['iscas85/c880', 'fptla'],
  ['iscas85/c880', 'lut4'],
  ['iscas89/s1423', 'fptla'],
  ['iscas89/s1423', 'lut4'],
  ['iscas89/s382', 'lut4'],
];
const VECTORS = 20_000_000;
const LEAST_MILLIONS = 500;

export const sim: Suite = (context) => {
  heading(
    `sim --random ${VECTORS}, the whole command`,
    'Circuit',
    'Array',
    'Cells',
    'Interval',
    'CPU seconds',
    'Million vectors a second',
    'Million cells x array cycles a second',
  );
  for (const [name, arch] of SIMULATED) {
    const { cells, pipeline } = runDesign(circuit(context, name), arch, '--effort', 'fast', '--no-pictures').report;
    const { status, message, cpuSeconds } = discarding(
      'sim',
      join(scratch, 'run', 'design.bit'),
      '--random',
      String(VECTORS),
    );
    if (status !== 0) throw new Error(`sim of ${name}: ${message}`);
    const millions = Math.round((cells.total * pipeline.interval * VECTORS) / cpuSeconds / 1e6);
    row(
      name,
      arch,
      cells.total,
      pipeline.interval,
      cpuSeconds,
      VECTORS / cpuSeconds / 1e6,
      `${millions} (${millions >= LEAST_MILLIONS ? 'reaches' : 'MISSES'} ${LEAST_MILLIONS})`,
    );
  }
};
