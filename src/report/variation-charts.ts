import type { YieldResult } from '../analysis/variation/yield.js';
import type { DecodedArray } from '../fabric/decode.js';
import { type Chart, renderChart } from './charts.js';

const CONDITION_TITLES = {
  supplyV: 'Supply, V',
  temperatureC: 'Temperature, C',
  ageYears: 'Age, years',
  mismatch: 'Mismatch',
};

/**
 * The map and the periods of the first result; and, for several, the failure rate against the first condition that
 * varies.
 */
export async function variationCharts(
  { bitstream, cells }: DecodedArray,
  results: readonly YieldResult[],
): Promise<Chart[]> {
  const { grid } = bitstream.fabric;
  const [{ failureRates, periodsPs }] = results;
  const worst = new Map<number, number>();
  cells.forEach(({ tile }, cell) => worst.set(tile, Math.max(worst.get(tile) ?? 0, failureRates[cell])));
  const side = Math.min(24, 700 / Math.max(grid.width, grid.height));
  const specs: Record<string, object> = {
    'failure-map': {
      data: { values: [...worst].map(([tile, rate]) => ({ ...grid.tilePoint(tile), rate })) },
      mark: 'rect',
      width: { step: side },
      height: { step: side },
      encoding: {
        x: { field: 'x', type: 'ordinal', axis: { labelOverlap: true, labelAngle: 0 } },
        y: { field: 'y', type: 'ordinal', sort: 'descending', axis: { labelOverlap: true } },
        color: {
          field: 'rate',
          type: 'quantitative',
          title: 'Failure rate',
          scale: { scheme: 'orangered' },
          legend: { format: '.1e' },
        },
      },
    },
    periods: {
      data: { values: periodsPs.map((period) => ({ period })) },
      mark: 'bar',
      width: 360,
      encoding: {
        x: { field: 'period', bin: { maxbins: 25 }, title: 'Clock period, ps' },
        y: { aggregate: 'count', title: 'Chips' },
      },
    },
  };
  const [across, ...others] = (Object.keys(CONDITION_TITLES) as (keyof typeof CONDITION_TITLES)[]).filter((key) =>
    results.some(({ report }) => report.conditions[key] !== results[0].report.conditions[key]),
  );
  if (across) {
    // A rate of 0 has no place on a logarithmic axis; the table has it.
    const values = results.flatMap(({ report: { conditions, cellFailureRate, intervals } }) => {
      const [low, high] = intervals.cellFailureRate;
      return cellFailureRate > 0
        ? [
            {
              across: conditions[across],
              rate: cellFailureRate,
              low: low || cellFailureRate / 10,
              high,
              series: others.map((key) => `${CONDITION_TITLES[key]}: ${conditions[key]}`).join('; '),
            },
          ]
        : [];
    });
    const up = {
      type: 'quantitative',
      title: 'Cell failure rate',
      scale: { type: 'log' },
      axis: { format: '.0e', tickCount: 6 },
    };
    specs['failure-rate'] = {
      data: { values },
      width: 360,
      encoding: {
        x: { field: 'across', type: 'quantitative', title: CONDITION_TITLES[across], scale: { zero: false } },
        color: { field: 'series', title: null, ...(others.length === 0 && { legend: null }) },
      },
      layer: [
        { mark: { type: 'line', point: true }, encoding: { y: { field: 'rate', ...up } } },
        { mark: 'rule', encoding: { y: { field: 'low', ...up }, y2: { field: 'high' } } },
      ],
    };
  }
  return Promise.all(Object.entries(specs).map(async ([name, spec]) => ({ name, svg: await renderChart(spec) })));
}
