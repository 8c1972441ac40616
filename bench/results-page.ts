import { readFileSync } from 'node:fs';
import { writeFiles } from '../src/formats/write-files.js';
import type { Table } from './table.js';

/** Where a suite's tables lie in the page: from the end of its opening marker to the start of its closing one. */
function placeOf(page: string, suite: string): { start: number; end: number } | undefined {
  const opening = `<!-- bench ${suite} -->`;
  const start = page.indexOf(opening);
  const end = page.indexOf(`<!-- end ${suite} -->`, start);
  return start < 0 || end < 0 ? undefined : { start: start + opening.length, end };
}

export function hasPlaceFor(file: string, suite: string): boolean {
  return placeOf(readFileSync(file, 'utf8'), suite) !== undefined;
}

/** Replaces what stands between a suite's markers. The file is written whole or not at all. */
export function writeTables(file: string, suite: string, tables: Table[]): void {
  const page = readFileSync(file, 'utf8');
  const place = placeOf(page, suite);
  if (!place) throw new Error(`${file} has no markers for the suite ${suite}`);
  const parts = [page.slice(0, place.start), ...tables.map((table) => table.written()), page.slice(place.end)];
  writeFiles([[file, parts.join('\n\n')]]);
}
