import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readDesign } from '../../../src/flow/read.js';
import { parseAiger, writeAiger } from '../../../src/formats/netlists/aiger.js';
import { parseBench } from '../../../src/formats/netlists/bench.js';
import { parseBlif } from '../../../src/formats/netlists/blif-reader.js';
import { writeBlif } from '../../../src/formats/netlists/blif-writer.js';
import { parsePla } from '../../../src/formats/netlists/pla.js';
import { range } from '../../../src/base/arrays.js';
import { logicOf } from '../../../src/logic/design.js';
import { blif, C17, randomDesign, trace, truthRows } from '../../support/designs.js';
import { call, scratch, scratchFile, testWith } from '../../support/tools.js';

const HEAD = '.model m\n.inputs a b\n.outputs y\n';
const aag = (text: string) => parseAiger(Buffer.from(text), 'test.aag').design;

describe('BLIF', () => {
  test('rows that end in 0 give the complement', () =>
    expect(truthRows(blif(`${HEAD}.names a b y\n00 0\n`))).toEqual(['0111']));

  test('outputs may repeat, be inputs, or be constant, and survive being written', () => {
    const design = blif('.model m\n.inputs a\n.outputs a y y low high\n.names a y\n1 1\n.names low\n.names high\n1\n');
    expect(design.outputs.map(({ name }) => name)).toEqual(['a_1', 'y', 'y_1', 'low', 'high']);
    for (const read of [design, blif(writeBlif(design.asWritten!()!))])
      expect(truthRows(read)).toEqual(['01', '01', '01', '00', '11']);
  });

  test('all four initial values', () => {
    const design = blif(
      '.model m\n.inputs a c\n.outputs p q r s t\n.latch a p 0\n.latch a q re c 1\n.latch a r 2\n.latch a s re c 3\n.latch a t\n',
    );
    expect(design.inputs).toEqual(['a']);
    expect(design.registers.map(({ initial }) => initial)).toEqual([0, 1, undefined, undefined, undefined]);
    expect(trace(design, ['1', '0'])).toEqual(['01000', '11111']);
  });

  test('a good .exdc and delay directives are skipped with a warning', () => {
    const { design, warnings } = parseBlif(
      `${HEAD}.wire_load_slope 0.1\n.names a b y\n11 1\n.exdc\n.inputs a b\n.outputs y\n.names a b y\n00 1\n.end\n`,
      'test.blif',
    );
    expect(truthRows(design)).toEqual(['0001']);
    expect(warnings).toEqual([expect.stringMatching(/:4: .wire_load_slope/), expect.stringMatching(/:7: .*exdc/)]);
  });

  test('a 30-input cover, over continuation lines', () => {
    const names = range(30)
      .map((index) => `i${index}`)
      .join(' \\\n');
    const design = blif(
      `.model m\n.inputs ${names}\n.outputs y\n.names ${names} y\n${'1'.repeat(30)} 1\n0${'-'.repeat(28)}0 1\n`,
    );
    expect(trace(design, ['1'.repeat(30), `${'1'.repeat(29)}0`, `0${'1'.repeat(28)}0`])).toEqual(['1', '0', '1']);
  });

  test('hierarchy keeps every port, and a clock passes through it', () => {
    const design = blif(
      '.model top\n.inputs a b c\n.outputs y z\n.subckt half p=a q=b k=c s=y h=z\n.end\n.model half\n.inputs p q k\n.outputs s h\n.names p q s\n10 1\n01 1\n.latch p h re k 0\n.end\n',
    );
    expect(trace(design, ['10', '11', '00', '00'])).toEqual(['10', '01', '01', '00']);
  });

  test.each([
    [`${HEAD}.names a ghost y\n11 1\n`, /test.blif:4: net "ghost" is used, but nothing drives it/],
    [`${HEAD}.latch y a 0\n`, /:4: net "a" has two drivers: this register and the input on line 2/],
    [`${HEAD}.names a y\n1 1\n.exdc\n.names a y\nxx 1\n`, /:8: expected a cube/],
    ['.model m\n.exdc\n', /:2: .exdc stands/],
    [`${HEAD}.latch q y re a 0\n.latch y q re b 0\n`, /:5: .*several clocks.*"a".*"b"/],
    [`${HEAD}.latch a y ah b 0\n`, /:4: "y" is a level-sensitive latch/],
    [`${HEAD}.latch a y 255\n`, /:4: the initial value/],
    [`${HEAD}.names a z y\n11 1\n.names y z\n0 1\n`, /combinational loop through "y", "z"/],
    [`${HEAD}garbage\n`, /:4: expected a directive/],
    [`${HEAD}.names a b y\n111 1\n`, /:5: this cube has 3 columns/],
    [`${HEAD}.names a b y\n11 1\n00 0\n`, /:6: a cover cannot mix/],
    [`${HEAD}.subckt m a=a y=y\n`, /:4: model "m" contains itself/],
    [`${HEAD}.latch a y re a 0\n`, /clock "a" is also used as data/],
    ['', /no model/],
  ])('refuses %j', (text, message) => expect(() => blif(text)).toThrow(message));
});

describe('AIGER', () => {
  test('each latch form', () => {
    const design = aag('aag 4 1 3 3 0\n2\n4 2\n6 2 1\n8 2 8\n4\n6\n8\n');
    expect(design.registers.map(({ initial }) => initial)).toEqual([0, 1, undefined]);
  });
  test('constants, bad states, aliases and gates out of order', () => {
    const design = aag('aag 4 2 0 2 2 1\n2\n4\n0\n1\n9\n8 6 2\n6 2 4\ni0 a alias\nb0 nand\nc\nanything\n');
    expect([design.inputs, design.outputs[2].name]).toEqual([['a', 'i1'], 'nand']);
    expect(truthRows(design)).toEqual(['0000', '1111', '1110']);
  });
  test('the binary form reads back, and is refused when cut off', () => {
    const design = randomDesign(3, 'combinational', 200);
    const bytes = writeAiger(logicOf(design));
    expect(truthRows(parseAiger(bytes, 'x.aig').design)).toEqual(truthRows(design));
    expect(() => parseAiger(bytes.subarray(0, -3), 'x.aig')).toThrow(/cut off/);
  });
  test.each([
    ['aag 2 1 0 1 0\n2\n4\n', /:3: literal 4 is used/],
    ['aag 2 1 0 1 1\n2\n4\n4 4 2\n', /:4: combinational loop/],
    ['aag 1 1 0 1 0 0 1\n2\n2\n2\n', /constraints/],
  ])('refuses %j', (text, message) => expect(() => aag(text)).toThrow(message));
});

describe('.bench and PLA', () => {
  test('LUT and DFF lines, in any order and case', () => {
    const { design } = parseBench('INPUT(a)\ninput(b)\nOUTPUT(q)\nq = DFF(y)\ny = LUT 0x2 ( a, b )\n', 'test.bench');
    expect(trace(design, ['10', '01', '11', '00'])).toEqual(['0', '1', '0', '0']);
  });
  test('an unknown gate is named', () =>
    expect(() => parseBench('INPUT(a)\nOUTPUT(y)\ny = FOO(a)\n', 'test.bench')).toThrow(
      /test.bench:3: unknown gate "FOO"/,
    ));
  test.each(['f', 'fd', 'fr'])("type %s: only the on-set is 1, and don't-cares are announced", (type) => {
    const { design, warnings } = parsePla(`.i 2\n.o 1\n.type ${type}\n11 1\n00 0\n10 -\n.e\n`, 'test.pla');
    expect(truthRows(design)).toEqual(['0001']);
    expect(warnings.length).toBe(type === 'f' ? 0 : 1);
  });
  test('a row that is both on and off is refused', () =>
    expect(() => parsePla('.i 2\n.o 1\n.type fr\n1- 1\n-1 0\n', 'test.pla')).toThrow(/:4: .* 0 on line 5/));
});

test('encodings, line ends, gzip and odd paths change nothing', async () => {
  const text = `# caf\u00e9\n${C17}`;
  const expected = truthRows(parseBench(C17, 'c17.bench').design);
  const forms: [string, string | Uint8Array][] = [
    ['a.bench', `\ufeff${text}`],
    ['a.bench', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['a.bench', Buffer.from(text, 'utf16le').swap16()],
    ['a.bench', Buffer.from(text, 'latin1')],
    ['\u00e9 b.BENCH', text.replaceAll('\n', '\r\n').replaceAll(' ', '\t').trimEnd()],
    ['a.bench.gz', gzipSync(text)],
  ];
  for (const [name, content] of forms)
    expect(truthRows((await readDesign(scratchFile(name, content))).design)).toEqual(expected);
});

test('a Latin-1 comment leaves UTF-8 names alone', async () => {
  const mixed = Buffer.concat([
    Buffer.from('# caf\u00e9\n', 'latin1'),
    Buffer.from('INPUT(\u00e4)\nOUTPUT(y)\ny = NOT(\u00e4)\n'),
  ]);
  expect((await readDesign(scratchFile('a.bench', mixed))).design.inputs).toEqual(['\u00e4']);
});

testWith('berkeley-abc')('what ABC writes, in each format, reads as the same function', async () => {
  const folder = scratch({ 'a.bench': C17 });
  call(
    'berkeley-abc',
    [
      '-q',
      'read a.bench; strash; write_aiger -s b.aig; if -K 3; write_blif b.blif; write_bench b.bench; collapse; write_pla b.pla; strash; write_verilog b.v',
    ],
    folder,
  );
  for (const file of ['b.aig', 'b.blif', 'b.bench', 'b.pla', 'b.v'])
    expect(truthRows((await readDesign(`${folder}/${file}`)).design)).toEqual(truthRows(parseBench(C17, 'a').design));
});
