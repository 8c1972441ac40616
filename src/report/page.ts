import { nameWithOverrides } from '../device/overrides.js';
import { packagePath } from '../device/shipped.js';
import { compareRows, type Comparison } from '../experiments/comparison.js';
import type { DecodedArray } from '../fabric/decode.js';
import type { RunReport } from '../flow/run/report.js';
import { describeProcess } from '../flow/run/hardware-fields.js';
import { describeOptions } from '../flow/run/settings.js';
import { readText } from '../formats/files.js';
import { activityNotes, comparisonNotes } from './comparison-notes.js';
import { meanSections } from './mean-sections.js';
import { type ArrayView, arrayViews } from './pictures/array-view.js';
import { breakdownCharts, type Chart } from './pictures/charts.js';
import { escapeMarkup } from './pictures/svg.js';
import { RANKING_KEY, rankingLines, runsTable, summaryTable, type Table, type TableCell } from './tables.js';
import { formatTime } from './units.js';

/** A browser grows sluggish with more. */
export const MOST_VIEWED_CELLS = 25_000;

const RANGES_HELP = "show each figure's range, and the share of it that rests on assumed numbers";
const VIEWER_HELP =
  'Drag to pan, scroll to zoom, and click a cell. Dark cells are logic and pale ones buffers; ' +
  'the redder a channel, the more of its tracks are taken.';

const paragraph = (text: string): string => `<p>${escapeMarkup(text)}</p>`;

function cellMarkup({ text, value, detail }: TableCell): string {
  const sortKey = value === undefined ? '' : ` data-value="${Number(value)}"`;
  const small = detail ? `<small>${escapeMarkup(detail)}</small>` : '';
  return `<td${sortKey}>${escapeMarkup(text)}${small}</td>`;
}

function tableMarkup({ headings, rows }: Table): string {
  const head = headings.map((heading) => `<th><button>${escapeMarkup(heading)}</button></th>`).join('');
  const body = rows.map((cells) => `<tr>${cells.map(cellMarkup).join('')}</tr>`).join('\n');
  return `<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

function checkbox(name: string, caption: string, isChecked: boolean): string {
  return `<label><input type="checkbox" name="${name}"${isChecked ? ' checked' : ''}> ${caption}</label>`;
}

function viewerMarkup(views: readonly ArrayView[]): string {
  if (views.length === 0) return '';
  const choices = views.map(({ title }) => `<option>${escapeMarkup(title)}</option>`).join('');
  const toggles = [
    checkbox('wires', 'wires', true),
    checkbox('congestion', 'congestion', false),
    checkbox('critical', 'critical path', true),
  ];
  return `<h2>Array</h2>
<form id="controls"><select name="view" aria-label="Array">${choices}</select> ${toggles.join(' ')}</form>
<svg id="array"></svg>
<pre id="cell">${VIEWER_HELP}</pre>
<script type="application/json" id="views">${JSON.stringify(views).replaceAll('<', '\\u003c')}</script>`;
}

function page(title: string, sections: string[], charts: readonly Chart[], views: readonly ArrayView[]): string {
  const asset = (name: string): string => readText(packagePath(`assets/${name}`));
  const head = [
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width">',
    '<link rel="icon" href="data:,">',
    `<title>${escapeMarkup(title)}</title>`,
    `<style>${asset('page.css')}</style>`,
  ];
  return `<!doctype html>
<html lang="en"><head>${head.join('')}</head>
<body><h1>${escapeMarkup(title)}</h1>
<label><input type="checkbox" id="ranges"> ${RANGES_HELP}</label>
${sections.join('\n')}
${charts.length > 0 ? `<h2>Charts</h2><div class="charts">${charts.map(({ svg }) => svg).join('\n')}</div>` : ''}
${viewerMarkup(views)}
<script type="module">${asset('page.js')}</script></body></html>
`;
}

export function comparisonPage(comparison: Comparison, charts: readonly Chart[], views: readonly ArrayView[]): string {
  const means = meanSections(comparison).flatMap(({ title, view }) => {
    const rankings = rankingLines(view).map((line) => `<li>${escapeMarkup(line)}</li>`);
    return [
      `<h2>${escapeMarkup(title)}</h2>`,
      tableMarkup(summaryTable(view)),
      ...(rankings.length > 0 ? ['<h3>Rankings</h3>', `<ul>${rankings.join('')}</ul>`] : []),
    ];
  });
  const sections = [
    ...means,
    ...(comparison.rankings.length > 0 ? [paragraph(RANKING_KEY)] : []),
    ...comparisonNotes(comparison).map(paragraph),
    '<h2>Runs</h2>',
    tableMarkup(runsTable(comparison)),
  ];
  return page(comparison.title, sections, charts, views);
}

export async function runPage(report: RunReport, array: DecodedArray): Promise<string> {
  const { design, criticalPath = [] } = report;
  const arch = nameWithOverrides(report.arch, report.overrides);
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
    paragraph(`Process: ${describeProcess(report)}. Made with seed ${report.seed}; ${describeOptions(report)}.`),
    ...(report.hasLoop ? [paragraph('The design has a loop.')] : []),
    tableMarkup(runsTable(alone)),
    ...activityNotes(alone).map(paragraph),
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
