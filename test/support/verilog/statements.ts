import { range } from '../../../src/base/arrays.js';
import { condition, digits, expression, fewBits, select, word } from './expressions.js';
import { known, type Scope, tested, type Variable } from './scope.js';

/** What a block assigns, and how. */
export interface Targets {
  variables: Variable[];
  operator: '=' | '<=';
}

export function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function block(heading: string, lines: string[], label?: string): string[] {
  return [`${heading} begin${label ? ` : ${label}` : ''}`.trim(), ...indented(lines), 'end'];
}

/** A write to an unknown or missing place does nothing, so it leaves no `x` behind. */
function place(scope: Scope, variable: Variable): string {
  const inner = tested(scope);
  const whole = word(inner, variable, true);
  if (!scope.dice.oneIn(3)) return whole;
  // Icarus 11 stops at a write that hangs over the end of a memory's word, or lies below it.
  const mayMiss = variable.dimensions.length === 0;
  return whole + select(inner, variable.bits, mayMiss);
}

function assignment(scope: Scope, { variables, operator }: Targets): string[] {
  const { dice } = scope;
  const [first, second] = dice.shuffle([...variables]);
  const left = second && dice.oneIn(6) ? `{${place(scope, first)}, ${place(scope, second)}}` : place(scope, first);
  return [`${left} ${operator} ${expression(scope)};`];
}

function ifStatement(scope: Scope, body: () => string[]): string[] {
  return [...block(`if (${condition(scope)})`, body()), ...(scope.dice.oneIn(2) ? block('else', body()) : [])];
}

function caseStatement(scope: Scope, body: () => string[]): string[] {
  const { dice } = scope;
  const keyword = dice.pick(['case', 'case', 'casez', 'casex']);
  // Limen refuses a casex that may be given an x, and cannot always tell that it is not.
  const inner = keyword === 'casex' ? { ...known(scope), variables: scope.variables.slice(0, 2) } : tested(scope);
  const width = dice.between(1, 4);
  const wildcards = { case: '', casez: '?z', casex: '?zx' }[keyword];
  const alphabet = `0101${wildcards}${!scope.isPlain && dice.oneIn(3) ? 'xz' : ''}`;
  const subject = dice.choose([
    [3, () => fewBits(inner, width)],
    [1, () => `$signed(${fewBits(inner, width)})`],
    [keyword === 'casex' ? 0 : 2, () => expression(inner, 1)],
    [1, () => "1'b1"],
  ]);
  const label = (): string =>
    dice.choose([
      [6, () => `${width}'${dice.oneIn(3) ? 's' : ''}b${digits(dice, width, alphabet)}`],
      [2, () => `${dice.between(-2, 5)}`],
      [1, () => fewBits(inner, width)],
    ]);
  const labels = dice.several(1, 3, () => dice.several(1, 2, label));
  const items = labels.map((own) => block(`${own.join(', ')}:`, body()));
  // Icarus 11 cuts signed items to a narrower signed subject, where the standard and Verilator extend the subject.
  const widening = labels.flat().every((text) => /^-?\d+($|'s)/.test(text)) ? ' | 0' : '';
  if (dice.oneIn(2)) items.splice(dice.oneIn(4) ? 0 : items.length, 0, block('default:', body()));
  return [`${keyword} (${subject}${widening})`, ...indented(items.flat()), 'endcase'];
}

function loop(scope: Scope, targets: Targets): string[] {
  const { dice, newName } = scope;
  const counter = newName('k');
  const last = dice.between(0, 2);
  const body = statement({ ...scope, counters: [...scope.counters, counter] }, targets, dice.below(2));
  const heading = dice.pick([
    `for (${counter} = 0; ${counter} <= ${last}; ${counter} = ${counter} + 1)`,
    `for (${counter} = ${last}; ${counter} >= 0; ${counter} = ${counter} - 1)`,
  ]);
  return block('', [`integer ${counter};`, ...block(heading, body)], newName('loop'));
}

function taskCall(scope: Scope, { variables }: Targets): string[] {
  const { name, inputCount } = scope.dice.pick(scope.tasks);
  const inputs = range(inputCount).map(() => expression(scope, 1));
  return [`${name}(${inputs.join(', ')}, ${place(scope, scope.dice.pick(variables))});`];
}

export function statement(scope: Scope, targets: Targets, depth = 2): string[] {
  const { dice } = scope;
  const body = (): string[] => statement(scope, targets, dice.below(depth));
  const nested = depth > 0 ? 1 : 0;
  // Limen refuses a repeat in a function, so that is kept rare.
  const mayRepeat = !targets.variables[0].name.startsWith('f') || dice.oneIn(10);
  const mayCall = scope.tasks.length > 0 && targets.operator === '=';
  return dice.choose([
    [6, () => assignment(scope, targets)],
    [4 * nested, () => ifStatement(scope, body)],
    [3 * nested, () => caseStatement(scope, body)],
    [2 * nested, () => loop(scope, targets)],
    [mayRepeat ? nested : 0, () => block(`repeat (${dice.below(3)})`, body())],
    [nested, () => [...body(), ...body()]],
    [mayCall ? 4 : 0, () => taskCall(scope, targets)],
  ]);
}
