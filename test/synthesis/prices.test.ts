import { expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { levelsOf, type Netlist } from '../../src/logic/netlist.js';
import { TruthTable } from '../../src/logic/truth-table.js';
import { levelledCost, withFewestBuffers } from '../../src/synthesis/levelled-netlist.js';
import { insertBuffers, schedulePipeline } from '../../src/synthesis/pipelining/balance.js';
import { libraryPrices } from '../../src/synthesis/prices.js';

const table = TruthTable.fromRows(2, (row) => row === 3);
// A chain of three ANDs. Input c waits one level, d two, and the first gate two for its output.
const netlist: Netlist = {
  name: 'chain',
  inputs: ['a', 'b', 'c', 'd'],
  registers: [],
  gates: [
    [0, 1],
    [4, 2],
    [5, 3],
  ].map((fanins) => ({ fanins, table })),
  outputs: [
    { name: 'y', signal: 6 },
    { name: 'z', signal: 4 },
  ],
};
const levelled = { netlist, levels: levelsOf(netlist, 1), depth: 3 };
const library = { ...loadTarget('lut4').cell, cost: () => 1 };

test.each([
  { countBuffers: false, heldInputs: 0, buffers: 0 },
  { countBuffers: true, heldInputs: 0, buffers: 5 },
  { countBuffers: true, heldInputs: 3, buffers: 4 },
  { countBuffers: true, heldInputs: 4, buffers: 2 },
])('counted: $countBuffers, held inputs: $heldInputs, so $buffers buffers', ({ countBuffers, heldInputs, buffers }) => {
  expect(levelledCost(levelled, library, libraryPrices(library, countBuffers, heldInputs))).toBe(3 + buffers);
});

test('the mapper pays for as many cells as the balancer builds', () => {
  const { cells } = insertBuffers(netlist, schedulePipeline(netlist));
  expect(levelledCost(withFewestBuffers(levelled), library, libraryPrices(library, true, 0))).toBe(cells.length);
});
