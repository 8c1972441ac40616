import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../base/errors.js';
import { type Comparison, labelOf } from '../experiments/comparison.js';
import type { JobStore } from '../experiments/jobs/job-store.js';
import { readArray } from '../flow/read.js';
import { plainBytes } from '../formats/saving/folder-record.js';
import { type FileContent, writeFolder, writeJson } from '../formats/write-files.js';
import { writeCsv } from './csv.js';
import { comparisonPage, MOST_VIEWED_CELLS } from './page.js';
import { type ArrayView, arrayViews } from './pictures/array-view.js';
import { chartFiles, comparisonCharts } from './pictures/charts.js';
import { loadPngRenderer } from './pictures/png.js';
import { csvRows } from './tables.js';

const MOST_VIEWED_RUNS = 40;
/** Which charts there are depends on the objectives. */
const CHART_FILE = /^(area|energy|(pareto|against)-\w+-\w+)\.(svg|png)$/;

/**
 * Writes an experiment's tables, charts and page. Returns a warning for each backup and for each
 * array that the page could not show.
 */
export async function saveComparison(comparison: Comparison, store: JobStore, folder: string): Promise<string[]> {
  const [charts] = await Promise.all([comparisonCharts(comparison), loadPngRenderer()]);
  // The PNGs are made on other threads, while this one draws the arrays.
  const [drawn, { views, warnings }] = await Promise.all([
    chartFiles(charts),
    nextTurn().then(() => viewsOf(comparison, store)),
  ]);
  const files = new Map<string, FileContent>([
    ...drawn,
    ['results.csv', writeCsv(csvRows(comparison))],
    ['report.html', comparisonPage(comparison, charts, views)],
    ['results.json', resultsText(comparison, join(folder, 'results.json'))],
  ]);
  const kept = writeFolder(folder, files, (name) => CHART_FILE.test(name));
  return [...kept, ...warnings];
}

/** Results that were read back have their keys in another order, which is no reason to replace their file. */
function resultsText(comparison: Comparison, file: string): string {
  const text = writeJson(comparison);
  const present = plainBytes(file)?.toString() ?? '';
  try {
    return isDeepStrictEqual(JSON.parse(present), JSON.parse(text)) ? present : text;
  } catch {
    return text;
  }
}

/** As many of the first seed's arrays as a page can hold. */
function viewsOf({ rows }: Comparison, store: JobStore): { views: ArrayView[]; warnings: string[] } {
  const views: ArrayView[] = [];
  const warnings: string[] = [];
  let room = MOST_VIEWED_CELLS;
  for (const row of rows.filter(({ seed }) => seed === rows[0].seed).slice(0, MOST_VIEWED_RUNS)) {
    const file = store.bitstreamFile(row.job);
    if (row.status !== 'done' || row.cells.total > room || file === undefined) continue;
    room -= row.cells.total;
    try {
      views.push(...arrayViews(readArray(file), `${row.design} on ${labelOf(row)}`));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(error.message);
    }
  }
  return { views, warnings };
}
