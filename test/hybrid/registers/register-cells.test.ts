import { expect, test } from 'vitest';
import type { RegisterCell } from '../../../src/hybrid/standard-cells/netlist.js';
import { RegisterCells } from '../../../src/hybrid/registers/register-cells.js';
import { signalAssignments } from '../../../src/hybrid/registers/signal-assignment.js';
import { sum } from '../../../src/base/arrays.js';
import { constantLookup, lookUp } from '../../../src/logic/cell-library.js';
import { CELLS, FLIP_FLOP, NAND } from '../../support/small-cells.js';

const pnand = (size: number, cases: number[]) => CELLS.pnand({ size, left: [], right: [], cases });
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));

function figures({ inputs: [data], clock, areaUm2 }: RegisterCell, edge: number) {
  return [
    lookUp(data.setupPs[edge], 40, 40),
    lookUp(data.holdPs[edge], 40, 40),
    lookUp(clock.arcs[0].delayPs[edge], 40, 12),
    areaUm2,
  ];
}

test("scaling the paper's own flip-flop gives back Table 3.8", () => {
  for (const edge of [0, 1]) {
    expect(figures(CELLS.kvff, edge)).toEqual(near([-10, 67, 145, 10.4]));
    expect(figures(pnand(3, [2]), edge)).toEqual(near([-28, 45, 135, 19.76]));
    expect(figures(pnand(5, [3]), edge)).toEqual(near([-17, 44, 148, 21.84]));
    expect(figures(pnand(7, [3, 4]), edge)).toEqual(near([-8, 44, 155, 24.96]));
    expect(figures(pnand(9, [2, 5]), edge)).toEqual(near([0.9, 47, 187, 27.04]));
  }
});

test('the slowest case names the cell and adds its share of Table 3.4; slopes are kept', () => {
  const cell = pnand(5, [1, 2, 3]);
  expect([cell.name, cell.inputs.map(({ name }) => name).join('')]).toEqual(['PNAND5_10', 'L0L1L2L3L4R0R1R2R3R4']);
  expect([figures(cell, 0)[2], CELLS.scanDelayPs(cell)]).toEqual(near([148 + 0.15 * 203, 0.08 * 203]));
  expect([lookUp(cell.inputs[0].setupPs[0], 40, 60), lookUp(CELLS.kvff.clock.arcs[0].delayPs[0], 40, 22)]).toEqual(
    near([-7, 165]),
  );
});

test('a plain setup time below 0 counts as 0', () => {
  const early = new RegisterCells(
    { ...FLIP_FLOP, inputs: [{ ...FLIP_FLOP.inputs[0], setupPs: [constantLookup(-5), constantLookup(-9)] }] },
    NAND,
  );
  expect(figures(early.kvff, 0)[0]).toBeCloseTo(0);
});

test('energy, leakage and capacitance', () => {
  const { clock, inputs, leakageNw } = pnand(7, [4]);
  expect([
    CELLS.kvff.clock.outputEnergyFj.values[0],
    clock.ownEnergyFj.values[0],
    sum(inputs.map((pin) => pin.ownEnergyFj.values[0])),
  ]).toEqual(near([16, (3 * 15.1) / 10.6, (6 * 15.1) / 10.6]));
  expect([leakageNw, inputs[0].capacitanceFf, CELLS.kvff.inputs[0].capacitanceFf]).toEqual(near([12.48, 2, 3]));
});

test('a completion output adds a NAND2, and the same cell is the same object', () => {
  const giver = CELLS.withClockOutput(CELLS.plain);
  expect([giver.name, giver.givesClock]).toEqual(['KVFF_CPO', true]);
  expect([giver.areaUm2, giver.leakageNw, giver.clock.ownEnergyFj.values[0]]).toEqual(near([11.9, 6.2, 5.2]));
  expect(CELLS.withClockOutput(CELLS.kvff)).toBe(giver);
  expect(CELLS.withClockOutput(giver)).toBe(giver);
  expect(CELLS.all()).toContain(CELLS.pnand(signalAssignments([2, 1, 1], 2)[0]));
  expect(new Set(CELLS.all().map(({ name }) => name)).size).toBe(31);
  expect(() => CELLS.pnand(signalAssignments([1], 1)[0])).toThrow('KVFF');
});
