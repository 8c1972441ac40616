import { type Bit, range } from '../base/arrays.js';
import { InputError, listNames, type SourceLocation } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import { excerpt, tableLines } from './lines.js';

function splitFields(text: string): string[] {
  const fields = text.match(/"[^"]*"(?![^\s,;])|[^\s,;]+/g) ?? [];
  return fields.map((field) => field.replace(/^"(.*)"$/, '$1')).filter((field) => field !== '');
}

/** A spreadsheet does not quote a name for the blanks in it, and neither does a counterexample. */
function splitHeader(text: string, inputs: readonly string[]): string[] {
  if (text === inputs.join(' ')) return [...inputs];
  const known = new Set(inputs);
  const cells = text.split(/[,;\t]/).map((cell) => cell.trim());
  return cells.every((cell) => known.has(cell)) ? cells : splitFields(text);
}

/**
 * Inputs may have names such as 1 and 10, so a line of nothing but digits is a header only if it cannot be a vector.
 */
function isHeader(fields: string[], content: string, inputs: readonly string[]): boolean {
  if (/^[01]*$/.test(fields.join(''))) return false;
  const known = new Set(inputs);
  return fields.some((field) => known.has(field)) || /^[a-z_]/i.test(content);
}

/** The column of each input. */
function columnsOf(header: string[], inputs: readonly string[], location: SourceLocation): number[] {
  const known = new Set(inputs);
  const unknown = header.find((field) => !known.has(field));
  if (unknown !== undefined) {
    throw new InputError(`there is no input named ${excerpt(unknown)}${suggestion(unknown, inputs)}`, location);
  }
  const columns = inputs.map((name) => header.indexOf(name));
  const missing = inputs.filter((_, input) => columns[input] < 0);
  if (missing.length > 0) throw new InputError(`the header leaves out ${listNames(missing)}`, location);
  if (header.length > inputs.length) throw new InputError('the header names an input twice', location);
  return columns;
}

/** Reads one vector of 0s and 1s per line, in the order of the inputs or of a first line that names them. */
export function* vectorRows(text: string, file: string, inputs: readonly string[]): Generator<Bit[]> {
  const lines = tableLines(text, file)
    .map(({ text: content, line }) => ({ fields: splitFields(content), content, line }))
    .filter(({ fields }) => fields.length > 0);
  const [first] = lines;
  let columns = range(inputs.length);
  if (first && isHeader(first.fields, first.content, inputs)) {
    columns = columnsOf(splitHeader(first.content, inputs), inputs, { file, line: first.line });
    lines.shift();
  }
  if (lines.length === 0) throw new InputError('there are no vectors in this file', { file });
  for (const { fields, content, line } of lines) {
    const digits = fields.join('');
    if (!/^[01]*$/.test(digits)) {
      throw new InputError(`expected only 0 and 1, found ${excerpt(content)}`, { file, line });
    }
    if (digits.length !== inputs.length) {
      throw new InputError(`this vector has ${digits.length} bits, and the design has ${inputs.length} inputs`, {
        file,
        line,
      });
    }
    yield columns.map((column) => Number(digits[column]) as Bit);
  }
}
