import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { readDesign } from '../../../src/flow/read.js';
import { parseBlif } from '../../../src/formats/netlists/blif-reader.js';
import { verifyEquivalence } from '../../../src/verify/equivalence.js';
import { blif, trace, truthRows } from '../../support/designs.js';
import { call, scratch, scratchFile, testWith } from '../../support/tools.js';

const sample = (name: string) => readDesign(`test/samples/cases/netlists/${name}`);
const HEAD = '.model m\n.inputs clk a b\n.outputs y\n';

test('an unused clock is no difference, and the flip-flops of Yosys count as their source does', async () => {
  const verdict = async (first: string, second: string) =>
    (await verifyEquivalence((await sample(first)).design, (await sample(second)).design)).result;
  expect(await verdict('yosys_symbols.aag', 'enable_counter.v')).toBe('equivalent');
  expect(await verdict('abc_rewritten.blif', 'odin_style.blif')).toBe('equivalent');
  expect(await verdict('yosys_synth_default.blif', 'yosys_symbols.aag')).toBe('equivalent');
});

test("VTR's unconn is 0 on inputs, and may stand on many outputs", async () => {
  const { design, warnings } = await sample('unconnected_input.eblif');
  expect(truthRows(design)).toEqual(['11']);
  expect(warnings).toEqual([expect.stringMatching(/:4: .*"unconn".* taken as 0/)]);
  const child = '.model c\n.inputs p q\n.outputs r s t\n.names p q r\n10 1\n.names s\n1\n.names t\n1\n';
  const top = '.model m\n.inputs a\n.outputs y\n.subckt c p=a q=unconn r=y s=unconn t=unconn\n.end\n';
  expect(truthRows(blif(top + child))).toEqual(['01']);
});

test('a wrong count of rows is a warning', async () => {
  const { design, warnings } = await sample('wrong_row_count.pla');
  expect(truthRows(design)).toEqual(['1001']);
  expect(warnings).toEqual([expect.stringMatching(/:3: .p promises 3 rows, but there are 2/)]);
});

test('an AIGER name keeps its blanks', async () =>
  expect((await sample('blank_in_symbol.aag')).design.inputs).toEqual(['in a', 'in b']));

test('a clock that never ticks is refused', async () => {
  await expect(sample('undriven_clock.blif')).rejects.toThrow(/:4: .*"clck", which nothing drives; did you mean "clk"/);
  const source = 'module m(input d, output reg q); wire open; always @(posedge open) q <= d; endmodule';
  await expect(readDesign(scratchFile('m.v', source))).rejects.toThrow(/"open", which nothing drives/);
  const tied = source.replace('wire open', 'wire open = 0');
  await expect(readDesign(scratchFile('m.v', tied))).rejects.toThrow(/m.v:1: the clock of "q" is tied to 0/);
});

test('NIL and .clock are global clocks, in a submodel too', () => {
  const top = '.model m\n.inputs a\n.outputs y\n';
  const child = '.subckt c p=a q=y\n.end\n.model c\n.inputs p\n.outputs q\n.clock k\n.latch p q re k 0\n';
  for (const body of ['.latch a y re NIL 0\n', '.clock k\n.latch a y re k 0\n', child]) {
    expect(trace(blif(top + body), ['1', '0', '0'])).toEqual(['0', '1', '0']);
  }
});

test.each([
  ['.names low\n.latch a y re low 0', /:5: "y" is clocked by "low", which is constant/],
  ['.subckt $_DFF_P_ C=$true D=a Q=y', /"\$true", which is constant/],
  ['.subckt $_DFF_P_ C=open D=a Q=y', /"open", which nothing drives$/],
  ['.subckt $_DLATCH_P_ E=a D=b Q=y', /:4: "y" is a level-sensitive latch \(\$_DLATCH_P_\)/],
  ['.subckt $_SR_PP_ S=a R=b Q=y', /"y" is a level-sensitive latch/],
  ['.subckt $_TBUF_ A=a E=b Y=y', /"y" is tri-state \(\$_TBUF_\)/],
  ['.subckt $add A=a B=b Y=y', /"\$add" is not defined.*run techmap/],
  ['.subckt $_AND_ A=a Y=y', /pin B of this \$_AND_ is not connected/],
  ['.subckt $_NOT_ A=a B=b Y=y', /has no pin "B"/],
  ['.subckt $_NOT_ A=a A=b Y=y', /"A" is connected twice/],
  ['.subckt $lut A=a Y=y', /needs -param/],
  ['.subckt $lut A=a Y=y\n.param WIDTH 1\n.param LUT 110', /LUT has 3 bits, and needs 2/],
  ['.subckt $lut A=a Y=y\n.param WIDTH 10\n.param LUT 0110', /WIDTH of 2, but 1 inputs/],
])('refuses %j', (body, message) => expect(() => blif(`${HEAD}${body}\n`)).toThrow(message));

test("a file's own model comes before Yosys's cell of that name, which .gate may name too", () => {
  const top = '.model m\n.inputs a\n.outputs y\n.gate $_NOT_ A=a Y=y\n.end\n';
  expect(truthRows(blif(top))).toEqual(['10']);
  expect(truthRows(blif(`${top}.model $_NOT_\n.inputs A\n.outputs Y\n.names Y\n`))).toEqual(['00']);
});

test('an asynchronous reset reads as it does from Verilog', async () => {
  const source = `module m(input clk, a, b, output reg y);
    always @(negedge clk or negedge b) if (!b) y <= 1; else y <= a; endmodule`;
  const verilog = await readDesign(scratchFile('m.v', source));
  const { design, warnings } = parseBlif(`${HEAD}.subckt $_DFF_NN1_ C=clk D=a R=b Q=y\n`, 'm.blif');
  expect(design).toMatchObject({ clockEdge: 'falling', sampledResets: verilog.design.sampledResets });
  expect(warnings).toEqual([
    expect.stringMatching(/no initial values/),
    verilog.warnings[0].replace(/^.*m\.v:\d+/, 'm.blif:4'),
  ]);
  expect((await verifyEquivalence(design, verilog.design)).result).toBe('equivalent');
});

const INPUT_COUNT = 20;
const PROGRAMMED = [
  '.subckt $lut A[0]=i0 A[1]=i1 A[2]=i2 Y=lut\n.param LUT 10110010\n.param WIDTH 11',
  '.subckt $lut A=i3 Y=narrow\n.param LUT 01\n.param WIDTH 1',
  '.subckt $sop A[0]=i0 A[1]=i1 A[2]=i2 Y=sop\n.param TABLE 000011100100000110\n.param WIDTH 11\n.param DEPTH 11',
];
/** Leaves only what the reader has always known: covers and plain latches. */
const LOWERING = [
  'read_blif -wideports cells.blif',
  'async2sync',
  'dffunmap',
  'techmap -map +/simcells.v t:$_MUX4_ t:$_MUX8_ t:$_MUX16_',
  'techmap',
  'opt_clean',
  'write_blif plain.blif',
].join('; ');

/** One of each cell in Yosys's library, but for the flip-flops of the other edge. */
function everyCell(edge: string) {
  const json = call('yosys', ['-q', '-p', 'read_verilog -lib +/simcells.v; write_json'], '.');
  const { modules } = JSON.parse(json) as { modules: Record<string, { ports: object }> };
  const cells = Object.entries(modules)
    .map(([type, { ports }]) => ({ type: type.replace('\\', ''), pins: Object.keys(ports) }))
    .concat({ type: '$_FF_', pins: ['D', 'Q'] })
    .filter(({ type }) => !/LATCH|^\$_SR_|TBUF/.test(type))
    .filter(({ type }) => (type === '$_FF_' ? edge === 'P' : !type.includes('FF') || type.split('_')[2][0] === edge));
  const lines = cells.map(({ type, pins }, cell) => {
    const netOf = (pin: string, index: number) => {
      if (index === pins.length - 1) return `o${cell}`;
      return pin === 'C' && type.includes('FF') ? 'clk' : `i${index}`;
    };
    return `.subckt ${type} ${pins.map((pin, index) => `${pin}=${netOf(pin, index)}`).join(' ')}`;
  });
  const inputs = `.inputs clk ${range(INPUT_COUNT)
    .map((index) => `i${index}`)
    .join(' ')}`;
  const outputs = `.outputs lut narrow sop ${cells.map((_, cell) => `o${cell}`).join(' ')}`;
  return { count: cells.length, text: ['.model m', inputs, outputs, ...lines, ...PROGRAMMED, '.end\n'].join('\n') };
}

testWith('yosys')('every gate and flip-flop does what Yosys makes of it', () => {
  const random = new Random(1);
  const vectors = range(1000).map(() =>
    range(INPUT_COUNT)
      .map(() => random.below(2))
      .join(''),
  );
  const waves = (text: string) => {
    const design = blif(text);
    const order = design.inputs.map((name) => Number(name.slice(1)));
    const rows = trace(
      design,
      vectors.map((vector) => order.map((input) => vector[input]).join('')),
    );
    return Object.fromEntries(
      design.outputs.map(({ name }, output) => [name, rows.map((row) => row[output]).join('')]),
    );
  };
  for (const edge of ['P', 'N']) {
    const { count, text } = everyCell(edge);
    expect(count).toBeGreaterThan(70);
    const folder = scratch({ 'cells.blif': text });
    call('yosys', ['-q', '-p', LOWERING], folder);
    const plain = readFileSync(`${folder}/plain.blif`, 'utf8');
    expect(plain).not.toContain('.subckt');
    const expected = waves(plain);
    expect(waves(text)).toEqual(expected);
    expect(blif(text).clockEdge).toBe(edge === 'N' ? 'falling' : undefined);
    expect(waves(text.replace('$_SDFFCE_', '$_SDFFE_'))).not.toEqual(expected);
    expect(waves(text.replace('$_AOI4_', '$_OAI4_'))).not.toEqual(expected);
  }
});
