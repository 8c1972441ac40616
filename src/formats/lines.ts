import { InputError } from '../base/errors.js';

const LONGEST_EXCERPT = 50;

export interface Line {
  /** Without its comment and outer blanks. */
  text: string;
  words: string[];
  /** Where it starts, counted from 1. */
  line: number;
}

/** The non-empty lines of a text, with `#` comments removed and lines that end in `\` joined. */
export function* logicalLines(source: string): Generator<Line> {
  let pending = '';
  let start = 0;
  for (const [index, physical] of [...source.split('\n'), ''].entries()) {
    const comment = physical.indexOf('#');
    const content = (comment < 0 ? physical : physical.slice(0, comment)).trim();
    if (pending === '') start = index + 1;
    if (content.endsWith('\\')) {
      pending += `${content.slice(0, -1)} `;
      continue;
    }
    const text = (pending + content).trim();
    pending = '';
    if (text !== '') yield { text, words: text.split(/\s+/), line: start };
  }
}

/** What spreadsheets show for a formula that fails, in several languages. These end in `!` or `?`. */
const FAULTS = [
  'VALUE|REF|DIV/0|NAME|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|ERROR',
  'WERT|BEZUG|ZAHL|ÜBERLAUF|VALEUR|NOM|NOMBRE|NUL|VALOR|NULO|NOME|VALORE|RIF|NULLO|WAARDE|VERW|NAAM|GETAL|DEEL/0',
  'ЗНАЧ|ССЫЛКА|ДЕЛ/0|ИМЯ|ЧИСЛО|ПУСТО',
].join('|');
const NOT_AVAILABLE = 'N/A|N/D|N/B|NV|Н/Д|GETTING_DATA';
const FAILED_FORMULA = new RegExp(String.raw`^#(?:[¡¿]?(?:${FAULTS})[!?]|(?:${NOT_AVAILABLE})(?![\p{L}\d]))`, 'u');
/** A number that is too wide for its column, with nothing but numbers after it. Longer runs are rules. */
const HIDDEN_NUMBER = /^#{3,20}(?=$|[\s,;"][-+.\d\s,;"#]*$)/;

/**
 * The `logicalLines` of a file that may come from a spreadsheet, whose error values start like comments. To skip one
 * would lose a row in silence.
 */
export function tableLines(source: string, file: string): Line[] {
  const rows = source.split('\n').map((row) => row.trim());
  const isWordedComment = (row = ''): boolean => row.startsWith('#') && /\p{L}/u.test(row);
  rows.forEach((row, index) => {
    if (!row.includes('#')) return;
    const comment = row.slice(row.indexOf('#'));
    const framesComment = /^#+$/.test(row) && [rows[index - 1], rows[index + 1]].some(isWordedComment);
    const [value] = FAILED_FORMULA.exec(comment) ?? (framesComment ? null : HIDDEN_NUMBER.exec(comment)) ?? [];
    if (value === undefined) return;
    const cause = `${excerpt(value)} is a spreadsheet's error value; mend that cell, or start a comment with "# "`;
    throw new InputError(cause, { file, line: index + 1 });
  });
  return [...logicalLines(source)];
}

/** How deep the brackets of an expression go. */
export function nestingOf(tokens: Iterable<string>): number {
  let depth = 0;
  let deepest = 0;
  for (const token of tokens) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** A piece of a user's file, short and printable enough for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}...` : text);
}
