import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { circuit, type Context, geometricMean, MOST_OUTPUT, runDesign, scratch, type Suite } from './harness.js';
import { atMost, beside, Table } from './table.js';

const FLAGS = ['--no-optimize', '--no-pictures'];
/** VPR's delays on the fabric of `lut4`; the cell's are ours already. */
const LUT4_FLAGS = [...FLAGS, '--set', 'routing.wireDelayPs=62', '--set', 'routing.inputDelayPs=80'];

/** Wire length and period are compared at this multiple of VPR's least channel width. */
const RELAXATION = 1.3;

/** Over VPR's figures, on `lut4`. */
const TARGETS = { quality: 0.95, time: 0.2, searchTime: 0.15 };

/** The circuits of fewer than 2,000 LUTs. The others take three quarters of the time. */
const SMALL = ['alu4', 'apex2', 'apex4', 'bigkey', 'des', 'dsip', 'ex5p', 's298', 'tseng'];

interface Figures {
  /** In use. Stored only for clusters. */
  tiles: number;
  leastWidth: number;
  searchSeconds: number;
  relaxedWidth: number;
  wirelength: number;
  periodPs: number;
  /** Packing, placing and routing at the relaxed width. */
  seconds: number;
}

/** By circuit. A table of several architectures names each in its first column. */
function storedFigures({ folder }: Context, table: string, architecture?: string): Map<string, Figures> {
  const [titles, ...rows] = readFileSync(join(folder, '../baselines', table), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return new Map(
    rows
      .filter(([first]) => architecture === undefined || first === architecture)
      .map((values) => {
        const valueOf = (title: string): number => Number(values[titles.indexOf(title)]);
        return [
          values[architecture === undefined ? 0 : 1],
          {
            tiles: valueOf('clusters'),
            leastWidth: valueOf('min_width'),
            searchSeconds: valueOf('search_cpu_s'),
            relaxedWidth: valueOf('relaxed_width'),
            wirelength: valueOf('wirelength'),
            periodPs: 1000 * valueOf('period_ns'),
            seconds: (architecture === undefined ? 0 : valueOf('pack_s')) + valueOf('place_s') + valueOf('route_s'),
          },
        ];
      }),
  );
}

/**
 * Runs VPR as the stored table was made: once with its width search, and once at 1.3 times that width. It has one
 * thread, so its wall time is its CPU time.
 */
export function runVpr(program: string, architecture: string, file: string, isClustered = false): Figures {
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
  const packSeconds = isClustered ? fixed(/# Packing took ([\d.]+)/) : 0;
  const seconds = packSeconds + fixed(/# Placement took ([\d.]+)/) + fixed(/# Routing took ([\d.]+)/);
  return {
    tiles: isClustered ? fixed(/Netlist clb blocks: (\d+)/) : NaN,
    leastWidth,
    searchSeconds: search(/The entire flow of VPR took ([\d.]+)/),
    relaxedWidth,
    wirelength: fixed(/Total wirelength: (\d+)/),
    periodPs: 1000 * fixed(/Final critical path[^:]*: ([\d.]+) ns/),
    seconds,
  };
}

function ourFigures(file: string, arch: string, flags: readonly string[], relaxedWidth: number): Figures {
  const search = runDesign(file, arch, ...flags, '--channel-width', 'min');
  const { report } = runDesign(file, arch, ...flags, '--channel-width', String(relaxedWidth));
  return {
    tiles: report.tiles?.used ?? NaN,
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
    // The stored times are from another machine.
    ...['Place and route, CPU s', 'Whole search, CPU s'].map((title) => (program ? title : { terminalOnly: title })),
  ]);
  const wanted = [...storedFigures(context, 'vpr8-mcnc20.csv')].filter(([name]) => isWanted(name));
  const results = wanted.map(([name, stored]) => {
    const file = circuit(context, `mcnc20/${name}`);
    const theirs = program ? runVpr(program, join(context.folder, '../baselines/lut4-vpr.xml'), file) : stored;
    const ours = ourFigures(file, 'lut4', LUT4_FLAGS, theirs.relaxedWidth);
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
    atMost(ratio('leastWidth'), TARGETS.quality),
    atMost(ratio('wirelength'), TARGETS.quality),
    atMost(ratio('periodPs'), TARGETS.quality),
    atMost(ratio('seconds'), TARGETS.time),
    atMost(ratio('searchSeconds'), TARGETS.searchTime),
  );
  return table;
}

/** The same on one of VPR's own architectures. */
function besideVprClusters(context: Context, architecture: string): Table {
  const program = process.env.VPR;
  const arch = join(context.folder, '../baselines', `${architecture}.xml`);
  const table = new Table(`Limen on \`${architecture}.xml\`, with VPR's figures in brackets`, [
    'Circuit',
    'Tiles',
    'Least channel width',
    'Wire length',
    'Period, ns',
    { terminalOnly: 'Pack, place and route, CPU s' },
    { terminalOnly: 'Whole search, CPU s' },
  ]);
  const shown = ['tiles', 'leastWidth', 'wirelength', 'periodPs', 'seconds', 'searchSeconds'] as const;
  const wanted = [...storedFigures(context, 'vpr8-clusters.csv', architecture)];
  const results = wanted.map(([name, stored]) => {
    const file = circuit(context, `mcnc20/${name}`);
    const theirs = program ? runVpr(program, arch, file, true) : stored;
    const ours = ourFigures(file, arch, FLAGS, theirs.relaxedWidth);
    const unitOf = (key: keyof Figures): number => (key === 'periodPs' ? 1000 : 1);
    table.row(name, ...shown.map((key) => beside(ours[key] / unitOf(key), theirs[key] / unitOf(key))));
    return { ours, theirs };
  });
  const ratio = (key: keyof Figures): number => geometricMean(results, ({ ours, theirs }) => ours[key] / theirs[key]);
  const isTime = (key: keyof Figures): boolean => key === 'seconds' || key === 'searchSeconds';
  table.row('Limen over VPR, mean', ...shown.map((key) => atMost(ratio(key), isTime(key) ? 0.5 : 1)));
  return table;
}

const CLUSTERED = ['k4_N4_90nm', 'k6_N10_40nm'];

export const vprClusters: Suite = (context) => CLUSTERED.map((name) => besideVprClusters(context, name));
export const vpr: Suite = (context) => [besideVpr(context, (name) => SMALL.includes(name))];
export const vprAll: Suite = (context) => [besideVpr(context, () => true)];
