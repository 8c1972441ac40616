import { range } from '../../base/arrays.js';

/** Stands in a pair for the inputs or the outputs, whose clock stays at 0. */
export const PORTS = -1;

/** Slacks of the paths between two registers with every clock at 0. */
export interface RegisterPair {
  from: number;
  to: number;
  setupSlackPs: number;
  holdSlackPs: number;
}

export interface ClockProblem {
  registerCount: number;
  pairs: RegisterPair[];
  /** The near pairs that may be used: `source` clocks `sink`. */
  links: { source: number; sink: number; gain: number }[];
  /** How long after its source's clock a register's clock arrives. */
  stepPs: number;
  fanout: number;
  mostLevels: number;
  /** The cost of each register, if it clocks any other. */
  sourceCosts: number[];
}

/** What timing allows, counted in levels: the steps by which a register's clock trails the global one. */
export interface LevelLimits {
  deepest: number[];
  /** For each register, the most levels by which it may trail each other one. Limits that cannot bind are left out. */
  lags: Map<number, number>[];
  links: ClockProblem['links'];
}

export function levelLimits(problem: ClockProblem): LevelLimits {
  const { registerCount, pairs, links: offered, stepPs, fanout, mostLevels } = problem;
  const deepest = range(registerCount).map(() => Math.min(mostLevels, registerCount - 1));
  const lags = range(registerCount).map(() => new Map<number, number>());
  const limit = (late: number, early: number, slackPs: number): void => {
    if (late === PORTS || late === early) return;
    const steps = stepPs > 0 ? Math.floor(Math.max(0, slackPs) / stepPs) : Infinity;
    if (early === PORTS) deepest[late] = Math.min(deepest[late], steps);
    else if (steps < Math.min(deepest[late], lags[late].get(early) ?? Infinity)) lags[late].set(early, steps);
  };
  for (const { from, to, setupSlackPs, holdSlackPs } of pairs) {
    limit(from, to, setupSlackPs);
    limit(to, from, holdSlackPs);
  }

  const links = offered.filter(({ source, sink }) => fanout > 0 && source !== sink && lags[sink].get(source) !== 0);
  const sources = range(registerCount).map((): number[] => []);
  for (const { source, sink } of links) sources[sink].push(source);
  // Every pass but the last lowers a bound, and none goes below 0.
  for (let lowered = true; lowered;) {
    lowered = false;
    for (let register = 0; register < registerCount; register++) {
      let bound = sources[register].reduce((most, source) => Math.max(most, deepest[source] + 1), 0);
      for (const [early, steps] of lags[register]) bound = Math.min(bound, deepest[early] + steps);
      if (bound >= deepest[register]) continue;
      deepest[register] = bound;
      lowered = true;
    }
  }
  return {
    deepest,
    lags: lags.map((limits, late) => new Map([...limits].filter(([, steps]) => steps < deepest[late]))),
    links: links.filter(({ sink }) => deepest[sink] > 0),
  };
}

/**
 * Registers that share their limits: each of `members` may trail by at most `steps` each of `earlier`, and all that the
 * `parts` list.
 */
export interface LagGroup {
  steps: number;
  members: number[];
  earlier: number[];
  /** Indices of groups before this one. */
  parts: number[];
}

/**
 * Between pipeline stages the sets of limits are equal or nested, so that naming each set once leaves few of the pairs.
 */
export function groupLags(lags: LevelLimits['lags']): LagGroup[] {
  const bySet = new Map<string, LagGroup>();
  lags.forEach((limits, late) => {
    for (const steps of new Set(limits.values())) {
      const earlier = [...limits.keys()]
        .filter((early) => limits.get(early) === steps)
        .sort((first, second) => first - second);
      const key = `${steps}:${earlier.join()}`;
      const group = bySet.get(key) ?? { steps, members: [], earlier, parts: [] };
      group.members.push(late);
      bySet.set(key, group);
    }
  });
  const groups = [...bySet.values()].sort((first, second) => first.earlier.length - second.earlier.length);
  return groups.map((group, index) => {
    const whole = new Set(group.earlier);
    const left = new Set(whole);
    const parts: number[] = [];
    for (let other = index - 1; other >= 0 && left.size > 1; other--) {
      const { steps, earlier } = groups[other];
      const isPart = steps === group.steps && earlier.every((early) => whole.has(early));
      // A part that stands for a single register saves nothing.
      if (!isPart || earlier.filter((early) => left.has(early)).length < 2) continue;
      parts.push(other);
      for (const early of earlier) left.delete(early);
    }
    return { ...group, earlier: [...left], parts };
  });
}
