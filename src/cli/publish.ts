import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Comparison } from '../experiments/comparison.js';
import type { JobStore } from '../experiments/job-store.js';
import { readArray } from '../flow/read.js';
import { writeFiles } from '../formats/files.js';
import { InputError } from '../base/errors.js';
import { type ArrayView, arrayViews } from '../report/array-view.js';
import { chartFiles, comparisonCharts } from '../report/charts.js';
import { writeCsv } from '../report/csv.js';
import { comparisonPage, MOST_VIEWED_CELLS } from '../report/page.js';
import { csvRows, RANKING_KEY, rankingLines, runsTable, summaryTable, type Table } from '../report/tables.js';
import { type CommonFlags, formatTable, printResult, printWarnings } from './terminal.js';

const MOST_PRINTED_RUNS = 60;
const MOST_VIEWED_RUNS = 40;

/** Writes an experiment's tables, charts and page, and prints its summary. */
export async function publish(
  comparison: Comparison,
  store: JobStore,
  folder: string,
  flags: CommonFlags,
  notes: string[] = [],
): Promise<void> {
  const charts = await comparisonCharts(comparison);
  const files = new Map<string, string | Uint8Array>([
    ...(await chartFiles(charts)),
    ['results.csv', writeCsv(csvRows(comparison))],
    ['report.html', comparisonPage(comparison, charts, viewsOf(comparison, store))],
    ['results.json', `${JSON.stringify(comparison, null, 2)}\n`],
  ]);
  writeFiles([...files].map(([name, content]) => [join(folder, name), content]));
  // Charts of objectives that the flow no longer has must not pass for current ones.
  for (const name of readdirSync(folder)) {
    if (/^(area|energy|pareto-\w+-\w+)\.(svg|png)$/.test(name) && !files.has(name)) {
      rmSync(join(folder, name), { force: true });
    }
  }

  printWarnings([
    ...new Set(
      comparison.rows.flatMap((row) =>
        row.status === 'done' ? row.warnings.map((warning) => `${row.design}: ${warning}`) : [],
      ),
    ),
  ]);
  printResult(flags, comparison, () => {
    const runs = runsTable(comparison);
    const rankings = rankingLines(comparison);
    const failed = comparison.rows.filter(({ status }) => status !== 'done').length;
    const summary = summaryTable(comparison);
    const shares = comparison.summary.map(({ configuration, means }) => [
      configuration,
      ...[means.areaUm2, means.periodPs, means.energyFj].map((mean) =>
        mean ? `${Math.round(100 * mean.assumed)}%` : '-',
      ),
    ]);
    return [
      ...(runs.rows.length <= MOST_PRINTED_RUNS ? [...tableLines(runs), ''] : []),
      `Geometric means over ${comparison.baseline}:`,
      ...tableLines(summary),
      ...(rankings.length > 0
        ? [
            '',
            ...formatTable(
              [['Rests on assumed numbers', 'Area', 'Period', 'Energy'], ...shares],
              (column) => column > 0,
            ),
            '',
            RANKING_KEY,
            ...rankings,
          ]
        : []),
      '',
      ...notes,
      ...(failed > 0 ? [`${failed} of ${comparison.rows.length} jobs gave no result; their rows say why.`] : []),
      `Wrote report.html, results.csv, results.json and the charts in ${folder}`,
    ];
  });
}

function tableLines({ headings, rows }: Table): string[] {
  return formatTable([headings, ...rows.map((cells) => cells.map(({ text }) => text))], (column) =>
    rows.some((cells) => cells[column].value !== undefined),
  );
}

/** As many of the runs' arrays as a page can hold. */
function viewsOf({ rows }: Comparison, store: JobStore): ArrayView[] {
  let room = MOST_VIEWED_CELLS;
  return rows
    .filter(({ seed }) => seed === rows[0].seed)
    .slice(0, MOST_VIEWED_RUNS)
    .flatMap((row) => {
      if (row.status !== 'done' || row.cells.total > room || !existsSync(store.bitstreamFile(row.job))) return [];
      room -= row.cells.total;
      try {
        return arrayViews(readArray(store.bitstreamFile(row.job)), `${row.design} on ${row.configuration}`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        printWarnings([error.message]);
        return [];
      }
    });
}
