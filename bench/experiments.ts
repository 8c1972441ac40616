import { join } from 'node:path';
import type { Comparison } from '../src/experiments/comparison.js';
import { geometricMean, limen, scratch, type Suite } from './harness.js';
import { atLeast, percent, Table } from './table.js';

/**
 * Kulkarni (2015), Tables 5.3 and 5.4: the LUT array's period and energy-delay product over the FPTLA's, for LUT-4 and
 * then LUT-6.
 */
const PUBLISHED = {
  sorter: [1.9, 1.9, 2.1, 4],
  c432: [2.2, 2, 2.2, 3.4],
  c880: [2.6, 1.9, 3, 3.1],
  c3540: [2.1, 1.3, 2.5, 1.4],
  comparator: [2.1, 2, 2.1, 3.9],
  c6288: [1.9, 1.3, 1.6, 1.5],
};

/** The thesis gives one decimal. */
const besideThesis = (ours: number, theirs: number): string => `${ours.toFixed(2)} (${theirs.toFixed(1)})`;

export const kulkarni: Suite = ({ folder }) => {
  const flags = ['--benchmarks', folder, '--workers', '1', '--out', join(scratch, 'kulkarni')];
  const { rows } = limen<Comparison>('sweep', 'kulkarni', ...flags).report;
  const table = new Table("The LUT array's figure over the FPTLA's, with the published ratio in brackets", [
    'Circuit',
    'LUT-4 period',
    'LUT-4 energy-delay',
    'LUT-6 period',
    'LUT-6 energy-delay',
    'FPTLA period, ps',
    "Routing's share of FPTLA energy",
    { terminalOnly: 'LUT-4 stages' },
    { terminalOnly: 'LUT-6 stages' },
  ]);
  const results = Object.entries(PUBLISHED).map(([design, published]) => {
    const done = rows.flatMap((row) => (row.design === design && row.status === 'done' ? [row] : []));
    if (done.length !== 3) throw new Error(`${design} did not finish on all three arrays`);
    const [fptla, ...luts] = done;
    const ours = luts.flatMap(({ normalised }) => [normalised.periodPs ?? NaN, normalised.energyDelayPjNs ?? NaN]);
    table.row(
      design,
      ...ours.map((ratio, column) => besideThesis(ratio, published[column])),
      fptla.periodPs,
      percent((fptla.breakdown?.energyFj.routing ?? NaN) / (fptla.energyFj ?? NaN)),
      ...luts.map(({ pipeline }) => pipeline.latency + 1),
    );
    return { ours, published };
  });
  const means = results[0].ours.map((_, column) =>
    besideThesis(
      geometricMean(results, ({ ours }) => ours[column]),
      geometricMean(results, ({ published }) => published[column]),
    ),
  );
  table.row('Mean', ...means);
  return [table];
};

const LEAST_SPEED_UP = 1.7;

export const workers: Suite = () => {
  const table = new Table('The `routing` flow, 24 jobs', ['One worker, s', 'Two workers, s', 'Speed-up']);
  const secondsWith = (count: number): number =>
    limen('sweep', 'routing', '--workers', String(count), '--out', join(scratch, `workers${count}`)).seconds;
  const one = secondsWith(1);
  const two = secondsWith(2);
  table.row(one, two, atLeast(one / two, LEAST_SPEED_UP));
  return [table];
};
