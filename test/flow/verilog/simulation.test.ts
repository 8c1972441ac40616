import { expect, test } from 'vitest';
import { readDesign } from '../../../src/flow/read.js';
import { trace } from '../../support/designs.js';
import { scratch } from '../../support/tools.js';

/** The inputs `a` and `b` in each cycle. */
const INPUTS = [
  [0xb5, 0xe7],
  [0x9e, 0xc1],
  [0xfb, 0x3c],
  [0x04, 0x9a],
  [0x63, 0x55],
];

function read(body: string, files: Record<string, string> = {}) {
  const text = `module top(input clock, input [7:0] a, b, output [7:0] y);\n${body}\nendmodule\n`;
  return readDesign(`${scratch({ 'top.v': text, ...files })}/top.v`, { top: 'top' });
}

/** The output `y` in each cycle, in hexadecimal. */
async function outputsOf(body: string): Promise<string> {
  const { design } = await read(body);
  const reversed = (bits: string): string => [...bits].reverse().join('');
  const clock = design.inputs[0] === 'clock' ? '0' : '';
  const vectors = INPUTS.map(([a, b]) => clock + reversed((b * 256 + a).toString(2).padStart(16, '0')));
  const values = trace(design, vectors).map((bits) => parseInt(reversed(bits), 2));
  return values.map((value) => value.toString(16).padStart(2, '0')).join(' ');
}

// The values are those of Icarus Verilog 11.
test.each([
  [
    'an unknown base to the power of 0',
    `reg [7:0] v; always @* if ({1'b0, a[b[3:0]]} ** (b[0] & 1'b0)) v = 1; else v = 2; assign y = v;`,
    '01 01 02 02 01',
  ],
  [
    'a constant argument that is narrower than its port',
    `function [7:0] f(input [7:0] p); f = p; endfunction assign y = a ^ f(4'hf + 4'h1) ^ f(-2'd1);`,
    '5a 71 14 eb 8c',
  ],
  [
    'a part of an ascending vector in a call with a constant argument',
    `function [7:0] f(input [0:6] p); f = p[0:2]; endfunction assign y = a ^ f(7'b1100001);`,
    'b3 98 fd 02 65',
  ],
  [
    "a task's output into a part that starts below bit 0",
    `task t(input [2:0] p, output [2:0] q); q = p; endtask reg [7:0] v; always @* begin v = 0; t(b[2:0], v[a[1:0] -: 3]);
     end assign y = v;`,
    '03 01 08 00 0a',
  ],
  [
    'an address too narrow to reach every word',
    `reg [7:0] m[0:7]; integer k; initial for (k = 0; k < 8; k = k + 1) m[k] = k + 1; assign y = m[a[1:0]];`,
    '02 03 04 01 04',
  ],
  [
    'a write address too narrow to reach every word',
    `reg [7:0] m[0:7]; integer k; initial for (k = 0; k < 8; k = k + 1) m[k] = 0; always @(posedge clock)
     m[a[0]] <= b; assign y = m[{1'b1, a[1:0]}] ^ m[a[2]];`,
    '00 e7 c1 3c 9a',
  ],
  [
    'a write to a negative address',
    `reg [7:0] m[0:3]; integer k; initial for (k = 0; k < 4; k = k + 1) m[k] = 0; always @(posedge clock)
     m[$signed(a[1:0])] <= b; assign y = m[3] | m[2] | m[1];`,
    '00 e7 e7 e7 e7',
  ],
  [
    'a write to an unknown address',
    `reg [7:0] m[0:3]; integer k; initial for (k = 0; k < 4; k = k + 1) m[k] = 0; always @(posedge clock)
     m[b[a[3:0]]] <= a; assign y = m[0] | m[1];`,
    '00 b5 b5 b5 04',
  ],
  [
    'a read at an unknown address',
    `reg [7:0] m[0:3]; integer k; initial for (k = 0; k < 4; k = k + 1) m[k] = 0; assign y = m[b[a[3:0]]] ===
     0;`,
    '01 00 00 01 01',
  ],
  [
    'a write past the end of an array of registers',
    `reg [7:0] m[0:1]; always @* begin m[0] = 1; m[1] = 2; m[a[2:1]] = b; end assign y = m[0] | m[1];`,
    '03 03 3d 03 55',
  ],
  [
    'a read past the end of an array of wires',
    `wire [7:0] m[0:3]; assign m[0] = a, m[1] = ~a, m[2] = b, m[3] = ~b; assign y = m[a[2:0]] === 8'bx;`,
    '01 01 00 01 00',
  ],
  [
    'an array with negative indices',
    `wire [7:0] m[-1:0]; assign m[-1] = a, m[0] = b; assign y = m[$signed(a[1:0]) >>> 1];`,
    'e7 9e fb 9a 63',
  ],
  [
    'an array of wires that starts above 0',
    `wire [7:0] m[2:3]; assign m[2] = a, m[3] = b; assign y = m[{1'b1, a[0]}];`,
    'e7 9e 3c 04 55',
  ],
  [
    'an array that starts above 0 and is no latch',
    `reg [7:0] m[2:3]; always @* begin m[2] = a; m[3] = a; m[a[1:0]] = b; end assign y = m[3];`,
    'b5 9e 3c 04 55',
  ],
  [
    'a word that only has a first value beside one that has none',
    `reg [7:0] m[0:2]; initial m[0] = 5; initial m[1] = 0; always @(posedge clock) m[1] <= b; assign y = a[0]
     ? m[0] : m[a[1:0] & 2'd1];`,
    '05 05 05 05 05',
  ],
  [
    'the carry into a part of a word',
    `reg [7:0] m[0:3]; integer k; initial for (k = 0; k < 4; k = k + 1) m[k] = 0; always @(posedge clock)
     m[a[1:0]][7:3] <= a[7:4] + b[7:4]; assign y = m[3] | m[2] | m[1];`,
    '00 c8 e8 f8 f8',
  ],
  [
    'a write to a part of an ascending word',
    `reg [0:7] m[0:3]; integer k; initial for (k = 0; k < 4; k = k + 1) m[k] = 0; always @(posedge clock)
     m[a[1:0]][0:2] <= b; assign y = m[3] | m[2] | m[1];`,
    '00 e0 e0 e0 e0',
  ],
  [
    'a read of a part of an offset word',
    `wire [9:2] m[0:1]; assign m[0] = a, m[1] = b; assign y = m[a[0]][5:2];`,
    '07 0e 0c 04 05',
  ],
  [
    'a write to a word at a signed position',
    `reg [7:0] m[0:3]; integer k; initial for (k = 0; k < 4; k = k + 1) m[k] = 0; always @(posedge clock)
     m[a[0]][$signed({1'b0, a[2:1]}) +: 2] <= b; assign y = m[0] | m[1];`,
    '00 0c 0c 08 08',
  ],
  [
    'a word in a concatenation on the left',
    `reg [7:0] m[0:3]; reg c = 0; integer k; initial for (k = 0; k < 4; k = k + 1) m[k] = 0; always @(posedge
     clock) {c, m[a[1:0]]} <= a + b; assign y = m[3] ^ m[1] ^ c;`,
    '00 9d 9d aa ab',
  ],
  [
    'a varying bit in a concatenation on the left',
    `reg [3:0] p, q; always @* begin p = a; {p[a[1:0]], q} = b; end assign y = {p, q};`,
    '57 a1 bc 5a b5',
  ],
  [
    'a concatenation of a register that is also written by the bit',
    `reg [3:0] p = 0, q = 0; always @(posedge clock) begin {p, q} <= a; p[b[1:0]] <= b[7]; end assign y = {p,
     q};`,
    '00 b5 be eb 44',
  ],
  [
    'a write to a part that starts below bit 0',
    `reg [7:0] r; always @* begin r = 8'hff; r[a[1:0] -: 3] = 0; end assign y = r;`,
    'fc f8 f1 fe f1',
  ],
  [
    'a write to an unknown bit',
    `reg [7:0] r; always @* begin r = 8'hff; r[b[a[3:0]]] = 0; end assign y = r;`,
    'fd ff ff fd fe',
  ],
  [
    'the default of a full case that is given an x',
    `reg [7:0] r; always @* case (b[a[3:0]]) 1'b0: r = 1; 1'b1: r = 2; default: r = 3; endcase assign y = r;`,
    '02 03 03 02 01',
  ],
  [
    'a call with a constant argument that writes past the end',
    `function [3:0] f(input [2:0] p); begin f = 5; f[p] = 1; end endfunction assign y = a ^ {f(6), f(1)};`,
    'e2 c9 ac 53 34',
  ],
  [
    'arrays in a generate block and in a function',
    `function [7:0] f(input [7:0] p); reg [7:0] n[0:1]; begin n[0] = p; n[1] = ~p; n[p[2:1]] = 3; f = n[p[0]];
     end endfunction generate if (1) begin : inner reg [7:0] m[0:3]; integer k; initial for (k = 0; k < 4; k =
     k + 1) m[k] = 0; always @(posedge clock) m[a[1:0]] <= b; assign y = m[b[1:0]] ^ f(a); end endgenerate`,
    '4a 79 03 c5 e4',
  ],
  ['a power of the two-bit -2', `assign y = 2'sd2 ** a[1:0];`, 'fe 04 f8 01 f8'],
  [
    'a cast at a port',
    `wire signed [7:0] s = a; sub u($unsigned(s), $signed(b), y); endmodule module sub(input [7:0] p, q,
     output [7:0] y); assign y = p + q >> 2;`,
    '27 17 0d 27 2e',
  ],
])('%s', async (_, body, expected) => expect(await outputsOf(body)).toBe(expected));

// Icarus 11 stops at the first, and lets the second run over. The values follow from IEEE 1364-2005, clause 5.2.
test.each([
  [
    'a write that hangs over the low end of a word',
    `reg [7:0] m[0:1]; initial m[0] = 0; initial m[1] = 0; assign y = m[1];
     always @(posedge clock) m[a[7]][$signed(a[1:0]) +: 3] <= 3'b100;`,
    '00 08 09 0a 0a',
  ],
  [
    'a write past the end of a row',
    `reg [7:0] m[0:1][0:1]; initial m[1][0] = 0; initial m[1][1] = 0; assign y = m[1][0] | m[1][1];
     always @(posedge clock) m[0][a[1:0]] <= b;`,
    '00 00 00 00 00',
  ],
])('%s', async (_, body, expected) => expect(await outputsOf(body)).toBe(expected));

test('a select in a macro keeps its meaning', async () => {
  const body = `\`define HIGH(i) m[i][0:3]
    reg [0:7] m[0:1]; initial m[0] = 8'h12; initial m[1] = 8'h34; assign y = \`HIGH(a[0]);`;
  expect(await outputsOf(body)).toBe('03 01 03 01 03');
});

test('refuses an array of wires whose negative indices come from a parameter', () =>
  expect(read('localparam L = -1; wire [7:0] m[L:0]; assign m[0] = b;\nassign y = m[a[0]];')).rejects.toThrow(
    /top.v:3: this array has negative indices/,
  ));

test('refuses a word of an array of registers that has two first values', () => {
  const body = `reg [7:0] m[0:1]; assign y = m[a[0]]; always @(posedge clock) m[0] <= b;
    initial begin m[0] = 0; $readmemh("words.txt", m); end`;
  return expect(read(body, { 'words.txt': '1 2' })).rejects.toThrow(/top.v:3: \$readmem sets a word of "m"/);
});

test('an item of a casex that can be x is refused', () => {
  const body = "reg t; always @*\ncasex (1'b1) a[b]: t = 1; default: t = 0; endcase assign y = t;";
  return expect(read(body)).rejects.toThrow(/top.v:3: this casex can be given an x/);
});
