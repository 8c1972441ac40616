import { basename } from 'node:path';
import type { RunReport } from '../src/flow/run/report.js';
import { slotOf } from '../src/logic/streams.js';
import { circuit, type Context, geometricMean, runDesign, type Suite } from './harness.js';
import { atLeast, atMost, Table } from './table.js';

const inFolder = (folder: string, names: string): string[] => names.split(' ').map((name) => `${folder}/${name}`);

const SMALL = [
  ...inFolder('iscas89', 's27 s298 s344 s382 s386 s510 s832 s1423'),
  ...inFolder('itc99', 'b01 b04 b06 b10'),
];
const OTHERS = [
  ...inFolder('iscas89', 's208.1 s349 s400 s420.1 s444 s526 s713 s838.1 s1196 s1488 s1494 s5378'),
  ...inFolder('itc99', 'b02 b05 b09 b12'),
  ...inFolder('examples', 'accumulator counter traffic'),
];

const VARIANTS = {
  plain: ['fptla'],
  phased: ['fptla-phased'],
  unequal: ['fptla-phased', '--set', 'clocking.unequalPhases=true'],
  streams: ['fptla', '--streams', 'auto'],
};
type Variant = keyof typeof VARIANTS;
type Runs = Record<Variant, RunReport>;

const TARGETS = { cells: 0.65, energy: 0.22, throughput: 1, areaTime: 0.33 };

const cells = (report: RunReport): number => report.cells.total;
const area = ({ areaUm2 = NaN }: RunReport): number => areaUm2;
const energy = ({ energyFj = NaN }: RunReport): number => energyFj;
const throughput = ({ periodPs = NaN, pipeline }: RunReport): number => 1 / (periodPs * slotOf(pipeline));
const areaTime = (report: RunReport): number => area(report) / throughput(report);

/** Each column is one figure of one variant, over that of the plain array. */
const RATIOS: { title: string; variant: Variant; figure: (report: RunReport) => number }[] = [
  { title: 'Phased: cells', variant: 'phased', figure: cells },
  { title: 'area', variant: 'phased', figure: area },
  { title: 'energy', variant: 'phased', figure: energy },
  { title: 'throughput', variant: 'phased', figure: throughput },
  { title: 'Unequal: throughput', variant: 'unequal', figure: throughput },
  { title: 'Streams: energy', variant: 'streams', figure: energy },
  { title: 'area x time', variant: 'streams', figure: areaTime },
];

function runsOf(context: Context, name: string): Runs | undefined {
  const reportOf = ([arch, ...flags]: string[]): RunReport => {
    const { report } = runDesign(circuit(context, name), arch, '--no-pictures', ...flags);
    if (report.verified !== 'proved') throw new Error(`${name} on ${arch} was not proved`);
    return report;
  };
  const plain = reportOf(VARIANTS.plain);
  if (!plain.hasLoop) return undefined;
  return {
    plain,
    phased: reportOf(VARIANTS.phased),
    unequal: reportOf(VARIANTS.unequal),
    streams: reportOf(VARIANTS.streams),
  };
}

function clockingSuite(names: string[]): Suite {
  return (context) => {
    const table = new Table('Over plain `fptla`, whose cells and interval come first', [
      'Circuit',
      'Cells',
      'Interval',
      'Phases',
      'Streams',
      ...RATIOS.map(({ title }) => title),
    ]);
    const results: number[][] = [];
    for (const name of names) {
      const runs = runsOf(context, name);
      if (!runs) continue;
      const { plain, phased, streams } = runs;
      const ratios = RATIOS.map(({ variant, figure }) => figure(runs[variant]) / figure(plain));
      const counts = [cells(plain), plain.pipeline.interval, phased.array?.phases ?? 1, streams.pipeline.streams ?? 1];
      table.row(basename(name), ...counts, ...ratios.map((ratio) => ratio.toFixed(2)));
      results.push(ratios);
    }
    const means = RATIOS.map((_, column) => geometricMean(results, (ratios) => ratios[column]));
    const [meanCells, meanArea, meanEnergy, meanThroughput, meanUnequal, streamsEnergy, streamsAreaTime] = means;
    table.row(
      'Mean',
      ...new Array<undefined>(4),
      atMost(meanCells, TARGETS.cells),
      meanArea,
      atMost(meanEnergy, TARGETS.energy),
      atLeast(meanThroughput, TARGETS.throughput),
      meanUnequal,
      streamsEnergy,
      atMost(streamsAreaTime, TARGETS.areaTime),
    );
    return [table];
  };
}

export const clocking = clockingSuite(SMALL);
export const clockingRest = clockingSuite(OTHERS);
