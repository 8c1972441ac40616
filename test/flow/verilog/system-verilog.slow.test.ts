import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { loadSlang } from '../../../src/engines/yosys.js';
import { readDesign } from '../../../src/flow/read.js';
import type { Design } from '../../../src/logic/design.js';
import { trace, truthRows } from '../../support/designs.js';
import { call, limen, scratch, scratchFile, testWith } from '../../support/tools.js';

// CI runs this file under Node 20, where slang does not load, and again under Node 24, where it must.
const hasSlang = 'run' in (await loadSlang());
const MAJOR_VERSION = parseInt(process.versions.node, 10);
const CASES = 'test/samples/cases/verilog';
const CYCLES = 400;

test('slang loads, unless Node is too old for it', async () => {
  if (MAJOR_VERSION >= 24 || hasSlang) expect(await loadSlang()).toHaveProperty('run');
  else expect(await loadSlang()).toEqual({ absence: 'does not load' });
});

/** Inputs `a` and `b`, lowest bit first. */
function randomVectors() {
  const random = new Random(1);
  return range(CYCLES).map(() => range(32).reduce((bits) => bits + random.below(2), ''));
}

const reversed = (bits: string) => [...bits].reverse().join('');

function verilatorTraces(source: string, tops: string[], vectors: string[]) {
  const instances = tops.map((top, index) => `${top} unit${index}(clk, a, b, y[${index}]);`);
  const bench = `module bench;
    logic clk = 0; logic [15:0] a, b, y [${tops.length}]; logic [31:0] vectors [${CYCLES}];
    ${instances.join('\n')}
    initial begin
      $readmemb("vectors.txt", vectors);
      foreach (vectors[cycle]) begin
        {b, a} = vectors[cycle];
        #1 foreach (y[unit]) $write("%b ", y[unit]);
        $display; clk = 1; #1 clk = 0;
      end
      $finish;
    end
  endmodule`;
  const folder = scratch({ 'all.sv': source + bench, 'vectors.txt': `${vectors.map(reversed).join('\n')}\n` });
  const flags = ['--binary', '-O0', '-Wno-fatal', '-Wno-lint', '-MAKEFLAGS', 'OPT_FAST= OPT_GLOBAL='];
  call('verilator', [...flags, '--top', 'bench', 'all.sv'], folder);
  const rows = call('obj_dir/Vbench', [], folder).split('\n').slice(0, CYCLES);
  return tops.map((_, unit) => rows.map((row) => reversed(row.split(' ')[unit])));
}

function ourTrace(design: Design, vectors: string[]) {
  const unusedClock = design.inputs[0] === 'clk' ? '0' : '';
  return trace(
    design,
    vectors.map((vector) => unusedClock + vector),
  );
}

testWith(
  'verilator',
  'make',
  'g++',
)('each construct does what it does in Verilator, or its refusal names slang', async () => {
  const source = readFileSync('test/samples/system-verilog/constructs.sv', 'utf8');
  const texts = source.split('// ----\n').slice(1);
  const tops = texts.map((text) => [...text.matchAll(/^module (\w+)/gm)].at(-1)![1]);
  const vectors = randomVectors();
  const expected = verilatorTraces(source, tops, vectors);
  let built = 0;
  for (const [index, top] of tops.entries()) {
    const result = await readDesign(scratchFile(`${top}.sv`, texts[index])).catch((error: Error) => error);
    if (result instanceof Error) {
      expect.soft(result.message).toMatch(hasSlang ? 'is built' : /\.sv:\d+: .*needs the SystemVerilog reader slang/);
      continue;
    }
    built++;
    const wrongCycle = ourTrace(result.design, vectors).findIndex((row, cycle) => row !== expected[index][cycle]);
    expect.soft(wrongCycle, top).toBe(-1);
    expect.soft(result.warnings, top).toEqual([]);
  }
  expect(built).toBeGreaterThan(tops.length / 3);
});

test.each([
  ['package_import.sv', '3', 'the import of a package', ['0010']],
  ['sv_inside_operator.sv', '2', 'the operator "inside"', ['01001000']],
  ['unpacked_array_port.sv', '1', 'a port that is an unpacked array', ['0101101001011010', '0011001111001100']],
])('%s is built, or its construct is named', async (file, line, construct, rows) => {
  const reading = readDesign(`${CASES}/${file}`);
  if (hasSlang) expect(truthRows((await reading).design)).toEqual(rows);
  else await expect(reading).rejects.toThrow(new RegExp(`${file}:${line}: .*${construct} needs .*slang.*Node 22`));
});

/** Only slang reads this. */
const INSIDE = 'wire needs_slang = 1 inside {1};';

/** Without slang, each of these must be refused with the remedy. */
function slangTest(name: string, body: () => Promise<void>) {
  test(name, () => (hasSlang ? body() : expect(body()).rejects.toThrow(/needs the SystemVerilog reader slang/)));
}

slangTest('ports keep their order and their indices', async () => {
  const text = `module m(zeta, up, alpha, y, b); input [0:1] up; output y, b; input [2:1] alpha; input zeta;
    ${INSIDE} assign y = up[0] & alpha[2], b = zeta; endmodule`;
  const { design } = await readDesign(scratchFile('m.sv', text));
  expect(design.inputs).toEqual(['zeta', 'up[1]', 'up[0]', 'alpha[1]', 'alpha[2]']);
  expect(design.outputs.map(({ name }) => name)).toEqual(['y', 'b']);
  expect(trace(design, ['00101', '11010'])).toEqual(['10', '01']);
});

slangTest('macros, includes, parameters and memory files reach slang, whatever their names', async () => {
  const folder = scratch({
    'my top; "1".sv': `\`include \`HEADER
      module top #(parameter FILE = "none", parameter int WIDTH = 1, parameter logic [7:0] MASK = 0)
        (input [1:0] a, output [WIDTH-1:0] y);
        ${INSIDE} logic [7:0] rom [4];
        initial begin rom[1] = 9; rom[2] = 9; $readmemh(FILE, rom); rom[3] = \`LAST; end
        \`ifdef SYNTHESIS assign y = rom[a] ^ MASK; \`endif
      endmodule`,
    "it's $HOME.hex": '@2 5 @0 3',
  });
  mkdirSync(`${folder}/my headers`);
  writeFileSync(`${folder}/my headers/last.svh`, '`define LAST 6');
  const { design } = await readDesign(`${folder}/my top; "1".sv`, {
    defines: { HEADER: '"last.svh"' },
    includeFolders: [`${folder}/my headers`],
    parameters: { FILE: "it's $HOME.hex", WIDTH: 4, MASK: "8'h08" },
  });
  expect(trace(design, ['00', '10', '01', '11'])).toEqual(['1101', '1000', '1011', '0111']);
});

slangTest('a parameter of an enumerated type is set by name or by number', async () => {
  const file = scratchFile(
    'm.sv',
    `package p; typedef enum int {LOW, HIGH = 3} level; endpackage
    module m #(parameter p::level LEVEL = p::LOW) (input a, output [1:0] y); ${INSIDE} assign y = LEVEL; endmodule`,
  );
  for (const LEVEL of ['p::HIGH', 3]) {
    expect(trace((await readDesign(file, { parameters: { LEVEL } })).design, ['0'])).toEqual(['11']);
  }
});

slangTest('a sensitivity list is not checked, which a warning says', async () => {
  const text = `module m(input a, b, output logic y); ${INSIDE}\nalways @(a) y = a & b; endmodule`;
  const { warnings } = await readDesign(scratchFile('m.sv', text));
  expect(warnings).toEqual([expect.stringMatching(/m.sv:2: non-edge sensitivity/)]);
});

slangTest('a unique case that would be a latch is built with a warning', async () => {
  const text = `module m(input [1:0] s, output logic y); ${INSIDE}
    always_comb begin
      unique case (s) 0: y = 1; 1, 2: y = 0; endcase
    end endmodule`;
  const { design, warnings } = await readDesign(scratchFile('m.sv', text));
  expect(trace(design, ['00', '10', '01'])).toEqual(['1', '0', '0']);
  expect(warnings).toEqual([expect.stringMatching(/m.sv:2: .*taken at its word/)]);
});

slangTest('a negative address is outside a memory, and only a select past the end is x', async () => {
  const text = `module m(input clk, input [1:0] a, output logic y, z); ${INSIDE}
    logic words [0:3] = '{0, 0, 0, 0};
    wire [2:0] ones = {a[0], 2'b11};
    always_ff @(posedge clk) words[$signed(a)] <= 1;
    assign y = words[3] | words[1];
    always_comb if (ones[a]) z = 1; else z = 0; endmodule`;
  const { design } = await readDesign(scratchFile('m.sv', text));
  expect(trace(design, ['11', '00', '10', '00'])).toEqual(['00', '01', '01', '11']);
});

slangTest('an asynchronous reset is sampled, with a warning', async () => {
  const text = `module m(input clk, rst_n, d, output logic q); ${INSIDE}
    always_ff @(posedge clk, negedge rst_n) if (!rst_n) q <= '1; else q <= d; endmodule`;
  const { design, warnings } = await readDesign(scratchFile('m.sv', text));
  expect(warnings).toEqual([expect.stringMatching(/m.sv:\d: the asynchronous reset of "q"/)]);
  expect(trace(design, ['00', '10', '10'])).toEqual(['1', '1', '0']);
});

test.each([
  ['assign y = a +;', {}, /m.sv:3: expected expression/],
  ['always_comb if (a) y = b;', {}, /m.sv:3: "y" is a level-sensitive latch/],
  ['initial begin y = 0; #5 y = 1; end', {}, /m.sv:3: an initial block that assigns after a delay/],
  ['absent part(a, y);', {}, /m.sv:3: unknown module 'absent'/],
  ['assign y = a; assign y = b;', {}, /m.sv:\d: .*(two drivers|multiple continuous)/],
  ['always_ff @(posedge a, posedge b) if (!b) y <= 0; else y <= 1;', {}, /m.sv:3: .*polarity/],
  ['`include "absent.svh"', {}, /m.sv:3: .*absent.svh.*-I adds/],
  ['logic [31:0] words [1 << 20]; always_ff @(posedge a) words[b] <= 1; assign y = words[b];', {}, /memory "words"/],
  ['assign y = a;', { parameters: { WIDHT: 2 } }, /-G: .*WIDHT/],
  ['assign y = a;', { top: 'n' }, /no module named "n"/],
])('slang refuses %j %j', async (body, options, message) => {
  const text = `module m(input a, b, output logic y);\n${INSIDE}\n${body}\nendmodule`;
  await expect(readDesign(scratchFile('m.sv', text), options)).rejects.toThrow(hasSlang ? message : /\.sv/);
});

test('the command line prints its report and nothing else', () => {
  const words = ['run', `${CASES}/package_import.sv`, '--arch', 'lut4', '--effort', 'fast', '--no-pictures', '--json'];
  const { status, stdout, stderr } = limen([...words, '--out', scratch()]);
  expect(status).toBe(hasSlang ? 0 : 2);
  if (hasSlang) expect(JSON.parse(stdout)).toMatchObject({ arch: 'lut4' });
  else expect(stderr).toMatch(/package_import.sv:3: .*slang/);
});
