import { groupBy, sum } from '../base/arrays.js';
import { geometricMean } from '../base/statistics.js';
import { describeProcess } from '../flow/run/hardware-fields.js';
import type { RunSettings } from '../flow/run/settings.js';
import { caseOf, commonCases, type LeftOut, missingMeans } from './common-cases.js';
import {
  type Estimate,
  isHigherBetter,
  type Metric,
  type Metrics,
  METRICS,
  metricsOf,
  type StoredReport,
} from './metrics.js';
import { labelOfRows, twinFormOf } from './twin-labels.js';

/** What tells one job of an experiment from another. */
export interface JobLabel extends RunSettings {
  design: string;
  arch: string;
  /** The architecture with the values of the swept parameters: one line of the summary. */
  configuration: string;
  /** The configuration as people read it: with all its overrides, and not only the swept ones. */
  label?: string;
  isLookupTable?: boolean;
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
  label?: string;
  process: string;
  /** How many runs the means are over: the same ones for every configuration that built anything. */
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
  /** The two means are equal, so neither is better. The verdict is then `reverses`. */
  tied?: true;
}

export interface ComparisonSettings {
  title: string;
  baseline: string;
  objectives: Metric[];
  nodeNm?: number;
}

/** The means and rankings of the designs that have a loop, or of those that have none. */
export interface DesignGroup {
  hasLoop: boolean;
  designs: string[];
  summary: Summary[];
  rankings: Ranking[];
}

/** The content of `results.json`. */
export interface Comparison extends ComparisonSettings {
  format: 1;
  rows: Row[];
  summary: Summary[];
  rankings: Ranking[];
  /** Present if the means cover designs both with and without loops. Those without come first. */
  groups?: DesignGroup[];
  leftOut?: LeftOut;
  /** The baseline that was meant, if it built nothing and `baseline` stands in for it. */
  failedBaseline?: string;
}

const RANKED: Metric[] = ['areaUm2', 'throughputMhz', 'energyFj', 'energyDelayPjNs', 'leakageNw'];
/** Means that differ by less than this share differ only by rounding. */
const TIE_TOLERANCE = 1e-12;

type MeasuredRow = JobRow & { metrics: Metrics };
/** The baseline's nominal figure for a row's design and seed, or 0 if it has none. */
type Reference = (row: JobLabel, metric: Metric) => number;

export function compareRows(jobs: readonly JobRow[], settings: ComparisonSettings): Comparison {
  const measured = jobs.map((job): MeasuredRow => ({
    ...job,
    metrics: job.status === 'done' ? metricsOf(job, settings.nodeNm) : {},
  }));
  const baseline = usableBaseline(jobs, settings.baseline);
  const referenceOf = referenceFrom(measured, baseline);
  const front = paretoFront(measured, settings.objectives);
  const rows = measured.map((row): Row => ({
    ...row,
    ...(twinFormOf(row) && { label: labelOfRows([row]) }),
    normalised: normalise(row, referenceOf),
    pareto: front.has(row),
  }));

  const { shared, ...unbuilt } = commonCases(rows);
  const summarise = (covered: readonly Row[]): Pick<Comparison, 'summary' | 'rankings'> => {
    const summary = [...groupBy(covered, ({ configuration }) => configuration)].map(([configuration, all]): Summary => {
      const own = all.filter((row) => shared.has(row));
      const built = all.find((row) => row.status === 'done');
      const process = built ? processOf(built, settings.nodeNm) : '';
      return { configuration, label: labelOfRows(all), process, runs: own.length, means: meansOf(own, referenceOf) };
    });
    return { summary, rankings: RANKED.flatMap((metric) => rank(summary, metric)) };
  };
  const { summary, rankings } = summarise(rows);
  const groups = loopGroups(rows.filter((row) => shared.has(row)))?.map(({ hasLoop, designs }): DesignGroup => ({
    hasLoop,
    designs: [...designs],
    ...summarise(rows.filter(({ design }) => designs.has(design))),
  }));
  return {
    format: 1,
    ...settings,
    ...(baseline !== settings.baseline && { baseline, failedBaseline: settings.baseline }),
    rows,
    summary,
    rankings,
    ...(groups && { groups }),
    leftOut: { ...unbuilt, means: missingMeans([...shared], summary, ['cells', ...RANKED]) },
  };
}

/** The designs without a loop and those with one, if there are both. Results of earlier versions do not say. */
function loopGroups(rows: readonly Row[]): { hasLoop: boolean; designs: Set<string> }[] | undefined {
  const groups = [false, true].map((hasLoop) => ({
    hasLoop,
    designs: new Set(
      rows.filter((row) => row.status === 'done' && row.hasLoop === hasLoop).map(({ design }) => design),
    ),
  }));
  return groups.every(({ designs }) => designs.size > 0) ? groups : undefined;
}

export function labelOf({ label, configuration }: Pick<JobLabel, 'label' | 'configuration'>): string {
  return label ?? configuration;
}

/** The configuration that a user means, who may give its name with or without the overrides that are not swept. */
export function findConfiguration(
  name: string,
  known: readonly Pick<JobLabel, 'label' | 'configuration'>[],
): string | undefined {
  const found = known.find(({ configuration }) => configuration === name) ?? known.find(({ label }) => label === name);
  return found?.configuration;
}

/** Nothing can be divided by a baseline that built nothing, so another stands in: a LUT array if there is one. */
function usableBaseline(jobs: readonly JobRow[], meant: string): string {
  const built = jobs.filter(({ status }) => status === 'done');
  const mayYetBuild = jobs.filter(({ status }) => status === 'pending');
  if ([...built, ...mayYetBuild].some(({ configuration }) => configuration === meant)) return meant;
  return (built.find(({ isLookupTable }) => isLookupTable) ?? built.at(0))?.configuration ?? meant;
}

export function processOf(report: StoredReport, toNodeNm?: number): string {
  const { nodeNm, fabric } = report;
  const process = describeProcess(report);
  if (!toNodeNm) return process;
  const movesFabric = (fabric?.nodeNm ?? nodeNm ?? toNodeNm) !== toNodeNm;
  if (!nodeNm) return `${process}, ${movesFabric ? `only the fabric scaled to ${toNodeNm} nm` : 'not scaled'}`;
  return nodeNm !== toNodeNm || movesFabric ? `${process}, scaled to ${toNodeNm} nm` : process;
}

function referenceFrom(rows: readonly MeasuredRow[], baseline: string): Reference {
  const own = rows.filter(({ configuration }) => configuration === baseline);
  const references = new Map(own.map((row) => [caseOf(row), row.metrics]));
  return (row, metric) => references.get(caseOf(row))?.[metric]?.value ?? 0;
}

function normalise(row: MeasuredRow, referenceOf: Reference): Row['normalised'] {
  const ratios: Row['normalised'] = {};
  for (const metric of METRICS) {
    const estimate = row.metrics[metric];
    const reference = referenceOf(row, metric);
    if (estimate && reference > 0) ratios[metric] = estimate.value / reference;
  }
  return ratios;
}

/** The rows that have every objective, and that no other row of their design beats. */
function paretoFront(rows: readonly MeasuredRow[], objectives: readonly Metric[]): Set<MeasuredRow> {
  const scoresOf = ({ metrics }: MeasuredRow): number[] =>
    objectives.map((metric) => (metrics[metric]?.value ?? NaN) * costSign(metric));
  const beats = (first: number[], second: number[]): boolean =>
    first.every((score, index) => score <= second[index]) && first.some((score, index) => score < second[index]);
  const rivals = new Map<string, number[][]>(rows.map(({ design }) => [design, []]));
  for (const row of rows) rivals.get(row.design)?.push(scoresOf(row));
  const isOnFront = (row: MeasuredRow): boolean => {
    const own = scoresOf(row);
    return !own.some(Number.isNaN) && !rivals.get(row.design)?.some((other) => beats(other, own));
  };
  return new Set(rows.filter(isOnFront));
}

/**
 * For each metric that has a ratio in all the rows. One zero among other ratios would hide them, so it gives no mean.
 */
function meansOf(rows: readonly Row[], referenceOf: Reference): Metrics {
  const meanOf = (metric: Metric): Estimate => {
    const estimates = rows.map((row) => row.metrics[metric] as Estimate);
    const meanRatio = (end: keyof Estimate): number =>
      geometricMean(rows.map((row, index) => estimates[index][end] / referenceOf(row, metric)));
    const assumed = sum(estimates.map((estimate) => estimate.assumed)) / rows.length;
    return { value: meanRatio('value'), low: meanRatio('low'), high: meanRatio('high'), assumed };
  };
  const hasMean = (metric: Metric): boolean =>
    rows.every((row) => row.normalised[metric]) || rows.every((row) => row.normalised[metric] === 0);
  const complete = rows.length > 0 ? METRICS.filter(hasMean) : [];
  return Object.fromEntries(complete.map((metric) => [metric, meanOf(metric)]));
}

/** Multiplies a figure so that less is better. */
function costSign(metric: Metric): number {
  return isHigherBetter(metric) ? -1 : 1;
}

/** Each configuration against the next best. */
function rank(summary: readonly Summary[], metric: Metric): Ranking[] {
  const sign = costSign(metric);
  const ordered = summary
    .flatMap(({ configuration, means }) => (means[metric] ? [{ configuration, ...means[metric] }] : []))
    .sort((first, second) => sign * (first.value - second.value));
  return ordered.slice(1).map((worse, index): Ranking => {
    const better = ordered[index];
    const pair = { metric, better: better.configuration, worse: worse.configuration };
    const isTied = Math.abs(better.value - worse.value) <= TIE_TOLERANCE * better.value;
    return isTied ? { ...pair, verdict: 'reverses', tied: true } : { ...pair, verdict: verdictOf(better, worse, sign) };
  });
}

function verdictOf(better: Estimate, worse: Estimate, sign: number): Ranking['verdict'] {
  const areApart = sign > 0 ? better.high < worse.low : better.low > worse.high;
  if (areApart) return 'holds';
  const leadsAtBothEnds = sign * (worse.low - better.low) > 0 && sign * (worse.high - better.high) > 0;
  return leadsAtBothEnds ? 'together' : 'reverses';
}
