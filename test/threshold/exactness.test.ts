import { expect, test } from 'vitest';
import { range, sum } from '../../src/base/arrays.js';
import { identifyGate } from '../../src/flow/identify-gate.js';
import { parseFunction } from '../../src/formats/function.js';
import { parseThreshold } from '../../src/formats/netlists/th.js';
import { verifyEquivalence, writeBlif, writeThreshold } from '../../src/index.js';
import type { TruthTable } from '../../src/logic/truth-table.js';

const PARTS = 10_000;

interface Model {
  deviation: number;
  onMargin?: number;
  offMargin?: number;
  order?: number;
  dontCare?: TruthTable;
}

/** The least cost of a whole gate, by trying all of them in order of cost. */
function bruteForce(table: TruthTable, { deviation, onMargin = 0, offMargin = 0, order = 1, dontCare }: Model) {
  const rows = range(2 ** table.variables);
  const sizeOf = (term: number) => term.toString(2).replaceAll('0', '').length;
  const terms = rows.filter((term) => sizeOf(term) <= order);
  const works = (weights: number[]) =>
    rows.every((row) => {
      const active = weights.filter((_, place) => (row & terms[place]) === terms[place]);
      const net = PARTS * sum(active) * (table.get(row) ? 1 : -1);
      const worst = net - Math.round(deviation * PARTS) * sum(active.map(Math.abs));
      return dontCare?.get(row) || (worst > 0 && worst >= PARTS * (table.get(row) ? onMargin : offMargin));
    });
  const exists = (weights: number[], left: number): boolean => {
    if (weights.length === terms.length) return left === 0 && works(weights);
    const price = Math.max(1, sizeOf(terms[weights.length])) ** 2;
    const most = Math.floor(left / price);
    return range(2 * most + 1).some((at) => exists([...weights, at - most], left - price * Math.abs(at - most)));
  };
  return range(40).find((cost) => exists([], cost));
}

test.each<[string, Model]>([
  ['a&(b|!c)', { deviation: 0.0001 }],
  ['a&(b|!c)', { deviation: 0.0003, onMargin: 1 }],
  ['a|b&c', { deviation: 0.0001, offMargin: 1 }],
  ['a|b&c', { deviation: 0.05 }],
  ['a^b', { deviation: 0.0001, order: 2 }],
  ['a&(b|c)', { deviation: 0.0002, dontCare: parseFunction('a&!b&c').table }],
])('%s with a small deviation has the least cost (%#)', async (text, model) => {
  const wanted = parseFunction(text);
  expect(await identifyGate(wanted, model)).toMatchObject({ cost: bruteForce(wanted.table, model), minimal: true });
});

test('a&(b|c|d) under a deviation of 0.02% costs 19', async () => {
  const gate = await identifyGate(parseFunction('a&(b|c|d)'), { deviation: 0.0002 });
  expect(gate).toMatchObject({ weights: [6, 2, 2, 2], threshold: 7, cost: 19, minimal: true });
});

test('a gate whose sums pass 2^53 is refused, with its line', () => {
  const inputs = range(9100).map((index) => `i${index}`);
  const numbers = [...inputs.map(() => 999_999_999_999), 1];
  const nets = inputs.join(' ');
  const text = `.model m\n.input ${nets}\n.output y\n.threshold ${nets} y\n${numbers.join(' ')}`;
  expect(() => parseThreshold(text, 'm.th')).toThrow(/^m\.th:4: .*2\^53/);
});

test.each([2 ** 53, 0.5, NaN])('the library refuses a weight of %d', async (weight) => {
  const gates = [{ fanins: [0, 1], weights: [weight, 1], threshold: 1 }];
  const network = { name: 'm', inputs: ['a', 'b'], registers: [], gates, outputs: [{ name: 'y', signal: 2 }] };
  expect(() => writeThreshold(network)).toThrow('2^53');
  expect(() => writeBlif(network)).toThrow('2^53');
  await expect(verifyEquivalence(network, network)).rejects.toThrow('2^53');
});

test.each([{ fractions: 60 }, { onMargin: 2 ** 53 }])('%j is refused', async (options) => {
  await expect(identifyGate(parseFunction('a&b'), options)).rejects.toThrow('too large to be exact');
});
