import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { firstFreePins } from '../../src/cells/family.js';
import { effectiveArea, type RtdStack } from '../../src/cells/mobile/gates.js';
import { loadTarget } from '../../src/cells/target.js';
import { identifyCell } from '../../src/flow/identify-cell.js';
import { parseFunction } from '../../src/formats/function.js';
import { range } from '../../src/base/arrays.js';
import { TruthTable, variableWord } from '../../src/logic/truth-table.js';
import { scratchFile } from '../support/tools.js';

const ple3 = loadTarget('ple3');

test.each([3, 4])('every function of %i inputs encodes, and evaluates through the RTD areas', (inputs) => {
  const { cell } = loadTarget(`ple${inputs}`);
  expect([cell.pinCount, cell.controlBits]).toEqual(inputs === 3 ? [5, 5] : [11, 10]);
  const wrong = range(2 ** (2 ** inputs)).filter((bits) => {
    const table = TruthTable.fromRows(inputs, (row) => (bits >> row) & 1);
    const support = table.support();
    const match = cell.match(table.select(support))!;
    const pins = firstFreePins(match);
    const { control, ties } = match.configure(pins);
    return (
      cell.evaluate(
        control,
        ties.map((tie, pin) =>
          pins.includes(pin) ? variableWord(support[match.connections[pins.indexOf(pin)].variable], 0) : -tie,
        ),
      ) !== table.words[0]
    );
  });
  expect(wrong).toEqual([]);
});

test("Zheng's Example 3", () => {
  expect(identifyCell(parseFunction('x y + y !z + x !z'), ple3)).toMatchObject({
    pins: { a: 'x', b: 'y', c: 'x', d: 'y', s: 'z' },
    control: [0, 0, 1, 1, 1],
  });
});

test('PLE3 matches exactly the functions that some wiring of its pins makes', () => {
  const sources = [0, -1, ...range(4).map((variable) => variableWord(variable, 0))];
  const made = new Set<number>();
  for (let wiring = 0; wiring < 6 ** 5; wiring++) {
    const [a, b, c, d, s] = range(5).map((pin) => sources[Math.floor(wiring / 6 ** pin) % 6]);
    for (const low of [a & b, a ^ b])
      for (const high of [c ^ d, ~(c | d)])
        for (const flips of range(8)) {
          const select = s ^ -(flips >> 2);
          made.add((((low ^ -(flips & 1)) & ~select) | ((high ^ -((flips >> 1) & 1)) & select)) & 0xffff);
        }
  }
  const matched = range(65536).filter((bits) => {
    const table = TruthTable.fromRows(4, (row) => (bits >> row) & 1);
    return ple3.cell.match(table.select(table.support()));
  });
  expect(matched).toEqual([...made].sort((first, second) => first - second));
});

test('PLE4 takes a function of all eleven pins, and names the phases that would make another fit', () => {
  expect(
    identifyCell(parseFunction('!w (!s a b | s (c ^ d)) | w (!t (e ^ f) | t !g !h)'), loadTarget('ple4')).found,
  ).toBe(true);
  expect(identifyCell(parseFunction('!s a !b | s (c ^ d)'), ple3)).toMatchObject({
    found: false,
    reason: expect.stringMatching(/with [ab] inverted/),
  });
});

test('every shipped gate has a margin of 10%', () => {
  const { source, note, ...stacks } = ple3.device.cell.gates as Record<string, RtdStack>;
  expect([source, note]).toEqual(['derived', expect.stringContaining('10%')]);
  for (const { above, below } of Object.values(stacks)) {
    for (const row of range(2 ** (below[0].length - 1))) {
      const sides = [above, below].map((elements) =>
        Math.min(...elements.map((element) => effectiveArea(element, row))),
      );
      expect(Math.max(...sides) / Math.min(...sides)).toBeGreaterThan(1.0999);
    }
  }
});

test('areas that make another function are refused', () => {
  const device = scratchFile(
    'device.yaml',
    readFileSync('devices/rtd-hfet.yaml', 'utf8').replace(/buf: \{ above: \[\[1, 0.5\]\]/, 'buf: { above: [[2, 0.5]]'),
  );
  expect(() => loadTarget('ple3', { device })).toThrow(
    /device.yaml:\d+: "cell.gates.buf": these areas do not give 0 for the inputs 0/,
  );
});
