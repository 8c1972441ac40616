import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { countErrors, upperErrorRate } from '../../src/verify/error-rate.js';
import { blif, multiplier } from '../support/designs.js';

test('the bound matches closed forms and tabulated values', () => {
  expect(upperErrorRate({ errors: 0, vectors: 1000 }, 0.99)).toBeCloseTo(1 - 0.01 ** (1 / 1000), 12);
  expect(upperErrorRate({ errors: 9, vectors: 10 }, 0.95)).toBeCloseTo(0.95 ** (1 / 10), 12);
  expect(upperErrorRate({ errors: 1, vectors: 10 }, 0.975)).toBeCloseTo(0.445, 4);
  expect(upperErrorRate({ errors: 5, vectors: 100 }, 0.975)).toBeCloseTo(0.1128, 4);
  expect(upperErrorRate({ errors: 500_000, vectors: 1e6 }, 0.975)).toBeCloseTo(0.50098, 5);
  expect(upperErrorRate({ errors: 10, vectors: 10 }, 0.99)).toBe(1);
});

test('a planted error is measured, exactly and by sampling', () => {
  const good = multiplier(4);
  const bad = multiplier(4);
  const planted = bad.aig.andAll(bad.aig.inputs().slice(4, 7));
  for (const output of bad.outputs.slice(2, 4)) output.literal = bad.aig.xor(output.literal, planted);
  expect(countErrors(good, multiplier(4))).toEqual({ errors: 0, vectors: 256 });
  expect(countErrors(good, bad)).toEqual({ errors: 32, vectors: 256 });
  expect(countErrors(good, bad, { vectors: 64_000, random: new Random(1) }).errors / 64_000).toBeCloseTo(1 / 8, 2);
  expect(() => countErrors(good, multiplier(3))).toThrow('same ports');
});

test('fewer vectors than a word holds are counted once', () => {
  const gate = (rows: string) => blif(`.model m\n.inputs a b\n.outputs y\n.names a b y\n${rows}\n.end\n`);
  expect(countErrors(gate('11 1'), gate('1- 1'))).toEqual({ errors: 1, vectors: 4 });
});
