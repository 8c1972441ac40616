import { checkpoint, type Effort, withDefaults } from '../../base/stage.js';
import type { Routes } from '../../fabric/encode.js';
import { criticalityOf, routeDefaults, type RouteOptions } from './router.js';
import type { Routing } from './routing.js';

export interface RouteResult extends Routes {
  /** The longest path, with the delays of these routes. */
  periodPs: number;
  /** The longest path if every link had the array to itself. No routes of this placement and width are faster. */
  placedPeriodPs: number;
}

/** A period within this factor of one that cannot be had is left alone. */
const NEAR_ENOUGH = 1.01;
/** How many periods are aimed at, and for how many iterations each. */
const MOST_GOALS = 5;
const MOST_ITERATIONS = 100;
/** The work for one goal is bounded by this share of the work that the first legal routes took, plus a constant. */
const WORK_SHARE: Record<Effort, number> = { fast: 0.1, normal: 0.25, high: 2 };
const LEAST_WORK: Record<Effort, number> = { fast: 50_000, normal: 200_000, high: 1_000_000 };

const FIRST_PRESSURE = 3;
const PRESSURE_GROWTH = 1.3;
const LAST_PRESSURE = 8;
/** Budgets hold the links to time, so criticality need only put the tightest first and keep their searches direct. */
const MOST_CRITICAL = 0.1;
/** Keeps rounding from breaking a budget that is met exactly. */
const ROUNDING_PS = 1e-6;
/** Links on paths of this share of the period are searched together, to save timing analyses. */
const NEARLY_CRITICAL = 0.98;

/**
 * Wins back the delay that negotiation gave up, and then the wire. It aims first at the placed period, and then halfway
 * between the best period so far and the last one missed. The routes must be legal, and stay so.
 */
export function repair(routing: Routing, routeOptions: RouteOptions = {}): RouteResult {
  const options = withDefaults(routeDefaults, routeOptions);
  const allowedWork = LEAST_WORK[options.effort] + WORK_SHARE[options.effort] * routing.work;
  const placedPeriodPs = uncongestedPeriodPs(routing);
  let bestPs = routing.time().periodPs;
  let missedPs = placedPeriodPs;
  for (let round = 0; round < MOST_GOALS && bestPs > NEAR_ENOUGH * missedPs; round++) {
    const goalPs = round === 0 ? NEAR_ENOUGH * placedPeriodPs : (missedPs + bestPs) / 2;
    const onIteration = (): void =>
      checkpoint(options, `shorten the period at width ${routing.graph.channelWidth}`, round / MOST_GOALS);
    bestPs = pursue(routing, goalPs, allowedWork, onIteration);
    if (bestPs > goalPs) missedPs = goalPs;
  }
  shortenWires(routing);
  return { ...routing.routes(), periodPs: routing.time().periodPs, placedPeriodPs };
}

/**
 * A link's routed delay is at least its fastest, so only the links that are critical need a search: once the longest
 * path has nothing but fastest links, no other can be longer. The answer does not depend on the routes.
 */
function uncongestedPeriodPs(routing: Routing): number {
  const { timer } = routing.problem;
  const { delaysPs } = routing.time();
  const room = timer.newRoom();
  for (;;) {
    const { periodPs, pathsPs } = timer.analyse(delaysPs, room);
    let isSettled = true;
    for (let link = 0; link < timer.linkCount; link++) {
      if (pathsPs[link] < NEARLY_CRITICAL * periodPs || routing.fastestPs(link) >= delaysPs[link]) continue;
      delaysPs[link] = routing.fastestPs(link);
      isSettled = false;
    }
    if (isSettled) return periodPs;
  }
}

/**
 * Negotiates again, with a budget on each link that keeps its path within the goal. A late link takes the wires that
 * it needs, and those that it displaces move as far as their own slack allows. Leaves the fastest legal routes that it
 * has seen, and returns their period.
 */
function pursue(routing: Routing, goalPs: number, allowedWork: number, onIteration: () => void): number {
  const { linkCount } = routing.problem.timer;
  const criticalities = new Float32Array(linkCount);
  const budgetsPs = new Float64Array(linkCount);
  const lastWork = routing.work + allowedWork;
  let timing = routing.time();
  let bestPs = timing.periodPs;
  routing.save();
  let pressure = FIRST_PRESSURE;
  routing.forget(pressure);
  for (let iteration = 0; iteration < MOST_ITERATIONS && routing.work < lastWork; iteration++) {
    onIteration();
    const { delaysPs, pathsPs } = timing;
    for (let link = 0; link < linkCount; link++) {
      const slackPs = goalPs - pathsPs[link];
      const leastPs = slackPs < 0 ? routing.fastestPs(link) + ROUNDING_PS : 0;
      budgetsPs[link] = Math.max(leastPs, delaysPs[link] + slackPs);
      criticalities[link] = MOST_CRITICAL * criticalityOf(pathsPs[link], goalPs);
    }
    if (!routing.sweep({ criticalities, budgetsPs, rippedAbovePs: budgetsPs })) break;
    timing = routing.time();
    pressure = Math.min(LAST_PRESSURE, pressure * PRESSURE_GROWTH);
    if (routing.escalate(pressure) > 0 || timing.periodPs >= bestPs) continue;
    if (timing.periodPs <= goalPs) return timing.periodPs;
    bestPs = timing.periodPs;
    routing.save();
  }
  routing.restore();
  return bestPs;
}

/**
 * Many detours outlive the congestion that caused them, and cost energy. Each link may grow by the factor by which its
 * longest path may, so the period holds even if all of them do.
 */
function shortenWires(routing: Routing): void {
  const { delaysPs, pathsPs, periodPs } = routing.time();
  const budgetsPs = delaysPs.map((delayPs, link) => {
    const inProportionPs = (delayPs * periodPs) / Math.max(1, pathsPs[link]);
    // A link that spans several phases is longer than its path is said to be.
    return Math.min(inProportionPs, delayPs + periodPs - pathsPs[link]) + ROUNDING_PS;
  });
  const criticalities = new Float32Array(pathsPs.map((pathPs) => MOST_CRITICAL * criticalityOf(pathPs, periodPs)));
  routing.shorten(criticalities, budgetsPs);
}
