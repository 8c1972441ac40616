import type { Target } from '../../cells/target.js';
import { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import { routingGraphOf, WIDEST_CHANNEL } from '../../fabric/fabric.js';
import { InfeasibleError } from '../../base/errors.js';
import type { PlaceResult } from '../place/placer.js';
import type { PhysicalProblem } from '../problem.js';
import { route, type RouteOptions, type RouteResult } from './router.js';

export interface RoutedDesign {
  routes: RouteResult;
  channelWidth: number;
  /** The routed critical path over the placer's estimate of it. */
  slowdown: number;
  /** The least width found to route, if there was a search: two tracks fewer did not. */
  leastChannelWidth?: number;
}

/** The convention of the field: delay is reported with 30% more tracks than the least. */
const RELAXATION = 1.3;
/** The share of its wire that a design typically uses at its least width, by the placer's estimate. */
const TYPICAL_USE = 0.45;

const NARROWEST_GUESS = 4;
/** Wires come in pairs, one each way. */
const WIDTH_STEP = 2;
/** The search widens by one step until this many widths have failed, and by a share of the width from then on. */
const FAILURES_BEFORE_STRIDES = 3;
const STRIDE_SHARE = 0.25;
/**
 * A fabric too sparse for some connection fails at any width, so the search ends well before the widest channel: at
 * this width, or at this many times the one that it started from if that is more.
 */
const GIVE_UP_WIDTH = 200;
const GIVE_UP_FACTOR = 4;
const ROUNDING_SLACK = 1e-9;

function roundUpToEven(width: number): number {
  return 2 * Math.ceil(width / 2 - ROUNDING_SLACK);
}

function guessLeastWidth({ contexts }: PhysicalProblem, { grid, estimatedWirelength }: PlaceResult): number {
  const channelLength = 2 * grid.width * grid.height + grid.width + grid.height;
  const width = roundUpToEven(estimatedWirelength / contexts / (TYPICAL_USE * channelLength));
  return Math.min(WIDEST_CHANNEL, Math.max(NARROWEST_GUESS, width));
}

function firstRoutable(from: number, isRoutable: (width: number) => boolean): number {
  const widest = Math.min(WIDEST_CHANNEL, Math.max(GIVE_UP_WIDTH, GIVE_UP_FACTOR * from));
  let failures = 0;
  let width = from;
  while (width <= widest) {
    if (isRoutable(width)) return width;
    failures++;
    width += failures < FAILURES_BEFORE_STRIDES ? WIDTH_STEP : roundUpToEven(STRIDE_SHARE * width);
  }
  throw new InfeasibleError(
    `the design does not route at any channel width up to ${widest}; ` +
      'raise routing.fcIn or routing.fcOut, or use shorter wires',
  );
}

/**
 * Routes at the given width, at the least one (`min`), or by default at 1.3 times the least.
 * Every width starts from scratch, so any width reported here routes again when it is asked for.
 */
export function routeAtWidth(
  problem: PhysicalProblem,
  placement: PlaceResult,
  target: Target,
  wanted: number | 'min' | undefined,
  options: RouteOptions,
): RoutedDesign {
  const tried = new Map<number, RouteResult | undefined>();
  const attempt = (width: number): RouteResult | undefined => {
    if (!tried.has(width)) {
      const graph = routingGraphOf(target, placement.grid, width);
      const electrical = new ElectricalFabric(graph, target, problem.contexts);
      tried.set(width, route(problem, placement, graph, electrical, options));
    }
    return tried.get(width);
  };
  const isRoutable = (width: number): boolean => attempt(width) !== undefined;
  const routedAt = (channelWidth: number): RoutedDesign => {
    const routes = attempt(channelWidth) as RouteResult;
    return { routes, channelWidth, slowdown: routes.periodPs / placement.estimatedPeriodPs };
  };
  const guess = guessLeastWidth(problem, placement);

  if (typeof wanted === 'number') {
    if (isRoutable(wanted)) return routedAt(wanted);
    const enough = firstRoutable(Math.max(guess, wanted + WIDTH_STEP), isRoutable);
    throw new InfeasibleError(
      `the design does not route at channel width ${wanted}; --channel-width ${enough} would route`,
    );
  }
  let least = firstRoutable(guess, isRoutable);
  while (least > WIDTH_STEP && isRoutable(least - WIDTH_STEP)) least -= WIDTH_STEP;
  const relaxed = Math.min(WIDEST_CHANNEL, roundUpToEven(RELAXATION * least));
  const channelWidth = wanted === 'min' ? least : firstRoutable(relaxed, isRoutable);
  return { ...routedAt(channelWidth), leastChannelWidth: least };
}
