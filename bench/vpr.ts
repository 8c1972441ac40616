import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  against,
  circuit,
  type Context,
  geometricMean,
  heading,
  row,
  runDesign,
  scratch,
  type Suite,
} from './harness.js';

/** VPR's delays on this fabric; the cell's are ours already. */
const FLAGS = ['--no-optimize', '--no-pictures', '--set', 'routing.wireDelayPs=62', '--set', 'routing.inputDelayPs=80'];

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
      maxBuffer: 1e9,
    });
    return (pattern) => {
      const found = pattern.exec(stdout ?? '');
      if (!found) throw new Error(`${program}: ${error?.message ?? `its output has no ${String(pattern)}`}`);
      return Number(found[1]);
    };
  };
  const search = run();
  const leastWidth = search(/Best routing used a channel width factor of (\d+)/);
  const relaxedWidth = 2 * Math.ceil(0.65 * leastWidth - 1e-9);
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

/**
 * With the path of a VPR program in the variable VPR, both run in turn. Otherwise VPR's figures come from the table
 * beside the benchmark folder.
 */
export const vpr: Suite = (context) => {
  const program = process.env.VPR;
  heading(
    `lut4 on MCNC circuits; VPR's ${program ? 'figures' : 'stored figures'} in brackets`,
    'Circuit',
    'Least width',
    'Wire length',
    'Period, ns',
    'Place and route, CPU s',
    'Whole search, CPU s',
  );
  const ratios = [...storedFigures(context)].map(([name, stored]) => {
    const file = circuit(context, `mcnc20/${name}`);
    const theirs = program ? runVpr(program, join(context.folder, '../baselines/lut4-vpr.xml'), file) : stored;
    const search = runDesign(file, 'lut4', ...FLAGS, '--channel-width', 'min');
    const { report } = runDesign(file, 'lut4', ...FLAGS, '--channel-width', String(theirs.relaxedWidth));
    const pairs = [
      [search.report.array?.leastChannelWidth, theirs.leastWidth],
      [report.wirelength, theirs.wirelength],
      [(report.periodPs ?? NaN) / 1000, theirs.periodPs / 1000],
      [(report.cpuSeconds.place ?? NaN) + (report.cpuSeconds.route ?? NaN), theirs.seconds],
      [search.cpuSeconds, theirs.searchSeconds],
    ] as [number, number][];
    row(
      name,
      ...pairs
        .map((pair) => pair.map((value) => (Number.isInteger(value) ? value : Number(value.toPrecision(3)))))
        .map(([ours, other]) => `${ours} (${other})`),
    );
    return pairs.map(([ours, other]) => ours / other);
  });
  row(
    'Ratio',
    ...[1, 1, 1, 0.5, 0.5].map((most, column) => against(geometricMean(ratios.map((values) => values[column])), most)),
  );
};
