import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunReport } from '../src/flow/run/report.js';

export interface Context {
  /** The benchmark folder. */
  folder: string;
}

export type Suite = (context: Context) => void | Promise<void>;

export const scratch = mkdtempSync(join(tmpdir(), 'limen-bench-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const USAGE = join(scratch, 'usage.json');
const RECORD_USAGE = `data:text/javascript,${encodeURIComponent(`import fs from 'node:fs'; import w from 'node:worker_threads'; if (w.isMainThread) process.on('exit', () => fs.writeFileSync(${JSON.stringify(USAGE)}, JSON.stringify(process.resourceUsage())))`)}`;

export interface Measured<Report> {
  report: Report;
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

/** Runs the built command in a process of its own. */
export function limen<Report>(...words: string[]): Measured<Report> {
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', RECORD_USAGE, MAIN, ...words, '--json'], {
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  if (stdout === '') throw new Error(`limen ${words.join(' ')}: ${stderr.slice(-500)}`);
  const usage = JSON.parse(readFileSync(USAGE, 'utf8')) as NodeJS.ResourceUsage;
  return {
    report: JSON.parse(stdout) as Report,
    seconds: (performance.now() - start) / 1000,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: usage.maxRSS / 1024,
  };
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

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}

export function heading(title: string, ...columns: string[]): void {
  console.log(`\n### ${title}\n\n| ${columns.join(' | ')} |\n|${columns.map(() => '---').join('|')}|`);
}

export function row(...cells: (string | number | undefined)[]): void {
  console.log(
    `| ${cells.map((cell) => (typeof cell === 'number' && !Number.isInteger(cell) ? String(Number(cell.toPrecision(3))) : (cell ?? ''))).join(' | ')} |`,
  );
}

/** A figure beside the most that it should be. */
export function against(value: number, most: number): string {
  return `${Number.isInteger(value) ? value : Number(value.toPrecision(3))} (${value <= most ? 'within' : 'MISSES'} ${most})`;
}
