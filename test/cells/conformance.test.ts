import { describe, expect, test } from 'vitest';
import type { CellMatch, CellType } from '../../src/cells/family.js';
import { majorityFunctions } from '../../src/threshold/majority.js';
import { loadTarget } from '../../src/cells/target.js';
import { shippedNames } from '../../src/device/shipped.js';
import { range } from '../../src/base/arrays.js';
import { Random } from '../../src/base/random.js';
import { TruthTable, variableWord } from '../../src/logic/truth-table.js';
import { call, scratch, testWith } from '../support/tools.js';

const targets = [
  ...shippedNames('arch').map((name) => loadTarget(name)),
  ...[3, 5, 9].map((inputs) => loadTarget('fptla', { 'cell.inputs': inputs, name: `pnand${inputs}` })),
];

function randomPins({ connections }: CellMatch, random: Random) {
  const pins: number[] = [];
  for (const connection of connections)
    pins.push(random.shuffle(range(31)).find((pin) => (connection.pins >> pin) & 1 && !pins.includes(pin))!);
  return pins;
}

function realised(cell: CellType, match: CellMatch, variables: number, pins: number[]) {
  const { control, ties } = match.configure(pins);
  expect([control.length, ties.length]).toEqual([cell.controlBits, cell.pinCount]);
  return TruthTable.fromWords(variables, (word) =>
    cell.evaluate(
      control,
      ties.map((tie, pin) =>
        pins.includes(pin) ? variableWord(match.connections[pins.indexOf(pin)].variable, word) : -tie,
      ),
    ),
  );
}

/** Every function of up to three variables, and random threshold functions of up to six. */
function functions(random: Random) {
  const small = range(4).flatMap((variables) =>
    range(2 ** (2 ** variables)).map((bits) => TruthTable.fromRows(variables, (row) => (bits >> row) & 1)),
  );
  const wide = range(60).map(() => {
    const weights = range(4 + random.below(3)).map(() => (1 + random.below(2)) * (random.below(2) ? 1 : -1));
    const threshold = random.below(5) - 2;
    return TruthTable.fromRows(
      weights.length,
      (row) => weights.reduce((total, weight, variable) => total + weight * ((row >> variable) & 1), 0) >= threshold,
    );
  });
  return [...small, ...wide].filter((table) => table.support().length === table.variables);
}

describe.each(targets.map((target) => [target.architecture.name, target] as const))('%s', (_, { cell, device }) => {
  test('what matches computes its function on any pins that it allows', () => {
    const random = new Random(1);
    for (const table of functions(random)) {
      const match = cell.match(table);
      expect(cell.cost(table) !== undefined).toBe(match !== undefined);
      if (!match) continue;
      expect(cell.match(table.not())).toBeDefined();
      for (let trial = 0; trial < 8; trial++)
        expect(realised(cell, match, table.variables, randomPins(match, random)).toString()).toBe(table.toString());
    }
  });

  test('constants, buffers, inverters and every two-input AND fit', () => {
    const required = [
      TruthTable.constant(0, 0),
      TruthTable.variable(1, 0),
      ...range(4).map((only) => TruthTable.fromRows(2, (row) => row === only)),
    ];
    for (const table of required) expect([cell.match(table), cell.match(table.not())]).not.toContain(undefined);
  });

  test('its figures are finite, and it has an area', () => {
    const figures = cell.figures(device.cell, new Uint8Array(cell.controlBits));
    expect(Object.values(figures).every((value) => typeof value !== 'number' || Number.isFinite(value))).toBe(true);
    expect(figures.areaUm2).toBeGreaterThan(0);
  });

  testWith('iverilog')('its Verilog agrees with its evaluation', () => {
    const random = new Random(2);
    const fitting = functions(random).flatMap((table) => cell.match(table) ?? []);
    const cases = range(600).map((index) => {
      const match = fitting[random.below(fitting.length)];
      return {
        control:
          index % 2
            ? range(cell.controlBits).map(() => random.below(2))
            : match.configure(randomPins(match, random)).control,
        pins: range(cell.pinCount).map(() => random.below(2)),
      };
    });
    const literal = (bits: number[]) => `${bits.length}'b${bits.toReversed().join('')}`;
    const steps = cases.map(
      ({ control, pins }) => `control = ${literal(control)}; pin = ${literal(pins)}; #1 $write("%b", value);`,
    );
    const folder = scratch({
      'cell.v': `module bench; reg [${cell.controlBits - 1}:0] control; reg [${cell.pinCount - 1}:0] pin; wire value;\n${cell.verilog()}\ninitial begin\n${steps.join('\n')}\nend endmodule`,
    });
    call('iverilog', ['-g2005', '-o', 'bench', 'cell.v'], folder);
    expect(call('vvp', ['-n', 'bench'], folder).trim()).toBe(
      cases
        .map(
          ({ control, pins }) =>
            cell.evaluate(
              control,
              pins.map((bit) => -bit),
            ) & 1,
        )
        .join(''),
    );
  });
});

test('PNAND-1 to 9 add 1, 3, 8, 18 and 42 functions, as Kulkarni (2015) counts', () => {
  expect([1, 3, 5, 7, 9].map((size) => majorityFunctions(size).size)).toEqual([1, 4, 12, 30, 72]);
});
