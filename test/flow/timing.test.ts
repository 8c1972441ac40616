import { expect, test } from 'vitest';
import { analyzeTiming } from '../../src/flow/timing.js';
import { parseThreshold } from '../../src/formats/netlists/th.js';
import { blif } from '../support/designs.js';

// The running example of Tsai, Wang, Huang and Chen (2013).
const EXAMPLE =
  '.model example\n.input a b c d e\n.output f\n.threshold b c d g1\n2 1 1 3\n.threshold a c e g1 f\n3 2 1 1 4\n';
const network = (gate: string) => parseThreshold(`.input a b\n.output y\n.threshold ${gate}\n`, 'test.th').design;

test("the paper's example has a worst case of 11", async () => {
  const { report } = await analyzeTiming(parseThreshold(EXAMPLE, 'example.th').design, {
    delay: 'fanin',
    paths: 2,
    arrivals: { a: 1, b: 2, c: 3, d: 4, e: 5 },
  });
  expect(report).toMatchObject({
    format: 1,
    mapped: false,
    topologicalDelay: 11,
    trueDelay: 11,
    trueDelayAtMost: 11,
    exact: true,
  });
  expect(report.paths).toMatchObject([
    {
      delay: 11,
      vector: expect.stringMatching(/^110[01]0$/),
      signals: [
        { name: 'd', time: 4 },
        { name: 'g1', time: 7 },
        { name: 'f', time: 11 },
      ],
    },
    { delay: 10, signals: [{ name: 'c' }, { name: 'g1' }, { name: 'f' }] },
  ]);
});

test('a design is mapped first, and registers cut its paths', async () => {
  const { report } = await analyzeTiming(blif('.model m\n.inputs a\n.outputs q\n.latch d q 0\n.names a q d\n11 1\n'), {
    arrivals: { q: 0.125 },
    paths: 5,
  });
  expect(report.mapped).toBe(true);
  expect(report.paths.map(({ delay, endKind }) => [delay, endKind])).toEqual([
    [1.825, 'register'],
    [1.7, 'register'],
    [0.125, 'output'],
  ]);
});

test('a constant has no path, and a wide gate has one for each input', async () => {
  expect((await analyzeTiming(network('a b y\n1 2 6'))).report).toMatchObject({ trueDelay: 0, exact: true, paths: [] });
  const names = Array.from({ length: 40 }, (_, index) => `x${index}`).join(' ');
  const { report } = await analyzeTiming(
    parseThreshold(`.input ${names}\n.output y\n.threshold ${names} y\n${'1 -1 '.repeat(20)}20\n`, 'wide.th').design,
    { paths: 50, arrivals: { x7: 2 } },
  );
  expect(report.paths.map(({ delay }) => delay)).toEqual([17, ...Array<number>(39).fill(15)]);
});

test('bad input is refused with its cause', async () => {
  await expect(analyzeTiming(network('a a*b y\n1 -2 1'))).rejects.toThrow('gate "y" has a product');
  await expect(analyzeTiming(network('a b y\n1 1 2'), { arrivals: { c: 1 } })).rejects.toThrow('no input or register');
  await expect(analyzeTiming(network('a b y\n1 1 2'), { arrivals: { a: 0.0001 } })).rejects.toThrow('three decimals');
});
