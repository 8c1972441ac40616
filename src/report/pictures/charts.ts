import type { TopLevelSpec } from 'vega-lite';
import { maximum } from '../../base/arrays.js';
import { nameWithOverrides } from '../../device/overrides.js';
import { type Comparison, labelOf, type Row } from '../../experiments/comparison.js';
import type { Estimate, Metric, StoredReport } from '../../experiments/metrics.js';
import { partScale } from '../../experiments/node-scaling.js';
import { fixedWeightNotes, labelledReports } from '../fixed-weights.js';
import { METRIC_FORMS } from '../tables.js';
import { svgToPng } from './png.js';
import { FONT } from './svg.js';

export interface Chart {
  /** Its file's stem. */
  name: string;
  svg: string;
}

const PARTS = {
  logic: '#2f6fb3',
  buffers: '#a9cbe8',
  unused: '#d0d0d0',
  routing: '#e08a00',
  clock: '#2ca02c',
  memory: '#8c6bb1',
  leakage: '#d62728',
};
const BREAKDOWNS = [
  { name: 'area', metric: 'areaUm2', title: 'Area, um2', factor: 1 },
  { name: 'energy', metric: 'energyFj', title: 'Energy per result, pJ', factor: 1e-3 },
] as const;
const UNITS: Partial<Record<Metric, string>> = {
  areaUm2: 'um2',
  periodPs: 'ps',
  latencyPs: 'ps',
  throughputMhz: 'MHz',
  energyFj: 'fJ',
  energyDelayPjNs: 'pJ ns',
  energyDelaySquaredPjNs2: 'pJ ns2',
  leakageNw: 'nW',
};
/** More would make a picture that no one can read; the tables hold all. */
const MOST_BARS = 120;
const MOST_PANELS = 24;
/** Fewer values of a parameter show no trend. */
const LEAST_LINE_POINTS = 4;
/** Dots an inch: twice a screen's, so that a chart can be printed. */
const CHART_DENSITY = 144;
/** Figures that differ by more than this factor get a logarithmic axis. */
const WIDE_RATIO = 20;

export async function renderChart(spec: object): Promise<string> {
  const [{ View, parse }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const config = {
    font: FONT,
    axis: { labelLimit: 320 },
    legend: { labelLimit: 320 },
    view: { stroke: null },
  };
  const view = new View(parse(compile({ background: 'white', config, ...spec } as TopLevelSpec).spec), {
    renderer: 'none',
  });
  return (await view.toSVG()).replace(/[^\P{Cc}\n]/gu, ' ');
}

/** Each chart as SVG and as PNG, by file name. */
export async function chartFiles(charts: readonly Chart[]): Promise<[string, string | Uint8Array][]> {
  const pngs = await Promise.all(charts.map(({ svg }) => svgToPng(svg, CHART_DENSITY)));
  return charts.flatMap(({ name, svg }, index) => [
    [`${name}.svg`, svg],
    [`${name}.png`, pngs[index]],
  ]);
}

/** A blank keeps a name such as `constructor` from being mistaken for a property, and does not show. */
const label = (name: string): string => `${name} `;

/** Panels in the order of the rows. Left to itself, Vega-Lite puts `WIDTH=16` before `WIDTH=8`. */
const DESIGN_PANELS = { field: 'design', title: null, sort: { field: 'place', op: 'min' } };

/** The part of a chart's specification that prints these lines under it. */
function footnote(lines: string[]): object {
  return lines.length > 0
    ? { title: { text: lines, orient: 'bottom', anchor: 'start', fontWeight: 'normal', fontSize: 11 } }
    : {};
}

/** Stacked bars of area and energy, one panel for each design. */
export async function breakdownCharts(
  runs: readonly { design: string; configuration: string; report: StoredReport }[],
  nodeNm?: number,
): Promise<Chart[]> {
  const shown = runs.filter(({ report }) => report.breakdown).slice(0, MOST_BARS);
  if (shown.length === 0) return [];
  return Promise.all(
    BREAKDOWNS.map(async ({ name, metric, title, factor }) => {
      const values = shown.flatMap(({ design, configuration, report }, place) =>
        Object.entries<number>(report.breakdown?.[metric] ?? {}).map(([part, value], order) => ({
          design: label(design),
          place,
          configuration: label(configuration),
          part,
          order,
          value: value * factor * partScale(report, metric, part, nodeNm),
        })),
      );
      const parts = Object.entries(PARTS).filter(([part]) => values.some((value) => value.part === part));
      const encoding = {
        row: { ...DESIGN_PANELS, header: { labelAngle: 0, labelAlign: 'left' } },
        y: { field: 'configuration', title: null, sort: null },
        x: { field: 'value', type: 'quantitative', title },
        color: {
          field: 'part',
          title: null,
          scale: { domain: parts.map(([part]) => part), range: parts.map(([, colour]) => colour) },
        },
        order: { field: 'order' },
      };
      return {
        name,
        svg: await renderChart({
          ...footnote(fixedWeightNotes(shown.map(({ configuration, report }) => ({ label: configuration, report })))),
          data: { values },
          mark: 'bar',
          width: 380,
          encoding,
          resolve: { scale: { x: 'independent', y: 'independent' } },
        }),
      };
    }),
  );
}

function axisTitle(metric: Metric): string {
  return [METRIC_FORMS[metric].title, UNITS[metric]].filter(Boolean).join(', ');
}

function paretoAxis(rows: readonly Row[], metric: Metric, field: string): object {
  const values = rows.flatMap(({ metrics }) => metrics[metric]?.value ?? []);
  const least = values.reduce((low, value) => Math.min(low, value), Infinity);
  const isWide = least > 0 && least < maximum(values) / WIDE_RATIO;
  return {
    field,
    type: 'quantitative',
    title: axisTitle(metric),
    scale: { ...(isWide ? { type: 'log' } : { type: 'linear', zero: false }), padding: 12, nice: false },
    axis: { tickCount: 4 },
  };
}

/** One objective against another. Round points are on the Pareto front of all the objectives. */
async function paretoChart(rows: readonly Row[], across: Metric, up: Metric): Promise<Chart | undefined> {
  const designs = new Set([...new Set(rows.map(({ design }) => design))].slice(0, MOST_PANELS));
  const shown = rows.filter(({ design, metrics }) => designs.has(design) && metrics[across] && metrics[up]);
  if (shown.length === 0) return undefined;
  const values = shown.map(({ design, metrics, pareto, ...names }, place) => ({
    design: label(design),
    place,
    configuration: label(labelOf(names)),
    across: metrics[across]?.value,
    up: metrics[up]?.value,
    front: pareto ? 'on the front' : 'dominated',
  }));
  const colours = new Set(values.map(({ configuration }) => configuration)).size;
  const scheme = colours > 10 ? 'tableau20' : 'tableau10';
  const svg = await renderChart({
    ...footnote(fixedWeightNotes(labelledReports(shown))),
    data: { values },
    mark: { type: 'point', filled: true, size: 90, opacity: 0.9 },
    width: 220,
    height: 170,
    encoding: {
      facet: { ...DESIGN_PANELS, columns: 3 },
      x: paretoAxis(rows, across, 'across'),
      y: paretoAxis(rows, up, 'up'),
      color: { field: 'configuration', title: null, sort: null, scale: { scheme } },
      shape: {
        field: 'front',
        title: null,
        scale: { domain: ['on the front', 'dominated'], range: ['circle', 'cross'] },
      },
    },
    resolve: { scale: { x: 'independent', y: 'independent' } },
  });
  return { name: `pareto-${across}-${up}`, svg };
}

/** The first objective against each of the others. */
async function paretoCharts({ rows, objectives }: Comparison): Promise<Chart[]> {
  const [across, ...others] = objectives;
  const charts = await Promise.all(others.map((up) => paretoChart(rows, across, up)));
  return charts.filter((chart) => chart !== undefined);
}

/** A metric against one swept number. A line joins rows that differ in nothing else, by their mean over seeds. */
async function parameterChart(rows: readonly Row[], key: string, metric: Metric): Promise<Chart | undefined> {
  const designs = new Set([...new Set(rows.map(({ design }) => design))].slice(0, MOST_PANELS));
  const shown = rows.filter(
    ({ design, metrics, parameters }) => designs.has(design) && metrics[metric] && typeof parameters[key] === 'number',
  );
  if (new Set(shown.map(({ parameters }) => parameters[key])).size < LEAST_LINE_POINTS) return undefined;
  const values = shown.map(({ design, arch, metrics, parameters: { [key]: across, ...others } }, place) => ({
    design: label(design),
    place,
    line: label(nameWithOverrides(arch, others)),
    across,
    up: metrics[metric]?.value,
  }));
  const svg = await renderChart({
    data: { values },
    mark: { type: 'line', point: true },
    width: 220,
    height: 170,
    encoding: {
      facet: { ...DESIGN_PANELS, columns: 3 },
      x: { field: 'across', type: 'quantitative', title: key, scale: { zero: false } },
      y: { ...paretoAxis(shown, metric, 'up'), aggregate: 'mean' },
      color: { field: 'line', title: null, sort: null },
    },
    resolve: { scale: { y: 'independent' } },
    ...footnote(fixedWeightNotes(labelledReports(shown))),
  });
  return { name: `against-${key.replace(/\W/g, '_')}-${metric}`, svg };
}

/** Each objective against each swept number. */
async function parameterCharts({ rows, objectives }: Comparison): Promise<Chart[]> {
  const keys = [...new Set(rows.flatMap(({ parameters }) => Object.keys(parameters)))];
  const charts = await Promise.all(
    keys.flatMap((key) => objectives.map((metric) => parameterChart(rows, key, metric))),
  );
  return charts.filter((chart) => chart !== undefined);
}

/**
 * Where the yield of chips is an objective: the share that fail against each swept number, and against each other
 * objective, as in Zhang et al., Figures 11 and 12.
 */
async function failureCharts({ rows, objectives }: Comparison): Promise<Chart[]> {
  if (!objectives.includes('circuitYield')) return [];
  const designs = new Set([...new Set(rows.map(({ design }) => design))].slice(0, MOST_PANELS));
  const shown = rows.filter(({ design, metrics }) => designs.has(design) && metrics.circuitYield);
  const keys = [...new Set(shown.flatMap(({ parameters }) => Object.keys(parameters)))];
  const byNumber = keys.map((key) =>
    failureChart(shown, key.replace(/\W/g, '_'), key, ({ arch, parameters: { [key]: across, ...others } }) => ({
      across,
      line: nameWithOverrides(arch, others),
    })),
  );
  const byMetric = objectives
    .filter((metric) => metric !== 'circuitYield' && metric !== 'cellYield')
    .map((metric) =>
      failureChart(shown, metric, axisTitle(metric), ({ metrics, parameters }) => ({
        across: metrics[metric]?.value,
        line: nameWithOverrides('', parameters).trim() || 'all',
      })),
    );
  return (await Promise.all([...byNumber, ...byMetric])).filter((chart) => chart !== undefined);
}

/** Each point has its architecture's shape, and a bar for its confidence interval. */
async function failureChart(
  rows: readonly Row[],
  name: string,
  title: string,
  placeOf: (row: Row) => { across: unknown; line: string },
): Promise<Chart | undefined> {
  const values = rows.flatMap((row, place) => {
    const { across, line } = placeOf(row);
    const { value, low, high } = row.metrics.circuitYield as Estimate;
    const names = { design: label(row.design), place, line: label(line), arch: label(row.arch) };
    return typeof across === 'number' ? [{ ...names, across, rate: 1 - value, least: 1 - high, most: 1 - low }] : [];
  });
  if (new Set(values.map(({ across }) => across)).size < 2) return undefined;
  const up = { type: 'quantitative', title: 'Chips that fail', axis: { format: '~%' } };
  const svg = await renderChart({
    ...footnote(fixedWeightNotes(labelledReports(rows))),
    data: { values },
    facet: DESIGN_PANELS,
    columns: 3,
    spec: {
      width: 280,
      height: 200,
      encoding: {
        x: {
          field: 'across',
          type: 'quantitative',
          title,
          scale: { zero: false, padding: 12 },
          axis: { tickCount: 5 },
        },
        color: { field: 'line', title: null, sort: null },
      },
      layer: [
        { mark: 'line', encoding: { y: { ...up, field: 'rate' } } },
        { mark: 'rule', encoding: { y: { ...up, field: 'least' }, y2: { field: 'most' } } },
        {
          mark: { type: 'point', filled: true, size: 70, opacity: 1 },
          encoding: { y: { ...up, field: 'rate' }, shape: { field: 'arch', title: null, sort: null } },
        },
      ],
    },
    resolve: { scale: { x: 'independent' } },
  });
  return { name: `failures-${name}`, svg };
}

/** The bars show each configuration's first seed. */
export async function comparisonCharts(comparison: Comparison): Promise<Chart[]> {
  const runs = comparison.rows.flatMap((row) =>
    row.status === 'done' && row.seed === comparison.rows[0].seed
      ? [{ ...row, configuration: labelOf(row), report: row }]
      : [],
  );
  return [
    ...(await breakdownCharts(runs, comparison.nodeNm)),
    ...(await paretoCharts(comparison)),
    ...(await parameterCharts(comparison)),
    ...(await failureCharts(comparison)),
  ];
}
