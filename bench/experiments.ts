import { join } from 'node:path';
import type { Comparison } from '../src/experiments/comparison.js';
import { geometricMean, heading, limen, row, scratch, type Suite } from './harness.js';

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

export const kulkarni: Suite = ({ folder }) => {
  const { rows } = limen<Comparison>(
    'sweep',
    'kulkarni',
    '--benchmarks',
    folder,
    '--out',
    join(scratch, 'kulkarni'),
  ).report;
  heading(
    'Pipelined LUT arrays over the FPTLA: ours (published)',
    'Circuit',
    'FPTLA period, ps',
    'Its routing share of energy',
    'LUT-4 stages',
    'Period',
    'Energy-delay',
    'LUT-6 stages',
    'Period',
    'Energy-delay',
  );
  const beside = (ours: number, theirs: number): string => `${ours.toFixed(2)} (${theirs.toFixed(1)})`;
  const ratios = Object.entries(PUBLISHED).map(([design, published]) => {
    const [fptla, ...luts] = rows.flatMap((entry) =>
      entry.design === design && entry.status === 'done' ? [entry] : [],
    );
    const ours = luts.flatMap(({ normalised }) => [normalised.periodPs ?? NaN, normalised.energyDelayPjNs ?? NaN]);
    const share = `${Math.round((100 * (fptla.breakdown?.energyFj.routing ?? NaN)) / (fptla.energyFj ?? NaN))}%`;
    row(
      design,
      fptla.periodPs,
      share,
      ...luts.flatMap(({ pipeline }, index) => [
        pipeline.latency + 1,
        ...[0, 1].map((part) => beside(ours[2 * index + part], published[2 * index + part])),
      ]),
    );
    return ours;
  });
  const means = [0, 1, 2, 3].map((column) =>
    beside(
      geometricMean(ratios.map((values) => values[column])),
      geometricMean(Object.values(PUBLISHED).map((values) => values[column])),
    ),
  );
  row('Mean', '', '', '', means[0], means[1], '', means[2], means[3]);
};

export const workers: Suite = () => {
  heading('The routing flow, 24 jobs', 'One worker, s', 'Two workers, s', 'Speed-up');
  const [one, two] = ['1', '2'].map(
    (count) => limen('sweep', 'routing', '--workers', count, '--out', join(scratch, `workers${count}`)).seconds,
  );
  row(one, two, `${(one / two).toFixed(2)} (${one / two >= 1.7 ? 'reaches' : 'MISSES'} 1.7)`);
};
