import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import type { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import type { RoutingGraph } from '../../fabric/routing-graph.js';
import { LinkEstimate } from '../link-estimate.js';
import type { Timing } from '../timing.js';
import type { Connections } from './connections.js';
import { Routing } from './routing.js';

export interface RouteOptions extends StageControl {
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
}

export const routeDefaults = { seed: 1, effort: 'normal' as Effort };

const MOST_ITERATIONS: Record<Effort, number> = { fast: 50, normal: 120, high: 400 };

/** Pressure is what a node's price rises by, as a share, for each net that is on it already. */
const FIRST_PRESSURE = 0.3;
const PRESSURE_GROWTH = 1.25;
/**
 * History does the rest. Under a higher pressure the searches flood the array, and nets take detours that congest it
 * further.
 */
const LAST_PRESSURE = 3;
/** That bound still rises by this share of itself in each iteration. */
const LAST_PRESSURE_CREEP = 0.03;

/** Even the most critical link must feel congestion. */
const MOST_CRITICAL = 0.92;
/** The share of its criticality that a link keeps into the next iteration, at least. */
const COOLING = 0.85;
/** In the first iterations every connection is routed afresh. */
const FULL_ITERATIONS = 2;
/** Up to this iteration, a link is also rerouted if it takes a detour on a path of this share of the best period. */
const TIMING_ITERATIONS = 25;
const NEARLY_CRITICAL = 0.97;
/** Every link is ripped above this delay. */
const ALWAYS = -1;
/**
 * After that, delay gives way to getting through at all: criticality's ceiling falls by steps, to a floor. The repair
 * wins it back.
 */
const CEILING_STEP = 0.03;
const LOWEST_CEILING = 0.2;

/** A sparse crossbar that is still contested after each so many iterations is wired as the packer found it could be. */
const CROSSBAR_ITERATIONS = 16;

/** Past this share of all wire, no amount of negotiation helps. */
const HOPELESS_DEMAND = 0.85;
/** The trend of overuse is judged only after this many iterations. */
const TREND_ITERATIONS = 10;
/** Nor is it judged once fewer nodes are overused than this many, plus this percentage of the first count. */
const NEARLY_ROUTED_NODES = 10;
const NEARLY_ROUTED_PERCENT = 1;
/** Congestion that lasts this many iterations is stubborn. */
const STUBBORN_ITERATIONS = 20;
/** A routing that has taken less work than this goes on against its trend, if its overuse is down to this share. */
const CHEAP_WORK = 2_000_000;
const PROMISING_SHARE = 0.15;

/**
 * Timing-driven negotiated-congestion routing, up to the first legal routes; nothing if it fails. The same
 * connections and width always give the same result.
 */
export function negotiate(
  connections: Connections,
  graph: RoutingGraph,
  electrical: ElectricalFabric,
  routeOptions: RouteOptions = {},
): Routing | undefined {
  const options = withDefaults(routeDefaults, routeOptions);
  const { problem, placement } = connections;
  const { timer } = problem;
  const routing = new Routing(connections, graph, electrical);
  const estimate = new LinkEstimate({ ...problem, delays: electrical.typicalDelays() }, graph.grid);
  const estimatesPs = estimate.linksPs(placement);
  const detoursPs = estimatesPs.map((delayPs) => delayPs + routing.wirePs / 2);

  const criticalities = new Float32Array(timer.linkCount);
  const rippedAbovePs = new Float64Array(timer.linkCount);
  const limit = MOST_ITERATIONS[options.effort];
  const overuses: number[] = [];
  let pressure = FIRST_PRESSURE;
  let timing = timer.analyse(estimatesPs);
  let bestPs = timing.periodPs;
  routing.escalate(pressure);
  for (let iteration = 1; iteration <= limit; iteration++) {
    checkpoint(options, `route at width ${graph.channelWidth}`, progressOf(overuses));
    updateCriticalities(criticalities, timing, bestPs, iteration);
    rippedAbovePs.fill(iteration <= FULL_ITERATIONS ? ALWAYS : Infinity);
    if (iteration <= TIMING_ITERATIONS) ripLateLinks(rippedAbovePs, detoursPs, timing, bestPs);
    if (iteration % CROSSBAR_ITERATIONS === 0) {
      for (const link of routing.settleCrossbars()) rippedAbovePs[link] = ALWAYS;
    }
    if (!routing.sweep({ criticalities, rippedAbovePs })) return undefined;

    timing = routing.time();
    bestPs = iteration === 1 ? timing.periodPs : Math.min(bestPs, timing.periodPs);
    pressure = Math.min(LAST_PRESSURE * (1 + LAST_PRESSURE_CREEP * iteration), pressure * PRESSURE_GROWTH);
    const overuse = routing.escalate(pressure, iteration >= STUBBORN_ITERATIONS);
    if (overuse === 0) return routing;
    overuses.push(overuse);
    const lacksWire = routing.wireShare() > HOPELESS_DEMAND;
    if (lacksWire || (isHopeless(overuses, limit) && !isWorthPatience(overuses, routing.work))) return undefined;
  }
  return undefined;
}

/** The eighth power of a path's share of the period, at most 1. */
export function criticalityOf(pathPs: number, periodPs: number): number {
  const share = Math.min(1, Math.max(0, pathPs) / Math.max(1, periodPs));
  const squared = share * share;
  const fourth = squared * squared;
  return fourth * fourth;
}

function ripLateLinks(rippedAbovePs: Float64Array, detoursPs: Float64Array, { pathsPs }: Timing, bestPs: number): void {
  for (let link = 0; link < pathsPs.length; link++) {
    if (pathsPs[link] > NEARLY_CRITICAL * bestPs) rippedAbovePs[link] = Math.min(rippedAbovePs[link], detoursPs[link]);
  }
}

function progressOf(overuses: readonly number[]): number {
  if (overuses.length === 0) return 0;
  return 1 - Math.log(overuses[overuses.length - 1]) / Math.log(overuses[0] + 1);
}

/**
 * Criticality is measured against the best period seen and cools slowly, or a link that was hurried would swing back at
 * once.
 */
function updateCriticalities(
  criticalities: Float32Array,
  { pathsPs }: Timing,
  bestPs: number,
  iteration: number,
): void {
  const lateIterations = Math.max(0, iteration - TIMING_ITERATIONS);
  const ceiling = Math.max(LOWEST_CEILING, MOST_CRITICAL - CEILING_STEP * lateIterations);
  for (let link = 0; link < criticalities.length; link++) {
    const present = criticalityOf(pathsPs[link], bestPs);
    criticalities[link] = Math.min(ceiling, Math.max(COOLING * criticalities[link], present));
  }
}

/** Overuse falls about geometrically; if its trend reaches zero only long after the limit, the width is given up. */
function isHopeless(overuses: readonly number[], limit: number): boolean {
  const count = overuses.length;
  const least = Math.min(...overuses);
  const nearlyRouted = NEARLY_ROUTED_NODES + (NEARLY_ROUTED_PERCENT * overuses[0]) / 100;
  if (count < TREND_ITERATIONS || least < nearlyRouted) return false;
  const half = Math.floor(count / 2);
  const leastEarlier = Math.min(...overuses.slice(0, half));
  const rate = Math.log(leastEarlier / least) / (count - half);
  return count + Math.log(least) / rate > limit;
}

/** The trend of a few dozen nodes is mostly chance, and on a small array two tracks are a large share of the area. */
function isWorthPatience(overuses: readonly number[], work: number): boolean {
  const isPromising = overuses.length < STUBBORN_ITERATIONS || Math.min(...overuses) <= PROMISING_SHARE * overuses[0];
  return work <= CHEAP_WORK && isPromising;
}
