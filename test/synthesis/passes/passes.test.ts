import { describe, expect, test } from 'vitest';
import { loadGlpk } from '../../../src/engines/integer-program.js';
import { range, sum } from '../../../src/base/arrays.js';
import { depthOf, firstGate, rootSignals } from '../../../src/logic/netlist.js';
import { Random } from '../../../src/base/random.js';
import {
  networkFigures,
  type ThresholdGate,
  type ThresholdNetwork,
  weightCost,
  type Weights,
} from '../../../src/logic/threshold-network.js';
import { collapse, collapseForms } from '../../../src/synthesis/passes/collapse.js';
import { decompose, runPart } from '../../../src/synthesis/passes/decision-list.js';
import { extract } from '../../../src/synthesis/passes/extract.js';
import { weightReducer } from '../../../src/synthesis/passes/least-weights.js';
import { assignPhases, assignPositivePhases, positiveFigures } from '../../../src/synthesis/passes/phases.js';
import { formToGate, gateToForm } from '../../../src/synthesis/passes/positive-form.js';
import { rewire } from '../../../src/synthesis/passes/rewire.js';
import { networkPrice, type PassRules } from '../../../src/synthesis/passes/rules.js';
import { thresholdLibrary } from '../../../src/synthesis/threshold-library.js';
import { IntegerIdentifier } from '../../../src/threshold/integer.js';
import { leastSize } from '../../../src/threshold/majority.js';

const { gateOf } = thresholdLibrary(new IntegerIdentifier(await loadGlpk()), {
  fanin: 10,
  cost: 'weights',
  order: 1,
  majority: false,
});
const prices: Record<string, PassRules['price']> = {
  gates: () => 1,
  weights: weightCost,
  wires: ({ weights }) => weights.length,
  half: (gate) => (1 + weightCost(gate)) / 2,
  majority: ({ weights, threshold }) =>
    leastSize(sum(weights.map(Math.abs)), threshold - sum(weights.map((weight) => Math.min(0, weight)))) > 7
      ? undefined
      : 1,
};
const rulesOf = (price: PassRules['price'], fanin = 256, mostLevels = Infinity): PassRules => ({
  price,
  fanin,
  mostLevels,
  gateOf,
});
const gate = (weights: number[], threshold: number, fanins = range(weights.length)): ThresholdGate => ({
  fanins,
  weights,
  threshold,
});
const shape = ({ weights, threshold }: Weights): string => `${weights.join()};${threshold}`;

function networkOf(inputs: number, gates: ThresholdGate[], outputs = [inputs + gates.length - 1]): ThresholdNetwork {
  return {
    name: 'test',
    inputs: range(inputs).map((input) => `x${input}`),
    registers: [],
    gates,
    outputs: outputs.map((signal, place) => ({ name: `y${place}`, signal })),
  };
}

function simulate(network: ThresholdNetwork): string {
  return range(2 ** firstGate(network))
    .map((row) => {
      const values = range(firstGate(network)).map((input) => (row >> input) & 1);
      for (const { fanins, weights, threshold, products = [] } of network.gates) {
        const extra = sum(
          products.map(({ inputs, weight }) => (inputs.every((place) => values[fanins[place]]) ? weight : 0)),
        );
        values.push(
          Number(fanins.reduce((total, fanin, place) => total + weights[place] * values[fanin], extra) >= threshold),
        );
      }
      return rootSignals(network)
        .map((signal) => values[signal])
        .join('');
    })
    .join();
}

function randomNetwork(seed: number): ThresholdNetwork {
  const random = new Random(seed);
  const gates = range(14).map((index): ThresholdGate => {
    const fanins = range(random.below(7)).map(() => random.below(random.below(3) ? 6 : 6 + index));
    const scale = random.below(8) ? 1 : 1e11;
    const weights = fanins.map(
      (fanin) =>
        scale *
        (random.below(8) ? 1 + random.below((seed % 5) + 1) : 0) *
        ((fanin + Number(random.below(6) === 0)) % 2 ? -1 : 1),
    );
    const total = sum(weights.map(Math.abs));
    const needed = [1, total, Math.floor(random.fraction() * (total + 2))][random.below(3)];
    return {
      ...gate(weights, needed + sum(weights.map((weight) => Math.min(0, weight))), fanins),
      ...(fanins.length > 1 && random.below(20) === 0 && { products: [{ inputs: [0, 1], weight: -2 }] }),
    };
  });
  return {
    ...networkOf(
      5,
      gates,
      range(6).map(() => 8 + random.below(12)),
    ),
    registers: [{ name: 'state', next: 19 }],
  };
}

const SEEDS = 60;

describe('passes on random networks', () => {
  test.each(Object.keys(prices))('keep the function and the limits, and never raise the price in %s', (name) => {
    for (const seed of range(SEEDS)) {
      let network = randomNetwork(seed);
      const expected = simulate(network);
      const rules = rulesOf(prices[name], 3 + (seed % 6), [Infinity, 0, depthOf(network) + 1][(seed % 4) % 3]);
      const illegal = ({ gates }: ThresholdNetwork): string[] =>
        gates
          .filter(
            (made) => made.fanins.length > rules.fanin || (made.fanins.length > 0 && rules.price(made) === undefined),
          )
          .map(shape);
      for (const pass of new Random(seed).shuffle([collapse, rewire, extract, extract])) {
        const copy = JSON.stringify(network);
        const result = pass(network, rules);
        expect(JSON.stringify(network)).toBe(copy);
        expect(simulate(result), `seed ${seed}`).toBe(expected);
        expect(networkPrice(result, rules)).toBeLessThanOrEqual(networkPrice(network, rules));
        expect(depthOf(result)).toBeLessThanOrEqual(Math.max(rules.mostLevels, depthOf(network)));
        expect(illegal(network)).toEqual(expect.arrayContaining(illegal(result)));
        network = result;
      }
    }
  });

  test('phases keep the function, and never cost more', () => {
    for (const seed of range(SEEDS)) {
      const network = randomNetwork(seed);
      const signed = assignPhases(network);
      const positive = assignPositivePhases(network, seed % 4);
      expect([signed, positive].map(simulate)).toEqual([network, network].map(simulate));
      expect(networkFigures(signed).weights).toBeLessThanOrEqual(networkFigures(network).weights);
      const [before, after] = [network, positive]
        .map(positiveFigures)
        .map(({ positiveWeights, inverters }) => positiveWeights + (seed % 4) * inverters);
      expect(after).toBeLessThanOrEqual(before);
    }
  });

  test('the simulation sees a wrong threshold', () => {
    expect(simulate(networkOf(3, [gate([4, 3, 2], 7)]))).not.toBe(simulate(networkOf(3, [gate([4, 3, 2], 6)])));
  });
});

describe('published examples', () => {
  test('least weights, with and without a table', () => {
    expect(rewire(networkOf(4, [gate([5, 5, 3, 2], 10)]), rulesOf(prices.gates)).gates.map(shape)).toEqual([
      '2,2,1,1;4',
    ]);
    expect(rewire(networkOf(4, [gate([3, 2, 1, 1], 4)]), rulesOf(prices.gates)).gates.map(shape)).toEqual([
      '2,1,1,1;3',
    ]);
    expect(
      shape(
        formToGate(
          weightReducer({ ...rulesOf(prices.gates), gateOf: () => undefined }, 1e4)(gateToForm(gate([5, 5, 3, 2], 10))),
        ),
      ),
    ).toBe('2,2,1,1;4');
  });

  test('a wide gate with huge weights is a majority', () => {
    const wide = gate(
      range(201).map((input) => 1e12 - 7 * input),
      100.5e12,
    );
    expect(rewire(networkOf(201, [wide]), rulesOf(prices.weights)).gates.map(shape)).toEqual([
      shape(
        gate(
          range(201).map(() => 1),
          101,
        ),
      ),
    ]);
  });

  test('splits follow the price', () => {
    expect(
      networkFigures(rewire(networkOf(4, [gate([3, 1, 1, 1], 4)]), rulesOf(prices.weights))).weights,
    ).toBeLessThanOrEqual(8);
    const network = networkOf(6, [gate([7, 5, 2, 2, 1, 1], 7)]);
    expect(networkPrice(rewire(network, rulesOf(prices.half)), rulesOf(prices.half))).toBeLessThanOrEqual(9.5);
    expect(rewire(network, rulesOf(prices.gates)).gates).toHaveLength(1);
    expect(rewire(network, rulesOf(prices.weights, 6, 1)).gates).toHaveLength(1);
  });

  test('merges', () => {
    const merged = (inputs: number, gates: ThresholdGate[]): string[] =>
      collapse(networkOf(inputs, gates), rulesOf(prices.gates)).gates.map(shape);
    expect(merged(4, [gate([2, 1, 1], 3), gate([1, 1], 2, [3, 4])])).toEqual(['2,2,1,1;5']);
    expect(merged(4, [gate([1, 1], 1), gate([2, 1, 1], 2, [4, 2, 3])])).toEqual(['2,2,1,1;2']);
    expect(merged(3, [gate([1, 1], 2), gate([1, 1], 2, [1, 2]), gate([1, 1], 1, [3, 4])])).toEqual(['2,1,1;3']);
    expect(
      merged(6, [
        gate([1, 1], 1, [4, 5]),
        gate([1, 1], 2, [3, 6]),
        gate([1, 1, 1], 1, [1, 2, 7]),
        gate([1, 1], 2, [0, 8]),
      ]),
    ).toEqual(['8,3,3,2,1,1;11']);
    expect(
      merged(
        200,
        range(199).map((index) => gate([1, 1], 2, [index + 1, index && 199 + index])),
      ),
    ).toEqual([
      shape(
        gate(
          range(200).map(() => 1),
          200,
        ),
      ),
    ]);
  });

  test('Theorem 1 of Lee et al.', () => {
    const form = collapseForms(gateToForm(gate([4, 3], 5)), 2, [{ literal: 4, weight: 1 }], 3);
    expect(form && shape(formToGate(form))).toBe('4,3,3;8');
  });

  test('runs and suffixes', () => {
    const form = gateToForm(gate([6, 6, 2, 2, 1, 1, 1], 6));
    const { runs, suffixes } = decompose(form);
    expect(runs).toEqual([
      { literals: [1, 3], isOr: true },
      { literals: [4, 6], isOr: false },
    ]);
    expect(shape(formToGate(runPart(form, runs[1]).around(14)))).toBe('6,6,4,1,1,1;6');
    expect([suffixes[2].form, suffixes[2].around(14)].map(formToGate).map(shape)).toEqual(['1,1,1;2', '3,3,1,1,1;3']);
  });

  test('an AND and an OR share a run, and a suffix reuses a gate', () => {
    const wires = (network: ThresholdNetwork): number => networkFigures(extract(network, rulesOf(prices.wires))).wires;
    expect(
      wires(networkOf(6, [gate([1, 1, 1, 1, 1], 5), gate([-1, -1, -1, -1, 1], -3, [0, 1, 2, 3, 5])], [6, 7])),
    ).toBe(8);
    expect(wires(networkOf(4, [gate([1, 1, 1], 2), gate([1, 1, 1, 2], 2)], [4, 5]))).toBe(5);
  });

  test('a De Morgan flip is made only if it pays for its inverters', () => {
    const network = networkOf(3, [gate([2, 1, 1], 3)]);
    expect(positiveFigures(assignPositivePhases(network, 0))).toEqual({ positiveWeights: 6, inverters: 4 });
    expect(positiveFigures(assignPositivePhases(network, 1))).toEqual({ positiveWeights: 7, inverters: 0 });
  });
});
