import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readDesign } from '../../src/flow/read.js';
import { C17, trace } from '../support/designs.js';
import { limen } from '../support/tools.js';
import { tunableFolder } from '../support/tunable.js';

const folder = tunableFolder({
  'c17.bench': C17,
  'plain.v': 'module plain(input [2:0] a, output [2:0] y); assign y = a + 3; endmodule\n',
  'delay.f': 'delay.v',
  'delay.v': `module delay #(parameter N = 1) (input clk, input [N-1:0] a, output reg [N-1:0] y);
    always @(posedge clk) y <= a ^ y; endmodule\n`,
  'flow.yaml': `format: 1
designs:
  - files: [step.v]
    includeFolders: [headers]
    defines: { DOWN: 1, NOTE: <b>x</b> }
    parameters: { WIDTH: [4, 10] }
  - { files: [c17.bench], parameters: { WIDTH: 2 } }
architectures: [lut4]
options: { effort: fast, optimize: false }
timeoutSeconds: 600
`,
});
const command = (words: string) => limen(words.split(' '), folder);
const report = (words: string) => JSON.parse(command(`${words} --json`).stdout);
const written = (name: string) => readFileSync(`${folder}/${name}`, 'utf8');

test('run takes a list alone, under the options of the command line, and verify reads it likewise', () => {
  const { stdout } = command('run -f step.f -DDOWN -G WIDTH=4 --arch lut4 --effort fast --no-optimize --no-pictures');
  expect(stdout).toContain('-D DOWN=1, -G WIDTH=4');
  const { results } = report('sim out/step-lut4/design.bit --random 16');
  const number = (bits: string) => parseInt([...bits].reverse().join(''), 2);
  expect(results).toHaveLength(16);
  for (const { inputs, outputs } of results) expect(number(outputs)).toBe((number(inputs) + 13) % 16);
  expect(command('verify -f step.f out/step-lut4/design.bit -DDOWN -GWIDTH=4')).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(command('verify out/step-lut4/design.bit step.f -DDOWN=2 -GWIDTH=4').status).toBe(1);
});

test('synth, timing, hybridize and compare take the options, and state them', async () => {
  const verilog = { defines: { DOWN: 1 }, parameters: { WIDTH: 3 } };
  expect(report('synth step.v -Iheaders -D DOWN -GWIDTH=3 --no-optimize -o net.blif').verilog).toEqual(verilog);
  expect(trace((await readDesign(`${folder}/net.blif`)).design, ['001', '000'])).toEqual(['100', '101']);
  expect(report('timing -f step.f -DDOWN')).toMatchObject({ verilog, sources: ['a[0]', 'a[1]', 'a[2]'] });
  expect(report('hybridize -f delay.f -GN=3 --effort fast --no-pictures')).toMatchObject({
    verilog: { parameters: { N: 3 } },
    baseline: { cells: { flipFlops: 3 } },
  });
  expect(report('compare -f step.f -DDOWN --arch fptla --effort fast').rows).toMatchObject([
    { design: 'step', verilog },
  ]);
});

test('verify sets a parameter on each side that has it', () => {
  expect(command('verify plain.v step.v -I headers -G WIDTH=3')).toMatchObject({
    status: 0,
    stderr: 'warning: plain.v: it has no parameter "WIDTH", so -G sets it only on the other side\n',
  });
  expect(command('verify plain.v step.f -G DEPTH=3')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('there is no parameter "DEPTH"'),
  });
});

test.each([
  ['run --arch lut4', /no design file was given/],
  ['compare', /no design file was given/],
  ['verify step.v', /needs two designs/],
  ['verify c17.bench c17.bench -GW=1', /c17.bench: -G W: no Verilog/],
  ['verify c17.bench c17.bench -f step.f', /step.f: neither design is Verilog/],
  ['verify plain.v delay.v -f step.f', /step.f: its files would be part of each design/],
  ['compare plain.v delay.v -f step.f', /step.f: its files would be part of each design/],
  ['timing step.v -G WIDTH=8,16', /-G takes one Verilog number for WIDTH/],
  ['timing -f gone.f', /gone.f: cannot read/],
])('%s is refused', (words, message) => {
  expect(command(words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test('a flow makes a design of each value, in the rows, the page and the charts', () => {
  expect(command('sweep flow.yaml --out swept --workers 1').status).toBe(0);
  expect(report('report swept/results.json').rows).toMatchObject([
    { design: 'step(WIDTH=4)', verified: 'proved', verilog: { defines: { DOWN: 1 }, parameters: { WIDTH: 4 } } },
    { design: 'step(WIDTH=10)', verified: 'proved', pins: { inputs: { 'a[9]': expect.any(Number) } } },
    { design: 'c17', status: 'bad-input', verilog: { parameters: { WIDTH: 2 } } },
  ]);
  expect(written('swept/area.svg')).toMatch(/step\(WIDTH=4\)[^]*step\(WIDTH=10\)/);
  expect(written('swept/report.html')).toContain('-D NOTE=&#60;b&#62;x&#60;/b&#62;, -G WIDTH=10');
  expect(written('swept/results.csv')).toContain('\nstep(WIDTH=10),1,<b>x</b>,10,lut4,');
});
