import { range, sum } from '../../../src/base/arrays.js';
import { type Draft, firstValue, publish, simulatorOnly } from './draft.js';
import { expression, literal } from './expressions.js';
import { addArray, addRam, addRom } from './memories.js';
import { declared, Dice, known, newVariable, type Scope } from './scope.js';
import { block, indented, statement, type Targets } from './statements.js';

/** Every design has the ports `clock`, `stimulus` and `observed`. */
export interface GeneratedDesign {
  seed: number;
  name: string;
  /** The Verilog, in the file `<name>.v`, and the memory files. */
  files: Record<string, string>;
  /** The variable behind each bit of `observed`, from the lowest. */
  observed: string[];
}

export const STIMULUS_BITS = 288;
/** Designs are read together in runs of this many seeds, and every fourth run is plain. */
export const BATCH_SIZE = 25;
const PLAIN_EVERY = 4;
const WIDEST = [3, 3, 4, 4, 5, 5, 6, 6, 8, 8, 8, 12, 34, 70];

function constants(scope: Scope): Scope {
  const variables = scope.variables.filter(({ name }) => name.startsWith('P'));
  return { ...scope, variables, budget: { dearOperators: 2 } };
}

function addWire(draft: Draft): void {
  const wire = newVariable(draft.scope, 'w');
  draft.lines.push(`wire ${declared(wire)} = ${expression(draft.scope)};`);
  publish(draft, wire);
}

function addParameter(draft: Draft): void {
  const parameter = newVariable(draft.scope, 'P');
  draft.lines.push(`localparam ${declared(parameter)} = ${expression({ ...constants(draft.scope), functions: [] })};`);
  publish(draft, parameter);
}

function addCombinational(draft: Draft): void {
  const { scope } = draft;
  const variables = scope.dice.several(1, 2, () => newVariable(scope, 'c'));
  const inner = { ...scope, variables: [...scope.variables, ...variables] };
  const defaults = variables.map(({ name }) => `${name} = ${firstValue(scope)};`);
  const body = scope.dice.several(1, 2, () => statement(inner, { variables, operator: '=' })).flat();
  draft.lines.push(...variables.map((each) => `reg ${declared(each)};`), ...block('always @*', [...defaults, ...body]));
  for (const variable of variables) publish(draft, variable);
}

function addRegisters(draft: Draft): void {
  const scope = known(draft.scope);
  const { dice } = scope;
  const variables = dice.several(1, 2, () => newVariable(scope, 'r'));
  for (const variable of variables) {
    const initial = dice.choose([
      [1, () => [`reg ${declared(variable)} = ${literal(scope)};`]],
      [1, () => [`reg ${declared(variable)};`, `initial ${variable.name} = ${literal(scope)};`]],
      [1, () => [`reg ${declared(variable)};`, ...simulatorOnly([`initial ${variable.name} = 0;`])]],
    ]);
    draft.lines.push(...initial);
    publish(draft, variable);
  }
  const targets: Targets = { variables, operator: '<=' };
  const resets = variables.map(({ name }) => `${name} <= ${literal(scope)};`);
  // A variable that is never assigned is no register, and is refused.
  const enable = (): string => `stimulus[${dice.below(STIMULUS_BITS)}]`;
  const loads = variables.map(({ name }) => `if (${enable()}) ${name} <= ${expression(scope, 0)};`);
  const body = [...loads, ...statement(scope, targets)];
  const withReset = (test: string): string[] => [...block(`if (${test})`, resets), ...block('else', body)];
  const lines = dice.choose([
    [2, () => block('always @(posedge clock)', body)],
    [1, () => block(`always @(posedge clock) if (${enable()})`, body)],
    [1, () => block('always @(posedge clock)', withReset('reset'))],
    [1, () => block('always @(posedge clock or posedge reset)', withReset('reset'))],
    [1, () => block('always @(posedge clock or negedge running)', withReset('!running'))],
  ]);
  draft.lines.push(...lines);
}

/** A function or a task. It reads only its inputs, and gives an `x` only if it is given one. */
function addRoutine({ scope, lines }: Draft): void {
  const { dice } = scope;
  const inputs = dice.several(1, 2, () => newVariable(known(scope), 'a'));
  const result = newVariable(known(scope), 'f');
  const inner = { ...known(scope), variables: inputs, budget: { dearOperators: 0 }, functions: [], tasks: [] };
  const ports = inputs.map((input) => `input ${declared(input)}`).join(', ');
  const body = block('', [
    `${result.name} = ${expression(inner)};`,
    ...statement({ ...inner, variables: [...inputs, result] }, { variables: [result], operator: '=' }, 1),
  ]);
  if (dice.oneIn(3)) {
    const name = scope.newName('t');
    lines.push(`task automatic ${name}(${ports}, output ${declared(result)});`, ...indented(body), 'endtask');
    scope.tasks.push({ name, inputCount: inputs.length });
  } else {
    lines.push(`function ${declared(result)}(${ports});`, ...indented(body), 'endfunction');
    scope.functions.push({ name: result.name, inputCount: inputs.length });
  }
}

function addGenerate(draft: Draft): void {
  const { scope } = draft;
  const { dice, newName } = scope;
  const counter = newName('g');
  const count = dice.between(1, 4);
  const width = dice.between(1, 4);
  const wire = { ...newVariable(scope, 'w'), bits: { low: 0, size: count * width, ascends: dice.oneIn(4) } };
  const inner = { ...scope, counters: [counter] };
  const choice = (): string => expression({ ...known(constants(inner)), functions: [] }, 1);
  const drive = (heading: string): string[] =>
    block(heading, [`assign ${wire.name}[${counter} * ${width} +: ${width}] = ${expression(inner, 1)};`], newName('b'));
  const body = dice.choose([
    [1, () => [...drive(`if (${choice()})`), ...drive('else')]],
    [
      1,
      () => [
        `case (${dice.pick([counter, lowTwoBits(choice())])})`,
        ...['0, 3:', "2'd1:", 'default:'].flatMap(drive),
        'endcase',
      ],
    ],
  ]);
  const loop = block(`for (${counter} = 0; ${counter} < ${count}; ${counter} = ${counter} + 1)`, body, newName('b'));
  draft.lines.push(`wire ${declared(wire)};`, `genvar ${counter};`, 'generate', ...indented(loop), 'endgenerate');
  publish(draft, wire);
}

/** Icarus 11 compares the subject of a generate case with its items at the wrong width, unless it is 0 to 3. */
function lowTwoBits(subject: string): string {
  return `$unsigned(${subject}) & 32'd3`;
}

/**
 * At a port, Icarus 11 extends a net by its declared sign, whatever the cast or select, and a call by none. It also works
 * out an expression at its own width, where the standard has an assignment (clause 12.3.9.2).
 */
function portValue(value: string): string {
  if (/^\w+$/.test(value)) return value;
  if (/^(\w+\[|f\d)/.test(value)) return `{1{${value}}}`;
  if (value.startsWith('(')) return `($unsigned(${value}) | 1'b0)`;
  return value.replace(/signed\((\w+(\[[^[]*\])?)\)$/, 'signed({$1})');
}

/** A submodule with parameters, whose ports are seldom as wide as what they are connected to. */
function addInstance(draft: Draft, parent: string): void {
  const { scope } = draft;
  const { dice, newName } = scope;
  const name = newName(`${parent}_part`);
  const inputs = dice.several(1, 2, () => newVariable(scope, 'a'));
  const typed = newVariable(known(scope), 'P');
  const inner = { ...scope, variables: [...inputs, typed], functions: [] };
  const ports = [...inputs.map((input) => `input ${declared(input)}`), `output ${dice.pick(['', 'signed '])}[W-1:0] y`];
  const parameters = `parameter W = 2, parameter ${declared(typed)} = 1, parameter ANY = 1`;
  const body = `  assign y = ${expression(inner)} ${dice.pick(['+', '^', '>'])} ANY;`;
  draft.modules.push(`module ${name} #(${parameters}) (${ports.join(', ')});`, body, 'endmodule');

  const result = newVariable(scope, 'w');
  const values = [dice.between(1, scope.widest), literal(known(scope)), literal(known(scope))];
  const connection = (): string => portValue(expression(scope, dice.below(2)));
  const connections = [...inputs.map(connection), result.name];
  const instance = `${name} #(${values.slice(0, dice.between(1, 3)).join(', ')}) ${newName('u')}`;
  draft.lines.push(`wire ${declared(result)};`, `${instance}(${connections.join(', ')});`);
  publish(draft, result);
}

function newScope(seed: number): Scope {
  const dice = new Dice(seed);
  const widest = dice.pick(WIDEST);
  let nameCount = 0;
  return {
    dice,
    variables: [],
    counters: [],
    functions: [],
    tasks: [],
    widest,
    budget: { dearOperators: dice.oneIn(widest <= 12 ? 2 : 40) ? 1 : 0 },
    isPlain: Math.floor(seed / BATCH_SIZE) % PLAIN_EVERY === 0,
    mustBeKnown: true,
    newName: (prefix) => `${prefix}${nameCount++}`,
  };
}

function inputLines(scope: Scope): string[] {
  const inputs = scope.dice.several(3, 4, () => newVariable(scope, 'i'));
  scope.variables.push(...inputs);
  const share = STIMULUS_BITS / 4;
  return [
    ...inputs.map((input, index) => `wire ${declared(input)} = stimulus[${index * share} +: ${input.bits.size}];`),
    `wire reset = &stimulus[${STIMULUS_BITS - 1} -: 2];`,
    'wire running = !reset;',
  ];
}

export function generateDesign(seed: number): GeneratedDesign {
  const name = `design${seed}`;
  const scope = newScope(seed);
  const { dice } = scope;
  const draft: Draft = { scope, lines: inputLines(scope), observed: [], modules: [], files: {} };
  const memoryWeight = scope.isPlain ? 0 : 1;
  if (dice.oneIn(4)) addRoutine(draft);
  for (let parts = dice.between(1, 2); parts > 0; parts--) {
    scope.mustBeKnown = dice.oneIn(2);
    dice.choose([
      [3, () => addWire(draft)],
      [2, () => addParameter(draft)],
      [3, () => addCombinational(draft)],
      [3, () => addRegisters(draft)],
      [1, () => addGenerate(draft)],
      [1, () => addInstance(draft, name)],
      [memoryWeight, () => addRom(draft)],
      [3 * memoryWeight, () => addRam(draft)],
      [memoryWeight, () => addArray(draft)],
    ]);
  }
  addWire(draft);
  return assembled(seed, name, draft);
}

function assembled(seed: number, name: string, { lines, observed, modules, files }: Draft): GeneratedDesign {
  const width = sum(observed.map(({ bits }) => bits.size));
  const text = [
    `module ${name}(input clock, input [${STIMULUS_BITS - 1}:0] stimulus, output [${width - 1}:0] observed);`,
    ...indented(lines),
    `  assign observed = {${observed.map((variable) => variable.name).toReversed()}};`,
    'endmodule',
    ...modules,
  ];
  const owners = observed.flatMap((variable) => range(variable.bits.size).map(() => variable.name));
  return { seed, name, files: { [`${name}.v`]: `${text.join('\n')}\n`, ...files }, observed: owners };
}
