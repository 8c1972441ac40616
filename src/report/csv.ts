export type CsvValue = string | number | boolean | undefined;

/** A spreadsheet runs text that starts like a formula, so such text gets a leading apostrophe. */
function field(value: CsvValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A column for every key that any row has. */
export function writeCsv(rows: readonly Record<string, CsvValue>[]): string {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))]
    .map((values) => `${values.map(field).join(',')}\n`)
    .join('');
}
