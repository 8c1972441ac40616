import { join } from 'node:path';
import type { Comparison, Row } from '../src/experiments/comparison.js';
import { geometricMean, limen, scratch, type Suite } from './harness.js';
import { beside, percent, Table } from './table.js';

/** The period in ns, the energy-delay product in pJ ns, the channel width, and the side of the array. */
type Published = [periodNs: number, energyDelay: number, channelWidth: number, side: number];
type ArrayName = 'fptla' | 'lut4-pipelined' | 'lut6-pipelined';

/** Kulkarni (2015), Tables 5.3 and 5.4. */
const PUBLISHED: Record<string, Record<ArrayName, Published>> = {
  sorter: { fptla: [0.91, 3.8, 8, 14], 'lut4-pipelined': [1.74, 7, 8, 11], 'lut6-pipelined': [1.91, 15.07, 8, 10] },
  c432: { fptla: [0.83, 7.3, 8, 20], 'lut4-pipelined': [1.84, 14.6, 10, 17], 'lut6-pipelined': [1.81, 25.03, 8, 17] },
  c880: {
    fptla: [0.88, 13.6, 10, 24],
    'lut4-pipelined': [2.31, 26.4, 10, 19],
    'lut6-pipelined': [2.62, 42.22, 14, 15],
  },
  c3540: {
    fptla: [1.13, 41.3, 14, 32],
    'lut4-pipelined': [2.39, 52.1, 14, 24],
    'lut6-pipelined': [2.82, 57.34, 16, 21],
  },
  comparator: {
    fptla: [1.08, 31.4, 10, 31],
    'lut4-pipelined': [2.29, 61.4, 14, 28],
    'lut6-pipelined': [2.26, 122.89, 16, 27],
  },
  c6288: { fptla: [1.4, 145, 18, 47], 'lut4-pipelined': [2.61, 183, 18, 38], 'lut6-pipelined': [2.26, 223.71, 18, 28] },
};
const DESIGNS = Object.keys(PUBLISHED);
const PS_PER_NS = 1000;

type Built = Extract<Row, { status: 'done' }>;
type Find = (design: string, array: ArrayName) => Built;
/** Our figure and the thesis's. */
type Pair = [ours: number, theirs: number];

function figuresOf(find: Find, design: string, array: ArrayName): Record<'period' | 'energyDelay', Pair> {
  const { periodPs = NaN, metrics } = find(design, array);
  const [periodNs, energyDelay] = PUBLISHED[design][array];
  return {
    period: [periodPs / PS_PER_NS, periodNs],
    energyDelay: [metrics.energyDelayPjNs?.value ?? NaN, energyDelay],
  };
}

function absoluteTable(find: Find, array: ArrayName, title: string): Table {
  const table = new Table(`${title}, with the published figures in brackets`, [
    'Circuit',
    'Period, ns',
    'Energy-delay, pJ ns',
    'Channel width',
    'Side, tiles',
    'Latency, cycles',
    "Routing's share of the period",
    "Routing's share of the energy",
    'Assumed share of the energy',
  ]);
  for (const design of DESIGNS) {
    const built = find(design, array);
    const { period, energyDelay } = figuresOf(find, design, array);
    const [, , channelWidth, side] = PUBLISHED[design][array];
    table.row(
      design,
      beside(...period),
      beside(...energyDelay),
      beside(built.array?.channelWidth ?? NaN, channelWidth),
      beside(built.array?.width ?? NaN, side),
      built.pipeline.latency,
      percent(built.fabric?.shareOfPeriod ?? NaN),
      percent((built.breakdown?.energyFj.routing ?? NaN) / (built.energyFj ?? NaN)),
      percent(built.assumed?.energyFj.share ?? NaN),
    );
  }
  return table;
}

function ratioTable(find: Find): Table {
  const table = new Table("The LUT array's figure over the FPTLA's, with the published ratio in brackets", [
    'Circuit',
    'LUT-4 period',
    'LUT-4 energy-delay',
    'LUT-6 period',
    'LUT-6 energy-delay',
  ]);
  const ratiosOf = (design: string): Pair[] =>
    (['lut4-pipelined', 'lut6-pipelined'] as const).flatMap((array) =>
      (['period', 'energyDelay'] as const).map((figure): Pair => {
        const lut = figuresOf(find, design, array)[figure];
        const fptla = figuresOf(find, design, 'fptla')[figure];
        return [lut[0] / fptla[0], lut[1] / fptla[1]];
      }),
    );
  // The thesis gives one decimal.
  const shown = ([ours, theirs]: Pair): string => `${ours.toFixed(2)} (${theirs.toFixed(1)})`;
  const ratios = DESIGNS.map(ratiosOf);
  for (const [index, design] of DESIGNS.entries()) table.row(design, ...ratios[index].map(shown));
  const meanOf = (column: number, side: number): number => geometricMean(ratios, (pairs) => pairs[column][side]);
  table.row('Mean', ...ratios[0].map((_, column) => shown([meanOf(column, 0), meanOf(column, 1)])));
  return table;
}

export const kulkarni: Suite = ({ folder }) => {
  const flags = ['--benchmarks', folder, '--out', join(scratch, 'kulkarni')];
  const { rows } = limen<Comparison>('sweep', 'kulkarni', ...flags).report;
  const find: Find = (design, array) => {
    const row = rows.find((candidate) => candidate.design === design && candidate.configuration === array);
    if (row?.status !== 'done') throw new Error(`${design} did not finish on ${array}`);
    return row;
  };
  return [
    ratioTable(find),
    absoluteTable(find, 'fptla', 'The FPTLA'),
    absoluteTable(find, 'lut4-pipelined', 'The array of 4-LUTs'),
    absoluteTable(find, 'lut6-pipelined', 'The array of 6-LUTs'),
  ];
};
