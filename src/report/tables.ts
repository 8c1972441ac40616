import type { Overrides } from '../device/overrides.js';
import { type Comparison, labelOf, processOf, type Ranking, type Row } from '../experiments/comparison.js';
import { type Estimate, type Metric, METRICS } from '../experiments/metrics.js';
import { hasFixedWeights } from '../flow/run/hardware-fields.js';
import { qualifiedVerdict } from '../verify/qualification.js';
import { describeActivity } from './activity.js';
import type { CsvValue } from './csv.js';
import { formatArea, formatEnergy, formatNumber, formatPower, formatShare, formatTime } from './units.js';

/** For the terminal and the page alike. */
export interface Table {
  headings: string[];
  rows: TableCell[][];
}

export interface TableCell {
  text: string;
  /** To sort by. */
  value?: number;
  /** The range and assumed share of a figure. */
  detail?: string;
}

export const METRIC_FORMS: Record<Metric, { title: string; format: (value: number) => string }> = {
  cells: { title: 'Cells', format: String },
  buffers: { title: 'Buffers', format: String },
  bits: { title: 'Bits', format: String },
  areaUm2: { title: 'Area', format: formatArea },
  periodPs: { title: 'Period', format: formatTime },
  latencyPs: { title: 'Latency', format: formatTime },
  throughputMhz: { title: 'Throughput', format: (value) => `${formatNumber(value)} MHz` },
  energyFj: { title: 'Energy', format: formatEnergy },
  energyDelayPjNs: { title: 'Energy-delay', format: (value) => `${formatNumber(value)} pJ ns` },
  energyDelaySquaredPjNs2: { title: 'ED^2', format: (value) => `${formatNumber(value)} pJ ns2` },
  leakageNw: { title: 'Leakage', format: formatPower },
  cellYield: { title: 'Cell yield', format: (value) => value.toFixed(6) },
  circuitYield: { title: 'Circuit yield', format: (value) => value.toFixed(4) },
};

function figureCell(estimate: Estimate | undefined, format: (value: number) => string): TableCell {
  if (!estimate) return { text: '-' };
  const { value, low, high, assumed } = estimate;
  return {
    text: format(value),
    value,
    detail: low === high ? undefined : `${format(low)} to ${format(high)}, ${formatShare(assumed)} assumed`,
  };
}

function glitchCell(row: Row): TableCell {
  const value = row.status === 'done' ? row.glitchShare : undefined;
  return value === undefined ? { text: '-' } : { text: formatShare(value), value };
}

function statusOf(row: Row): string {
  return row.status === 'done' ? qualifiedVerdict(row.verified, row.qualifications) : `${row.status}: ${row.reason}`;
}

function isFixed(row: Row): boolean {
  return row.status === 'done' && hasFixedWeights(row);
}

function intervalCell(row: Row): TableCell {
  if (row.status !== 'done') return { text: '-' };
  const { interval, streams } = row.pipeline;
  const phases = row.array?.phases;
  const parts = [interval, ...(phases ? [`${phases} phases`] : []), ...(streams ? [`${streams} streams`] : [])];
  return { text: parts.join(', '), value: interval };
}

export function runsTable({ rows }: Comparison): Table {
  const metrics = METRICS.filter((metric) => rows.some((row) => row.metrics[metric]));
  const seeds = new Set(rows.map(({ seed }) => seed)).size > 1;
  const glitches = rows.some((row) => row.status === 'done' && row.glitchShare);
  const fixed = rows.some(isFixed);
  const goals = rows.some((row) => row.status === 'done' && row.goal);
  return {
    headings: [
      'Design',
      'Architecture',
      ...(seeds ? ['Seed'] : []),
      ...metrics.map((metric) => METRIC_FORMS[metric].title),
      ...(glitches ? ['Glitches'] : []),
      'Interval',
      ...(goals ? ['Goal'] : []),
      ...(fixed ? ['Weights'] : []),
      'Pareto',
      'Result',
    ],
    rows: rows.map((row) => [
      { text: row.design },
      { text: labelOf(row) },
      ...(seeds ? [{ text: String(row.seed), value: row.seed }] : []),
      ...metrics.map((metric) => figureCell(row.metrics[metric], METRIC_FORMS[metric].format)),
      ...(glitches ? [glitchCell(row)] : []),
      intervalCell(row),
      ...(goals ? [{ text: (row.status === 'done' && row.goal) || '-' }] : []),
      ...(fixed ? [{ text: isFixed(row) ? 'fixed at fabrication' : '' }] : []),
      { text: row.pareto ? 'yes' : '' },
      { text: statusOf(row) },
    ]),
  };
}

export function summaryTable({ summary }: Comparison): Table {
  const metrics = METRICS.filter((metric) => summary.some(({ means }) => means[metric]));
  return {
    headings: ['Architecture', 'Process', 'Runs', ...metrics.map((metric) => METRIC_FORMS[metric].title)],
    rows: summary.map(({ process, runs, means, ...names }) => [
      { text: labelOf(names) },
      { text: process },
      { text: String(runs), value: runs },
      ...metrics.map((metric) => figureCell(means[metric], formatNumber)),
    ]),
  };
}

export const RANKING_KEY =
  'Best first. ">" holds over the whole range of the assumed numbers, "~" only if they all move together, ' +
  '"?" reverses even then, and "=" is a tie.';

const RANKING_SIGNS: Record<Ranking['verdict'], string> = { holds: '>', together: '~', reverses: '?' };

/** Gives each configuration's label. */
export function labeller({ summary }: Comparison): (configuration: string) => string {
  const labels = new Map(summary.map((entry) => [entry.configuration, labelOf(entry)]));
  return (configuration) => labels.get(configuration) ?? configuration;
}

export function rankingLines(comparison: Comparison): string[] {
  const label = labeller(comparison);
  return METRICS.flatMap((metric) => {
    const steps = comparison.rankings.filter((ranking) => ranking.metric === metric);
    if (steps.length === 0) return [];
    const chain = steps.map(({ worse, verdict, tied }) => `${tied ? '=' : RANKING_SIGNS[verdict]} ${label(worse)}`);
    return [`${METRIC_FORMS[metric].title}: ${label(steps[0].better)} ${chain.join(' ')}`];
  });
}

type CsvRow = Record<string, CsvValue>;

/** These are counted, and have no range. */
const COUNTS: Metric[] = ['cells', 'buffers', 'bits'];

export function csvRows({ rows, nodeNm }: Comparison): CsvRow[] {
  const metrics = METRICS.filter((metric) => rows.some((row) => row.metrics[metric]));
  const overridden = new Set(rows.flatMap((row) => Object.keys(overridesOf(row))));
  const options = new Set(rows.flatMap((row) => Object.keys(row.options ?? {})));
  const defines = new Set(rows.flatMap((row) => Object.keys(row.verilog?.defines ?? {})));
  const parameters = new Set(rows.flatMap((row) => Object.keys(row.verilog?.parameters ?? {})));
  return rows.map((row) => {
    const { design, arch, configuration, seed, status, pareto, job } = row;
    return {
      design,
      ...settingColumns('define', row.verilog?.defines ?? {}, defines),
      ...settingColumns('parameter', row.verilog?.parameters ?? {}, parameters),
      arch,
      configuration,
      label: labelOf(row),
      ...settingColumns('set', overridesOf(row), overridden),
      effort: row.effort,
      ...settingColumns('option', row.options ?? {}, options),
      seed,
      status,
      ...outcomeColumns(row, nodeNm),
      ...metricColumns(row, metrics),
      pareto,
      job,
    };
  });
}

/** The rows of release 0.1 state only the swept ones. */
function overridesOf({ overrides, parameters }: Row): Overrides {
  return overrides ?? parameters;
}

function settingColumns(prefix: string, settings: Overrides, keys: ReadonlySet<string>): CsvRow {
  const columns: CsvRow = {};
  for (const key of keys) {
    const value = Object.hasOwn(settings, key) ? settings[key] : undefined;
    columns[`${prefix}.${key}`] = typeof value === 'object' ? JSON.stringify(value) : (value as CsvValue);
  }
  return columns;
}

function outcomeColumns(row: Row, nodeNm?: number): CsvRow {
  if (row.status !== 'done') return { reason: row.reason };
  const { latency, interval } = row.pipeline;
  return {
    verified: row.verified,
    process: processOf(row, nodeNm),
    fixedAtFabrication: hasFixedWeights(row),
    hasLoop: row.hasLoop,
    goal: row.goal,
    retimedDepth: row.retimedDepth,
    latency,
    interval,
    phases: row.array?.phases ?? 1,
    streams: row.pipeline.streams ?? 1,
    channelWidth: row.array?.channelWidth,
    activity: row.activity,
    activitySource: describeActivity(row),
    glitchShare: row.glitchShare,
  };
}

function metricColumns(row: Row, metrics: readonly Metric[]): CsvRow {
  const columns: CsvRow = {};
  for (const metric of metrics) {
    columns[metric] = row.metrics[metric]?.value;
    columns[`${metric}.normalised`] = row.normalised[metric];
    if (COUNTS.includes(metric)) continue;
    for (const part of ['low', 'high', 'assumed'] as const) columns[`${metric}.${part}`] = row.metrics[metric]?.[part];
  }
  return columns;
}
