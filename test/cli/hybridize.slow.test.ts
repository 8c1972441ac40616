import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hybridize } from '../../src/flow/hybridize.js';
import { readDesign } from '../../src/flow/read.js';
import type { HybridReport } from '../../src/hybrid/figures.js';
import { range } from '../../src/base/arrays.js';
import { Random } from '../../src/base/random.js';
import { blif, randomDesign, trace } from '../support/designs.js';
import { simulateHybrid } from '../support/hybrid.js';
import { call, limen, scratch, testWith } from '../support/tools.js';

const MULTIPLIER = `module product(input clk, input [6:0] a, b, output reg [13:0] y);
  reg [6:0] left = 5, right = 0; reg [13:0] held = 0; initial y = 0;
  always @(posedge clk) begin left <= a; right <= b; held <= left * right; y <= held; end
endmodule`;

testWith(
  'iverilog',
  'yosys',
  'berkeley-abc',
)('a locally clocked hybrid is equivalent in ABC, and runs in Icarus at its period but not at half of it', async () => {
  const folder = scratch({ 'product.v': MULTIPLIER });
  const { stdout, status } = limen(
    ['hybridize', 'product.v', '--local-clocks', '--effort', 'fast', '--out', '.', '--json'],
    folder,
  );
  expect(status).toBe(0);
  const { baseline, hybrid, localClocks, conditions, verified } = JSON.parse(stdout) as HybridReport;
  expect(verified).toBe('proved');
  expect(hybrid.powerUw).toBeLessThan(baseline.powerUw);
  expect(localClocks!.links.length).toBeGreaterThan(0);
  expect(
    Math.min(hybrid.setupSlackPs!, hybrid.holdSlackPs!, baseline.setupSlackPs!, baseline.holdSlackPs!),
  ).toBeGreaterThanOrEqual(0);
  const sites = readFileSync(join(folder, 'placement.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').slice(-2).join());
  expect(new Set(sites).size).toBe(hybrid.cells.gates + 42);

  call(
    'yosys',
    [
      '-q',
      '-p',
      'read_verilog product.v; proc; techmap; aigmap; opt_clean; delete -input w:clk; setundef -undriven -zero; write_blif source.blif',
    ],
    folder,
  );
  const abcAgrees = (file: string) =>
    call('berkeley-abc', ['-q', `dsec source.blif ${file}`], folder).includes('Networks are equivalent');
  expect(abcAgrees('hybrid.blif')).toBe(true);
  writeFileSync(
    join(folder, 'broken.blif'),
    readFileSync(join(folder, 'hybrid.blif'), 'utf8').replace('\n0 1\n', '\n1 1\n'),
  );
  expect(abcAgrees('broken.blif')).toBe(false);

  const { design } = await readDesign(join(folder, 'product.v'));
  const random = new Random(1);
  const vectors = range(200).map(() => design.inputs.map(() => random.below(2)).join(''));
  const run = (periodPs: number) =>
    simulateHybrid({
      folder,
      name: 'product',
      inputs: design.inputs,
      outputs: design.outputs.map(({ name }) => name),
      vectors,
      periodPs,
      inputDelayPs: conditions.inputDelayPs,
    });
  expect(run(hybrid.periodPs)).toEqual(trace(design, vectors));
  expect(run(hybrid.periodPs / 2)).not.toEqual(trace(design, vectors));
});

test('awkward designs are proved, meet their checks, and never cost more than the baseline', async () => {
  for (const [seed, cost, kvffOnly] of [
    [3, 'area', false],
    [8, 'power', true],
    [11, 'power', false],
  ] as const) {
    const { baseline, hybrid, verified } = (
      await hybridize(randomDesign(seed, 'looped', 60), { cost, kvffOnly, effort: 'fast', cycles: 32 })
    ).report;
    const key = cost === 'area' ? 'areaUm2' : 'powerUw';
    expect(verified).toBe('proved');
    expect(hybrid[key]).toBeLessThanOrEqual(baseline[key]);
    expect(Math.min(hybrid.setupSlackPs ?? 0, hybrid.holdSlackPs ?? 0)).toBeGreaterThanOrEqual(0);
    if (kvffOnly) expect(hybrid.cells.pnands).toBe(0);
  }
});

test('a design without registers, a broken library and a period out of reach are refused', () => {
  const folder = scratch({
    'wire.blif': '.model w\n.inputs a\n.outputs y\n.names a y\n1 1\n',
    'bit.blif': '.model b\n.inputs a\n.outputs y\n.latch a y 0\n',
    'bad.lib': 'library (x) {\n  cell (a) {\n',
  });
  expect(limen(['hybridize', 'wire.blif'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('has no registers'),
  });
  expect(limen(['hybridize', 'bit.blif', '--liberty', 'bad.lib'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/bad\.lib:\d/),
  });
  expect(limen(['hybridize', 'bit.blif', '--period', '10'], folder)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--period \d+ would do/),
  });
});

test('registers with no logic but inverters are built', async () => {
  const design = blif('.model m\n.inputs a b\n.outputs y z\n.latch a y 0\n.latch n z 1\n.names b n\n0 1\n');
  expect((await hybridize(design, { effort: 'fast', cycles: 32 })).report.verified).toBe('proved');
});
