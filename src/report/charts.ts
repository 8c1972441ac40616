import type { TopLevelSpec } from 'vega-lite';
import type { Comparison } from '../experiments/comparison.js';
import { type Metric, nodeScale, type StoredReport } from '../experiments/metrics.js';
import { maximum } from '../base/arrays.js';
import { svgToPng } from './svg.js';
import { METRIC_FORMS } from './tables.js';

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
  ['area', 'areaUm2', 'Area, um2', 1],
  ['energy', 'energyFj', 'Energy per result, pJ', 1e-3],
] as const;
const UNITS: Partial<Record<Metric, string>> = {
  areaUm2: 'um2',
  periodPs: 'ps',
  latencyPs: 'ps',
  throughputMhz: 'MHz',
  energyFj: 'fJ',
  energyDelayPjNs: 'pJ ns',
  leakageNw: 'nW',
};
/** More would make a picture that no one can read; the tables hold all. */
const MOST_BARS = 120;
const MOST_PANELS = 24;

export async function renderChart(spec: object): Promise<string> {
  const [{ View, parse }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const config = {
    font: 'DejaVu Sans, sans-serif',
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
  const files: [string, string | Uint8Array][] = [];
  for (const { name, svg } of charts) files.push([`${name}.svg`, svg], [`${name}.png`, await svgToPng(svg, 144)]);
  return files;
}

/** A blank keeps a name such as `constructor` from being mistaken for a property, and does not show. */
const label = (name: string): string => `${name} `;

/** Stacked bars of area and energy, one panel for each design. */
export async function breakdownCharts(
  runs: readonly { design: string; configuration: string; report: StoredReport }[],
  nodeNm?: number,
): Promise<Chart[]> {
  const shown = runs.filter(({ report }) => report.breakdown).slice(0, MOST_BARS);
  if (shown.length === 0) return [];
  return Promise.all(
    BREAKDOWNS.map(async ([name, metric, title, factor]) => {
      const values = shown.flatMap(({ design, configuration, report }) =>
        Object.entries<number>(report.breakdown?.[metric] ?? {}).map(([part, value], order) => ({
          design: label(design),
          configuration: label(configuration),
          part,
          order,
          value: value * factor * nodeScale(report, nodeNm)[metric],
        })),
      );
      const parts = Object.entries(PARTS).filter(([part]) => values.some((value) => value.part === part));
      const encoding = {
        row: { field: 'design', title: null, sort: null },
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
          data: { values },
          mark: 'bar',
          width: 380,
          encoding,
          resolve: { scale: { x: 'independent' } },
        }),
      };
    }),
  );
}

/** The first objective against each of the others. Round points are on the Pareto front of all the objectives. */
async function paretoCharts({ rows, objectives }: Comparison): Promise<Chart[]> {
  const designs = new Set([...new Set(rows.map(({ design }) => design))].slice(0, MOST_PANELS));
  const [across, ...others] = objectives;
  const isWide = (metric: Metric): boolean => {
    const values = rows.flatMap(({ metrics }) => metrics[metric]?.value ?? []);
    return (
      values.every((value) => value > 0) &&
      values.reduce((least, value) => Math.min(least, value), Infinity) < maximum(values) / 20
    );
  };
  const axis = (metric: Metric, field: string): object => ({
    field,
    type: 'quantitative',
    title: [METRIC_FORMS[metric].title, UNITS[metric]].filter(Boolean).join(', '),
    scale: { ...(isWide(metric) ? { type: 'log' } : { type: 'linear', zero: false }), padding: 12, nice: false },
    axis: { tickCount: 4 },
  });
  const charts = others.map(async (up): Promise<Chart[]> => {
    const values = rows.flatMap(({ design, configuration, metrics, pareto }) =>
      designs.has(design) && metrics[across] && metrics[up]
        ? [
            {
              design: label(design),
              configuration: label(configuration),
              across: metrics[across].value,
              up: metrics[up].value,
              front: pareto ? 'on the front' : 'dominated',
            },
          ]
        : [],
    );
    const encoding = {
      facet: { field: 'design', title: null, sort: null, columns: 3 },
      x: axis(across, 'across'),
      y: axis(up, 'up'),
      color: {
        field: 'configuration',
        title: null,
        sort: null,
        scale: {
          scheme: new Set(values.map(({ configuration }) => configuration)).size > 10 ? 'tableau20' : 'tableau10',
        },
      },
      shape: {
        field: 'front',
        title: null,
        scale: { domain: ['on the front', 'dominated'], range: ['circle', 'cross'] },
      },
    };
    const spec = {
      data: { values },
      mark: { type: 'point', filled: true, size: 90, opacity: 0.9 },
      width: 220,
      height: 170,
      encoding,
      resolve: { scale: { x: 'independent', y: 'independent' } },
    };
    return values.length === 0 ? [] : [{ name: `pareto-${across}-${up}`, svg: await renderChart(spec) }];
  });
  return (await Promise.all(charts)).flat();
}

/** The bars show each configuration's first seed. */
export async function comparisonCharts(comparison: Comparison): Promise<Chart[]> {
  const runs = comparison.rows.flatMap((row) =>
    row.status === 'done' && row.seed === comparison.rows[0].seed ? [{ ...row, report: row }] : [],
  );
  return [...(await breakdownCharts(runs, comparison.nodeNm)), ...(await paretoCharts(comparison))];
}
