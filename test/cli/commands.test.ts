import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { C17 } from '../support/designs.js';
import { limen, scratch } from '../support/tools.js';

const HOSTILE = '<script>alert(1)</script>';
const folder = scratch({
  'c17.bench': C17,
  'other.bench': C17.replace('y = NAND', 'y = NOR'),
  'names.blif': `.model ${HOSTILE}\n.inputs ${HOSTILE} __proto__\n.outputs $end\n.names ${HOSTILE} __proto__ $end\n11 1\n`,
  'vectors.txt': '# columns in another order\ne,d,c,b,a\n0,0,1,0,1\n1,0,0,0,0\n',
  'short.txt': '10101\n101\n',
  'pins.txt': 'a 3\nset_io y 20\n',
});
const call = (line: string) => limen(line.split(' '), folder);
let report: Record<string, Record<string, Record<string, number>>>;

beforeAll(() => {
  report = JSON.parse(call('run c17.bench --arch fptla --out run --pins pins.txt --json').stdout);
});

test('run writes its folder, and prints the same report', () => {
  expect(readdirSync(`${folder}/run`).sort()).toEqual(
    expect.arrayContaining([
      'array.png',
      'array.svg',
      'design.bit',
      'design.fasm',
      'design.mem',
      'report.json',
      'schematic.svg',
    ]),
  );
  expect(JSON.parse(readFileSync(`${folder}/run/report.json`, 'utf8'))).toEqual(report);
  expect(report).toMatchObject({
    format: 1,
    design: 'c17',
    arch: 'fptla',
    verified: 'proved',
    pins: { inputs: { a: 3 }, outputs: { y: 20 } },
  });
  expect(readFileSync(`${folder}/run/design.mem`, 'utf8').trim().split('\n')).toHaveLength(
    Number(report.array.configBits),
  );
});

test('sim gives the results of its vectors, and a waveform', () => {
  const { results } = JSON.parse(call('sim run/design.bit --vectors vectors.txt --vcd waves.vcd --json').stdout);
  expect(results).toEqual([
    { inputs: '10100', outputs: '10' },
    { inputs: '00001', outputs: '01' },
  ]);
  expect(readFileSync(`${folder}/waves.vcd`, 'utf8')).toMatch(/\$var wire 1 \S+ y \$end/);
});

test('verify answers with its status, and its counterexample runs in sim', () => {
  expect(call('verify c17.bench run/design.fasm').status).toBe(0);
  const { status, stdout } = call('verify other.bench run/design.bit');
  expect(status).toBe(1);
  writeFileSync(`${folder}/counterexample.txt`, stdout.slice(stdout.indexOf('#')));
  expect(call('sim run/design.bit --vectors counterexample.txt').stdout.trim().at(-1)).toBe(
    /and (\d) in run/.exec(stdout)![1],
  );
});

test('sim --phases draws its clocks, and exits with 1 on a violation', () => {
  call('run c17.bench --arch ple3-dynamic --no-optimize --no-pictures --out phased');
  expect(call('sim phased/design.bit --random 5 --phases --vcd phases.vcd --waveform phases.svg').status).toBe(0);
  for (const file of ['phases.vcd', 'phases.svg'])
    expect(readFileSync(`${folder}/${file}`, 'utf8')).toMatch(/clk4[^]*andXor/);
  expect(call('sim phased/design.bit --random 5 --shift-clock mux=1')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/violation at X\d+Y\d+.mux in cycle 0/),
  });
});

test('identify and synth', () => {
  expect(JSON.parse(call('identify a|b&!c --json').stdout)).toMatchObject({
    cost: 5,
    weights: [2, 1, -1],
    threshold: 1,
    minimal: true,
  });
  expect(call('identify a^b')).toMatchObject({ status: 1, stdout: expect.stringContaining('binate') });
  expect(JSON.parse(call('synth c17.bench -o c17.th --fanin 3 --no-optimize --json').stdout)).toMatchObject({
    verified: 'proved',
    fanin: 3,
  });
  expect(
    JSON.parse(call('run c17.th --arch rtlg --no-optimize --no-pictures --out sized --json').stdout).verified,
  ).toBe('proved');
  expect(readFileSync(`${folder}/sized/transistors.csv`, 'utf8')).toMatch(/^tile,role,gate,gates,side,series,width\nX/);
});

test('vary gives the same for one worker and two, over a sweep of conditions', () => {
  const [one, two] = ['--workers 1 --out varied', '--workers 2'].map(
    (flags) => call(`vary run/design.bit --trials 1000 --supply 0.9,1 --json ${flags}`).stdout,
  );
  expect(two).toBe(one);
  const { cellYield, circuitYield, points } = JSON.parse(one);
  expect([circuitYield < cellYield, cellYield < points[1].cellYield]).toEqual([true, true]);
  expect(readdirSync(`${folder}/varied`)).toEqual(
    expect.arrayContaining(['failure-map.png', 'failure-rate.svg', 'periods.svg', 'variation.json']),
  );
});

test('stopping early leaves no stale bitstream', () => {
  for (const flags of ['', ' --stop-after map'])
    call(`run c17.bench --arch lut6 --no-optimize --no-pictures --out early${flags}`);
  expect(readdirSync(`${folder}/early`).sort()).toEqual(['.limen-files.json', 'mapped.blif', 'report.json']);
});

test("users' names stay text", () => {
  expect(
    Object.keys(JSON.parse(call('run names.blif --arch lut4 --no-optimize --out names --json').stdout).pins.inputs),
  ).toEqual([HOSTILE, '__proto__']);
  for (const file of ['array.svg', 'schematic.svg'])
    expect(readFileSync(`${folder}/names/${file}`, 'utf8')).not.toContain('<script');
});

test.each([
  ['run missing.v --arch fptla', 2, /missing.v: cannot read: no such file/],
  ['run c17.bench', 2, /--arch/],
  ['run c17.bench --arch fptla --channel-width 7', 2, /even number/],
  ['run c17.bench --arch fptla --seed x', 2, /whole number/],
  ['run c17.bench --arch fptla --no-optimize --max-cells 2', 2, /--max-cells raises it/],
  ['run c17.bench --arch fptla --no-optimize --size 1x1', 1, /--size 3x3 would/],
  ['decode c17.bench -o x.blif', 2, /not a Limen bitstream/],
  ['decode run/design.bit -o c17.bench/x.blif', 2, /cannot write/],
  ['sim run/design.bit --vectors short.txt', 2, /short.txt:2: this vector has 3 bits/],
  ['sim run/design.bit --random 1 --phases', 2, /no four-phase clock/],
  ['nonsense', 2, /unknown command/],
])('%s exits with %i', (line, expected, message) => {
  const { status, stdout, stderr } = call(line);
  expect([status, stdout]).toEqual([expected, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(`${folder}/out`)).toBe(false);
});

test('list names the shipped architectures', () => expect(call('list').stdout).toMatch(/fptla[^]*lut4[^]*lut6/));
