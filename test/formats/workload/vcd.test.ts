import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { randomVectors } from '../../../src/analysis/simulation/simulate.js';
import { range } from '../../../src/base/arrays.js';
import { setLimits } from '../../../src/base/limits.js';
import { changeRate, packVectors, unpackVectors } from '../../../src/formats/workload/packed-vectors.js';
import { readWorkload } from '../../../src/formats/workload/read-workload.js';
import { VcdReader } from '../../../src/formats/workload/vcd-reader.js';
import type { VcdOptions, Workload, WorkloadPorts } from '../../../src/formats/workload/workload.js';
import { scratchFile } from '../../support/tools.js';

const PORTS: WorkloadPorts = { inputs: ['a[0]', 'a[1]', 'a[2]', 'e'], outputs: ['y'], hasRegisters: false };
const SIGNALS = '$var wire 3 ! a [2:0] $end\n$var wire 1 # e $end\n$var wire 1 $ clk $end\n';
const scope = (name: string, body: string) => `$scope module ${name} $end\n${body}$upscope $end\n`;
const dump = (changes: string, scopes = scope('m', SIGNALS)) => `${scopes}$enddefinitions $end\n${changes}\n`;
const rows = ({ vectors }: Workload) => unpackVectors(vectors).map((vector) => vector.join(''));

function read(text: string, ports: Partial<WorkloadPorts> = {}, options: VcdOptions = {}, pieceLength = text.length) {
  const reader = new VcdReader('w.vcd', { ...PORTS, ...ports }, options);
  for (let start = 0; start < text.length; start += pieceLength) reader.feed(text.slice(start, start + pieceLength));
  return reader.finish();
}

test('without a clock, each time at which an input changes gives a vector, wherever the pieces are cut', () => {
  const text = dump('#0 $dumpvars bx ! x# $end #5 b1 ! 0# #5 b110 ! #7 1$ #8 1# 0# $comment 1# $end #9 1#');
  for (const pieceLength of [1, 2, 7, 1000]) expect(rows(read(text, {}, {}, pieceLength))).toEqual(['0110', '0111']);
});

const CLOCKED = dump('#0 b0 ! 0# 0$ #5 1$ b1 ! #10 0$ 1# #15 b11 ! 1$ #20 0$ #25 1$ #30 0$');

test('a clock samples what stood before its edge', () => {
  const rising = read(CLOCKED, { hasRegisters: true });
  expect(rows(rising)).toEqual(['0000', '1001', '1101']);
  expect(rising.source).toEqual({ kind: 'vcd', file: 'w.vcd', vectors: 3, scope: 'm', clock: 'clk' });
  expect(rows(read(CLOCKED, { hasRegisters: true, clockEdge: 'falling' }))).toEqual(['1000', '1101', '1101']);
  expect(rows(read(CLOCKED, {}, { vcdClock: 'm.clk' }))).toEqual(rows(rising));
});

test("the clock is the design's own, or the one that is named", () => {
  const text = CLOCKED.replace('clk', 'tick');
  expect(() => read(text, { hasRegisters: true })).toThrow(/name it with --vcd-clock/);
  expect(() => read(text, {}, { vcdClock: 'tic' })).toThrow(/no signal "tic".*"tick"/);
  expect(rows(read(text, { hasRegisters: true, clockName: 'tick' }))).toHaveLength(3);
});

test.each([
  ['a[2:0]', '1000'],
  ['a', '1000'],
  ['a [0:2]', '0010'],
  ['\\a [2:0]', '1000'],
])('the bus %s', (reference, vector) => {
  expect(rows(read(dump('#0 b1 ! 0#').replace('a [2:0]', reference)))).toEqual([vector]);
});

test('bits declared one by one, and one code for two inputs', () => {
  const bits = '$var wire 1 p a [0] $end $var wire 1 q \\a[1] $end $var reg 1 r a[2] $end $var wire 1 p e [0:0] $end\n';
  expect(rows(read(dump('#0 1p 0q Hr #1 0p', scope('m', bits))))).toEqual(['1011', '0010']);
});

test('x and z keep the last value, and extend to the left', () => {
  const workload = read(dump('#0 b111 ! z# #1 bx0 ! #2 b0x ! 1#'));
  expect(rows(workload)).toEqual(['1110', '0110', '0001']);
  expect(workload.warnings).toEqual([expect.stringMatching(/3 of 3 vectors.*x or z/)]);
});

test('a pulse between edges, a pause and a cut-off end are warned of', () => {
  const text = dump('#0 b0 ! 1# 0$ #2 0# #5 1$ #6 $dumpoff x$ $end #9 $dumpon 0$ $end #12 b10');
  expect(read(text, { hasRegisters: true }).warnings).toEqual([
    expect.stringMatching(/switched off/),
    expect.stringMatching(/cut off/),
    expect.stringMatching(/"e" took a value that no edge/),
  ]);
});

test('scopes that differ must be chosen between', () => {
  const other = '$var wire 3 % a [2:0] $end $var wire 1 # e $end\n';
  const scopes = scope('bench', scope('one', SIGNALS) + scope('two', other));
  expect(rows(read(dump('#0 b1 ! b1 % 0#', scopes)))).toEqual(['1000']);
  const text = dump('#0 b1 ! b10 % 0#', scopes);
  expect(() => read(text)).toThrow(/"bench.one", "bench.two".*--vcd-scope/);
  expect(rows(read(text, {}, { vcdScope: 'two' }))).toEqual(['0100']);
  expect(() => read(text, {}, { vcdScope: 'bench.tw' })).toThrow(/no scope "bench.tw".*"bench.two"/);
  // The one that also has the output is the design.
  expect(read(text.replace(other, `${other}$var wire 1 & y $end `)).source).toMatchObject({ scope: 'bench.two' });
});

test.each([
  [dump('#0 0#').replace('3 ! a [2:0]', '4 ! a [3:0]'), /lacks "a\[0\]".*"a" has 4 bits/],
  [dump('#0 0#').replace(' e ', ' f '), /the scope "m" lacks "e"/],
  [dump('#5\n#4'), /w.vcd:8: the time goes back/],
  [dump('#0\n1?'), /w.vcd:8: no \$var declares the code "\?"/],
  [dump('b1111 !'), /at most 3 bits for "a"/],
  [dump('b1?1 !'), /at most 3 bits for "a"/],
  [dump('r1.5 #'), /at most 1 bits for "e"/],
  [dump('#0 bx !'), /no input ever has a value/],
  [dump('#0') + dump('#0'), /two files joined/],
  [scope('m', SIGNALS), /ends before/],
  ['a b\n0 1\n', /w.vcd:1: expected a declaration/],
])('a faulty file is refused (%#)', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('a long file is read in pieces, packed or not, and past the limit on bytes', async () => {
  const vectors = randomVectors(4, 50_000, 1);
  const cycleOf = ([a0, a1, a2, e]: number[], time: number) =>
    `#${2 * time}\n0$\nb${a2}${a1}${a0} !\n${e}#\n#${2 * time + 1}\n1$`;
  const text = dump(vectors.map(cycleOf).join('\n'));
  const ports = { ...PORTS, hasRegisters: true };
  const packed = gzipSync(text, { level: 1 });
  expect(packed.length).toBeGreaterThan(2 ** 18);
  const files = [scratchFile('wave.dump', text), scratchFile('wave.vcd.gz', packed)];
  onTestFinished(() => setLimits({}));
  setLimits({ fileBytes: 1000 });
  for (const file of files) expect((await readWorkload(file, ports)).vectors).toEqual(packVectors(vectors, 4));
  await expect(readWorkload(scratchFile('cut.vcd.gz', packed.subarray(0, -99)), ports)).rejects.toThrow(/cut off/);
});

test.each([2, 31, 32, 33, 100])('%i packed vectors come back, and their changes are counted', (count) => {
  const vectors = randomVectors(5, count, count);
  const changes = range(count - 1).flatMap((index) =>
    vectors[index].filter((bit, at) => bit !== vectors[index + 1][at]),
  );
  expect(unpackVectors(packVectors(vectors, 5))).toEqual(vectors);
  expect(changeRate(packVectors(vectors, 5))).toBe(changes.length / (5 * (count - 1)));
});
