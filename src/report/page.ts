import { readFileSync } from 'node:fs';
import { type Comparison, compareRows } from '../experiments/comparison.js';
import type { RunReport } from '../flow/run/report.js';
import { packagePath } from '../device/shipped.js';
import type { DecodedArray } from '../fabric/decode.js';
import { type ArrayView, arrayViews } from './array-view.js';
import { breakdownCharts, type Chart } from './charts.js';
import { escapeMarkup } from './svg.js';
import { RANKING_KEY, rankingLines, runsTable, summaryTable, type Table } from './tables.js';
import { formatTime } from './units.js';

/** A browser grows sluggish with more. */
export const MOST_VIEWED_CELLS = 25_000;

const paragraph = (text: string): string => `<p>${escapeMarkup(text)}</p>`;

function tableMarkup({ headings, rows }: Table): string {
  const body = rows.map((cells) => {
    const markup = cells.map(
      ({ text, value, detail }) =>
        `<td${value === undefined ? '' : ` data-value="${Number(value)}"`}>${escapeMarkup(text)}${detail ? `<small>${escapeMarkup(detail)}</small>` : ''}</td>`,
    );
    return `<tr>${markup.join('')}</tr>`;
  });
  return `<div class="scroll"><table><thead><tr>${headings.map((heading) => `<th><button>${escapeMarkup(heading)}</button></th>`).join('')}</tr></thead><tbody>${body.join('\n')}</tbody></table></div>`;
}

function viewerMarkup(views: readonly ArrayView[]): string {
  if (views.length === 0) return '';
  const toggles = ['wires', 'congestion', 'critical'].map(
    (layer) =>
      `<label><input type="checkbox" name="${layer}"${layer === 'congestion' ? '' : ' checked'}> ${layer === 'critical' ? 'critical path' : layer}</label>`,
  );
  return `<h2>Array</h2>
<form id="controls"><select name="view" aria-label="Array">${views.map(({ title }) => `<option>${escapeMarkup(title)}</option>`).join('')}</select> ${toggles.join(' ')}</form>
<svg id="array"></svg>
<pre id="cell">Drag to pan, scroll to zoom, and click a cell. Dark cells are logic and pale ones buffers; the redder a channel, the more of its tracks are taken.</pre>
<script type="application/json" id="views">${JSON.stringify(views).replaceAll('<', '\\u003c')}</script>`;
}

function page(title: string, sections: string[], charts: readonly Chart[], views: readonly ArrayView[]): string {
  const asset = (name: string): string => readFileSync(packagePath(`assets/${name}`), 'utf8');
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,"><title>${escapeMarkup(title)}</title><style>${asset('page.css')}</style></head>
<body><h1>${escapeMarkup(title)}</h1>
<label><input type="checkbox" id="ranges"> show each figure's range, and the share of it that rests on assumed numbers</label>
${sections.join('\n')}
${charts.length > 0 ? `<h2>Charts</h2><div class="charts">${charts.map(({ svg }) => svg).join('\n')}</div>` : ''}
${viewerMarkup(views)}
<script type="module">${asset('page.js')}</script></body></html>
`;
}

export function comparisonPage(comparison: Comparison, charts: readonly Chart[], views: readonly ArrayView[]): string {
  const rankings = rankingLines(comparison);
  const sections = [
    `<h2>Geometric means, over ${escapeMarkup(comparison.baseline)}</h2>`,
    tableMarkup(summaryTable(comparison)),
    ...(rankings.length > 0
      ? [
          '<h2>Rankings</h2>',
          paragraph(RANKING_KEY),
          `<ul>${rankings.map((line) => `<li>${escapeMarkup(line)}</li>`).join('')}</ul>`,
        ]
      : []),
    '<h2>Runs</h2>',
    tableMarkup(runsTable(comparison)),
  ];
  return page(comparison.title, sections, charts, views);
}

export async function runPage(report: RunReport, array: DecodedArray): Promise<string> {
  const { design, arch, criticalPath = [] } = report;
  const title = `${design} on ${arch}`;
  const alone = compareRows(
    [{ ...report, status: 'done', warnings: [], configuration: arch, parameters: {}, job: '' }],
    { title, baseline: arch, objectives: [] },
  );
  const path: Table = {
    headings: ['From', 'To', 'Wires', 'Routing', 'Arrival'],
    rows: criticalPath.map(({ from, to, wires, routingPs, arrivalPs }) => [
      { text: from },
      { text: to },
      { text: String(wires), value: wires },
      ...[routingPs, arrivalPs].map((value) => ({ text: formatTime(value), value })),
    ]),
  };
  const sections = [
    paragraph(`Process: ${report.process}.`),
    tableMarkup(runsTable(alone)),
    '<h2>Critical path</h2>',
    tableMarkup(path),
  ];
  return page(
    title,
    sections,
    await breakdownCharts([{ design, configuration: arch, report }]),
    array.cells.length <= MOST_VIEWED_CELLS ? arrayViews(array, title) : [],
  );
}
