import { expect, test } from 'vitest';
import { loadTarget } from '../../../src/cells/target.js';
import { simulateVectors } from '../../../src/analysis/simulation/simulate.js';
import { loadGlpk } from '../../../src/engines/integer-program.js';
import { run } from '../../../src/flow/run/run.js';
import { range } from '../../../src/base/arrays.js';
import { depthOf, firstGate, rootSignals } from '../../../src/logic/netlist.js';
import { Random } from '../../../src/base/random.js';
import { type ThresholdNetwork, weightCost } from '../../../src/logic/threshold-network.js';
import { networkToDesign } from '../../../src/logic/convert.js';
import { approximate } from '../../../src/synthesis/approximate/approximate.js';
import { networkPrice, type PassRules } from '../../../src/synthesis/passes/rules.js';
import { thresholdLibrary } from '../../../src/synthesis/threshold-library.js';
import { IntegerIdentifier } from '../../../src/threshold/integer.js';
import { countErrors } from '../../../src/verify/error-rate.js';
import { multiplier, trace } from '../../support/designs.js';

const { gateOf } = thresholdLibrary(new IntegerIdentifier(await loadGlpk()), {
  fanin: 4,
  cost: 'weights',
  order: 1,
  majority: false,
});
const rules: PassRules = {
  fanin: 4,
  mostLevels: Infinity,
  gateOf,
  price: (gate) => (gate.weights.some((weight) => Math.abs(weight) > 3) ? undefined : weightCost(gate) + 1),
};

function randomNetwork(seed: number, inputs: number, size: number): ThresholdNetwork {
  const random = new Random(seed);
  const first = inputs + 1;
  const gates = range(size).map((index) => {
    const fanins = random.shuffle(range(first + index)).slice(0, 1 + random.below(4));
    const weights = fanins.map(() => (1 + random.below(3)) * (random.below(2) ? 1 : -1));
    const threshold = Math.ceil(weights.reduce((total, weight) => total + weight / 2, 0.25));
    return {
      fanins,
      weights,
      threshold,
      ...(fanins.length > 2 && random.below(6) === 0 && { products: [{ inputs: [0, 1], weight: -2 }] }),
    };
  });
  const outputs = range(size >> 2).map((index) => ({ name: `o${index}`, signal: first + size - 1 - index }));
  return {
    name: 'random',
    inputs: range(inputs).map((index) => `i${index}`),
    registers: [{ name: 'r', next: first + random.below(size) }],
    gates,
    outputs,
  };
}

function rootsAt(network: ThresholdNetwork, row: number): string {
  const values = range(firstGate(network)).map((input) => (row >> input) & 1);
  for (const { fanins, weights, threshold, products = [] } of network.gates) {
    const linear = fanins.reduce((total, fanin, place) => total + weights[place] * values[fanin], 0);
    values.push(
      Number(
        products.reduce(
          (total, { inputs, weight }) => total + (inputs.every((place) => values[fanins[place]]) ? weight : 0),
          linear,
        ) >= threshold,
      ),
    );
  }
  return rootSignals(network)
    .map((signal) => values[signal])
    .join('');
}

test('on small networks the rate is that of brute force, and neither price nor depth rises', () => {
  let inexact = 0;
  for (const seed of range(28)) {
    const network = randomNetwork(seed, 2 + (seed % 7), 24);
    const before = structuredClone(network);
    const errorRate = [0.02, 0.1, 0.3, 1][seed % 4];
    const { network: result, approximation } = approximate(network, rules, { errorRate, seed });
    const rows = range(2 ** firstGate(network));
    const rate = rows.filter((row) => rootsAt(network, row) !== rootsAt(result, row)).length / rows.length;
    expect(approximation).toMatchObject({ exact: true, measuredRate: rate, upperRate: rate, confidence: 1 });
    expect(rate).toBeLessThanOrEqual(errorRate);
    expect(networkPrice(result, rules)).toBeLessThan(networkPrice(network, rules));
    expect(depthOf(result)).toBeLessThanOrEqual(depthOf(network));
    expect(network).toEqual(before);
    if (rate > 0) inexact++;
  }
  expect(inexact).toBeGreaterThan(10);
});

test('on wide networks the bound holds on other vectors', () => {
  const rates = range(10).map((seed) => {
    const network = randomNetwork(seed, 24, 70);
    const { network: result, approximation } = approximate(network, rules, { errorRate: 0.1, seed, effort: 'fast' });
    expect(approximation).toMatchObject({ exact: false, confidence: 0.99 });
    expect(approximation.upperRate).toBeGreaterThan(approximation.measuredRate);
    expect(approximation.upperRate).toBeLessThanOrEqual(0.1);
    const { errors, vectors } = countErrors(networkToDesign(network), networkToDesign(result), {
      vectors: 2 ** 18,
      random: new Random(1000 + seed),
    });
    expect(errors / vectors).toBeCloseTo(approximation.measuredRate, 2);
    return errors / vectors;
  });
  expect(Math.max(...rates)).toBeLessThanOrEqual(0.1);
  expect(Math.max(...rates)).toBeGreaterThan(0.08);
});

test('rate 0, or one too small to certify, changes nothing, and bad bounds are refused', () => {
  const network = randomNetwork(1, 24, 40);
  for (const errorRate of [0, 1e-9]) expect(approximate(network, rules, { errorRate }).network).toBe(network);
  expect(() => approximate(network, rules, { errorRate: NaN })).toThrow('from 0 to 1');
  expect(() => approximate(network, rules, { errorRate: 0.1, confidence: 1 })).toThrow('below 1');
});

test('a run reports the rate of its bitstream', async () => {
  const design = multiplier(3);
  const { report, routed } = await run(design, loadTarget('lut4'), { errorRate: 0.2, effort: 'fast', optimize: false });
  const vectors = range(64).map((row) => range(6).map((input) => ((row >> input) & 1) as 0 | 1));
  const expected = trace(
    design,
    vectors.map((bits) => bits.join('')),
  );
  const wrong = simulateVectors(routed!.array.netlist, vectors).filter(
    (bits, row) => bits.join('') !== expected[row],
  ).length;
  expect(wrong).toBeGreaterThan(0);
  expect(report).toMatchObject({
    verified: 'approximate',
    approximation: { bound: 0.2, measuredRate: wrong / 64, exact: true, proved: true },
  });
});
