import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { circuit, type Context, geometricMean, MOST_OUTPUT, runDesign, scratch, type Suite } from './harness.js';
import { atMost, beside, type Cell, Table } from './table.js';

const CIRCUITS = ['c17', 'c432', 'c499', 'c880', 'c1355', 'c1908', 'c2670', 'c3540'];
const ABC_SCRIPT = 'strash; dc2; dch; if -K 4; mfs2; print_stats; write_blif mapped.blif';
/** The most time for each effort, over that of ABC and VPR. */
const TARGETS = { normal: 3, fast: 1.5 };

interface Figures {
  cells: number;
  levels: number;
  cpuSeconds: number;
}

interface Pair {
  ours: Figures;
  theirs: Figures;
}

/** Runs a program, whose output must match. Node cannot tell a child's CPU time, so the shell's `times` does. */
function timed(program: string, words: string[], expected: RegExp): { found: RegExpExecArray; cpuSeconds: number } {
  const { stdout, stderr } = spawnSync('bash', ['-c', '"$@"; LC_ALL=C; times', 'bash', program, ...words], {
    cwd: scratch,
    encoding: 'utf8',
    maxBuffer: MOST_OUTPUT,
  });
  const found = expected.exec(stdout);
  const times = /(\d+)m([\d.]+)s (\d+)m([\d.]+)s\n$/.exec(stdout);
  if (!found || !times) throw new Error(`${program}: its output has no ${String(expected)}. ${stderr}`);
  const [userMinutes, userSeconds, systemMinutes, systemSeconds] = times.slice(1).map(Number);
  return { found, cpuSeconds: 60 * (userMinutes + systemMinutes) + userSeconds + systemSeconds };
}

/** VPR is given no channel width, and so searches for the least, as Limen does. */
function abcAndVpr({ folder }: Context, file: string, vpr: string): Figures {
  const abc = process.env.ABC ?? 'berkeley-abc';
  const mapped = timed(abc, ['-c', `read "${file}"; ${ABC_SCRIPT}`], /nd = *(\d+).*lev = *(\d+)/);
  const architecture = join(folder, '../baselines/lut4-vpr.xml');
  const routed = timed(vpr, [architecture, 'mapped.blif', '--seed', '1'], /Best routing used a channel width/);
  const [cells, levels] = mapped.found.slice(1).map(Number);
  return { cells, levels, cpuSeconds: mapped.cpuSeconds + routed.cpuSeconds };
}

function ourFigures(file: string, effort: string): Figures {
  const { report, cpuSeconds } = runDesign(file, 'lut4', '--no-pictures', '--effort', effort);
  return { cells: report.cells.total, levels: report.depth, cpuSeconds };
}

function meanRatios(pairs: Pair[], mostTime: number): Cell[] {
  const ratio = (key: keyof Figures): number => geometricMean(pairs, ({ ours, theirs }) => ours[key] / theirs[key]);
  return [atMost(ratio('cells'), 1), ratio('levels'), atMost(ratio('cpuSeconds'), mostTime)];
}

function besideAbcAndVpr(context: Context, vpr: string, effort: string, mostTime: number): Table {
  const title = `Whole runs on \`lut4\` at \`--effort ${effort}\`, with the figures of ABC and VPR in brackets`;
  const table = new Table(title, ['Circuit', 'Cells', 'Levels', 'CPU seconds']);
  const pairs = CIRCUITS.map((name): Pair => {
    const file = circuit(context, `iscas85/${name}`);
    const theirs = abcAndVpr(context, file, vpr);
    const ours = ourFigures(file, effort);
    table.row(name, ...(['cells', 'levels', 'cpuSeconds'] as const).map((key) => beside(ours[key], theirs[key])));
    return { ours, theirs };
  });
  table.row('Limen over them, mean', ...meanRatios(pairs, mostTime));
  // With two cells, c17 measures only how long each program takes to start.
  table.row('The same without c17', ...meanRatios(pairs.slice(1), mostTime));
  return table;
}

export const small: Suite = (context) => {
  const vpr = process.env.VPR;
  if (vpr) return Object.entries(TARGETS).map(([effort, most]) => besideAbcAndVpr(context, vpr, effort, most));
  console.log('\nThe suite small is skipped: it needs the path of a VPR program in the variable VPR.');
  return [];
};
