import { expect, test } from 'vitest';
import { loadTarget } from '../../../src/cells/target.js';
import { loadGlpk } from '../../../src/engines/integer-program.js';
import { loadSat } from '../../../src/engines/sat.js';
import { synthesize } from '../../../src/flow/synthesize.js';
import { parseThreshold } from '../../../src/formats/netlists/th.js';
import { Aig } from '../../../src/logic/aig.js';
import { range } from '../../../src/base/arrays.js';
import { cutRegisters } from '../../../src/logic/design.js';
import { depthOf, levelsOf } from '../../../src/logic/netlist.js';
import { netlistToDesign, designToNetwork, networkToDesign } from '../../../src/logic/convert.js';
import { Random } from '../../../src/base/random.js';
import { schedulePipeline } from '../../../src/synthesis/pipelining/balance.js';
import { mapDesign } from '../../../src/synthesis/mapping/mapper.js';
import { networkPrice } from '../../../src/synthesis/passes/rules.js';
import { runScript } from '../../../src/synthesis/passes/script.js';
import { levelledCost } from '../../../src/synthesis/levelled-netlist.js';
import { LevelledEditor } from '../../../src/synthesis/resubstitution/levelled-editor.js';
import { Region } from '../../../src/synthesis/resubstitution/region.js';
import { thresholdLibrary } from '../../../src/synthesis/threshold-library.js';
import { IntegerIdentifier } from '../../../src/threshold/integer.js';
import { TruthTable } from '../../../src/logic/truth-table.js';
import { multiplier, randomDesign, truthRows } from '../../support/designs.js';

const th = (inputs: string, outputs: string, ...gates: string[]) =>
  parseThreshold(
    `.model m\n.input ${inputs}\n.output ${outputs}\n${gates.map((gate) => `.threshold ${gate.replace(': ', '\n')}\n`).join('')}`,
    'test.th',
  ).design;
const shapes = ({ network }: Awaited<ReturnType<typeof synthesize>>) =>
  network.gates.map(({ weights, threshold }) => `${weights.toSorted().join()};${threshold}`);

test('the two-block full adder is found unaided', async () => {
  const aig = new Aig(3);
  const [a, b, c] = aig.inputs();
  const design = {
    name: 'adder',
    aig,
    inputs: ['a', 'b', 'c'],
    registers: [],
    outputs: [
      { name: 'sum', literal: aig.xor(aig.xor(a, b), c) },
      { name: 'carry', literal: aig.mux(aig.xor(a, b), a, c) },
    ],
  };
  expect((await synthesize(design, { optimize: false, passes: [] })).report.gates).toBeGreaterThan(2);
  expect(shapes(await synthesize(design, { optimize: false })).sort()).toEqual(['-2,1,1,1;1', '1,1,1;2']);
  expect((await mapDesign(design, loadTarget('fptla').cell, { goal: 'area', optimize: false })).gates).toHaveLength(2);
});

test('a row that cannot occur makes a gate lighter (Lin et al., 2022), and an input that is implied goes (Lin et al., 2017)', async () => {
  // p and q are never both 1 while r is 0.
  const lighter = th('a b c d', 'p q r y', 'a b p: 1 1 2', 'c d q: 1 1 1', 'a d r: 1 1 1', 'p q r y: 1 1 2 3');
  expect(shapes(await synthesize(lighter, { cost: 'weights', passes: ['dont-cares'] }))).not.toContain('1,1,2;3');
  const implied = th('i j k l', 'y', 'i k j A: 1 1 2 2', 'j k l B: 1 1 1 1', 'A B y: 1 1 2');
  expect(shapes(await synthesize(implied, { passes: ['redundancy'] }))).toEqual(['1,1,2;2']);
});

test.each(['gates', 'weights', 'wires'] as const)(
  'each pass keeps the function, the limits and the %s of random networks',
  async (cost) => {
    const library = thresholdLibrary(new IntegerIdentifier(await loadGlpk()), {
      fanin: 4,
      cost,
      order: 1,
      majority: false,
    });
    let saved = 0;
    for (const seed of range(12)) {
      const design = randomDesign(seed, 'combinational', 60);
      let network = designToNetwork(design);
      const rules = { ...library, fanin: 4, mostLevels: depthOf(network) };
      for (const pass of [
        'collapse',
        'dont-cares',
        'resub',
        'phases',
        'extract',
        'rewire',
        'redundancy',
        'resub',
      ] as const) {
        const result = runScript(network, [pass], rules, await loadSat()).network;
        expect(truthRows(networkToDesign(result))).toEqual(truthRows(design));
        expect(depthOf(result)).toBeLessThanOrEqual(rules.mostLevels);
        expect(result.gates.every(({ fanins }) => fanins.length <= 4)).toBe(true);
        if (pass === 'resub') saved += networkPrice(network, rules) - networkPrice(result, rules);
        network = result;
      }
    }
    expect(saved).toBeGreaterThan(1);
  },
);

test('SAT refutes a gate that simulation cannot tell from the right one', async () => {
  const and = (count: number) => TruthTable.fromRows(count, (row) => row === 2 ** count - 1);
  const alternating = TruthTable.fromRows(8, (row) => row === 0x55);
  const netlist = {
    name: 'rare',
    inputs: range(32).map(String),
    registers: [],
    gates: [
      ...range(4).map((gate) => ({ fanins: range(8).map((input) => 8 * gate + input), table: alternating })),
      { fanins: [32, 33, 34, 35], table: and(4) },
    ],
    outputs: [{ name: 'y', signal: 36 }],
  };
  const editor = new LevelledEditor({ netlist, levels: levelsOf(netlist, 1), depth: 2 }, () => 1, {
    buffer: 0,
    inverter: 1,
    heldInputs: 0,
    phases: 1,
  });
  const region = new Region(editor, [32, 33, 34, 35, 36], new Int32Array(37).fill(-1), await loadSat(), new Random(1));
  region.beginSweep();
  region.observe(36);
  expect([region.confirm([32, 33, 34], and(3)), region.confirm([35, 34, 33, 32], and(4))]).toEqual([
    'refuted',
    'proved',
  ]);
  region.close();
});

test("a trial's saving is the change in gates and buffers", async () => {
  const library = loadTarget('lut4').cell;
  const prices = { buffer: 1, inverter: 1, heldInputs: 0, phases: 1 };
  const netlist = await mapDesign(multiplier(4), library, { optimize: false, refine: false, effort: 'fast' });
  const editor = new LevelledEditor(
    { netlist, levels: levelsOf(netlist, 1), depth: depthOf(netlist) + 1 },
    () => 1,
    prices,
  );
  const random = new Random(1);
  for (let step = 0; step < 25; step++) {
    const live = range(editor.levels.length).filter((signal) => editor.isLive(signal));
    const gate = random.shuffle(live.filter((signal) => signal >= editor.first))[0];
    const fanins = random
      .shuffle(live.filter((signal) => signal !== gate && editor.levels[signal] < editor.latest(gate)))
      .slice(0, 4);
    const before = levelledCost(editor.result(), library, prices);
    const { saving, level } = editor.trial(gate, fanins);
    editor.rewire(gate, { fanins, table: TruthTable.fromRows(4, (row) => row === 15), cost: 1, level });
    expect(before - levelledCost(editor.result(), library, prices)).toBe(saving);
  }
});

test.each(['fptla', 'ple3', 'tlg'])('resubstitution on %s keeps the function and takes no more cells', async (arch) => {
  const { cell } = loadTarget(arch);
  const design = cutRegisters(multiplier(4));
  const plain = await mapDesign(design, cell, {
    goal: 'area',
    countBuffers: true,
    optimize: false,
    effort: 'fast',
    refine: false,
  });
  const refined = await mapDesign(design, cell, { goal: 'area', countBuffers: true, optimize: false, effort: 'fast' });
  expect(truthRows(netlistToDesign(refined).design)).toEqual(truthRows(design));
  expect(refined.gates.every(({ table }) => cell.match(table))).toBe(true);
  if (arch !== 'tlg')
    expect(schedulePipeline(refined).cellCount).toBeLessThanOrEqual(schedulePipeline(plain).cellCount);
});

test('synth takes a depth, wide gates, priced inverters and an error rate, and names a pass that it lacks', async () => {
  const options = { optimize: false, effort: 'fast' } as const;
  const design = multiplier(4);
  const shallow = await synthesize(design, { ...options, goal: 'depth' });
  const exact = await synthesize(design, { ...options, cost: 'weights' });
  expect((await synthesize(design, { ...options, depth: shallow.report.depth + 1 })).report.depth).toBeLessThanOrEqual(
    shallow.report.depth + 1,
  );
  await expect(synthesize(design, { ...options, depth: 1 })).rejects.toThrow(/fewest levels/);
  const wide = new Aig(40);
  expect(
    (
      await synthesize(
        {
          name: 'wide',
          aig: wide,
          inputs: range(40).map(String),
          registers: [],
          outputs: [{ name: 'y', literal: wide.andAll(wide.inputs()) }],
        },
        { ...options, fanin: 64 },
      )
    ).report.gates,
  ).toBe(1);
  const free = await synthesize(design, { ...options, cost: 'weights', inverterCost: 0 });
  const dear = await synthesize(design, { ...options, cost: 'weights', inverterCost: 20 });
  expect([
    free.report.positiveWeights < dear.report.positiveWeights,
    dear.report.inverters < free.report.inverters,
  ]).toEqual([true, true]);
  const { report, network } = await synthesize(design, { ...options, cost: 'weights', errorRate: 0.1 });
  const right = truthRows(design);
  const rough = truthRows(networkToDesign(network));
  expect(report).toMatchObject({
    verified: 'approximate',
    approximation: {
      exact: true,
      measuredRate:
        range(256).filter((row) => right.some((rows, output) => rows[row] !== rough[output][row])).length / 256,
    },
  });
  expect(report.weights).toBeLessThan(exact.report.weights);
  await expect(synthesize(design, { passes: ['colapse' as 'collapse'] })).rejects.toThrow(/did you mean "collapse"/);
});
