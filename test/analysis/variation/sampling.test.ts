import { expect, test } from 'vitest';
import { CellTrials } from '../../../src/analysis/variation/cell-trials.js';
import { SiteTrials } from '../../../src/analysis/variation/site-trials.js';
import { fillZiggurat } from '../../../src/analysis/variation/ziggurat.js';
import { Random } from '../../../src/base/random.js';
import { fillNormal, normal, normalTail } from '../../../src/base/statistics.js';
import { loadTarget } from '../../../src/cells/target.js';
import { marginAt, NOMINAL_CONDITIONS, type VariationModel } from '../../../src/cells/variation.js';
import { variationOf } from '../../../src/fabric/chip.js';
import { pinPatterns } from '../../../src/fabric/decode.js';
import { wireCell } from '../../../src/flow/spice.js';
import { parseFunction } from '../../../src/formats/function.js';

type Wired = ReturnType<typeof wireCell>;

const MOST_DEVIATIONS = 4;

function expectCount(count: number, trials: number, chance: number): void {
  expect(Math.abs(count - trials * chance)).toBeLessThan(MOST_DEVIATIONS * Math.sqrt(trials * chance * (1 - chance)));
}

function siteOf(model: VariationModel, gates: Wired[]): SiteTrials {
  const cells = gates.map((wired) => new CellTrials(model, wired, wired));
  return new SiteTrials(model, cells);
}

/** How often each set of a site's cells fails, with a bit for each cell. */
function sampledOutcomes(site: SiteTrials, cells: number, trials: number): number[] {
  const random = new Random(1);
  const counts = new Array<number>(2 ** cells).fill(0);
  for (let trial = 0; trial < trials; trial++) {
    let outcome = 0;
    if (site.draw(random.fraction(), normal(random), random)) {
      for (let cell = 0; cell < cells; cell++) outcome |= Number(site.fails(cell)) << cell;
    }
    counts[outcome]++;
  }
  return counts;
}

/** The same from every parameter and every row, without the margins. */
function bruteOutcomes(model: VariationModel, gates: Wired[], trials: number): number[] {
  const random = new Random(2);
  const parameters = new Float64Array(model.parameterCount);
  const patterns = gates.map(({ pins, fanins }) => pinPatterns(pins, fanins));
  const counts = new Array<number>(2 ** gates.length).fill(0);
  for (let trial = 0; trial < trials; trial++) {
    fillNormal(random, parameters);
    let outcome = 0;
    gates.forEach(({ control, table }, cell) => {
      const fails = patterns[cell].some((pins, row) => model.output(control, pins, parameters) !== table.get(row));
      outcome |= Number(fails) << cell;
    });
    counts[outcome]++;
  }
  return counts;
}

test('the ziggurat gives normal values, in its layers and in both tails', () => {
  const values = new Float64Array(4_000_000);
  fillZiggurat(new Random(1), values, 0);
  for (const bound of [0, 0.1, 0.25, 0.5, 1, 2, 3, 3.3, 3.5, 4]) {
    let [above, below] = [0, 0];
    for (let index = 0; index < values.length; index++) {
      if (values[index] > bound) above++;
      else if (values[index] < -bound) below++;
    }
    for (const count of [above, below]) expectCount(count, values.length, normalTail(bound));
  }
});

test.each([
  ['fptla', 2.5, 'some'],
  ['fptla', 6, 'all'],
  ['rtlg', 3.5, 'some'],
  ['ple3', 1.2, 'some'],
  ['ple3', 3, 'all'],
  ['rram', 7, 'some'],
])(
  'two cells on one site of %s fail as by brute force at mismatch %d, with %s trials drawn',
  (arch, mismatch, drawn) => {
    const target = loadTarget(arch);
    const model = variationOf(target, { ...NOMINAL_CONDITIONS, mismatch });
    const gates = ['a b', 'a | b | c'].map((text) => wireCell(parseFunction(text).table, target));
    const site = siteOf(model, gates);
    const trials = 40_000;
    const sampled = sampledOutcomes(site, gates.length, trials);
    const brute = bruteOutcomes(model, gates, trials);
    expect(site.chance === Infinity ? 'all' : 'some').toBe(drawn);
    expect(trials - brute[0]).toBeGreaterThan(400);
    sampled.forEach((count, outcome) => {
      expect(Math.abs(count - brute[outcome])).toBeLessThanOrEqual(MOST_DEVIATIONS * Math.sqrt(count + brute[outcome]));
    });
  },
);

/** A site with one margin, over the die and one parameter of its own. */
function plainSite(nominal: number, die: number, own: number): SiteTrials {
  const wired = wireCell(parseFunction('a').table, loadTarget('fptla'));
  const margin = { nominal, slopes: Float64Array.of(die, own) };
  const [low] = pinPatterns(wired.pins, wired.fanins);
  const model: VariationModel = {
    parameterCount: 2,
    margins: () => [margin],
    output: (_, pins, parameters) => (pins !== low && marginAt(margin, parameters) > 0 ? 1 : 0),
    delayFactor: () => 1,
  };
  return siteOf(model, [wired]);
}

test.each([
  [3.3, 1, 0.2],
  [3.3, -1, 0],
  [2, 0.5, 1],
  [4, 0, 1],
])('a margin of %d, with slopes of %d for the die and %d, breaks as the closed form says', (nominal, die, own) => {
  const trials = 1_000_000;
  const [, failures] = sampledOutcomes(plainSite(nominal, die, own), 1, trials);
  expectCount(failures, trials, normalTail(nominal / Math.hypot(die, own)));
});

test("a plug-in's copy of a model is judged by its own output", () => {
  const target = loadTarget('fptla');
  const model = variationOf(target, { ...NOMINAL_CONDITIONS, mismatch: 6 });
  const perfect = new Float64Array(model.parameterCount);
  const masking: VariationModel = { ...model, output: (control, pins) => model.output(control, pins, perfect) };
  const gates = [wireCell(parseFunction('a b').table, target)];
  expect(sampledOutcomes(siteOf(model, gates), 1, 1000)[1]).toBeGreaterThan(100);
  expect(sampledOutcomes(siteOf(masking, gates), 1, 1000)[1]).toBe(0);
});

test('a point of 0 does not make a failure that is far rarer than such a point', () => {
  expect(plainSite(9, 0, 1).draw(0, 0, new Random(1))).toBe(false);
  expect(plainSite(5, 0, 1).draw(0, 0, new Random(1))).toBe(true);
});
