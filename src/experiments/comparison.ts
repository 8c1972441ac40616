import { sum } from '../base/arrays.js';
import {
  type Estimate,
  isHigherBetter,
  type Metric,
  METRICS,
  type Metrics,
  metricsOf,
  type StoredReport,
} from './metrics.js';

/** What tells one job of an experiment from another. */
export interface JobLabel {
  design: string;
  arch: string;
  /** The architecture with the values of the swept parameters: one line of the summary. */
  configuration: string;
  parameters: Record<string, unknown>;
  seed: number;
}

/** `bad-input` and `infeasible` will fail again; `pending` belongs to a shard that has not finished. */
export type Failure = { status: 'bad-input' | 'infeasible' | 'timeout' | 'crashed' | 'pending'; reason: string };
export type Outcome = ({ status: 'done'; warnings: string[] } & StoredReport) | Failure;
export type JobRow = JobLabel & { job: string } & Outcome;

export type Row = JobRow & {
  metrics: Metrics;
  /** Over the baseline's figure for the same design and seed. */
  normalised: Partial<Record<Metric, number>>;
  /** No other row of this design is as good in every objective and better in one. */
  pareto: boolean;
};

export interface Summary {
  configuration: string;
  process: string;
  /** How many of its runs have a baseline to compare with. */
  runs: number;
  /** Geometric means over the baseline's nominal figures; `assumed` is a plain mean. */
  means: Metrics;
}

/**
 * `holds`: the ranges do not meet. `together`: it holds if all assumed numbers move the same way. `reverses`: not even
 * then.
 */
export interface Ranking {
  metric: Metric;
  better: string;
  worse: string;
  verdict: 'holds' | 'together' | 'reverses';
}

export interface ComparisonSettings {
  title: string;
  baseline: string;
  objectives: Metric[];
  nodeNm?: number;
}

/** The content of `results.json`. */
export interface Comparison extends ComparisonSettings {
  format: 1;
  rows: Row[];
  summary: Summary[];
  rankings: Ranking[];
}

const RANKED: Metric[] = ['areaUm2', 'throughputMhz', 'energyFj', 'energyDelayPjNs', 'leakageNw'];

export function compareRows(jobs: readonly JobRow[], settings: ComparisonSettings): Comparison {
  const measured = jobs.map((job) => ({
    ...job,
    metrics: job.status === 'done' ? metricsOf(job, settings.nodeNm) : {},
  }));
  const references = new Map(
    measured
      .filter(({ configuration }) => configuration === settings.baseline)
      .map((row) => [`${row.seed} ${row.design}`, row.metrics]),
  );
  const referenceOf = (row: JobLabel, metric: Metric): number =>
    references.get(`${row.seed} ${row.design}`)?.[metric]?.value ?? 0;
  const scoresOf = (metrics: Metrics): number[] =>
    settings.objectives.map((metric) => (metrics[metric]?.value ?? NaN) * (isHigherBetter(metric) ? -1 : 1));
  const rivals = new Map<string, number[][]>(measured.map(({ design }) => [design, []]));
  for (const { design, metrics } of measured) rivals.get(design)?.push(scoresOf(metrics));

  const rows = measured.map((row): Row => {
    const own = scoresOf(row.metrics);
    const beaten = rivals
      .get(row.design)
      ?.some(
        (other) =>
          other.every((score, index) => score <= own[index]) && other.some((score, index) => score < own[index]),
      );
    const ratios = METRICS.flatMap((metric) =>
      row.metrics[metric] && referenceOf(row, metric) > 0
        ? [[metric, row.metrics[metric].value / referenceOf(row, metric)] as const]
        : [],
    );
    return { ...row, normalised: Object.fromEntries(ratios), pareto: !beaten && !own.some(Number.isNaN) };
  });
  const summary = [...new Set(rows.map(({ configuration }) => configuration))].map((configuration): Summary => {
    const own = rows.filter((row) => row.configuration === configuration && row.normalised.cells !== undefined);
    const meanOf = (metric: Metric): Estimate => {
      const [value, low, high] = (['value', 'low', 'high'] as const).map((end) =>
        Math.exp(
          sum(own.map((row) => Math.log((row.metrics[metric] as Estimate)[end] / referenceOf(row, metric)))) /
            own.length,
        ),
      );
      return {
        value,
        low,
        high,
        assumed: sum(own.map((row) => (row.metrics[metric] as Estimate).assumed)) / own.length,
      };
    };
    const complete = METRICS.filter((metric) => own.length > 0 && own.every((row) => row.normalised[metric]));
    return {
      configuration,
      process: own[0]?.status === 'done' ? processOf(own[0], settings.nodeNm) : '',
      runs: own.length,
      means: Object.fromEntries(complete.map((metric) => [metric, meanOf(metric)])),
    };
  });
  return { format: 1, ...settings, rows, summary, rankings: RANKED.flatMap((metric) => rank(summary, metric)) };
}

export function processOf({ process, nodeNm }: StoredReport, toNodeNm?: number): string {
  return !toNodeNm || toNodeNm === nodeNm
    ? process
    : `${process}, ${nodeNm ? `scaled to ${toNodeNm} nm` : 'not scaled'}`;
}

/** Each configuration against the next best. */
function rank(summary: readonly Summary[], metric: Metric): Ranking[] {
  const sign = isHigherBetter(metric) ? -1 : 1;
  const ordered = summary
    .flatMap(({ configuration, means }) => (means[metric] ? [{ configuration, ...means[metric] }] : []))
    .sort((first, second) => sign * (first.value - second.value));
  return ordered.slice(1).flatMap((worse, index): Ranking[] => {
    const better = ordered[index];
    if (better.value === worse.value) return [];
    const apart = sign > 0 ? better.high < worse.low : better.low > worse.high;
    const together = sign * (worse.low - better.low) > 0 && sign * (worse.high - better.high) > 0;
    return [
      {
        metric,
        better: better.configuration,
        worse: worse.configuration,
        verdict: apart ? 'holds' : together ? 'together' : 'reverses',
      },
    ];
  });
}
