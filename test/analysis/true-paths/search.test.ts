import { expect, test } from 'vitest';
import { loadSat, type SatEngine } from '../../../src/engines/sat.js';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import type { ThresholdNetwork } from '../../../src/logic/threshold-network.js';
import { type DelayModel, timeNetwork } from '../../../src/analysis/true-paths/timed-network.js';
import { longestTruePaths } from '../../../src/analysis/true-paths/search.js';

const engine = await loadSat();
const SOURCES = 5;

function randomNetwork(random: Random): ThresholdNetwork {
  const gates = range(10).map((index) => {
    const fanins = random
      .shuffle(range(SOURCES + index).slice(-7))
      .slice(0, random.below(15) === 0 ? 0 : 2 + random.below(3));
    const weights = fanins.map(() => (1 + random.below(3)) * (random.below(3) === 0 ? -1 : 1));
    return {
      fanins,
      weights,
      threshold: weights.reduce((total, weight) => total + weight * random.below(2), random.below(2)),
    };
  });
  return {
    name: 'random',
    inputs: ['a', 'b', 'c', 'd'],
    registers: [{ name: 'r', next: 12 }],
    gates,
    outputs: [
      { name: 'y', signal: 14 },
      { name: 'z', signal: random.below(15) },
    ],
  };
}

/**
 * The paths that one vector excites, from the definition: a gate is decided once no value of its unsettled inputs
 * changes it.
 */
function excited(network: ThresholdNetwork, model: DelayModel, arrivals: number[], row: number): [string, number][] {
  const ends = [...network.outputs.map(({ signal }) => signal), network.registers[0].next];
  const reads = [...ends, ...network.gates.flatMap(({ fanins }) => fanins)];
  const signals = arrivals.map((time, source) => ({ time, value: (row >> source) & 1, paths: [`${source}`] }));
  for (const { fanins, weights, threshold } of network.gates) {
    const inputs = fanins.map((fanin) => signals[fanin]);
    const outcomes = (now: number) =>
      new Set(
        range(2 ** inputs.length).map(
          (guess) =>
            inputs.reduce(
              (total, { time, value }, place) => total + weights[place] * (time <= now ? value : (guess >> place) & 1),
              0,
            ) >= threshold,
        ),
      );
    const decided = Math.min(
      ...[-Infinity, ...inputs.map(({ time }) => time)].filter((now) => outcomes(now).size === 1),
    );
    const fanout = reads.filter((read) => read === signals.length).length;
    const delay = {
      linear: 1000 + 350 * fanins.length,
      loaded: 1000 * (1 + fanout) + 350 * fanins.length,
      fanin: 1000 * fanins.length,
      unit: 1000,
    }[model];
    const high = outcomes(decided).has(true);
    const deciders = inputs.filter(
      ({ time, value }, place) => time === decided && weights[place] * (value - 0.5) > 0 === high,
    );
    signals.push({
      time: decided + delay,
      value: Number(high),
      paths: deciders.flatMap(({ paths }) => paths.map((path) => `${path},${signals.length}`)),
    });
  }
  return ends.flatMap((signal, end) =>
    signals[signal].paths.map((path): [string, number] => [`${end} ${path}`, signals[signal].time]),
  );
}

test('the longest true paths are those of exhaustive simulation', () => {
  let falseLongest = 0;
  for (const seed of range(60)) {
    const random = new Random(seed);
    const network = randomNetwork(random);
    const model = (['linear', 'loaded', 'fanin', 'unit'] as const)[seed % 4];
    const arrivals = range(SOURCES).map(() => (seed % 3) * 500 * random.below(4));
    const rows = range(2 ** SOURCES).map((row) => new Map(excited(network, model, arrivals, row)));
    const delays = [...new Map(rows.flatMap((row) => [...row])).values()].sort((first, second) => second - first);
    const timed = timeNetwork(network, model, arrivals);
    if (delays[0] < Math.max(...timed.ends.map((end) => timed.latestTicks[end]))) falseLongest++;
    for (const [count, vectors] of [
      [1, 0],
      [6, undefined],
      [1000, 0],
    ] as const) {
      const { paths, limit } = longestTruePaths(timed, engine, { paths: count, conflicts: 10_000, vectors });
      expect([limit, paths.map(({ delayTicks }) => delayTicks)], `seed ${seed}`).toEqual([
        undefined,
        delays.slice(0, count),
      ]);
      const replayed = paths.map(({ end, signals, settling }) =>
        rows[range(SOURCES).reduce((row, source) => row | (settling.values[source] << source), 0)].get(
          `${end} ${signals.join()}`,
        ),
      );
      expect(replayed).toEqual(delays.slice(0, count));
    }
  }
  expect(falseLongest).toBeGreaterThan(10);
});

/** Each stage doubles the paths from `a`, and all are false: `s` must be 1 to enter the chain and 0 to leave it. */
function falseChain(stages: number) {
  const gates = [{ fanins: [0, 1, 2], weights: [1, 1, 1], threshold: 3 }];
  for (let last = 3; last < 3 + 3 * stages; last += 3)
    gates.push(
      { fanins: [last], weights: [-1], threshold: 0 },
      { fanins: [last], weights: [-1], threshold: 0 },
      { fanins: [last + 1, last + 2], weights: [-1, -1], threshold: 0 },
    );
  gates.push({ fanins: [gates.length + 2, 1], weights: [1, -1], threshold: 1 });
  return timeNetwork(
    {
      name: 'chain',
      inputs: ['a', 's', 't'],
      registers: [],
      gates,
      outputs: [{ name: 'y', signal: gates.length + 2 }],
    },
    'unit',
    [5000, 0, 0],
  );
}

test('2^50 false paths are ruled out together', () => {
  expect(
    longestTruePaths(falseChain(50), engine, { paths: 3, conflicts: 1000 }).paths.map(({ delayTicks }) => delayTicks),
  ).toEqual([102_000, 102_000, 102_000]);
});

const answering =
  (answer: 'unknown' | 'satisfiable'): SatEngine =>
  () => ({ addClause: () => undefined, solve: () => answer, value: () => false, dispose: () => undefined });

test('a solver that gives up leaves bounds', () => {
  expect(longestTruePaths(falseChain(2), answering('unknown'), { paths: 1, conflicts: 1 })).toMatchObject({
    limit: expect.stringContaining('conflicts'),
    ceilingTicks: 11_000,
    paths: [{ delayTicks: 6000 }],
  });
});

test('the replay catches a wrong vector', () => {
  expect(() => longestTruePaths(falseChain(2), answering('satisfiable'), { paths: 1, conflicts: 1 })).toThrow(
    'failed its replay',
  );
});
