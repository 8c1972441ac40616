import type { CostFigure as CostMetric } from '../analysis/cost/cost.js';
import type { RunReport } from '../flow/run/report.js';
import type { YieldReport } from '../analysis/variation/yield.js';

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

/**
 * To another process node at the same supply: lengths, delays and capacitances follow the node. Leakage is left as it
 * is.
 */
export function nodeScale({ nodeNm }: StoredReport, toNodeNm?: number): Record<CostMetric, number> {
  const scale = toNodeNm && nodeNm ? toNodeNm / nodeNm : 1;
  return { areaUm2: scale ** 2, periodPs: scale, energyFj: scale, leakageNw: 1 };
}

/** A yield's range is its confidence interval. Every model of variation rests on assumed spreads. */
function sampled(report: YieldReport, metric: 'cellYield' | 'circuitYield'): Estimate {
  return { value: report[metric], low: report.intervals[metric][0], high: report.intervals[metric][1], assumed: 1 };
}

export function metricsOf(report: StoredReport, toNodeNm?: number): Metrics {
  const exact = (value: number): Estimate => ({ value, low: value, high: value, assumed: 0 });
  const counts = { cells: exact(report.cells.total), buffers: exact(report.cells.buffers) };
  const { assumed, array, pipeline, variation } = report;
  if (!assumed || array?.memoryBits === undefined) return counts;
  const times = ({ value, low, high, assumed: share }: Estimate, factor: number): Estimate => ({
    value: value * factor,
    low: low * factor,
    high: high * factor,
    assumed: share,
  });
  const scales = nodeScale(report, toNodeNm);
  const [areaUm2, periodPs, energyFj, leakageNw] = (['areaUm2', 'periodPs', 'energyFj', 'leakageNw'] as const).map(
    (metric) =>
      times(
        {
          value: report[metric] as number,
          low: assumed[metric].range[0],
          high: assumed[metric].range[1],
          assumed: assumed[metric].share,
        },
        scales[metric],
      ),
  );
  const resultPs = times(periodPs, pipeline.interval);
  const product = {
    value: energyFj.value * resultPs.value,
    low: energyFj.low * resultPs.low,
    high: energyFj.high * resultPs.high,
    assumed: 1 - (1 - energyFj.assumed) * (1 - resultPs.assumed),
  };
  return {
    ...counts,
    bits: exact(array.memoryBits),
    areaUm2,
    periodPs,
    latencyPs: times(periodPs, pipeline.latency + 1),
    throughputMhz: {
      value: 1e6 / resultPs.value,
      low: 1e6 / resultPs.high,
      high: 1e6 / resultPs.low,
      assumed: resultPs.assumed,
    },
    energyFj,
    energyDelayPjNs: times(product, 1e-6),
    leakageNw,
    ...(variation && { cellYield: sampled(variation, 'cellYield'), circuitYield: sampled(variation, 'circuitYield') }),
  };
}
