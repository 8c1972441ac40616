import { expect, test } from 'vitest';
import { readDesign } from '../../../src/flow/read.js';
import { trace, truthRows } from '../../support/designs.js';
import { scratchFile } from '../../support/tools.js';

const read = (body: string) =>
  readDesign(scratchFile('m.v', `module m(input a, b, output reg y); reg t; reg [1:0] v;\n${body}\nendmodule`));

test.each([
  ['always @(a) y = a & b;', /m.v:2: the sensitivity list lacks "b"/],
  ['always @(a) y <= b;', /m.v:2: the sensitivity list lacks "b"/],
  ['always @(a) if (b) y = a; else y = 0;', /m.v:2: the sensitivity list lacks "b"/],
  ['function f(input p); f = p & b; endfunction\nalways @(a) y = f(a);', /m.v:3: the sensitivity list lacks "b"/],
  ['always @(a or b) begin t <= a; y <= t & b; end', /m.v:2: the sensitivity list lacks "t"/],
  ['reg w [0:1]; always @(posedge a) w[b] <= b;\nalways @(b) y = w[b];', /m.v:3: the sensitivity list lacks "w"/],
  ['always @* begin y = t & b; t = a; end', /m.v:2: this block reads "t" before it assigns it/],
  ['always @(a, b) begin y = v[1]; v[1] = a & b; end', /m.v:2: this block reads "v" before it assigns it/],
  ['initial begin t = 0; #100 t = 1; end\nalways @* y = a & t;', /m.v:2: an initial block that assigns after a delay/],
  ['initial t = #5 1;\nalways @* y = a & t;', /m.v:2: an initial block that assigns after a delay/],
  ['always @(posedge a) y <= $time > 5;', /m.v:2: "\$time" is for simulation/],
  ['always @(posedge a) y <= $random;', /m.v:2: "\$random" is for simulation/],
  ['always @* begin y = 0; t = a;\nwhile (t) t = 0; end', /m.v:3: While loops/],
])('refuses %j', (body, message) => expect(read(body)).rejects.toThrow(message));

test.each([
  'always @(a or b) y = a & b;',
  'always @(a, b) begin t = a; y = t & b; end',
  'always @* begin t <= a; y <= t & b; end',
  'always @(a or b) begin y = 0; if (a) begin t = b; y = t; end end',
  'always @* v[0] = a; always @* begin v[1] = v[0]; y = v[1] & b; end',
  'wire one = 1; always @(a or b) y = a & b & one;',
  'wire c = ~b; localparam OTHER = 0; always @(a or b) if (OTHER) y = c; else y = a & b;',
  '`define LIST a or b\nalways @(`LIST) y = a & b;',
  'reg rom [0:3]; initial begin rom[0] = 0; rom[1] = 0; rom[2] = 0; rom[3] = 1; end always @(a or b) y = rom[{a, b}];',
  'if (1) begin : inner wire c = a; always @(c or b) y = c & b; end',
  'initial #100 $display(a == b); always @* y = a & b;',
  '`ifndef SYNTHESIS\ninitial #5 t = 1;\n`endif\nalways @* y = a & b;',
])('builds %j', async (body) => expect(truthRows((await read(body)).design)).toEqual(['0001']));

test('a delay in a clocked block is ignored', async () => {
  const { design } = await read('initial y = 1; always @(posedge a) y <= #1 b;');
  expect(trace(design, ['0', '1', '0'])).toEqual(['1', '0', '1']);
});
