import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatLibertyFunction, parseLibertyFunction } from '../../../src/formats/liberty/function.js';
import { parseLiberty } from '../../../src/formats/liberty/reader.js';
import { writeLiberty } from '../../../src/formats/liberty/writer.js';
import { lookUp } from '../../../src/logic/cell-library.js';
import { InputError } from '../../../src/base/errors.js';
import { TruthTable } from '../../../src/logic/truth-table.js';
import { call, scratch, testWith } from '../../support/tools.js';

const scalar = (type: string, value: number) => `${type} (scalar) { values ("${value}"); }`;
const tables = (value: number) =>
  ['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition'].map((type) => scalar(type, value)).join(' ');
const constraint = (type: string, value: number) =>
  `timing () { related_pin : C; timing_type : ${type}; ${scalar('rise_constraint', value)} ${scalar('fall_constraint', 2 * value)} }`;
const gate = (name: string, formula: string, extra = '', timing = '') =>
  `cell (${name}) { area : 2; ${extra} pin (A, B) { direction : input; capacitance : 0.002; } pin (Y) { direction : output; function : "${formula}"; ${timing || `timing () { related_pin : "A B"; ${tables(1)} }`} } }`;
const flipFlop = (name: string, state = 'clocked_on : "C"; next_state : "D";') =>
  `cell (${name}) { area : 9; ff (S, SN) { ${state} } pin (C) { direction : input; capacitance : 0.001; } pin (QN) { direction : output; function : "SN"; } ` +
  `pin (D) { direction : input; capacitance : 0.001; ${constraint('setup_rising', 0.3)} ${constraint('hold_rising', -0.1)} } ` +
  `pin (Q) { direction : output; function : "S"; timing () { related_pin : C; timing_type : rising_edge; ${tables(2)} } } }`;

const sample = (...cells: string[]) => `library (sample) { /* a comment
  over two lines */ time_unit : "100ps"
  voltage_unit : "100mV"; nom_voltage : 9; leakage_power_unit : 1pW; capacitive_load_unit (1, pf) // no semicolon
  vil : 0.3 * VDD;
  lu_table_template (load_first) { variable_1 : total_output_net_capacitance; variable_2 : input_net_transition; index_1 ("0.001, 0.002"); index_2 ("1, 2, 3"); }
  power_lut_template (load_only) { variable_1 : total_output_net_capacitance; index_1 ("0.001, 0.003"); }
  wire_load (w) { capacitance : 0.0001; fanout_length (1, 5); fanout_length (2, 7); fanout_length (3, 9); } default_wire_load : w;
  cell (not) { area : 1; leakage_power () { when : "A"; value : 100; } leakage_power () { when : "!A"; value : 300; }
    pin (A) { direction : input; capacitance : 0.001; }
    pin (Y) { direction : output; function : "A'";
      internal_power () { related_pin : A; rise_power (load_only) { values ("1, 3"); } ${scalar('fall_power', 1)} }
      timing () { related_pin : A; ${tables(0.25)} }
      timing () { related_pin : A; cell_rise (load_first) { values ("0.1, 0.2, 0.3", \\
        "0.4, 0.5, 0.6"); } } } }
  ${[gate('nand', '!(A B)'), flipFlop('dff'), ...cells].join('\n')}
}`;
const read = (text: string) => parseLiberty(text, 'x.lib');
const shipped = readFileSync('devices/cells-65nm.lib', 'utf8');

test('converts units, orders the axes, and takes the worst of several arcs', () => {
  const { library, warnings } = read(sample());
  expect(warnings).toEqual([]);
  expect(library).toMatchObject({ supplyV: 0.9, wire: { baseFf: 0.3, perSinkFf: 0.2 } });
  const [{ leakageNw, inputs }] = library.gates;
  expect(leakageNw).toBeCloseTo(0.2);
  expect(inputs[0]).toMatchObject({
    capacitanceFf: 1,
    outputEnergyFj: { columns: [1, 3], values: [10, 20] },
    arcs: [{ sense: 'negative' }],
  });
  expect(inputs[0].arcs[0].delayPs[0]).toEqual({
    rows: [100, 200, 300],
    columns: [1, 2],
    values: [25, 40, 25, 50, 30, 60],
  });
  expect(library.flipFlops).toMatchObject([
    {
      output: 'Q',
      clock: { name: 'C' },
      inputs: [{ setupPs: [{ values: [30] }, { values: [60] }], holdPs: [{ values: [-10] }, { values: [-20] }] }],
    },
  ]);
});

test('keeps the two senses of a binate pin apart', () => {
  const timing = ['positive', 'negative']
    .map((sense, index) => `timing () { related_pin : "A B"; timing_sense : ${sense}_unate; ${tables(index + 1)} }`)
    .join(' ');
  const { arcs } = read(sample(gate('xor', 'A^B', '', timing))).library.gates[2].inputs[1];
  expect(arcs.map(({ sense, delayPs }) => [sense, delayPs[0].values])).toEqual([
    ['positive', [100]],
    ['negative', [200]],
  ]);
});

test('leaves out special cells, and warns of incomplete ones', () => {
  const special = [
    'dont_use : true;',
    'is_isolation_cell : true;',
    'is_level_shifter : true;',
    'always_on : true;',
    'pad_cell : true;',
    'latch (I, J) { }',
    'clock_gating_integrated_cell : latch_posedge;',
  ];
  const states = [
    'clocked_on : "!C"; next_state : "D";',
    'clocked_on : "C"; next_state : "!D";',
    'clocked_on : "C"; next_state : "D"; clear : "D";',
  ];
  const { library, warnings } = read(
    sample(
      ...special.map((extra, index) => gate(`g${index}`, 'A+B', extra)),
      ...states.map((state, index) => flipFlop(`f${index}`, state)),
      gate('tri', 'A B', '', 'three_state : "B";'),
      gate('bare', 'A+B', '', ' '),
    ),
  );
  expect([...library.gates, ...library.flipFlops].map(({ name }) => name)).toEqual(['not', 'nand', 'dff']);
  expect(warnings).toEqual(['x.lib: left out for having no cell_rise table: "bare"']);
});

test('assumes a wire where the library has none', () => {
  const { library, warnings } = read(sample().replace('default_wire_load : w;', ''));
  expect(library.wire).toEqual({ baseFf: 0.25, perSinkFf: 0.3 });
  expect(warnings[0]).toContain('0.25 fF');
});

test.each([
  ['"100ps"', '"100 furlongs"', /:2: .*not a time_unit/],
  ['"0.4, 0.5, 0.6"', '"0.4, 0.5"', /:13: cell_rise has 5 values/],
  ['"0.4, 0.5, 0.6"', '"0.4, fast, 0.6"', /:13: .*"fast"/],
  ['"1, 2, 3"', '"1, 3, 2"', /:5: index_2 must increase/],
  ['cell_rise (load_first)', 'cell_rise (other)', /:13: no lu_table_template is named "other"/],
  ['!(A B)', '!(A B', /:15: .*lacks a "\)"/],
  ['!(A B)', '('.repeat(9999), /:15: .*nested too deeply/],
  ['cell (nand)', 'cell (not)', /:15: .*defined twice/],
  ['area : 1;', 'area 1;', /:8: expected ":" or "\("/],
  ['area : 1;', 'area : -1;', /:8: area must/],
  ['area : 1;', 'a () {'.repeat(9999), /:8: groups are nested/],
  ['*/', '', /:1: this comment is never closed/],
  [/\}$/, '', /:1: this library group is never closed/],
  ['nom_voltage : 9;', '', /no supply voltage/],
  [`"A'"`, '"A"', /no usable inverter/],
  ['!(A B)', 'A ^ B', /no usable two-input/],
  ['rising_edge', 'falling_edge', /no usable rising-edge D flip-flop.*"dff"/],
])('refuses a fault at %s (%#)', (from, to, message) => {
  const attempt = () => read(sample().replace(from, to));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

test('reads every operator, and writes every function of three inputs', () => {
  const names = ['A', 'B', 'C'];
  const cases: [string, (a: number, b: number, c: number) => number][] = [
    ["A B' + C", (a, b, c) => (a & ~b) | c],
    ['A*B^C', (a, b, c) => a & (b ^ c)],
    ["!A&(B|0)(C+A)'&1", (a, b, c) => ~a & b & ~c],
  ];
  for (const [text, value] of cases)
    expect(parseLibertyFunction(text, names, {})?.key).toBe(
      TruthTable.fromRows(3, (row) => value(row, row >> 1, row >> 2) & 1).key,
    );
  for (let bits = 0; bits < 256; bits++) {
    const table = TruthTable.fromRows(3, (row) => (bits >> row) & 1);
    expect(parseLibertyFunction(formatLibertyFunction(table, names), names, {})?.key).toBe(table.key);
  }
});

test('what is written reads back the same', () => {
  const { library } = read(shipped);
  expect(read(writeLiberty(library, 'a */ comment'))).toEqual({
    library,
    units: { timePs: 1, capacitanceFf: 1 },
    warnings: [],
  });
  const small = read(writeLiberty(read(sample()).library)).library;
  expect(lookUp(small.gates[1].inputs[0].arcs[0].delayPs[1], 77, 5)).toBe(100);
  expect(small.gates[0].inputs[0].outputEnergyFj).toEqual({ rows: [0], columns: [1, 3], values: [10, 20] });
});

testWith('yosys', 'yosys-abc')('Yosys and ABC read what is written', () => {
  const folder = scratch({ 'shipped.lib': shipped, 'small.lib': writeLiberty(read(sample()).library) });
  expect(call('yosys-abc', ['-c', 'read_lib shipped.lib; read_lib small.lib'], folder)).toMatch(
    new RegExp(`has ${read(shipped).library.gates.length} cells[^]*has 2 cells`),
  );
  expect(
    call('yosys', ['-p', 'read_liberty shipped.lib; eval -set A 0 -set B 1 -set S 1 -show Y MUX2_X1'], folder),
  ).toContain("\\Y = 1'1");
});
