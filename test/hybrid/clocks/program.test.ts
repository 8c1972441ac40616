import { describe, expect, test } from 'vitest';
import { loadGlpk, loadHighs } from '../../../src/engines/integer-program.js';
import { groupLags, levelLimits } from '../../../src/hybrid/clocks/limits.js';
import { assignClocks, deadlockPairs, type ClockProblem } from '../../../src/hybrid/clocks/program.js';
import { range, sum } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';

type Sources = (number | undefined)[];
const glpk = await loadGlpk();
const highs = await loadHighs();

/** The gain of an assignment, or -Infinity if it breaks a rule. */
function gainOf(problem: ClockProblem, clockedBy: Sources): number {
  const arrivals: number[] = [];
  for (const register of range(problem.registerCount)) {
    let depth = 0;
    for (let above = clockedBy[register]; above !== undefined; above = clockedBy[above])
      if (++depth > problem.mostLevels) return -Infinity;
    arrivals.push(depth * problem.stepPs);
  }
  for (const { from, to, setupSlackPs, holdSlackPs } of problem.pairs) {
    const skew = (arrivals[from] ?? 0) - (arrivals[to] ?? 0);
    if (skew > Math.max(0, setupSlackPs) || -skew > Math.max(0, holdSlackPs)) return -Infinity;
  }
  return sum(
    clockedBy.map((source, register) => {
      const sinks = clockedBy.filter((other) => other === register).length;
      const gain =
        source === undefined
          ? 0
          : (problem.links.find((link) => link.source === source && link.sink === register)?.gain ?? -Infinity);
      return sinks > problem.fanout ? -Infinity : gain - (sinks ? problem.sourceCosts[register] : 0);
    }),
  );
}

function smallProblem(random: Random): ClockProblem {
  const registerCount = 2 + random.below(5);
  const slack = (): number => 25 * random.below(8) - 25;
  return {
    registerCount,
    pairs: range(random.below(2 * registerCount)).map(() => ({
      from: random.below(registerCount + 1) - 1,
      to: random.below(registerCount + 1) - 1,
      setupSlackPs: slack(),
      holdSlackPs: slack() + 25,
    })),
    links: range(registerCount).flatMap((sink) =>
      random
        .shuffle(range(registerCount))
        .slice(0, 3)
        .map((source) => ({ source, sink, gain: random.below(12) - 2 })),
    ),
    stepPs: 50,
    fanout: 1 + random.below(3),
    mostLevels: [1, 2, registerCount][random.below(3)],
    sourceCosts: range(registerCount).map(() => random.below(5)),
  };
}

/**
 * Stages in which every register feeds the same and all higher bits of the next, with less than a step of setup slack
 * after the first.
 */
function pipeline(width: number): ClockProblem {
  const random = new Random(3);
  const registers = range(3 * width);
  const pairs = range(2 * width).flatMap((from) =>
    range(width - (from % width)).map((higher) => ({
      from,
      to: from + width + higher,
      setupSlackPs: from < width ? 10 : 110,
      holdSlackPs: 120,
    })),
  );
  const links = registers.flatMap((sink) =>
    random
      .shuffle([...registers])
      .slice(0, 4)
      .map((source) => ({ source, sink, gain: random.below(10) - 1 })),
  );
  return {
    registerCount: 3 * width,
    pairs,
    links,
    stepPs: 50,
    fanout: 1,
    mostLevels: 2,
    sourceCosts: registers.map(() => 2),
  };
}

describe('clock assignment', () => {
  test('matches exhaustive search', () => {
    const random = new Random(1);
    let chains = 0;
    for (let trial = 0; trial < 120; trial++) {
      const problem = smallProblem(random);
      const options = range(problem.registerCount).map((register) => [
        undefined,
        ...problem.links.filter(({ sink }) => sink === register).map(({ source }) => source),
      ]);
      const every = options.reduce<Sources[]>(
        (starts, sources) => starts.flatMap((start) => sources.map((source) => [...start, source])),
        [[]],
      );
      const best = Math.max(...every.map((sources) => gainOf(problem, sources)));
      const { clockedBy, gain, optimal } = assignClocks(problem, trial % 30 ? glpk : highs);
      expect([gain, gainOf(problem, clockedBy), optimal]).toEqual([best, best, true]);
      chains += Number(clockedBy.some((source) => source !== undefined && clockedBy[source] !== undefined));
    }
    expect(chains).toBeGreaterThan(10);
  });

  test('keeps the timing of dense stages, from few of their pairs', () => {
    const problem = pipeline(16);
    expect(
      sum(groupLags(levelLimits(problem).lags).map(({ earlier, parts }) => earlier.length + parts.length)),
    ).toBeLessThan(problem.pairs.length / 4);
    const { clockedBy, gain, optimal } = assignClocks(problem, highs);
    expect([gainOf(problem, clockedBy), gain > 0, optimal]).toEqual([gain, true, false]);
    // With the pairs withheld, the checker must object.
    expect(gainOf(problem, assignClocks({ ...problem, pairs: [], mostLevels: 1, fanout: 1 }, glpk).clockedBy)).toBe(
      -Infinity,
    );
  });

  test('falls back on the global clock', () => {
    expect(assignClocks(pipeline(2), () => ({ status: 'unknown' }))).toEqual({
      clockedBy: range(6).map(() => undefined),
      gain: 0,
      optimal: false,
    });
  });

  test('finds registers that wait for data from their own chain', () => {
    const pairs = [
      [1, 0],
      [2, 0],
      [2, 0],
      [0, 2],
      [3, 1],
      [1, 1],
      [-1, 0],
      [2, -1],
    ].map(([from, to]) => ({ from, to }));
    expect(deadlockPairs([undefined, 0, 1, 0], pairs)).toEqual([
      [0, 1],
      [0, 2],
    ]);
  });
});
