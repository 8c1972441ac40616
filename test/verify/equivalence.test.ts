import { expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { buildCells } from '../support/cells.js';
import { range } from '../../src/base/arrays.js';
import type { Design } from '../../src/logic/design.js';
import { IDENTITY } from '../../src/logic/truth-table.js';
import { verifyEquivalence } from '../../src/verify/equivalence.js';
import { blif, multiplier, randomDesign, trace } from '../support/designs.js';

const build = async (design: Design) =>
  (await buildCells(design, loadTarget('fptla'), { effort: 'fast', maxCells: 1e6 })).netlist;

test('a multiplier is proved against its mapping, and a fault on one input in 2^28 is found', async () => {
  const design = multiplier(14);
  const cells = await build(design);
  expect((await verifyEquivalence(design, cells)).result).toBe('equivalent');
  expect((await verifyEquivalence(design, cells, { conflicts: 0 })).result).toBe('undecided');

  const needle = range(28).map((index) => Number(index % 3 === 0));
  design.outputs[20].literal = design.aig.xor(
    design.outputs[20].literal,
    design.aig.andAll(needle.map((bit, index) => design.aig.input(index) ^ 1 ^ bit)),
  );
  const { counterexample } = await verifyEquivalence(design, cells);
  expect([counterexample?.output, Object.values(counterexample!.inputs[0])]).toEqual(['p20', needle]);
});

test('a buffer too many or too few is caught', async () => {
  const design = randomDesign(7, 'combinational');
  const cells = await build(design);
  const late = {
    ...cells,
    cells: [
      ...cells.cells,
      { fanins: [cells.outputs[0].signal], table: IDENTITY, registered: true, initial: 0 as const },
    ],
  };
  late.outputs = cells.outputs.with(0, { ...cells.outputs[0], signal: cells.inputs.length + cells.cells.length });
  for (const faulty of [late, { ...cells, pipeline: { ...cells.pipeline, latency: cells.pipeline.latency + 1 } }])
    expect((await verifyEquivalence(design, faulty)).result).toBe('different');
});

const counter = (bits: number, name: string, output: string) =>
  blif(
    `.model m\n.inputs go\n.outputs y\n.names go c0\n1 1\n${range(bits)
      .map(
        (bit) =>
          `.latch d${bit} ${name}${bit} 0\n.names ${name}${bit} c${bit} d${bit}\n10 1\n01 1\n.names ${name}${bit} c${bit} c${bit + 1}\n11 1\n`,
      )
      .join('')}${output}`,
  );

test('registers with other names and another encoding are model-checked', async () => {
  const oneHot = blif(
    '.model m\n.inputs go\n.outputs y\n.latch da a 1\n.latch db y 0\n.names go a y da\n01- 1\n1-1 1\n.names go a y db\n11- 1\n0-1 1\n',
  );
  expect((await verifyEquivalence(counter(1, 'q', '.names q0 y\n1 1\n'), oneHot)).result).toBe('equivalent');
});

test('a difference too deep for simulation is found, and its vectors show it', async () => {
  const first = counter(7, 'q', '.names q6 q0 y\n11 1\n');
  const second = counter(7, 'q', '.names y\n');
  const { counterexample } = await verifyEquivalence(first, second);
  expect(counterexample?.cycle).toBeGreaterThanOrEqual(65);
  expect(
    trace(
      first,
      counterexample!.inputs.map(({ go }) => String(go)),
    ).at(-1),
  ).toBe('1');
});

test('a wrong initial value that shows only later is caught', async () => {
  const design = counter(8, 'q', '.names c8 y\n1 1\n');
  const cells = await build(design);
  expect((await verifyEquivalence(design, cells)).result).toBe('equivalent');
  design.registers.find(({ name }) => name === 'q7')!.initial = 1;
  expect((await verifyEquivalence(design, cells)).result).toBe('different');
});

test('ports pair by name, and unequal counts are refused', async () => {
  const gate = (inputs: string) => blif(`.model m\n.inputs ${inputs}\n.outputs y\n.names a b y\n10 1\n`);
  expect((await verifyEquivalence(gate('a b'), gate('b a'))).result).toBe('equivalent');
  await expect(verifyEquivalence(gate('a b'), gate('a b c'))).rejects.toThrow(/2 and 3 inputs; only one has "c"/);
});
