import { range } from '../../../src/base/arrays.js';
import { type Draft, firstValue, publish, simulatorOnly } from './draft.js';
import { digits, expression, literal, reference, word } from './expressions.js';
import { declared, known, newVariable, randomSpan, type Scope, type Span, type Variable } from './scope.js';
import { block, statement, type Targets } from './statements.js';

const WIDEST_WORD = 9;

function newMemory(scope: Scope): Variable {
  const { dice } = scope;
  // Icarus 11 cannot load a design that reads an array of one word.
  const sizes = dice.oneIn(6) ? [dice.between(2, 3), dice.between(2, 3)] : [dice.between(2, 9)];
  const dimensions = sizes.map((size) => ({ ...randomSpan(dice, size), ascends: !dice.oneIn(3) }));
  return { ...newVariable({ ...scope, widest: Math.min(scope.widest, WIDEST_WORD) }, 'm'), dimensions };
}

function allWords({ name, dimensions }: Variable): string[] {
  const extend = (rows: string[], { low, size }: Span): string[] =>
    rows.flatMap((row) => range(size).map((place) => `${row}[${low + place}]`));
  return dimensions.reduce(extend, [name]);
}

function fillLoop(scope: Scope, { name, dimensions }: Variable, value: (counters: string[]) => string): string[] {
  const counters = dimensions.map(() => scope.newName('k'));
  const headings = dimensions.map(({ low, size }, index) => {
    const counter = counters[index];
    return `for (${counter} = ${low}; ${counter} < ${low + size}; ${counter} = ${counter} + 1)`;
  });
  const fill = `${headings.join(' ')} ${name}[${counters.join('][')}] = ${value(counters)};`;
  return block('', [`integer ${counters.join(', ')};`, fill], scope.newName('fill'));
}

/** A call of `$readmemh` or `$readmemb`, whose file may be short, sparse or out of order. */
function load({ scope, files }: Draft, { name, bits, dimensions: [{ low, size, ascends }] }: Variable): string {
  const { dice } = scope;
  const radix = dice.pick(['h', 'b']);
  const value = (): string => parseInt(digits(dice, bits.size, '01'), 2).toString(radix === 'h' ? 16 : 2);
  const address = (): number => low + dice.below(size);
  const run = (count: number): string[] => dice.several(1, count, value);
  const addressed = (start: number): string =>
    `@${start.toString(16)} ${run(Math.min(2, low + size - start)).join(' ')}`;
  const first = address();
  const last = address();
  const [bounds, lines] = dice.choose<[number[], string[]]>([
    // The standards of 2001 and 2005 disagree on where a memory that is declared downwards starts.
    [ascends ? 2 : 0, () => [[], run(size)]],
    [3, () => [[], dice.several(1, 4, () => addressed(address()))]],
    [ascends ? 1 : 0, () => [[first], run(low + size - first)]],
    [2, () => [[first, last], run(Math.abs(last - first) + 1)]],
  ]);
  const file = `${scope.newName('words')}_${dice.below(2 ** 30)}.txt`;
  files[file] = `// ${name}\n${lines.join('\n')}\n`;
  return `$readmem${radix}(${[`"${file}"`, name, ...bounds].join(', ')});`;
}

function contents(draft: Draft, memory: Variable, mayBeRegisters: boolean): string[] {
  const scope = known(draft.scope);
  const { dice } = scope;
  const single = (): string => `${dice.pick(allWords(memory))} = ${literal(scope)};`;
  const mayLoad = memory.dimensions.length === 1 && memory.dimensions[0].low >= 0;
  // Limen refuses a word that is set twice in what Yosys makes registers of, so that is kept rare.
  if (mayBeRegisters && mayLoad && !dice.oneIn(12)) return dice.oneIn(2) ? [load(draft, memory)] : [single()];
  return [
    ...(dice.oneIn(2) ? fillLoop(scope, memory, (counters) => `${counters.join(' * 5 + ')} ^ ${literal(scope)}`) : []),
    ...dice.several(0, 1, single),
    ...(mayLoad && !dice.oneIn(3) ? [load(draft, memory)] : []),
    ...dice.several(0, 1, single),
  ];
}

function addReads(draft: Draft, memory: Variable): void {
  const { scope, lines } = draft;
  const anywhere = { ...scope, mustBeKnown: false };
  for (const read of [word(scope, memory, false), reference(anywhere, memory)]) {
    const result = newVariable(anywhere, 'w');
    result.bits.size = memory.bits.size + scope.dice.below(2);
    lines.push(`wire ${declared(result)} = ${read};`);
    publish(draft, result);
  }
  scope.variables.push(memory);
}

export function addRom(draft: Draft): void {
  const memory = newMemory({ ...draft.scope, mustBeKnown: false });
  const first = `${allWords(memory)[0]} = ${literal(known(draft.scope))};`;
  draft.lines.push(`reg ${declared(memory)};`, ...block('initial', [first, ...contents(draft, memory, false)]));
  addReads(draft, memory);
}

export function addRam(draft: Draft): void {
  const scope = known(draft.scope);
  const { dice } = scope;
  const memory = newMemory(scope);
  const zeros = simulatorOnly(fillLoop(scope, memory, () => '0'));
  draft.lines.push(`reg ${declared(memory)};`, ...block('initial', [...zeros, ...contents(draft, memory, true)]));
  const operator = dice.oneIn(4) ? '=' : '<=';
  const inner = { ...scope, variables: [...scope.variables, memory] };
  const targets: Targets = { variables: [memory], operator };
  const ports = dice.several(1, 2, () => statement(inner, targets, dice.below(2))).flat();
  if (operator === '<=') {
    draft.lines.push(...block('always @(posedge clock)', ports));
    addReads(draft, memory);
    return;
  }
  // Another block that read this memory would race with the writes.
  const result = newVariable(scope, 'r');
  const read = `${result.name} <= ${reference(inner, memory)};`;
  draft.lines.push(`reg ${declared(result)} = 0;`, ...block('always @(posedge clock)', [...ports, read]));
  publish(draft, result);
}

/** An array that holds no state: of wires, or filled anew whenever its block runs. */
export function addArray(draft: Draft): void {
  const { scope, lines } = draft;
  const memory = newMemory(scope);
  if (scope.dice.oneIn(2)) {
    const assignments = allWords(memory).map((each) => `assign ${each} = ${expression(scope, 0)};`);
    lines.push(`wire ${declared(memory)};`, ...assignments);
  } else {
    const fill = fillLoop(scope, memory, (counters) => `${firstValue(scope)} ^ ${counters.join(' ^ ')}`);
    const change = statement(scope, { variables: [memory], operator: '=' }, 1);
    lines.push(`reg ${declared(memory)};`, ...block('always @*', [...fill, ...change]));
  }
  addReads(draft, memory);
}
