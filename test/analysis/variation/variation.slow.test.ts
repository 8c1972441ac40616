import { expect, test } from 'vitest';
import { sparesNeeded } from '../../../src/analysis/variation/spares.js';
import { loadTarget } from '../../../src/cells/target.js';
import { NOMINAL_CONDITIONS } from '../../../src/cells/variation.js';
import { parseChip, sampleChip, variationOf, writeChip } from '../../../src/fabric/chip.js';
import { decode } from '../../../src/fabric/decode.js';
import { readChip } from '../../../src/flow/read.js';
import { run } from '../../../src/flow/run/run.js';
import { vary } from '../../../src/flow/vary.js';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { fillNormal, normalTail } from '../../../src/base/statistics.js';
import { verifyEquivalence } from '../../../src/verify/equivalence.js';
import { blif, multiplier } from '../../support/designs.js';

const quick = { optimize: false, effort: 'fast' } as const;
const build = async (name: string, design = multiplier(3), overrides = {}) =>
  (await run(design, loadTarget(name, overrides), quick)).routed!.array;
const COLD = { ...NOMINAL_CONDITIONS, supplyV: 0.9, temperatureC: -40 };

test("spares by Kulkarni's Equation 5.1", () => {
  expect(
    [184, 521, 763, 1407, 939, 952].map((cells) =>
      [0.999, 0.999999].map((target) => sparesNeeded(cells, 0.9432, target)),
    ),
  ).toEqual([
    [23, 31],
    [51, 63],
    [69, 83],
    [116, 134],
    [82, 97],
    [83, 98],
  ]);
  expect(sparesNeeded(100, 1, 0.999)).toBe(0);
});

test('normal tails, as tabulated', () => {
  [
    [-1, 0.8413447],
    [2, 0.02275013],
    [3, 0.001349898],
    [6, 9.865876e-10],
  ].forEach(([bound, tail]) => expect(normalTail(bound) / tail).toBeCloseTo(1, 5));
});

test('the PNAND-7 resolves 4 against 3 in 94.32% of cold trials, as it was fitted to', () => {
  const model = variationOf(loadTarget('fptla'), COLD);
  const random = new Random(1);
  const parameters = new Float64Array(model.parameterCount);
  const control = new Uint8Array(7);
  const passed = range(200_000).filter(
    () => (fillNormal(random, parameters), model.output(control, 0b0001111, parameters)),
  );
  expect(passed.length / 200_000).toBeCloseTo(0.9432, 2.7);
});

test('with only an offset, both kinds of sampling agree with the closed form, down to 1e-9', async () => {
  const still = Object.fromEntries(
    ['localThresholdSigmaV', 'localGainSigma', 'dieSigma', 'offsetExponent'].map((key) => [`cell.variation.${key}`, 0]),
  );
  // Two inverters in a row. Each has a margin of one transistor either way, against an offset of 7 x 0.1.
  const array = await build('fptla', blif('.model m\n.inputs a\n.outputs y\n.names a n\n0 1\n.names n y\n0 1\n'), {
    ...still,
    'cell.variation.offsetSigmaAtOneVolt': 0.1,
  });
  const { report } = await vary(array, { trials: 40_000 });
  const rate = 2 * normalTail(1 / 0.7);
  for (const [[low, high], expected] of [
    [report.intervals.cellFailureRate, rate],
    [report.intervals.circuitYield, (1 - rate) ** 2],
  ] as const)
    expect([low < expected, expected < high]).toEqual([true, true]);
  // A failed cell is stuck, so it spoils half of the results.
  expect(report.outputErrorRate).toBeCloseTo((1 - (1 - rate) ** 2) / 2, 1);
  expect(
    (await vary(array, { importance: true, mismatch: 1 / 0.7 / 6 })).report.cellFailureRate / (2 * 9.865876e-10),
  ).toBeCloseTo(1, 4);
});

test.each([
  ['fptla', 2.5],
  ['ple3', 1.8],
  ['ple4-dynamic', 1.8],
  ['ktg', 2.5],
])('%s: importance sampling agrees with plain sampling, and no variation means no failure', async (name, mismatch) => {
  const array = await build(name);
  const plain = (await vary(array, { mismatch, trials: 2000 })).report;
  const rare = (await vary(array, { mismatch, trials: 200, importance: true })).report;
  expect(plain.cellFailureRate).toBeGreaterThan(0.001);
  expect(Math.max(...[plain, rare].map(({ intervals }) => intervals.cellFailureRate[0]))).toBeLessThan(
    Math.min(...[plain, rare].map(({ intervals }) => intervals.cellFailureRate[1])),
  );
  expect(plain.periodPs.deviation).toBeGreaterThan(0);
  expect((await vary(array, { mismatch: 0, trials: 20 })).report).toMatchObject({
    cellYield: 1,
    circuitYield: 1,
    outputErrorRate: 0,
    weakestCells: [],
  });
});

test('age slows current-mode gates, and moves their margins', async () => {
  const array = await build('rtlg');
  const [fresh, old] = await Promise.all(
    [0, 10].map((ageYears) => vary(array, { ageYears, importance: true, trials: 100 })),
  );
  expect(old.report.periodPs.mean).toBeGreaterThan(fresh.report.periodPs.mean);
  expect(old.report.cellFailureRate).not.toBe(fresh.report.cellFailureRate);
});

test.each(['fptla', 'ple3', 'ple3-dynamic'])(
  '%s: a design placed on a chip works there, and one placed blindly does not',
  async (name) => {
    const target = loadTarget(name);
    const design = multiplier(4);
    const blind = await run(design, target, quick);
    const size = { width: blind.report.array!.width + 2, height: blind.report.array!.height + 2 };
    const chip = parseChip(writeChip(sampleChip(target, size, NOMINAL_CONDITIONS, 1, 0.35)), 'chip.txt');
    const { report, routed } = await run(design, target, { ...quick, chip });
    expect(report.verified).toBe('proved');
    if (name !== 'ple3-dynamic') expect(report.defects!.used).toBeGreaterThan(0);
    expect((await verifyEquivalence(design, decode(routed!.bitstream).netlist)).result).toBe('equivalent');
    expect(
      (
        await verifyEquivalence(
          design,
          decode((await run(design, target, { ...quick, size })).routed!.bitstream, chip).netlist,
        )
      ).result,
    ).toBe('different');
  },
);

test('altered cells make room where avoiding them does not', async () => {
  const target = loadTarget('fptla');
  const design = multiplier(4);
  const { total } = (await run(design, target, { ...quick, stopAfter: 'map' })).report.cells;
  const chip = sampleChip(target, { width: 10, height: Math.ceil(total / 10) + 1 }, COLD, 2, 0.25);
  await expect(run(design, target, { ...quick, chip, useAltered: false })).rejects.toThrow(
    /does not fit this chip.* more would hold it/,
  );
  expect((await run(design, target, { ...quick, chip })).report.verified).toBe('proved');
});

test('dead cells are avoided, in any family, and a faulty map is refused with its line', async () => {
  const on = (text: string) => run(multiplier(2), loadTarget('lut4'), { ...quick, chip: parseChip(text, 'map.txt') });
  expect(
    (await on('size 3x3\nX2Y2\n1, 1 # cracked\n'))
      .routed!.array.cells.map(({ tile }) => tile)
      .filter((tile) => tile === 0 || tile === 4),
  ).toEqual([]);
  await expect(on('size 3x3\nX4Y1\n')).rejects.toThrow(/map.txt:2: .* no cell X4Y1/);
  expect(() => parseChip('size 3x3\nbroken\n', 'map.txt')).toThrow(/map.txt:2: expected a cell/);
  expect(readChip('test/samples/format-1/chip.txt').defects[0].parameters).toHaveLength(16);
});
