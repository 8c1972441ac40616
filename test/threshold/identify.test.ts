import { describe, expect, test } from 'vitest';
import { distinctThresholdFunctions, regularFunctions } from '../../bench/threshold-classes.js';
import { loadGlpk, loadHighs } from '../../src/engines/integer-program.js';
import { identifyGate } from '../../src/flow/identify-gate.js';
import { parseFunction } from '../../src/formats/function.js';
import { range } from '../../src/base/arrays.js';
import { TruthTable } from '../../src/logic/truth-table.js';
import { failingRows, fullySpecified, gateCost, type GateModel } from '../../src/threshold/components.js';
import { solveGateProgram } from '../../src/threshold/gate-program.js';
import { GateSearch } from '../../src/threshold/gate-search.js';
import { Identifier } from '../../src/threshold/identify.js';

const identifier = await Identifier.load();
const identify = (text: string, options = {}) => identifyGate(parseFunction(text), options);
/** `12+134` is x1 x2 + x1 x3 x4. */
const cubes = (text: string) => text.replace(/\d/g, 'x$& ');
const costOf = (table: TruthTable, options = {}) => (identifier.identify(table, options) as { cost?: number }).cost;

test('there are 1, 2, 5, 17, 92 and 994 classes of 1 to 6 inputs', () => {
  expect(
    [1, 2, 3, 4, 5, 6].map(
      (variables) => [...regularFunctions(variables)].filter((table) => costOf(table) !== undefined).length,
    ),
  ).toEqual([1, 2, 5, 17, 92, 994]);
});

test.each([
  ['12+13+14+23+24+156', [7, 6, 3, 3, 1, 1], 9],
  ['12+134+135+1456+234+2356+2456', [9, 8, 5, 4, 3, 2], 17],
  ['123+124+1256+1257+134+1356+1456+234+2356+2456', [9, 9, 7, 7, 4, 3, 1], 23],
  ['123+124+125+126+127+134+135+136+145+146+1567+234+235+236+245+246+2567+345', [8, 8, 6, 6, 5, 3, 1], 17],
  ['12+13+234+235', [4, 3, 3, 1, 1], 7],
])('%s has its published least weights', async (text, weights, threshold) =>
  expect(await identify(cubes(text))).toMatchObject({ weights, threshold, minimal: true }),
);

test('each phase has its own price', async () => {
  const costs = await Promise.all(
    ['!a !(!b c)', '!a !(b c)', 'a (b | c)', 'c | a b', '!(c | a b)', 'a (d | !b !c e)', '!a (d | !b c e)'].map(
      (text) => identify(text),
    ),
  );
  expect(costs).toMatchObject([4, 5, 7, 6, 5, 15, 12].map((cost) => ({ cost })));
});

test('a function of 15 inputs gets a gate no dearer than the one that it came from', async () => {
  const gate = await identify('[9,-8,8,7,-6,5,5,4,-4,3,3,2,-2,1,1;11]');
  expect(gate).toMatchObject({ minimal: true, cost: expect.toSatisfy((cost) => cost <= 79) });
});

test('a no comes with its reason', async () => {
  expect(await identify('a c | b !c')).toMatchObject({ reason: expect.stringMatching(/binate: raising c/) });
  expect(await identify(cubes('12+34'))).toMatchObject({ reason: expect.stringMatching(/neither x2 nor x3/) });
  expect(await identify(cubes('12+13+14+2345+2346+2356'))).toMatchObject({
    reason: expect.stringMatching(/no solution/),
  });
});

test("margins and don't-cares", async () => {
  expect(await identify('a (b | c)', { onMargin: 1 })).toMatchObject({ weights: [4, 2, 2], threshold: 5 });
  expect(await identify('[1,1,2;3]', { dontCare: parseFunction('a b !c').table })).toMatchObject({
    weights: [1, 1, 1],
    threshold: 2,
  });
});

test('the reduced program agrees with one over every row, in both solvers', async () => {
  const solvers = [await loadGlpk(), await loadHighs()];
  for (const [index, table] of [
    ...distinctThresholdFunctions(6, 20, 12, 1),
    ...distinctThresholdFunctions(9, 6, 20, 2),
  ].entries()) {
    const answer = solveGateProgram(fullySpecified(table), { order: 1, fractions: 1 }, solvers[index % 2], 60);
    expect(costOf(table)).toBe(typeof answer !== 'string' && gateCost(answer.components));
  }
});

test.each([
  ['[4,2,2;3]', { fractions: 2, deviation: 0.142 }, 7],
  ['[4,2,2;3]', { deviation: 0.11 }, 11],
  ['[4,4,6,2;7]', { order: 2, deviation: 0.05 }, 17],
  ['a !c | b c', { order: 2, deviation: 0.11 }, 19],
  ['a !c | b c', { order: 2, fractions: 2, deviation: 0.11 }, 11],
  ['[1,1,1,-3,-3;-3]', { fractions: 3 }, 11],
  ['[1,1,1,-3,-3;-3]', { fractions: 7, fast: true }, 11],
  ['a ^ b', { order: 2 }, 11],
])('%s with %j costs %i', async (text, options, cost) => expect(await identify(text, options)).toMatchObject({ cost }));

test('the exact check finds where a gate stops holding', () => {
  const gate = [
    [1, 2, 1],
    [2, 1, 1],
    [4, 1, 1],
    [0, 1, 1],
    [0, 1, 2],
  ].map(([inputs, numerator, denominator]) => ({ inputs, numerator, denominator }));
  const failures = (deviation: number) =>
    failingRows(gate, fullySpecified(parseFunction('a | b c').table), { order: 1, fractions: 2, deviation });
  expect([failures(0.1428), failures(0.1429).sort()]).toEqual([[], [1, 6]]);
});

/** Builds every gate over three inputs up to a cost, in plain arithmetic, and keeps the cheapest for each function. */
function bruteForce({ order, fractions, deviation }: GateModel, budget: number) {
  const parts = range(8).flatMap((inputs) => {
    const length = Math.max(1, (inputs & 1) + ((inputs >> 1) & 1) + (inputs >> 2));
    return length > order
      ? []
      : range(fractions).map((index) => ({
          inputs,
          size: 1 / (index + 1),
          most: index || budget,
          price: index < length ? length ** 2 / (index + 1) : index + 1,
        }));
  });
  const cheapest = new Array(256).fill(undefined);
  const nets = new Float64Array(8);
  const sizes = new Float64Array(8);
  const visit = (from: number, cost: number) => {
    let bits = 0;
    for (let row = 0; row < 8 && bits >= 0; row++) {
      if (deviation === undefined ? nets[row] > -1e-9 : nets[row] - deviation * sizes[row] > 1e-9) bits |= 1 << row;
      else if (deviation !== undefined && nets[row] + deviation * sizes[row] > -1e-9) bits = -1;
    }
    if (bits >= 0) cheapest[bits] = Math.min(cheapest[bits] ?? Infinity, cost);
    for (let index = from; index < parts.length; index++) {
      const { inputs, size, most, price } = parts[index];
      for (let count = 1; count <= most && cost + count * price <= budget; count++) {
        for (const sign of [1, -1]) {
          const add = (times: number) => {
            for (let row = inputs; row < 8; row = (row + 1) | inputs) {
              nets[row] += times * sign * count * size;
              sizes[row] += times * count * size;
            }
          };
          add(1);
          visit(index + 1, cost + count * price);
          add(-1);
        }
      }
    }
  };
  visit(0, 0);
  return cheapest;
}

// Past the budget the test only shows that nothing cheaper exists. LIMEN_BUDGET=26 goes further, and takes minutes.
const budget = Number(process.env.LIMEN_BUDGET ?? 15);

describe.each([
  { order: 1, fractions: 4, deviation: 0.11 },
  { order: 3, fractions: 1 },
  { order: 2, fractions: 2, deviation: 0.05 },
])('%j', (model) => {
  test('on all functions of three inputs, the program and the search equal brute force', () => {
    const search = new GateSearch(model, { budget, widestWithProducts: 3 });
    // The program runs once for each order of the inputs that is not a permutation of an earlier one.
    const programmed = new Map<string, number | undefined>();
    bruteForce(model, budget).forEach((expected, bits) => {
      const table = TruthTable.fromRows(3, (row) => (bits >> row) & 1);
      const key = ['012', '021', '102', '120', '201', '210']
        .map((order) => table.select([...order].map(Number)).toString())
        .sort()[0];
      if (!programmed.has(key)) programmed.set(key, costOf(table, model));
      const found = search.find(table.select(table.support()));
      expect(programmed.get(key)! <= budget ? programmed.get(key) : undefined, table.toString()).toBe(expected);
      // The search may stop early on dear gates.
      if (expected <= 15) expect(found && gateCost(found), table.toString()).toBe(expected);
    });
  });
});
