import { expect, test } from 'vitest';
import { call, limen, scratch, testWith } from '../support/tools.js';

const source = (name: string) => `module ${name}(input clk, a, b, output y);
  reg first = 1, second = 0;
  always @(negedge clk) begin first <= a ^ second; second <= first & b | a & b; end
  assign y = first ^ second;
endmodule\n`;
// The inputs change between any two edges, so the edges see different values.
const BENCH = `module bench; reg clk = 1, a = 0, b = 0; integer step, wrong = 0, ones = 0; wire wanted, got;
  golden one(clk, a, b, wanted); m other(clk, a, b, got);
  initial begin
    for (step = 0; step < 200; step = step + 1) begin
      #5 {a, b} = $random; #5 clk = !clk; #5 wrong = wrong + (wanted !== got); ones = ones + wanted;
    end
    $display("wrong %0d, varied %0d", wrong, ones > 0 && ones < 200);
  end
endmodule\n`;

testWith('iverilog')('what synth and hybridize write follows a falling-edge source in Icarus', () => {
  const folder = scratch({ 'm.v': source('m'), 'golden.v': source('golden'), 'bench.v': BENCH });
  expect(limen(['synth', 'm.v', '-o', 'synth.v', '--strict'], folder).status).toBe(0);
  const hybrid = limen(['hybridize', 'm.v', '--effort', 'fast', '--out', 'h', '--no-pictures', '--strict'], folder);
  expect(hybrid).toMatchObject({ status: 0, stdout: expect.stringContaining('not priced') as string });
  for (const files of [['synth.v'], ['h/cells.v', 'h/hybrid.v'], ['h/cells.v', 'h/baseline.v']]) {
    call('iverilog', ['-s', 'bench', '-o', 'bench.out', ...files, 'golden.v', 'bench.v'], folder);
    expect(call('vvp', ['bench.out'], folder)).toContain('wrong 0, varied 1');
  }
});

test.each([
  ['synth', '-o', 'out.blif'],
  ['hybridize', '--effort', 'fast', '--no-pictures'],
])('%s says that a reset is sampled, and --strict makes that status 1', (command, ...flags) => {
  const folder = scratch({
    'm.v': `module m(input clk, rst, a, output reg q);
      always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= q ^ a;
    endmodule`,
  });
  const plain = limen([command, 'm.v', ...flags], folder);
  expect(plain.status).toBe(0);
  expect(plain.stdout).toContain('proved, with qualifications: the asynchronous reset of "q"');
  const strict = limen([command, 'm.v', ...flags, '--strict', '--json'], folder);
  expect(strict.status).toBe(1);
  expect(JSON.parse(strict.stdout)).toMatchObject({ qualifications: [{ kind: 'sampled-reset' }] });
});
