import { expect, test } from 'vitest';
import { loadTarget } from '../../../src/cells/target.js';
import { range } from '../../../src/base/arrays.js';
import { parseBench } from '../../../src/formats/netlists/bench.js';
import { type Logic, logicDepth, wordOf } from '../../../src/logic/aig.js';
import { logicOf } from '../../../src/logic/design.js';
import { variableWord, wordCount } from '../../../src/logic/truth-table.js';
import { withLevelledAnds } from '../../../src/synthesis/mapping/level-ands.js';
import { depthOf } from '../../../src/logic/netlist.js';
import { netlistToDesign } from '../../../src/logic/convert.js';
import { mapDesign } from '../../../src/synthesis/mapping/mapper.js';
import { optimizeLogic } from '../../../src/synthesis/mapping/optimize.js';
import { blif, multiplier, randomDesign, truthRows } from '../../support/designs.js';

/** Every root's whole truth table. */
function rootWords({ aig, roots }: Logic): number[][] {
  return range(wordCount(aig.inputCount)).map((word) => {
    const values = new Int32Array(aig.nodeCount);
    for (const input of range(aig.inputCount)) values[input + 1] = variableWord(input, word);
    aig.simulate(values);
    return roots.map((root) => wordOf(values, root));
  });
}

test.each([3, 5, 7, 9])('PNAND-%i: every gate fits, and the function is kept', async (inputs) => {
  const { cell } = loadTarget('fptla', { 'cell.inputs': inputs });
  for (const seed of range(4)) {
    const design = randomDesign(seed, 'combinational', 60);
    const netlist = await mapDesign(design, cell, {
      effort: seed === 0 ? 'normal' : 'fast',
      countBuffers: seed % 2 === 0,
      goal: 'area',
    });
    expect(netlist.gates.every(({ table }) => cell.match(table))).toBe(true);
    expect(truthRows(netlistToDesign(netlist).design)).toEqual(truthRows(design));
  }
});

test('cuts that fit no cell survive to merge into one that does', async () => {
  const design = blif(
    '.model m\n.inputs a b c d\n.outputs y\n.names a b c d p\n11-- 1\n--11 1\n.names a b c d q\n1-1- 1\n-1-1 1\n.names p q y\n11 1\n',
  );
  expect((await mapDesign(design, loadTarget('fptla').cell, { optimize: false })).gates).toHaveLength(1);
});

test('a 16-input AND takes five 4-LUTs in two levels', async () => {
  const names = range(16)
    .map((index) => `i${index}`)
    .join(' ');
  const netlist = await mapDesign(
    blif(`.model m\n.inputs ${names}\n.outputs y\n.names ${names} y\n${'1'.repeat(16)} 1\n`),
    loadTarget('lut4').cell,
  );
  expect([netlist.gates.length, depthOf(netlist)]).toEqual([5, 2]);
});

test('without optimisation a LUT netlist is kept, redundant or not', async () => {
  const design = blif(
    '.model m\n.inputs a b c\n.outputs y\n.names a b p\n11 1\n.names a b q\n11 1\n.names p q c y\n111 1\n',
  );
  expect((await mapDesign(design, loadTarget('lut4').cell, { optimize: false })).gates.map(({ name }) => name)).toEqual(
    ['p', 'q', 'y'],
  );
});

test('levelling the ANDs keeps the function, and never adds a level', () => {
  for (const seed of range(30)) {
    const logic = logicOf(randomDesign(seed, 'combinational', 60));
    const levelled = withLevelledAnds(logic);
    expect(rootWords(levelled)).toEqual(rootWords(logic));
    expect(logicDepth(levelled)).toBeLessThanOrEqual(logicDepth(logic));
  }
});

test('at fast effort a chain of 16 ANDs takes two levels of 4-LUTs', async () => {
  const inputs = range(16).map((index) => `INPUT(i${index})`);
  const links = range(15).map((index) => `y${index + 1} = AND(${index ? `y${index}` : 'i0'}, i${index + 1})`);
  const { design } = parseBench([...inputs, 'OUTPUT(y15)', ...links].join('\n'), 'chain.bench');
  const netlist = await mapDesign(design, loadTarget('lut4').cell, { effort: 'fast' });
  expect([netlist.gates.length, depthOf(netlist)]).toEqual([5, 2]);
});

test('remembered structures belong to their own logic and effort', async () => {
  const logic = logicOf(multiplier(4));
  const swapped = { ...logic, roots: logic.roots.toReversed() };
  const first = await optimizeLogic(logic, 'normal');
  expect((await optimizeLogic(logic, 'fast')).length).toBeLessThan(first.length);
  for (const structure of await optimizeLogic(swapped, 'normal')) {
    expect(rootWords(structure)).toEqual(rootWords(swapped));
  }
  expect(await optimizeLogic(logic, 'normal')).toEqual(first);
});
