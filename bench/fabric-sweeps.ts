import { range } from '../src/base/arrays.js';
import { loadTarget } from '../src/cells/target.js';
import type { Overrides } from '../src/device/overrides.js';
import { readDesign } from '../src/flow/read.js';
import type { RunOptions } from '../src/flow/run/options.js';
import type { RunReport } from '../src/flow/run/report.js';
import { run } from '../src/flow/run/run.js';
import { circuit, type Context, geometricMean, type Suite } from './harness.js';
import { Table } from './table.js';

interface Point {
  label: string | number;
  arch?: string;
  set?: Overrides;
  options?: RunOptions;
}

interface Sweep {
  title: string;
  varied: string;
  circuits: string[];
  options: RunOptions;
  points: Point[];
  /** The index of the point that the others are divided by. */
  reference: number;
}

const SEEDS = [1, 2];
/** Netlists of 4-LUTs, kept as they are, so that only the fabric differs. */
const MAPPED = ['mcnc20/tseng', 'mcnc20/ex5p'];
const AS_MAPPED: RunOptions = { optimize: false, effort: 'fast' };

const SWEEPS: Record<string, Sweep> = {
  width: {
    title: 'Channel width, on the sorter',
    varied: 'Width',
    circuits: ['examples/sorter'],
    options: {},
    points: [8, 12, 16, 24, 48, 100].map((channelWidth) => ({ label: channelWidth, options: { channelWidth } })),
    reference: 1,
  },
  flexibility: {
    title: 'Fc of inputs and outputs together, on tseng and ex5p',
    varied: 'Fc',
    circuits: MAPPED,
    options: AS_MAPPED,
    points: [0.1, 0.2, 0.3, 0.5, 1].map((fc) => ({ label: fc, set: { 'routing.fcIn': fc, 'routing.fcOut': fc } })),
    reference: 3,
  },
  length: {
    title: 'Wire length, on tseng and ex5p',
    varied: 'Tiles',
    circuits: MAPPED,
    options: AS_MAPPED,
    points: [1, 2, 3, 4, 8].map((length) => ({ label: length, set: { 'routing.wireLengths': [length] } })),
    reference: 0,
  },
  size: {
    title: 'LUT size, on c880, c1908 and s1196',
    varied: 'Inputs',
    circuits: ['iscas85/c880', 'iscas85/c1908', 'iscas89/s1196'],
    options: { effort: 'fast' },
    points: range(6).map((index) => ({ label: index + 2, set: { 'cell.inputs': index + 2 } })),
    reference: 2,
  },
  process: {
    title: 'RRAM routing, on the sorter and c432',
    varied: 'Array',
    circuits: ['examples/sorter', 'iscas85/c432'],
    options: { effort: 'fast' },
    points: ['lut4', 'fptla'].flatMap((arch) => [
      { label: `\`${arch}\``, arch },
      { label: `\`${arch}\`, RRAM`, arch, set: { process: 'rram-routing-65nm' } },
    ]),
    reference: 0,
  },
};

const area = ({ areaUm2 = NaN }: RunReport): number => areaUm2;
const period = ({ periodPs = NaN }: RunReport): number => periodPs;
const energy = ({ energyFj = NaN }: RunReport): number => energyFj;

const FIGURES: Record<string, (report: RunReport) => number> = {
  Area: area,
  Period: period,
  Energy: energy,
  'Area-delay': (report) => area(report) * period(report),
  'Energy-delay': (report) => energy(report) * period(report),
};

async function reportsAt(context: Context, sweep: Sweep, { arch = 'lut4', set, options }: Point): Promise<RunReport[]> {
  const reports: RunReport[] = [];
  for (const name of sweep.circuits) {
    const { design } = await readDesign(circuit(context, name));
    for (const seed of SEEDS) {
      reports.push((await run(design, loadTarget(arch, set), { ...sweep.options, ...options, seed })).report);
    }
  }
  return reports;
}

async function sweepTable(context: Context, sweep: Sweep): Promise<Table> {
  const results: RunReport[][] = [];
  for (const point of sweep.points) results.push(await reportsAt(context, sweep, point));
  const table = new Table(sweep.title, [sweep.varied, 'Channel width', 'Pitch, um', ...Object.keys(FIGURES)]);
  for (const [index, reports] of results.entries()) {
    const ratioOf = (figure: (report: RunReport) => number): string =>
      (geometricMean(reports, figure) / geometricMean(results[sweep.reference], figure)).toFixed(2);
    table.row(
      sweep.points[index].label,
      geometricMean(reports, ({ array }) => array?.channelWidth ?? NaN).toFixed(0),
      geometricMean(reports, ({ fabric }) => fabric?.tilePitchUm ?? NaN).toFixed(1),
      ...Object.values(FIGURES).map(ratioOf),
    );
  }
  return table;
}

/** One suite for each sweep, since together they take long. */
export const fabricSweeps: Record<string, Suite> = Object.fromEntries(
  Object.entries(SWEEPS).map(([name, sweep]) => [
    `fabric-${name}`,
    async (context) => [await sweepTable(context, sweep)],
  ]),
);
