import { expect, test } from 'vitest';
import { allowedRise, annealFlips, coolingSteps } from '../../src/base/annealing.js';
import { range, sum } from '../../src/base/arrays.js';
import { Random } from '../../src/base/random.js';

test('a rise is taken with the probability that Boltzmann gives it', () => {
  const random = new Random(1);
  const draws = range(50_000).map(() => allowedRise(2, random));
  for (const rise of [0, 1, 4]) {
    expect(draws.filter((allowed) => rise <= allowed).length / draws.length).toBeCloseTo(Math.exp(-rise / 2), 1.7);
  }
});

test('cooling spends exactly its moves, and falls by one factor at each step', () => {
  const steps = [...coolingSteps({ moves: 10, movesPerStep: 4, startTemperature: 8, fall: 1 / 32 })];
  expect(steps.map(({ moves }) => moves)).toEqual([4, 4, 2]);
  [8, 2, 0.5].forEach((temperature, step) => expect(steps[step].temperature).toBeCloseTo(temperature));
});

test('annealing finds the least cost of a small spin glass, and leaves pinned items alone', () => {
  const items = range(8);
  const random = new Random(5);
  const couplings = items.map((item) => range(item).map(() => random.below(7) - 3));
  const costOf = (bits: ArrayLike<number>): number =>
    sum(couplings.flatMap((row, item) => row.map((coupling, other) => coupling * (bits[item] ^ bits[other]))));
  const flipped = new Uint8Array(items.length);
  const tryFlip = (item: number, allowance: number): number => {
    const change = costOf(flipped.with(item, flipped[item] ^ 1)) - costOf(flipped);
    if (change > allowance) return 0;
    flipped[item] ^= 1;
    return change;
  };
  const best = annealFlips({ flipped, free: items.slice(1), tryFlip }, 200, 4);
  const costs = range(2 ** items.length).map((row) => costOf(items.map((item) => (row >> item) & 1)));
  expect(costOf(best)).toBe(Math.min(...costs));
  expect(best[0]).toBe(0);
});
