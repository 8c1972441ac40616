import { expect } from 'vitest';
import { compareToggles } from '../../../bench/glitch-comparison.js';
import { delaysOf } from '../../../src/analysis/cost/delays.js';
import { loadTarget } from '../../../src/cells/target.js';
import type { Overrides } from '../../../src/device/overrides.js';
import { run } from '../../../src/flow/run/run.js';
import type { Design } from '../../../src/logic/design.js';
import { multiplier } from '../../support/designs.js';
import { scratch, testWith } from '../../support/tools.js';

const VECTORS = 200;
/** Over single nodes, so that no two errors can cancel. */
const TOLERANCE = 0.05;
const withIcarus = testWith('iverilog', 'vvp');

async function arrayOf(design: Design, overrides: Overrides = {}) {
  return (await run(design, loadTarget('lut4', overrides), { optimize: false, effort: 'fast' })).routed!.array;
}

/** One operand is held in registers, which take bits of the product mixed with the other operand. */
function loopedMultiplier(bits: number): Design {
  const { name, aig, inputs, outputs } = multiplier(bits);
  const registers = inputs.slice(bits).map((register, bit) => ({
    name: register,
    next: aig.xor(outputs[bit + 2].literal, aig.inputs()[bit]),
    initial: 1 as const,
  }));
  return { name, aig, inputs: inputs.slice(0, bits), outputs, registers };
}

const CASES: [string, Design, Overrides][] = [
  ['a multiplier', multiplier(5), {}],
  ['a pipeline', multiplier(5), { 'pipelining.stages': 2 }],
  ['a design with loops', loopedMultiplier(4), {}],
  ['cells that are quicker than the wires', multiplier(4), { 'device.cell.delayPs': 5 }],
];
for (const [name, design, overrides] of CASES) {
  withIcarus(`${name}: each node has the changes that Icarus counts`, async () => {
    const { settled, glitches } = compareToggles(await arrayOf(design, overrides), VECTORS, scratch());
    expect(settled.error).toBeLessThan(1e-9);
    expect(glitches.icarus).toBeGreaterThan(VECTORS);
    expect(glitches.error).toBeLessThan(TOLERANCE);
  });
}

withIcarus('the comparison catches cells that swallow too little', async () => {
  const array = await arrayOf(multiplier(5));
  const delays = delaysOf(array);
  const cells = delays.cells.map((figures) => ({ ...figures, delayPs: figures.delayPs / 2 }));
  expect(compareToggles(array, VECTORS, scratch(), { ...delays, cells }).glitches.error).toBeGreaterThan(TOLERANCE);
});
