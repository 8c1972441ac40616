import { range } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { weightsToTable } from '../logic/threshold-network.js';
import { TruthTable } from '../logic/truth-table.js';
import { excerpt, nestingOf } from './lines.js';

/** A function with a name for each variable. */
export interface NamedFunction {
  names: string[];
  table: TruthTable;
}

const MOST_INPUTS = 15;
const ROWS_PER_DIGIT = 4;
const NATURAL_ORDER = new Intl.Collator('en', { numeric: true }).compare;

function letters(count: number): string[] {
  if (count > MOST_INPUTS) {
    throw new InputError(
      `a function has at most ${MOST_INPUTS} inputs, and this one has ${count}; that limit is fixed`,
    );
  }
  return range(count).map((variable) => String.fromCharCode('a'.charCodeAt(0) + variable));
}

/**
 * Reads an expression, a `0x` truth table with its highest row first, or a gate `[2,1,1;2]`. Tables and gates name
 * their variables a, b, c, ....
 */
export function parseFunction(text: string): NamedFunction {
  const trimmed = text.trim();
  if (/^0x/i.test(trimmed)) return parseTable(trimmed.slice(2).replaceAll('_', ''));
  return /^[[<]/.test(trimmed) ? parseGate(trimmed) : parseExpression(trimmed);
}

/** Several functions over the same variables: all those that any of them names. */
export function parseFunctions(texts: readonly string[]): NamedFunction[] {
  const parsed = texts.map((text) => parseFunction(text));
  const names = [...new Set(parsed.flatMap((each) => each.names))].sort(NATURAL_ORDER);
  return parsed.map((each) => ({
    names,
    table: each.table.remap(
      letters(names.length).length,
      each.names.map((name) => names.indexOf(name)),
    ),
  }));
}

function parseTable(digits: string): NamedFunction {
  const variables = Math.log2(ROWS_PER_DIGIT * digits.length);
  if (!/^[0-9a-f]+$/i.test(digits) || !Number.isInteger(variables)) {
    throw new InputError(`a truth table has 1, 2, 4, 8, ... hexadecimal digits, and ${excerpt(digits)} does not`);
  }
  const digitOf = (row: number): number => parseInt(digits[digits.length - 1 - Math.floor(row / ROWS_PER_DIGIT)], 16);
  const valueOf = (row: number): number => (digitOf(row) >> (row % ROWS_PER_DIGIT)) & 1;
  return { names: letters(variables), table: TruthTable.fromRows(variables, valueOf) };
}

function parseGate(text: string): NamedFunction {
  const [, list, threshold] =
    /^[[<]\s*([+-]?\d{1,12}(?:\s*,\s*[+-]?\d{1,12})*)\s*;\s*([+-]?\d{1,12})\s*[\]>]$/.exec(text) ?? [];
  if (!list) throw new InputError(`expected whole weights and a threshold, such as [2,1,1;2], found ${excerpt(text)}`);
  const weights = list.split(',').map(Number);
  return { names: letters(weights.length), table: weightsToTable({ weights, threshold: Number(threshold) }) };
}

/** From loosest to tightest: `|` or `+`; `^`; `&`, `*` or a blank; `!`, `~` or a trailing `'`. */
function parseExpression(text: string): NamedFunction {
  const tokens = [...text.matchAll(/[A-Za-z_]\w*(?:\[\d+\])?|\d+|&&|\|\||\S/g)];
  const isName = (token = ''): boolean => /^[A-Za-z_]/.test(token);
  const names = [...new Set(tokens.map(([token]) => token).filter(isName))].sort(NATURAL_ORDER);
  const variables = letters(names.length).length;
  const depth = nestingOf(text);
  checkLimit('nesting', depth, `the expression is nested ${depth} deep`);
  let position = 0;
  const peek = (): string => tokens[position]?.[0] ?? '';
  const accept = (...choices: string[]): boolean => {
    const isNext = choices.includes(peek());
    if (isNext) position++;
    return isNext;
  };
  const refuse = (wanted: string): never => {
    const where = position < tokens.length ? `at column ${tokens[position].index + 1}` : 'at the end';
    throw new InputError(`expected ${wanted} ${where} of ${excerpt(text)}`);
  };

  const factor = (): TruthTable => {
    let inverted = false;
    while (accept('!', '~')) inverted = !inverted;
    const token = peek();
    let table: TruthTable;
    if (accept('(')) {
      table = disjunction();
      if (!accept(')')) refuse('")"');
    } else if (accept('0', '1')) table = TruthTable.constant(variables, token === '1');
    else if (accept(...names)) table = TruthTable.variable(variables, names.indexOf(token));
    else return refuse('a name');
    while (accept("'")) inverted = !inverted;
    return inverted ? table.not() : table;
  };
  const conjunction = (): TruthTable => {
    let table = factor();
    while (accept('&', '&&', '*') || isName(peek()) || ['(', '!', '~'].includes(peek())) table = table.and(factor());
    return table;
  };
  const parity = (): TruthTable => {
    let table = conjunction();
    while (accept('^')) table = table.xor(conjunction());
    return table;
  };
  const disjunction = (): TruthTable => {
    let table = parity();
    while (accept('|', '||', '+')) table = table.or(parity());
    return table;
  };
  const table = disjunction();
  return position < tokens.length ? refuse('an operator') : { names, table };
}
