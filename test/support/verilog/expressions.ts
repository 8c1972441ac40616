import { bitLength, range } from '../../../src/base/arrays.js';
import { type Dice, known, type Scope, type Span, tested, type Variable } from './scope.js';

const UNARY = ['-', '+', '~', '!', '&', '|', '^', '~&', '~|', '~^'];
const BINARY = ['+', '-', '+', '-', '&', '|', '^', '~^', '&&', '||'];
const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
const SHIFTS = ['<<', '>>', '<<<', '>>>', '>>>'];

export function digits(dice: Dice, count: number, alphabet: string): string {
  return range(count)
    .map(() => dice.pick([...alphabet]))
    .join('');
}

function sizedLiteral({ dice, widest, mustBeKnown }: Scope): string {
  const width = dice.between(1, dice.oneIn(3) ? widest : 4);
  const size = `${width}'${dice.oneIn(2) ? 's' : ''}`;
  const value = BigInt(`0b${digits(dice, width, dice.pick(['01', '01', '01', '0001', '1']))}`);
  return dice.choose([
    [3, () => `${size}d${value}`],
    [3, () => `${size}h${value.toString(16)}`],
    [2, () => `(-${size}o${value.toString(8)})`],
    [mustBeKnown ? 0 : 1, () => `${size}b${digits(dice, dice.between(1, width), '01x')}`],
  ]);
}

export function literal(scope: Scope): string {
  const { dice } = scope;
  const unsized = (): string => dice.pick(['', '', '-', "'d", "'sd", "-'d"]) + dice.below(dice.pick([3, 10, 300]));
  return dice.oneIn(6) ? `(${unsized()})` : sizedLiteral(scope);
}

function readable({ variables, mustBeKnown }: Scope): Variable[] {
  return variables.filter(({ isKnown }) => isKnown || !mustBeKnown);
}

/** The low bits of something that varies, as an unsigned number. */
export function fewBits(scope: Scope, most: number): string {
  const vectors = readable(scope).filter(({ dimensions }) => dimensions.length === 0);
  if (vectors.length === 0) return `1'b${scope.dice.below(2)}`;
  const { name, bits } = scope.dice.pick(vectors);
  // In an index, Icarus 11 gives all of a vector its declared sign, whatever the select or cast (clause 5.5.1).
  if (most >= bits.size) return `{${name}}`;
  return name + fixedPart(bits, bits.low, Math.min(most, bits.size));
}

function fixedPart({ ascends }: Span, low: number, width: number): string {
  return ascends ? `[${low}:${low + width - 1}]` : `[${low + width - 1}:${low}]`;
}

/** An index that is always one of the span's. */
function indexWithin(scope: Scope, { low, size }: Span): string {
  if (size === 1 || scope.dice.oneIn(3) || (scope.isPlain && low !== 0)) return `${low + scope.dice.below(size)}`;
  const offset = fewBits(known(scope), bitLength(size) - 1);
  return low === 0 ? offset : `$signed({1'b0, ${offset}}) ${low < 0 ? '-' : '+'} 8'sd${Math.abs(low)}`;
}

/** An index that is often one of the span's, and may be negative, too large or unknown. */
function anyIndex(scope: Scope, span: Span): string {
  const { dice, counters } = scope;
  const bits = (): string =>
    fewBits(scope, Math.max(1, bitLength(span.size + Math.abs(span.low)) + dice.between(-2, 1)));
  return dice.choose([
    [2, () => indexWithin(scope, span)],
    [1, () => `${span.low + dice.between(-2, span.size + 1)}`],
    [4, bits],
    [2, () => `$signed(${bits()})`],
    [2, () => `${bits()} ${dice.pick(['+', '-', '^'])} ${dice.pick([bits(), "2'd1", '1'])}`],
    [1, () => `${fewBits(scope, 2)} * ${dice.between(2, 4)}`],
    [counters.length > 0 ? 4 : 0, () => `${dice.pick(counters)} + (${span.low})`],
  ]);
}

/** Icarus 11 takes an unsigned `0 - 1` for -1, and so writes some of a part that starts at 2^32 - 1. */
function withoutWrapping(index: string): string {
  return index.replace(/^(.*[\]}]) - 1$/, "$signed({1'b0, $1}) - 1");
}

/** A bit, a part or an indexed part. Unless it `mayMiss`, all of it lies within the vector. */
export function select(scope: Scope, bits: Span, mayMiss: boolean): string {
  const { dice } = scope;
  const width = dice.between(1, Math.min(bits.size, dice.pick([3, 8, 70])));
  const starts = { ...bits, size: bits.size - width + 1 };
  const indexOf = (span: Span): string => {
    if (mayMiss) return anyIndex(scope, span);
    return scope.isPlain && bits.ascends ? `${span.low}` : indexWithin(scope, span);
  };
  const overhang = mayMiss && dice.oneIn(3) ? dice.between(-2, 2) : 0;
  return dice.choose([
    [2, () => `[${indexOf(bits)}]`],
    [2, () => fixedPart(bits, starts.low + dice.below(starts.size) + overhang, width)],
    [1, () => `[${withoutWrapping(indexOf(starts))} +: ${width}]`],
    [1, () => `[${indexOf({ ...starts, low: bits.low + width - 1 })} -: ${width}]`],
  ]);
}

/** Icarus 11 works out a narrow sum at the width of the memory's addresses, where an index has a width of its own. */
function address(scope: Scope, span: Span): string {
  const index = anyIndex(scope, span);
  // It also lets a large unsigned index wrap round to the words below 0.
  if (span.low < 0) return `$signed(${index}) + 0`;
  // And it lets a narrow negative one wrap round to the last words, if the first is not 0.
  if (span.low > 0 && index.startsWith('$signed') && index.endsWith(')')) return `${index} + 0`;
  return /[\]}] [+-] (?!1$)/.test(index) ? `{${index}}` : index;
}

/**
 * For an array of two dimensions. Icarus 11 stops at a fixed index beside one that varies, and lets an index that is
 * out of range run over into the next row, where the standard gives `x` (IEEE 1364-2005, clause 5.2.2).
 */
function gridIndex(scope: Scope, { low, size }: Span, isFixed: boolean): string {
  if (isFixed) return `${low + scope.dice.below(size)}`;
  return `$signed({1'b0, ${fewBits(known(scope), 1)}}) + (${low + scope.dice.below(size - 1)})`;
}

/** The variable itself, or a word of a memory. */
export function word(scope: Scope, { name, dimensions }: Variable, mayMiss: boolean): string {
  if (dimensions.length > 1) {
    const isFixed = scope.dice.oneIn(3);
    return name + dimensions.map((span) => `[${gridIndex(scope, span, isFixed)}]`).join('');
  }
  return name + dimensions.map((span) => `[${mayMiss ? address(scope, span) : indexWithin(scope, span)}]`).join('');
}

export function reference(scope: Scope, variable: Variable): string {
  const mayMiss = !scope.mustBeKnown;
  return word(scope, variable, mayMiss) + (scope.dice.oneIn(5) ? select(scope, variable.bits, mayMiss) : '');
}

function leaf(scope: Scope): string {
  const { dice, counters } = scope;
  const variables = readable(scope);
  return dice.choose([
    [variables.length > 0 ? 7 : 0, () => reference(scope, dice.pick(variables))],
    [2, () => literal(scope)],
    [counters.length > 0 ? 1 : 0, () => dice.pick(counters)],
  ]);
}

/** A part of a concatenation, whose width must not come from a number without a size. */
function sized(scope: Scope, depth: number): string {
  const { dice } = scope;
  const variables = readable(scope);
  const inner = (): string => sized(scope, depth - 1);
  return dice.choose([
    [variables.length > 0 ? 4 : 0, () => reference(scope, dice.pick(variables))],
    [1, () => sizedLiteral(scope)],
    [depth > 0 ? 2 : 0, () => `(${inner()} ${dice.pick([...BINARY, ...SHIFTS])} ${inner()})`],
    [depth > 0 ? 1 : 0, () => `(${dice.pick(UNARY)}${inner()})`],
  ]);
}

/**
 * Under a negative exponent, Icarus 11 takes an unsigned base of all ones for -1, where the standard gives 0 (Table
 * 5-6). So such a base gets a sign that no context can take away.
 */
function power(base: string, exponent: string, isConfined: boolean): string {
  if (!/^(-|\$signed)/.test(exponent)) return `(${base} ** ${exponent})`;
  const signed = `($signed(${base}) ** ${exponent})`;
  return isConfined ? signed : `$signed${signed}`;
}

function dearOperation(scope: Scope, anyOperand: () => string): string {
  const { dice, mustBeKnown } = scope;
  // Most are kept from the 32 bits that a number without a size would give them.
  const isConfined = scope.variables.some(({ name }) => !name.startsWith('P')) && !dice.oneIn(12);
  const operand = isConfined ? (): string => sized(scope, 1) : anyOperand;
  scope.budget.dearOperators--;
  const cast = (text: string): string => (dice.oneIn(2) ? `$signed(${text})` : text);
  const divisor = (): string => (mustBeKnown ? cast(`{${fewBits(scope, 5)}, 1'b1}`) : operand());
  // A negative power of 0 is unknown.
  const exponent = (): string => {
    if (dice.oneIn(3)) return `${dice.between(mustBeKnown ? 0 : -2, 3)}`;
    return mustBeKnown ? fewBits(scope, 2) : cast(fewBits(scope, 3));
  };
  const base = (): string => (dice.oneIn(4) ? dice.pick(['2', "2'd2", "2'sd2", "3'sd2", '(-1)']) : operand());
  const operation = dice.choose([
    [2, () => `(${operand()} * ${operand()})`],
    [2, () => `(${operand()} ${dice.pick(['/', '%'])} ${divisor()})`],
    [scope.isPlain ? 0 : 2, () => power(base(), exponent(), isConfined)],
  ]);
  return isConfined ? `${dice.pick(['$signed', '$unsigned'])}${operation}` : operation;
}

/** Icarus 11 may take the only bit of a signed vector for -1 as the distance of a shift, which never has a sign. */
function withoutSign(distance: string): string {
  return distance.replace(/^\w+\[-?\d+\]$/, "{1'b0, $&}");
}

export function expression(scope: Scope, depth = scope.dice.pick([1, 1, 2, 2, 3])): string {
  const { dice, functions } = scope;
  if (depth <= 0) return leaf(scope);
  const operand = (from = scope): string => expression(from, dice.below(depth));
  const distance = (): string => dice.pick([operand, () => fewBits(scope, 3), () => `${dice.below(9)}`])();
  const parts = (): string => dice.several(1, 3, () => sized(scope, depth - 1)).join(', ');
  const call = (): string => {
    const { name, inputCount } = dice.pick(functions);
    return `${name}(${range(inputCount).map(() => operand())})`;
  };
  return dice.choose([
    [3, () => `(${dice.pick(UNARY)}${operand()})`],
    [7, () => `(${operand()} ${dice.pick(BINARY)} ${operand()})`],
    [2, () => `(${operand()} ${dice.pick(COMPARISONS)} ${operand()})`],
    [1, () => `(${operand(tested(scope))} ${dice.pick(['===', '!=='])} ${operand(tested(scope))})`],
    [3, () => `(${operand()} ${dice.pick(SHIFTS)} ${withoutSign(distance())})`],
    [2, () => `(${operand()} ? ${operand()} : ${operand()})`],
    [3, () => `${dice.pick(['$signed', '$unsigned'])}(${operand()})`],
    [1, () => `{${parts()}}`],
    [1, () => `{${dice.between(1, 3)}{${parts()}}}`],
    [scope.budget.dearOperators > 0 ? 3 : 0, () => dearOperation(scope, operand)],
    [functions.length > 0 ? 4 : 0, call],
  ]);
}

/** Something that is true about half of the time. */
export function condition(scope: Scope): string {
  const { dice } = scope;
  const inner = tested(scope);
  return dice.choose([
    [2, () => fewBits(inner, 1)],
    [2, () => `${expression(inner, 1)} ${dice.pick(COMPARISONS)} ${leaf(inner)}`],
    [1, () => expression(inner)],
  ]);
}
