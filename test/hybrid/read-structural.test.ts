import { expect, test } from 'vitest';
import { readText } from '../../src/formats/files.js';
import { parseLiberty } from '../../src/formats/liberty/reader.js';
import { readStructural } from '../../src/hybrid/read-structural.js';
import { signalAssignments } from '../../src/hybrid/registers/signal-assignment.js';
import { Technology } from '../../src/hybrid/standard-cells/technology.js';
import { writeStructural } from '../../src/hybrid/writers/structural.js';
import { cutRegisters } from '../../src/logic/design.js';
import { truthRows } from '../support/designs.js';

const FILE = 'devices/cells-65nm.lib';
const technology = new Technology(parseLiberty(readText(FILE), FILE).library);
const cells = technology.registers;
const pnand = cells.pnand(signalAssignments([1, 1], 2)[0]);
// With `a` on every left pin and `b` on every right one, the sides tie when the two are equal.
const text = writeStructural(
  {
    name: 'm',
    inputs: ['a"', 'b//'],
    registers: [
      { name: 'p', cell: cells.withClockOutput(pnand), pins: pnand.inputs.map(({ name }) => Number(name[0] === 'R')) },
      { name: 'k', cell: cells.kvff, pins: [2], clockedBy: 0, initial: 1 },
    ],
    gates: [],
    outputs: [{ name: 'y', signal: 3 }],
  },
  technology.inverter,
);

test.each([
  [0, '0010'],
  [1, '1011'],
] as const)('a PNAND with a local clock is read, with ties falling to %d', (tie, rows) => {
  const design = readStructural(text, 'hybrid.v', technology, tie);
  expect(design).toMatchObject({ clockEdge: 'falling', registers: [{ name: 'p' }, { name: 'k', initial: 1 }] });
  expect(truthRows(cutRegisters(design))[1]).toBe(rows.repeat(4));
});

test('a local clock that nothing drives is refused', () => {
  const broken = text.replace('(local_clk0)', '()');
  expect(() => readStructural(broken, 'hybrid.v', technology, 0)).toThrow('the clock does not reach');
});
