import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunReport } from '../src/flow/run/report.js';
import type { SynthesisResult } from '../src/flow/synthesize.js';
import type { Table } from './table.js';

export interface Context {
  /** The benchmark folder. */
  folder: string;
}

export type Suite = (context: Context) => Table[] | Promise<Table[]>;

export const scratch = mkdtempSync(join(tmpdir(), 'limen-bench-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const USAGE = join(scratch, 'usage.json');

/** A module that Node loads before the command, to leave the process's time and memory in a file. */
const RECORD_USAGE = `data:text/javascript,${encodeURIComponent(`
  import { writeFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const record = () => writeFileSync(${JSON.stringify(USAGE)}, JSON.stringify(process.resourceUsage()));
  if (isMainThread) process.on('exit', record);
`)}`;

/** Enough for any report, in bytes. */
export const MOST_OUTPUT = 1e9;

export interface Usage {
  seconds: number;
  cpuSeconds: number;
  mebibytes: number;
}

export interface Measured<Report> extends Usage {
  report: Report;
}

interface Finished extends Usage {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs the built command in a process of its own. What it prints is either kept or ignored. */
export function measure(words: string[], output: 'pipe' | 'ignore'): Finished {
  rmSync(USAGE, { force: true });
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', RECORD_USAGE, MAIN, ...words], {
    encoding: 'utf8',
    maxBuffer: MOST_OUTPUT,
    stdio: ['ignore', output, 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  if (!existsSync(USAGE)) throw new Error(`limen ${words.join(' ')} was killed: ${stderr}`);
  const usage = JSON.parse(readFileSync(USAGE, 'utf8')) as NodeJS.ResourceUsage;
  return {
    status,
    stdout: stdout ?? '',
    stderr: stderr.trim(),
    seconds,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    mebibytes: Math.round(usage.maxRSS / 1024),
  };
}

/** Runs a command for its report. */
export function limen<Report>(...words: string[]): Measured<Report> {
  const { stdout, stderr, seconds, cpuSeconds, mebibytes } = measure([...words, '--json'], 'pipe');
  if (stdout === '') throw new Error(`limen ${words.join(' ')}: ${stderr}`);
  return { report: JSON.parse(stdout) as Report, seconds, cpuSeconds, mebibytes };
}

/** Where `runDesign` leaves its bitstream. */
export const LAST_BITSTREAM = join(scratch, 'run', 'design.bit');

export type SynthesisReport = SynthesisResult['report'];

export function synthesizeFile(design: string, ...flags: string[]): Measured<SynthesisReport> {
  return limen('synth', design, '--output', join(scratch, 'network.th'), ...flags);
}

export function runDesign(design: string, arch: string, ...flags: string[]): Measured<RunReport> {
  return limen('run', design, '--arch', arch, '--out', join(scratch, 'run'), ...flags);
}

/** A circuit of the benchmark folder or an example, by its path without the extension. */
export function circuit({ folder }: Context, name: string): string {
  const base = name.startsWith('examples/')
    ? fileURLToPath(new URL(`../${name}`, import.meta.url))
    : join(folder, name);
  const file = ['.bench', '.blif', '.aig', '.th', '.v']
    .map((extension) => base + extension)
    .find((path) => existsSync(path));
  if (!file) throw new Error(`there is no circuit ${base}`);
  return file;
}

export function geometricMean<Item>(items: Item[], valueOf: (item: Item) => number): number {
  const logarithms = items.reduce((total, item) => total + Math.log(valueOf(item)), 0);
  return Math.exp(logarithms / items.length);
}
