import type { YieldResult } from '../../analysis/variation/yield.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { type Chart, renderChart } from './charts.js';

const CONDITION_TITLES = {
  supplyV: 'Supply, V',
  temperatureC: 'Temperature, C',
  ageYears: 'Age, years',
  mismatch: 'Mismatch',
};
type Condition = keyof typeof CONDITION_TITLES;

// In pixels.
const LARGEST_TILE = 24;
const LARGEST_MAP = 700;
const CHART_WIDTH = 360;

/**
 * The map and the periods of the first result; and, for several, the failure rate against the first condition that
 * varies.
 */
export async function variationCharts(array: DecodedArray, results: readonly YieldResult[]): Promise<Chart[]> {
  const [first] = results;
  const specs: Record<string, object> = { 'failure-map': failureMap(array, first), periods: periodHistogram(first) };
  const varies = (key: Condition): boolean =>
    results.some(({ report }) => report.conditions[key] !== first.report.conditions[key]);
  const [across, ...others] = (Object.keys(CONDITION_TITLES) as Condition[]).filter(varies);
  if (across) specs['failure-rate'] = failureCurves(results, across, others);
  return Promise.all(Object.entries(specs).map(async ([name, spec]) => ({ name, svg: await renderChart(spec) })));
}

function failureMap({ bitstream, cells }: DecodedArray, { failureRates }: YieldResult): object {
  const { grid } = bitstream.fabric;
  const worst = new Map<number, number>();
  for (const [cell, { tile }] of cells.entries()) worst.set(tile, Math.max(worst.get(tile) ?? 0, failureRates[cell]));
  const step = Math.min(LARGEST_TILE, LARGEST_MAP / Math.max(grid.width, grid.height));
  return {
    data: { values: [...worst].map(([tile, rate]) => ({ ...grid.tilePoint(tile), rate })) },
    mark: 'rect',
    width: { step },
    height: { step },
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
  };
}

function periodHistogram({ periodsPs }: YieldResult): object {
  return {
    data: { values: periodsPs.map((period) => ({ period })) },
    mark: 'bar',
    width: CHART_WIDTH,
    encoding: {
      x: { field: 'period', bin: { maxbins: 25 }, title: 'Clock period, ps' },
      y: { aggregate: 'count', title: 'Chips' },
    },
  };
}

/** One curve for each combination of the other conditions. */
function failureCurves(results: readonly YieldResult[], across: Condition, others: Condition[]): object {
  // A rate of 0 has no place on a logarithmic axis; the table has it. An interval from 0 is drawn one decade long.
  const reports = results.map(({ report }) => report).filter(({ cellFailureRate }) => cellFailureRate > 0);
  const values = reports.map(({ conditions, cellFailureRate: rate, intervals }) => {
    const [low, high] = intervals.cellFailureRate;
    const series = others.map((key) => `${CONDITION_TITLES[key]}: ${conditions[key]}`).join('; ');
    return { across: conditions[across], rate, low: low || rate / 10, high, series };
  });
  const up = {
    type: 'quantitative',
    title: 'Cell failure rate',
    scale: { type: 'log' },
    axis: { format: '.0e', tickCount: 6 },
  };
  return {
    data: { values },
    width: CHART_WIDTH,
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
