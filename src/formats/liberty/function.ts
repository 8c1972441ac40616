import { InputError, type SourceLocation } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { TruthTable } from '../../logic/truth-table.js';
import { nestingOf } from '../lines.js';

/** As much of a faulty function as a message shows. */
const LONGEST_QUOTE = 80;

/**
 * A Liberty function over the given names; undefined if it reads any other. Inversion binds tightest, then XOR, AND and
 * OR.
 */
export function parseLibertyFunction(
  text: string,
  names: readonly string[],
  location: SourceLocation,
): TruthTable | undefined {
  const tokens = text.replaceAll('\\"', '').match(/[!'&*|+^()]|[^\s!'&*|+^()]+/g) ?? [];
  const depth = nestingOf(tokens);
  checkLimit('nesting', depth, `this function is nested too deeply, with ${depth} levels`, location);
  const unknown: string[] = [];
  let position = 0;
  const fail = (cause: string): never => {
    throw new InputError(`the function "${text.slice(0, LONGEST_QUOTE)}" ${cause}`, location);
  };
  const accept = (...marks: string[]): boolean => {
    const isNext = marks.includes(tokens[position]);
    if (isNext) position++;
    return isNext;
  };
  const atOperand = (): boolean => position < tokens.length && !/^['&*|+^)]/.test(tokens[position]);

  function operand(): TruthTable {
    let inverted = false;
    while (accept('!')) inverted = !inverted;
    if (!atOperand()) fail('lacks an operand');
    let table: TruthTable;
    if (accept('(')) {
      table = disjunction();
      if (!accept(')')) fail('lacks a ")"');
    } else {
      const name = tokens[position++];
      if (!names.includes(name) && name !== '0' && name !== '1') unknown.push(name);
      table = names.includes(name)
        ? TruthTable.variable(names.length, names.indexOf(name))
        : TruthTable.constant(names.length, name === '1');
    }
    while (accept("'")) inverted = !inverted;
    return inverted ? table.not() : table;
  }

  function parity(): TruthTable {
    let table = operand();
    while (accept('^')) table = table.xor(operand());
    return table;
  }

  function conjunction(): TruthTable {
    let table = parity();
    while (accept('&', '*') || atOperand()) table = table.and(parity());
    return table;
  }

  function disjunction(): TruthTable {
    let table = conjunction();
    while (accept('|', '+')) table = table.or(conjunction());
    return table;
  }

  const table = disjunction();
  if (position < tokens.length) fail(`has a stray "${tokens[position]}"`);
  return unknown.length > 0 ? undefined : table;
}

/** A sum of products in which no product can lose a literal. */
export function formatLibertyFunction(table: TruthTable, names: readonly string[]): string {
  const { variables } = table;
  const products: string[] = [];
  let covered = TruthTable.constant(variables, 0);
  for (let row = 0; row < 2 ** variables; row++) {
    if (!table.get(row) || covered.get(row)) continue;
    const cube = (mask: number): TruthTable => TruthTable.fromRows(variables, (other) => ((other ^ row) & mask) === 0);
    let kept = 2 ** variables - 1;
    for (let variable = 0; variable < variables; variable++) {
      const without = kept ^ (1 << variable);
      if (cube(without).andNot(table).isConstant(0)) kept = without;
    }
    covered = covered.or(cube(kept));
    const literals = names.map((name, variable) => ((row >> variable) & 1 ? name : `!${name}`));
    products.push(literals.filter((_, variable) => (kept >> variable) & 1).join('&') || '1');
  }
  return products.length > 1 ? products.map((product) => `(${product})`).join(' | ') : (products[0] ?? '0');
}
