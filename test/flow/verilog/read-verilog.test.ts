import { expect, test } from 'vitest';
import { readDesign } from '../../../src/flow/read.js';
import { trace, truthRows } from '../../support/designs.js';
import { scratch, scratchFile } from '../../support/tools.js';

const read = (text: string, top?: string) => readDesign(scratchFile('my design; ls.v', text), { top });

test('vectors, arithmetic, and assignments out of order', async () => {
  const { design } = await read(
    'module m(input [2:1] a, input [0:1] b, output [2:0] y); wire [2:0] t; assign y = t; assign t = a + b; endmodule',
  );
  expect(design.inputs).toEqual(['a[1]', 'a[2]', 'b[1]', 'b[0]']);
  expect(trace(design, ['1110', '0111'])).toEqual(['001', '101']);
});

test('an escaped name beside a vector of the same name', async () => {
  const { design } = await read(
    'module m(input [1:0] a, input \\a[1] , output y); assign y = a[1] & ~\\a[1] ; endmodule',
  );
  expect(design.inputs).toEqual(['a[0]', 'a[1]', 'a[1]_1']);
  expect(truthRows(design)).toEqual(['00110000']);
});

test('several files, an include, a top, and a memory with contents', async () => {
  const folder = scratch({
    'top.v':
      '`include "sizes.vh"\nmodule other(input a, output y); assign y = a; endmodule\nmodule top(input clk, write, address, data, output q); store #(`WORDS) s(clk, write, address, data, q); endmodule',
    'store.v':
      'module store #(parameter N = 1) (input clk, write, address, data, output q); reg words [0:N-1]; initial $readmemb("first.txt", words); always @(posedge clk) if (write) words[address] <= data; assign q = words[address]; endmodule',
    'sizes.vh': '`define WORDS 2',
    'first.txt': '0\n1\n',
  });
  const { design } = await readDesign([`${folder}/top.v`, `${folder}/store.v`], { top: 'top' });
  expect(trace(design, ['000', '010', '101', '000', '110', '010'])).toEqual(['0', '1', '0', '1', '1', '0']);
});

test('an asynchronous reset is sampled, with a warning', async () => {
  const { design, warnings } = await read(
    'module m(input clk, reset, d,\noutput reg q);\nalways @(posedge clk or posedge reset) if (reset) q <= 1; else q <= d; endmodule',
  );
  expect(warnings).toEqual([expect.stringMatching(/ls.v:2: the asynchronous reset of "q"/)]);
  expect(trace(design, ['10', '00', '00'])).toEqual(['1', '1', '0']);
});

test('a guessed top is announced', async () => {
  const { warnings } = await read(
    'module a(input i, output o); assign o = i; endmodule module b(input i, output o); assign o = ~i; endmodule',
  );
  expect(warnings).toEqual([expect.stringMatching(/--top/)]);
});

test.each([
  ['module m(input a, output y);\nassign y = a +;\nendmodule', /ls.v:2: syntax error/],
  [
    'module m(input c, k, d, output reg p, q);\nalways @(posedge c) p <= d;\nalways @(posedge k) q <= d; endmodule',
    /several clocks.*"[ck]".*"[ck]"/,
  ],
  [
    'module m(input c, d, output reg p, q); always @(posedge c) p <= d; always @(negedge c) q <= d; endmodule',
    /several clocks/,
  ],
  ['module m(input e, d, output reg q);\nalways @* if (e) q = d; endmodule', /:2: "q" is a level-sensitive latch/],
  ['module m(input a, output y);\nwire z = y & a;\nassign y = ~z; endmodule', /combinational loop through .*"[yz]"/],
  ['module m(input a, output y); wire w;\nassign y = a & w; endmodule', /:2: net "w" is used, but nothing drives it/],
  ['module m(input a, b,\noutput y); assign y = a & b; assign y = a | b; endmodule', /:2: net "y" has two drivers/],
  ['module m(input a, b, output y); assign y = a; assign y = b; endmodule', /two drivers/],
  ["module m(input a, e, output y); assign y = e ? a : 1'bz; endmodule", /tri-state/],
  [
    'module m(input c, e, d, output reg q); wire g = c & e; always @(posedge g) q <= d; endmodule',
    /clock "g" is driven by a gate/,
  ],
  ['// Größe\nmodule m(input a,\u00a0output y); assign y = a; endmodule', /ls.v:2: the character U\+00A0/],
  ['module m(input a, output y); missing u(a, y); endmodule', /missing/],
])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(message));

test('a top cannot smuggle a command in', () =>
  expect(read('module m(input a, output y); assign y = a; endmodule', 'm; write_json x')).rejects.toThrow(
    /plain Verilog identifier/,
  ));

test.each([
  [{ LOCAL: 2 }, /-G names a localparam of "m"/],
  [{ WIDTH: 'abc' }, /m.v:2: "[ay]" has more than 250000 bits/],
])('the parameters %j are refused', (parameters, message) => {
  const text = `module m #(parameter WIDTH = 2)
    (input [WIDTH-1:0] a, output [WIDTH-1:0] y); localparam LOCAL = 1; assign y = ~a; endmodule`;
  return expect(readDesign(scratchFile('m.v', text), { parameters })).rejects.toThrow(message);
});

test('blanks and a comment after the name of an include in a macro, and an empty memory file', async () => {
  const folder = scratch({
    'm.v': `\`define HEADER "width.vh"  // Größe\n\`include \`HEADER
      module m(input a, output [\`WIDTH-1:0] y); reg [1:0] rom [0:1];
      initial $readmemh("rom.hex", rom); assign y = {a, rom[a]}; endmodule`,
    'width.vh': '`define WIDTH 3',
    'rom.hex': '',
  });
  const { design, warnings } = await readDesign(`${folder}/m.v`);
  expect(trace(design, ['0', '1'])).toEqual(['000', '001']);
  expect(warnings).toEqual([expect.stringMatching(/rom.hex: this memory file holds no words/)]);
});
