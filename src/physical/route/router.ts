import type { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import type { Placement, Routes } from '../../fabric/encode.js';
import type { RoutingGraph } from '../../fabric/routing-graph.js';
import { range, sum } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import { Negotiation, type Net } from './negotiation.js';
import { PathSearch, type Sink } from './path-search.js';
import { type PhysicalProblem, wiresBetween } from '../problem.js';
import type { Timing } from '../timing.js';

export interface RouteOptions extends StageControl {
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
}

const routeDefaults = { seed: 1, effort: 'normal' as Effort };

export interface RouteResult extends Routes {
  /** The longest path, with the delays of these routes. */
  periodPs: number;
}

const ORDER_STREAM = 1;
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
const CRITICALITY_EXPONENT = 8;
/** The share of its criticality that a link keeps into the next iteration, at least. */
const COOLING = 0.85;
/** In the first iterations every connection is routed afresh. */
const FULL_ITERATIONS = 2;
/** Up to this iteration, a link is also rerouted if it takes a detour on a path of this share of the best period. */
const TIMING_ITERATIONS = 25;
const NEARLY_CRITICAL = 0.97;
/** After that, delay gives way to getting through at all: criticality's ceiling falls by steps, to a floor. */
const CEILING_STEP = 0.03;
const LOWEST_CEILING = 0.2;

/** Past this share of all wire, no amount of negotiation helps. */
const HOPELESS_DEMAND = 0.85;
/** The trend of overuse is judged only after this many iterations. */
const TREND_ITERATIONS = 10;
/** Nor is it judged once fewer nodes are overused than this many, plus this percentage of the first count. */
const NEARLY_ROUTED_NODES = 10;
const NEARLY_ROUTED_PERCENT = 1;

interface Terminal {
  net: Net;
  index: number;
}

/**
 * Timing-driven negotiated-congestion routing; nothing if it fails. The same problem, placement, width and seed always
 * give the same result.
 */
export function route(
  problem: PhysicalProblem,
  placement: Placement,
  graph: RoutingGraph,
  electrical: ElectricalFabric,
  routeOptions: RouteOptions = {},
): RouteResult | undefined {
  const options = withDefaults(routeDefaults, routeOptions);
  const { timer } = problem;
  const delays = electrical.typicalDelays();
  const wirePs = Math.max(1, delays.wirePs);
  const linkPs = (wires: number): number => delays.inputPs + wirePs * wires;
  const search = new PathSearch(graph, (wire) => electrical.delayPs(wire) / wirePs);
  const contexts = range(problem.contexts).map(() => new Negotiation(graph, search));
  const { terminals, shortest } = addNets(problem, placement, graph, contexts);
  const random = new Random(options.seed, ORDER_STREAM);
  const orders = contexts.map(({ nets }) => largestFirst(nets, random));

  const criticalities = new Float32Array(timer.linkCount);
  const limit = MOST_ITERATIONS[options.effort];
  const overuses: number[] = [];
  let pressure = FIRST_PRESSURE;
  let timing = timer.analyse(Float64Array.from(shortest, linkPs));
  let bestPs = timing.periodPs;
  for (const context of contexts) context.escalate(pressure);
  for (let iteration = 1; iteration <= limit; iteration++) {
    checkpoint(options, `route at width ${graph.channelWidth}`, progressOf(overuses));
    updateCriticalities(criticalities, timing, bestPs, iteration);
    const isRipped = ({ link }: Sink, delay: number): boolean =>
      iteration <= FULL_ITERATIONS ||
      (iteration <= TIMING_ITERATIONS && timing.pathsPs[link] > NEARLY_CRITICAL * bestPs && delay > shortest[link]);
    for (const [index, context] of contexts.entries()) {
      for (const net of orders[index]) if (!context.reroute(net, criticalities, isRipped)) return undefined;
    }

    timing = timer.analyse(routedDelays(orders.flat(), timer.linkCount, electrical));
    bestPs = iteration === 1 ? timing.periodPs : Math.min(bestPs, timing.periodPs);
    pressure = Math.min(LAST_PRESSURE * (1 + LAST_PRESSURE_CREEP * iteration), pressure * PRESSURE_GROWTH);
    const overuse = sum(contexts.map((context) => context.escalate(pressure)));
    if (overuse === 0) return { ...collectRoutes(problem, contexts, terminals), periodPs: timing.periodPs };
    overuses.push(overuse);
    const lacksWire = iteration === 1 && contexts.some(({ nets }) => wireShare(graph, nets) > HOPELESS_DEMAND);
    if (lacksWire || isHopeless(overuses, limit)) return undefined;
  }
  return undefined;
}

/** Nets with equally many sinks come in random order. */
function largestFirst(nets: readonly Net[], random: Random): Net[] {
  return random.shuffle([...nets]).sort((first, second) => second.sinks.length - first.sinks.length);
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
    const present = Math.max(0, pathsPs[link] / Math.max(1, bestPs)) ** CRITICALITY_EXPONENT;
    criticalities[link] = Math.min(ceiling, Math.max(COOLING * criticalities[link], present));
  }
}

/** A link that reaches several pins is as slow as its slowest. */
function routedDelays(nets: readonly Net[], linkCount: number, electrical: ElectricalFabric): Float64Array {
  const delaysPs = new Float64Array(linkCount);
  const arrivalsPs: number[] = [];
  for (const { sinks, ends, tree } of nets) {
    for (let index = 0; index < tree.nodes.length; index++) {
      arrivalsPs[index] = (index > 0 ? arrivalsPs[tree.parents[index]] : 0) + electrical.delayPs(tree.nodes[index]);
    }
    for (let index = 0; index < sinks.length; index++) {
      const { link } = sinks[index];
      delaysPs[link] = Math.max(delaysPs[link], arrivalsPs[ends[index]]);
    }
  }
  return delaysPs;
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

function wireShare(graph: RoutingGraph, nets: Net[]): number {
  let wires = 0;
  for (const { tree, sinks } of nets) wires += tree.nodes.length - 1 - sinks.length;
  return wires / (graph.firstPin - graph.firstWire);
}

/** Returns where each connection of each cell is routed, and the fewest tiles that each link could span. */
function addNets(
  { netlist, matches, timer, outputSide }: PhysicalProblem,
  placement: Placement,
  graph: RoutingGraph,
  contexts: Negotiation[],
): { terminals: Terminal[][]; shortest: Float32Array } {
  const { grid } = graph;
  const inputCount = netlist.inputs.length;
  const shortest = new Float32Array(timer.linkCount);
  const nets = contexts.map(() => new Map<number, Net>());
  const connect = (context: number, sink: Sink): Terminal => {
    const signal = timer.sources[sink.link];
    const isPad = signal < inputCount;
    const site = isPad ? placement.inputPads[signal] : placement.tiles[signal - inputCount];
    const { x, y } = isPad ? grid.padPoint(site) : grid.tilePoint(site);
    shortest[sink.link] = isPad
      ? Math.max(1, Math.abs(x - sink.x) + Math.abs(y - sink.y))
      : wiresBetween(sink.x - x, sink.y - y, outputSide);
    const net = nets[context].get(signal) ?? contexts[context].addNet(isPad ? graph.firstInputPad + site : site);
    nets[context].set(signal, net);
    net.ends.push(-1);
    net.sinks.push(sink);
    return { net, index: net.sinks.length - 1 };
  };
  const terminals = netlist.cells.map(({ context = 0 }, cell) => {
    const tile = placement.tiles[cell];
    const { x, y } = grid.tilePoint(tile);
    return matches[cell].connections.map(({ variable, pins }) =>
      connect(context, {
        firstNode: graph.pinNode(tile, 0),
        pins,
        x,
        y,
        link: timer.linkStart[inputCount + cell] + variable,
      }),
    );
  });
  placement.outputPads.forEach((pad, output) => {
    const { x, y } = grid.padPoint(pad);
    connect(netlist.pipeline.latency % contexts.length, {
      firstNode: graph.firstOutputPad + pad,
      pins: 1,
      x,
      y,
      link: timer.linkStart[inputCount + netlist.cells.length + output],
    });
  });
  return { terminals, shortest };
}

/** Pairs of a multiplexer and the node that it passes on. */
function switchesOf({ tree: { nodes, parents } }: Net): number[] {
  return nodes.flatMap((node, index) => (index === 0 ? [] : [node, nodes[parents[index]]]));
}

function pinOf({ net, index }: Terminal): number {
  return net.tree.nodes[net.ends[index]] - net.sinks[index].firstNode;
}

function collectRoutes({ matches }: PhysicalProblem, contexts: Negotiation[], terminals: Terminal[][]): Routes {
  return {
    switches: contexts.map(({ nets }) => Int32Array.from(nets.flatMap(switchesOf))),
    settings: matches.map((match, cell) => match.configure(terminals[cell].map(pinOf))),
  };
}
