import { stringify } from 'csv-stringify/sync';

export type CsvValue = string | number | boolean | undefined;

/** A spreadsheet runs text that starts like this. The library's own guard would turn negative numbers into text too. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;
/** What some spreadsheets split fields or rows at. */
const OTHER_SEPARATORS = /[;\t\r]/;

/** A column for every key that any row has. */
export function writeCsv(rows: readonly Record<string, CsvValue>[]): string {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const records = rows.map((row) => columns.map((column) => row[column]));
  return stringify([columns, ...records], {
    cast: { boolean: String, string: (text) => (FORMULA.test(text) ? `'${text}` : text) },
    quoted_match: OTHER_SEPARATORS,
  });
}
