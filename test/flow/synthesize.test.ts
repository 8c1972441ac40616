import { expect, test } from 'vitest';
import { fitLine } from '../../bench/current-mode-fit.js';
import { loadTarget } from '../../src/cells/target.js';
import { loadGlpk } from '../../src/engines/integer-program.js';
import { loadSat } from '../../src/engines/sat.js';
import { readDesign } from '../../src/flow/read.js';
import { synthesize, type SynthesisOptions } from '../../src/flow/synthesize.js';
import { writeBlif } from '../../src/formats/netlists/blif-writer.js';
import { factoredNetlist } from '../../src/formats/netlists/factored.js';
import { parseThreshold, writeThreshold } from '../../src/formats/netlists/th.js';
import { writeVerilog } from '../../src/formats/verilog/writer.js';
import { range } from '../../src/base/arrays.js';
import { Random } from '../../src/base/random.js';
import { networkFigures, weightsToTable } from '../../src/logic/threshold-network.js';
import { networkToDesign } from '../../src/logic/convert.js';
import { verifyEquivalence } from '../../src/verify/equivalence.js';
import { miterDimacs, miterOpb } from '../../src/verify/export.js';
import { blif, multiplier, randomDesign, trace, truthRows } from '../support/designs.js';
import { scratchFile } from '../support/tools.js';

const th = (text: string) => parseThreshold(text, 'test.th').design;
const oneGate = (weights: number[], threshold: number) => {
  const inputs = weights.map((_, index) => `i${index}`).join(' ');
  return th(
    `title\n.model m\n.input ${inputs}\n.output y\n.threshold g y\n1 1\n.threshold ${inputs} g\n${weights.join(' ')} ${threshold}\n`,
  );
};

test.each<SynthesisOptions>([
  { fanin: 2 },
  { cost: 'weights' },
  { cost: 'wires', goal: 'depth' },
  { fanin: 15 },
  { order: 2, cost: 'weights' },
  { order: 2 },
  { majority: true, fanin: 3 },
])('%j keeps the function and the limit, through .th', async (options) => {
  for (const seed of range(6)) {
    const design = randomDesign(seed, 'combinational', 50);
    const { network, report } = await synthesize(design, { ...options, effort: 'fast', optimize: seed === 0 });
    const read = th(writeThreshold(network));
    expect(truthRows(read)).toEqual(truthRows(design));
    expect(Math.max(0, ...network.gates.map(({ fanins }) => fanins.length))).toBeLessThanOrEqual(options.fanin ?? 6);
    expect(report).toMatchObject({ ...networkFigures(network), verified: 'proved' });
    if (options.majority)
      expect(network.gates.every(({ weights }) => weights.every((weight) => Math.abs(weight) === 1))).toBe(true);
  }
});

test('each cost wins on its own measure', async () => {
  const [gates, weights, depth] = (
    await Promise.all(
      ([{ cost: 'gates' }, { cost: 'weights' }, { goal: 'depth' }] as const).map((options) =>
        synthesize(multiplier(4), { ...options, effort: 'fast' }),
      ),
    )
  ).map(({ report }) => report);
  expect([gates.gates < weights.gates, weights.weights < gates.weights, depth.depth < gates.depth]).toEqual([
    true,
    true,
    true,
  ]);
});

test('registers and odd names survive BLIF and Verilog, and are cut in .th', async () => {
  const design = { ...randomDesign(5, 'looped'), name: 'a;b' };
  design.inputs = design.inputs.with(0, 'module);$x');
  const { network } = await synthesize(design, { optimize: false });
  for (const [name, text] of [
    ['n.blif', writeBlif(factoredNetlist(network))],
    ['n.v', writeVerilog(factoredNetlist(network))],
  ]) {
    expect((await verifyEquivalence(design, (await readDesign(scratchFile(name, text))).design)).result).toBe(
      'equivalent',
    );
  }
  const cut = th(writeThreshold(network));
  expect((await verifyEquivalence(networkToDesign(network), cut)).warnings).toEqual([
    expect.stringMatching(/only the logic between/),
  ]);
});

test('shared cofactors and adders both give the weighted sum', () => {
  const random = new Random(1);
  for (const count of range(40).map((index) => 1 + (index % 9))) {
    const gate = { weights: range(count).map(() => random.below(41) - 20), threshold: random.below(41) - 20 };
    const expected = range(2 ** count)
      .map((row) => weightsToTable(gate).get(row))
      .join('');
    for (const most of [0, 1000])
      expect(truthRows(networkToDesign(oneGate(gate.weights, gate.threshold).network!, most))).toEqual([expected]);
  }
});

test('a 40-input gate is written small, proved against a rescaled twin, and told from one with a changed weight', async () => {
  const random = new Random(2);
  const weights = range(40).map(() => random.below(511) - 255);
  const gate = oneGate(weights, 17);
  const text = writeBlif(factoredNetlist(gate.network!));
  expect(text.length).toBeLessThan(100_000);
  for (const twin of [
    blif(text),
    oneGate(
      weights.map((weight) => 3 * weight),
      50,
    ),
  ])
    expect((await verifyEquivalence(gate, twin)).result).toBe('equivalent');
  const changed = oneGate(weights.with(7, weights[7] + 1), 17);
  const vector = Object.values((await verifyEquivalence(gate, changed)).counterexample!.inputs[0]).join('');
  expect(trace(gate, [vector])).not.toEqual(trace(changed, [vector]));
});

test('DIMACS and OPB are satisfiable exactly if the two differ', async () => {
  const sat = await loadSat();
  const solve = await loadGlpk();
  for (const [other, differs] of [
    [oneGate([4, -2, 2], 3), false],
    [blif('.model m\n.inputs i2 i1 i0\n.outputs y\n.names i0 i1 i2 y\n10- 1\n1-1 1\n'), false],
    [oneGate([2, -1, 1], 1), true],
  ] as const) {
    const solver = sat();
    for (const clause of miterDimacs(oneGate([2, -1, 1], 2), other)
      .trim()
      .split('\n')
      .slice(1))
      solver.addClause(clause.split(' ').slice(0, -1).map(Number));
    expect(solver.solve({ assumptions: [], conflicts: 1000 })).toBe(differs ? 'satisfiable' : 'unsatisfiable');
    const [header, ...lines] = miterOpb(oneGate([2, -1, 1], 2), other)
      .trim()
      .split('\n');
    const constraints = lines.map((line) => ({
      terms: [...line.matchAll(/(\S+) x(\d+)/g)].map(([, weight, variable]): [number, number] => [
        Number(variable) - 1,
        Number(weight),
      ]),
      lower: Number(/>= (\S+)/.exec(line)![1]),
    }));
    expect(
      solve({ variables: range(Number(header.split(' ')[2])).map(() => ({ cost: 0, upper: 1 })), constraints }, 10)
        .status,
    ).toBe(differs ? 'optimal' : 'infeasible');
  }
});

test.each([
  ['.threshold a ghost y\n1 1 1\n', /test.th:4: net "ghost" is used/],
  ['.threshold a y\n1\n', /:5: expected 1 whole weights/],
  ['.threshold y y\n1 1\n', /:4: combinational loop/],
  ['.threshold y a\n1 1\n', /:4: net "a" has two drivers/],
])('.th refuses %j', (body, message) => expect(() => th(`title\n.input a\n.output y\n${body}`)).toThrow(message));

test("the 45 nm current-mode device holds the fit to Mozaffari's table", () => {
  const { cell } = loadTarget('tlg', { device: 'current-mode-45nm' }).device as unknown as {
    cell: Record<string, Record<string, { value: number }>>;
  };
  ['areaUm2', 'powerUw', 'delayPs'].forEach((figure, index) => {
    for (const [part, value] of Object.entries(fitLine(2 + index)))
      expect(cell[figure][part].value / value).toBeCloseTo(1, 2);
  });
  expect(() => loadTarget('tlg', { 'cell.deviation': 0.2 })).toThrow(/cannot make a buffer and a two-input AND/);
});
