import type { Target } from '../../cells/target.js';
import type { Routes } from '../../fabric/encode.js';
import { routingGraphOf, WIDEST_CHANNEL } from '../../fabric/fabric.js';
import { InfeasibleError } from '../../base/errors.js';
import type { PlaceResult } from '../place/placer.js';
import type { PhysicalProblem } from '../problem.js';
import { route, type RouteOptions } from './router.js';

export interface RoutedDesign {
  routes: Routes;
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

function roundUpToEven(width: number): number {
  return 2 * Math.ceil(width / 2 - 1e-9);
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
  const tried = new Map<number, Routes | undefined>();
  const slowdowns = new Map<number, number>();
  const attempt = (width: number): Routes | undefined => {
    if (!tried.has(width)) {
      tried.set(width, route(problem, placement, routingGraphOf(target, placement.grid, width), options));
      slowdowns.set(width, problem.timer.periodPs / placement.estimatedPeriodPs);
    }
    return tried.get(width);
  };
  const firstRoutable = (from: number): number => {
    // A fabric too sparse for some connection fails at any width, so the search must end well before the widest.
    const widest = Math.min(WIDEST_CHANNEL, Math.max(200, 4 * from));
    for (let width = from, failures = 0; width <= widest; width += ++failures < 3 ? 2 : roundUpToEven(width / 4)) {
      if (attempt(width)) return width;
    }
    throw new InfeasibleError(
      `the design does not route at any channel width up to ${widest}; raise routing.fcIn or routing.fcOut, or use shorter wires`,
    );
  };
  const { width, height } = placement.grid;
  const guess = Math.min(
    WIDEST_CHANNEL,
    Math.max(
      4,
      roundUpToEven(
        placement.estimatedWirelength / problem.contexts / (TYPICAL_USE * (2 * width * height + width + height)),
      ),
    ),
  );

  if (typeof wanted === 'number') {
    const routes = attempt(wanted);
    if (routes) return { routes, channelWidth: wanted, slowdown: slowdowns.get(wanted) as number };
    throw new InfeasibleError(
      `the design does not route at channel width ${wanted}; --channel-width ${firstRoutable(Math.max(guess, wanted + 2))} would route`,
    );
  }
  let least = firstRoutable(guess);
  while (least > 2 && attempt(least - 2)) least -= 2;
  const channelWidth =
    wanted === 'min' ? least : firstRoutable(Math.min(WIDEST_CHANNEL, roundUpToEven(RELAXATION * least)));
  return {
    routes: attempt(channelWidth) as Routes,
    channelWidth,
    leastChannelWidth: least,
    slowdown: slowdowns.get(channelWidth) as number,
  };
}
