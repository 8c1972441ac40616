import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { readDesign } from '../../../src/flow/read.js';
import { trace } from '../../support/designs.js';
import { call, limen, scratch, scratchFile, testWith } from '../../support/tools.js';

const SOURCE = `module part #(parameter W = 1) (input [W-1:0] a, b, output [W-1:0] y); assign y = a * b - 1; endmodule
module top(input clk, reset, write, input [1:0] address, input [2:0] data,
  output reg [2:0] total = 5, output reg [2:0] word = 0);
  reg [2:0] words [0:3];
  wire [2:0] next;
  initial begin words[0] = 1; words[1] = 6; words[2] = 3; words[3] = 0; end
  part #(3) unit(total, data, next);
  always @(posedge clk) begin
    if (reset) total <= 2; else if (write) total <= next;
    if (write) words[address] <= data;
    word <= words[address];
  end
endmodule`;

const random = new Random(3);
const VECTORS = range(200).map(() => range(7).reduce((bits) => bits + random.below(2), ''));

/** What the source does, written out in full. */
function expectedTrace() {
  const field = (vector: string, start: number, end: number) =>
    parseInt([...vector.slice(start, end)].reverse().join(''), 2);
  const bits = (value: number) => range(3).reduce((text, place) => text + ((value >> place) & 1), '');
  const words = [1, 6, 3, 0];
  let total = 5;
  let word = 0;
  return VECTORS.map((vector) => {
    const outputs = bits(total) + bits(word);
    const data = field(vector, 4, 7);
    const address = field(vector, 2, 4);
    word = words[address];
    if (vector[1] === '1') words[address] = data;
    if (vector[0] === '1') total = 2;
    else if (vector[1] === '1') total = (total * data - 1) & 7;
    return outputs;
  });
}

function netlistAfter(script: string, source = SOURCE) {
  const folder = scratch({ 'top.v': source });
  call('yosys', ['-q', '-p', `read_verilog top.v; ${script}; write_json top.json`], folder);
  return `${folder}/top.json`;
}

for (const script of [
  'hierarchy -top top; proc',
  'prep -top top',
  'prep -top top; memory -nomap',
  'synth -top top -run :fine',
  'synth -top top',
  'synth -top top -flatten -lut 4',
]) {
  testWith('yosys')(`the netlist after "${script}" does what its source does`, async () => {
    const { design } = await readDesign(netlistAfter(script));
    expect(trace(design, VECTORS)).toEqual(expectedTrace());
  });
}

testWith('yosys')('a netlist goes to a bitstream that is its Verilog', () => {
  const netlist = netlistAfter('prep -top top');
  const folder = scratch({ 'top.v': SOURCE });
  const flags = ['--arch', 'lut4', '--effort', 'fast', '--no-pictures', '--out', '.'];
  expect(limen(['run', netlist, ...flags], folder).status).toBe(0);
  expect(limen(['verify', 'top.v', 'design.bit'], folder).stdout).toMatch(/^equivalent/);
});

testWith('yosys')("a vendor's cells and a latch are refused by name", async () => {
  const gate = `(* blackbox *) module SB_LUT4(input I0, output O); endmodule
    module top(input a, output y); SB_LUT4 table0(a, y); endmodule`;
  await expect(readDesign(netlistAfter('hierarchy -top top', gate))).rejects.toThrow(/top.json.*"SB_LUT4"/);
  const latch = 'module top(input e, d, output reg q);\nalways @* if (e) q = d; endmodule';
  await expect(readDesign(netlistAfter('proc', latch))).rejects.toThrow(
    /top.json, from top.v:2: "q" is a level-sensitive/,
  );
});

const PORTS = { a: { direction: 'input', bits: [2] }, y: { direction: 'output', bits: [3] } };
const withCell = (cell: unknown) => JSON.stringify({ modules: { m: { ports: PORTS, cells: { gate: cell } } } });

test('names stay text', async () => {
  const ports = { 'a;write_json': PORTS.a, '@file"y"': { ...PORTS.y, bits: [2] } };
  const { design } = await readDesign(scratchFile('m.json', JSON.stringify({ modules: { 'top;stat': { ports } } })));
  expect([design.name, ...design.inputs, design.outputs[0].name]).toEqual(['top;stat', 'a;write_json', '@file"y"']);
  expect(trace(design, ['0', '1'])).toEqual(['0', '1']);
});

test.each([
  ['{"modules": ', /this is not JSON/],
  ['{"arch": "lut4"}', /no Yosys netlist/],
  ['{"modules": {}}', /no module/],
  [JSON.stringify({ modules: { p: { ports: PORTS }, q: { ports: PORTS } } }), /any of "p", "q"; --top/],
  [JSON.stringify({ modules: { m: { ports: PORTS } } }), /"y".*nothing drives/],
  [JSON.stringify({ modules: { m: { ports: { a: { direction: 'input' } } } } }), /bits/],
  [withCell(null), /gate/],
  [withCell({ type: 'absent', connections: { A: [2], Y: [3] } }), /absent/],
  [withCell({ type: '$_AND_', connections: { A: [2], Y: [3] } }), /gate/],
  [withCell({ type: '$not', connections: { A: [2], Y: [3] } }), /lack a parameter/],
])('%s is bad input', async (text, message) => {
  const refusal = await readDesign(scratchFile('m.json', text)).catch((error: Error) => error);
  expect(refusal).toMatchObject({ name: 'InputError', message: expect.stringMatching(message) as string });
  expect((refusal as Error).message).toContain('m.json');
});
