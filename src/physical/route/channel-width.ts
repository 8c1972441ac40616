import type { Target } from '../../cells/target.js';
import { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import { routingGraphOf, WIDEST_CHANNEL } from '../../fabric/fabric.js';
import { InfeasibleError } from '../../base/errors.js';
import type { PlaceResult } from '../place/placer.js';
import type { PhysicalProblem } from '../problem.js';
import { Connections } from './connections.js';
import { repair, type RouteResult } from './repair.js';
import { negotiate, routeDefaults, type RouteOptions } from './router.js';
import type { Routing } from './routing.js';

export interface RoutedDesign {
  routes: RouteResult;
  channelWidth: number;
  /** The routed critical path over the placed one. */
  slowdown: number;
  /** The least width found to route, if there was a search: two tracks fewer did not. */
  leastChannelWidth?: number;
}

/** The convention of the field: delay is reported with 30% more tracks than the least. */
const RELAXATION = 1.3;
/** Past this slowdown, detours set the period. */
export const MOST_SLOWDOWN = 1.2;
/** The default width then grows by steps of this share, to at most this many times what it was. */
const WIDENING_SHARE = 0.1;
const MOST_WIDENING = 2;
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
/** The search often passes the default width on its way down. But each routing holds a whole graph, so few are kept. */
const KEPT_ROUTINGS = 3;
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

/** Routes one placement at whatever widths it is asked for, each from scratch. */
class WidthTrials {
  private readonly connections: Connections;
  private readonly outcomes = new Map<number, boolean>();
  /** The latest routings that have not been repaired yet. */
  private unrepaired: Routing[] = [];

  constructor(
    private readonly problem: PhysicalProblem,
    private readonly placement: PlaceResult,
    private readonly target: Target,
    private readonly options: RouteOptions,
  ) {
    this.connections = new Connections(problem, placement, options.seed ?? routeDefaults.seed);
  }

  readonly isRoutable = (width: number): boolean => this.outcomes.get(width) ?? this.negotiate(width) !== undefined;

  /** The width must be routable. Only such a width is worth the repair of its timing. */
  routedAt(channelWidth: number): RoutedDesign {
    const kept = this.unrepaired.find(({ graph }) => graph.channelWidth === channelWidth);
    const routing = kept ?? this.negotiate(channelWidth);
    this.unrepaired = this.unrepaired.filter(({ graph }) => graph.channelWidth > channelWidth);
    const routes = repair(routing as Routing, this.options);
    return { routes, channelWidth, slowdown: routes.placedPeriodPs > 0 ? routes.periodPs / routes.placedPeriodPs : 1 };
  }

  private negotiate(width: number): Routing | undefined {
    const { problem, placement, target } = this;
    const graph = routingGraphOf(target, placement.grid, width);
    const electrical = new ElectricalFabric(graph, target, {
      contexts: problem.contexts,
      phases: problem.netlist.phases,
    });
    const routing = negotiate(this.connections, graph, electrical, this.options);
    this.outcomes.set(width, routing !== undefined);
    if (routing) this.unrepaired = [...this.unrepaired, routing].slice(-KEPT_ROUTINGS);
    return routing;
  }
}

/** A wider channel costs area and has slower switches, so it is taken only if its period is shorter. */
function widenPastDetours(trials: WidthTrials, narrowest: number): RoutedDesign {
  const widest = Math.min(WIDEST_CHANNEL, MOST_WIDENING * narrowest);
  const after = (width: number): number => width + roundUpToEven(WIDENING_SHARE * width);
  let best = trials.routedAt(narrowest);
  for (let width = after(narrowest); width <= widest && best.slowdown > MOST_SLOWDOWN; width = after(width)) {
    if (!trials.isRoutable(width)) continue;
    const wider = trials.routedAt(width);
    if (wider.routes.periodPs < best.routes.periodPs) best = wider;
  }
  return best;
}

/**
 * Routes at the given width, at the least one (`min`), or by default at 1.3 times the least, and wider if detours set
 * the period there. Every width starts from scratch, so any width reported here routes again when it is asked for.
 */
export function routeAtWidth(
  problem: PhysicalProblem,
  placement: PlaceResult,
  target: Target,
  wanted: number | 'min' | undefined,
  options: RouteOptions,
): RoutedDesign {
  const trials = new WidthTrials(problem, placement, target, options);
  const { isRoutable } = trials;
  const guess = guessLeastWidth(problem, placement);

  if (typeof wanted === 'number') {
    if (isRoutable(wanted)) return trials.routedAt(wanted);
    const enough = firstRoutable(Math.max(guess, wanted + WIDTH_STEP), isRoutable);
    throw new InfeasibleError(
      `the design does not route at channel width ${wanted}; --channel-width ${enough} would route`,
    );
  }
  let least = firstRoutable(guess, isRoutable);
  while (least > WIDTH_STEP && isRoutable(least - WIDTH_STEP)) least -= WIDTH_STEP;
  const relaxed = Math.min(WIDEST_CHANNEL, roundUpToEven(RELAXATION * least));
  const routed =
    wanted === 'min' ? trials.routedAt(least) : widenPastDetours(trials, firstRoutable(relaxed, isRoutable));
  return { ...routed, leastChannelWidth: least };
}
