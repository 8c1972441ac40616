import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { circuit, type Context, geometricMean, MOST_OUTPUT, runDesign, scratch, type Suite } from './harness.js';
import { atMost, beside, Table } from './table.js';

/** VPR's delays on this fabric; the cell's are ours already. */
const FLAGS = ['--no-optimize', '--no-pictures', '--set', 'routing.wireDelayPs=62', '--set', 'routing.inputDelayPs=80'];

/** Wire length and period are compared at this multiple of VPR's least channel width. */
const RELAXATION = 1.3;

/** The circuits of fewer than 2,000 LUTs. The others take three quarters of the time. */
const SMALL = ['alu4', 'apex2', 'apex4', 'bigkey', 'des', 'dsip', 'ex5p', 's298', 'tseng'];

interface Figures {
  leastWidth: number;
  searchSeconds: number;
  relaxedWidth: number;
  wirelength: number;
  periodPs: number;
  /** Placing and routing at the relaxed width. */
  seconds: number;
}

function storedFigures({ folder }: Context): Map<string, Figures> {
  const [titles, ...rows] = readFileSync(join(folder, '../baselines/vpr8-mcnc20.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return new Map(
    rows.map((values) => {
      const valueOf = (title: string): number => Number(values[titles.indexOf(title)]);
      return [
        values[0],
        {
          leastWidth: valueOf('min_width'),
          searchSeconds: valueOf('search_cpu_s'),
          relaxedWidth: valueOf('relaxed_width'),
          wirelength: valueOf('wirelength'),
          periodPs: 1000 * valueOf('period_ns'),
          seconds: valueOf('place_s') + valueOf('route_s'),
        },
      ];
    }),
  );
}

/**
 * Runs VPR as the stored table was made: once with its width search, and once at 1.3 times that width. It has one
 * thread, so its wall time is its CPU time.
 */
export function runVpr(program: string, architecture: string, file: string): Figures {
  const run = (...flags: string[]): ((pattern: RegExp) => number) => {
    const { stdout, error } = spawnSync(program, [architecture, file, '--seed', '1', ...flags], {
      cwd: scratch,
      encoding: 'utf8',
      maxBuffer: MOST_OUTPUT,
    });
    return (pattern) => {
      const found = pattern.exec(stdout ?? '');
      if (!found) throw new Error(`${program}: ${error?.message ?? `its output has no ${String(pattern)}`}`);
      return Number(found[1]);
    };
  };
  const search = run();
  const leastWidth = search(/Best routing used a channel width factor of (\d+)/);
  // Widths are even. The small term keeps a rounding error from adding two tracks.
  const relaxedWidth = 2 * Math.ceil((RELAXATION / 2) * leastWidth - 1e-9);
  const fixed = run('--route_chan_width', String(relaxedWidth));
  const seconds = fixed(/# Placement took ([\d.]+)/) + fixed(/# Routing took ([\d.]+)/);
  return {
    leastWidth,
    searchSeconds: search(/The entire flow of VPR took ([\d.]+)/),
    relaxedWidth,
    wirelength: fixed(/Total wirelength: (\d+)/),
    periodPs: 1000 * fixed(/Final critical path[^:]*: ([\d.]+) ns/),
    seconds,
  };
}

function ourFigures(file: string, relaxedWidth: number): Figures {
  const search = runDesign(file, 'lut4', ...FLAGS, '--channel-width', 'min');
  const { report } = runDesign(file, 'lut4', ...FLAGS, '--channel-width', String(relaxedWidth));
  return {
    leastWidth: search.report.array?.leastChannelWidth ?? NaN,
    searchSeconds: search.cpuSeconds,
    relaxedWidth,
    wirelength: report.wirelength ?? NaN,
    periodPs: report.periodPs ?? NaN,
    seconds: (report.cpuSeconds.place ?? NaN) + (report.cpuSeconds.route ?? NaN),
  };
}

/**
 * With the path of a VPR program in the variable VPR, both run in turn. Otherwise VPR's figures come from the table
 * beside the benchmark folder, whose times are from another machine.
 */
function besideVpr(context: Context, isWanted: (name: string) => boolean): Table {
  const program = process.env.VPR;
  const table = new Table("Limen on `lut4`, with VPR's figures in brackets", [
    'Circuit',
    'Least channel width',
    'Wire length',
    'Period, ns',
    { terminalOnly: 'Place and route, CPU s' },
    { terminalOnly: 'Whole search, CPU s' },
  ]);
  const wanted = [...storedFigures(context)].filter(([name]) => isWanted(name));
  const results = wanted.map(([name, stored]) => {
    const file = circuit(context, `mcnc20/${name}`);
    const theirs = program ? runVpr(program, join(context.folder, '../baselines/lut4-vpr.xml'), file) : stored;
    const ours = ourFigures(file, theirs.relaxedWidth);
    table.row(
      name,
      beside(ours.leastWidth, theirs.leastWidth),
      beside(ours.wirelength, theirs.wirelength),
      beside(ours.periodPs / 1000, theirs.periodPs / 1000),
      beside(ours.seconds, theirs.seconds),
      beside(ours.searchSeconds, theirs.searchSeconds),
    );
    return { ours, theirs };
  });
  const ratio = (key: keyof Figures): number => geometricMean(results, ({ ours, theirs }) => ours[key] / theirs[key]);
  table.row(
    'Limen over VPR, mean',
    atMost(ratio('leastWidth'), 1),
    atMost(ratio('wirelength'), 1),
    atMost(ratio('periodPs'), 1),
    atMost(ratio('seconds'), 0.5),
    atMost(ratio('searchSeconds'), 0.5),
  );
  return table;
}

export const vpr: Suite = (context) => [besideVpr(context, (name) => SMALL.includes(name))];
export const vprAll: Suite = (context) => [besideVpr(context, () => true)];
