import type { CostFigure } from '../analysis/cost/cost.js';
import type { YieldReport } from '../analysis/variation/yield.js';
import { PS_PER_US, type RunReport } from '../flow/run/report.js';
import { slotOf } from '../logic/streams.js';
import { nodeScale } from './node-scaling.js';

/** A figure with the share of it that rests on assumed numbers, and its value with those at their low and high ends. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
  assumed: number;
}

export const METRICS = [
  'cells',
  'buffers',
  'bits',
  'areaUm2',
  'periodPs',
  'latencyPs',
  'throughputMhz',
  'energyFj',
  'energyDelayPjNs',
  'energyDelaySquaredPjNs2',
  'leakageNw',
  'cellYield',
  'circuitYield',
] as const;
export type Metric = (typeof METRICS)[number];
export type Metrics = Partial<Record<Metric, Estimate>>;
export type StoredReport = Omit<RunReport, 'cpuSeconds'> & Partial<Pick<RunReport, 'cpuSeconds'>>;

export function isHigherBetter(metric: Metric): boolean {
  return metric === 'throughputMhz' || metric === 'cellYield' || metric === 'circuitYield';
}

/** A yield's range is its confidence interval. Every model of variation rests on assumed spreads. */
function sampled(report: YieldReport, metric: 'cellYield' | 'circuitYield'): Estimate {
  return { value: report[metric], low: report.intervals[metric][0], high: report.intervals[metric][1], assumed: 1 };
}

/** Femtojoules times picoseconds, in picojoules times nanoseconds. */
const PJ_NS_PER_FJ_PS = 1e-6;
const NS_PER_PS = 1e-3;

function exact(value: number): Estimate {
  return { value, low: value, high: value, assumed: 0 };
}

function times({ value, low, high, assumed }: Estimate, factor: number): Estimate {
  return { value: value * factor, low: low * factor, high: high * factor, assumed };
}

function product(first: Estimate, second: Estimate): Estimate {
  return {
    value: first.value * second.value,
    low: first.low * second.low,
    high: first.high * second.high,
    assumed: 1 - (1 - first.assumed) * (1 - second.assumed),
  };
}

function throughputOf({ value, low, high, assumed }: Estimate): Estimate {
  return { value: PS_PER_US / value, low: PS_PER_US / high, high: PS_PER_US / low, assumed };
}

export function metricsOf(report: StoredReport, toNodeNm?: number): Metrics {
  const counts = { cells: exact(report.cells.total), buffers: exact(report.cells.buffers) };
  const { assumed, array, pipeline, variation } = report;
  if (!assumed || array?.memoryBits === undefined) return counts;

  const scales = nodeScale(report, toNodeNm);
  const scaled = (figure: CostFigure): Estimate => {
    const { range, share } = assumed[figure];
    return times({ value: report[figure] as number, low: range[0], high: range[1], assumed: share }, scales[figure]);
  };
  const periodPs = scaled('periodPs');
  const energyFj = scaled('energyFj');
  const resultPs = times(periodPs, slotOf(pipeline));
  const energyDelayPjNs = times(product(energyFj, resultPs), PJ_NS_PER_FJ_PS);
  return {
    ...counts,
    bits: exact(array.memoryBits),
    areaUm2: scaled('areaUm2'),
    periodPs,
    latencyPs: times(periodPs, pipeline.latency + 1),
    throughputMhz: throughputOf(resultPs),
    energyFj,
    energyDelayPjNs,
    energyDelaySquaredPjNs2: times(product(energyDelayPjNs, resultPs), NS_PER_PS),
    leakageNw: scaled('leakageNw'),
    ...(variation && { cellYield: sampled(variation, 'cellYield'), circuitYield: sampled(variation, 'circuitYield') }),
  };
}
