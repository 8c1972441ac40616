import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { responses, runTrials } from '../../../src/analysis/spice/cell-bench.js';
import { characterizeGate } from '../../../src/analysis/spice/characterize-gate.js';
import { flipFlopCircuits, gateCircuits } from '../../../src/analysis/spice/standard-cells.js';
import { loadSpice } from '../../../src/engines/spice.js';
import { parseLiberty } from '../../../src/formats/liberty/reader.js';
import { gateGroup } from '../../../src/formats/liberty/writer.js';
import { lookUp } from '../../../src/logic/cell-library.js';

const { library } = parseLiberty(readFileSync('devices/cells-65nm.lib', 'utf8'), 'cells-65nm.lib');
const gates = gateCircuits();

test('the shipped library has the cells that are drawn', () => {
  const summary = ({ name, areaUm2 }: { name: string; areaUm2: number }) => [name, areaUm2];
  expect([...library.gates, ...library.flipFlops].map(summary)).toEqual([...gates, ...flipFlopCircuits()].map(summary));
  const tables = Object.fromEntries(library.gates.map(({ name, table }) => [name, table.toString()]));
  expect(tables).toMatchObject({
    NAND2_X1: '0x7',
    OR2_X1: '0xe',
    XOR2_X1: '0x6',
    XNOR2_X2: '0x9',
    MUX2_X1: '0xca',
    MAJI3_X1: '0x17',
    AOI21_X1: '0x07',
    OAI22_X1: '0x111f',
  });
});

test('a gate simulates to its shipped figures', async () => {
  const index = gates.findIndex(({ name }) => name === 'INV_X1');
  expect(gateGroup(await characterizeGate(await loadSpice(), gates[index]))).toBe(gateGroup(library.gates[index]));
});

test('the flip-flop keeps its delay at the shipped setup time, and misses data that comes later', async () => {
  const [circuit] = flipFlopCircuits();
  const [{ inputs, clock }] = library.flipFlops;
  const setupPs = lookUp(inputs[0].setupPs[1], 35, 35);
  const trials = [setupPs + 3, setupPs - 15].map((leadPs) => ({
    loadFf: 2,
    state: { slave_n: 0 },
    inputs: [
      { start: 1, slewPs: 35, changesPs: [200 - leadPs] },
      { start: 0, slewPs: 35, changesPs: [200] },
    ],
  }));
  const [early, late] = await runTrials(await loadSpice(), circuit, trials, 500);
  const growth = responses(circuit, early, [200])[0].delayPs / lookUp(clock.arcs[0].delayPs[1], 35, 2);
  expect(growth).toBeGreaterThan(1);
  expect(growth).toBeLessThan(1.1);
  expect(() => responses(circuit, late, [200])).toThrow('does not switch');
});
