import type { Placement, Routes } from '../../fabric/encode.js';
import type { RoutingGraph } from '../../fabric/routing-graph.js';
import { range, sum } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import { Negotiation, type Net } from './negotiation.js';
import { PathSearch, type Sink } from './path-search.js';
import { type PhysicalProblem, wiresBetween } from '../problem.js';

export interface RouteOptions extends StageControl {
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
}

const routeDefaults = { seed: 1, effort: 'normal' as Effort };

const MOST_ITERATIONS: Record<Effort, number> = { fast: 50, normal: 120, high: 400 };
const FIRST_PRESSURE = 0.3;
const PRESSURE_GROWTH = 1.25;
/**
 * History does the rest. Under a higher pressure the searches flood the array, and nets take detours that congest it
 * further.
 */
const LAST_PRESSURE = 3;
/** Even the most critical link must feel congestion. */
const MOST_CRITICAL = 0.92;
const CRITICALITY_EXPONENT = 8;
const COOLING = 0.85;
/** Past this share of all wire, no amount of negotiation helps. */
const HOPELESS_DEMAND = 0.85;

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
  routeOptions: RouteOptions = {},
): Routes | undefined {
  const options = withDefaults(routeDefaults, routeOptions);
  const { timer, delays } = problem;
  const wirePs = Math.max(1, delays.wirePs);
  const search = new PathSearch(graph, delays.extraTilePs / wirePs);
  const contexts = range(problem.contexts).map(() => new Negotiation(graph, search));
  const { terminals, shortest } = addNets(problem, placement, graph, contexts);
  const random = new Random(options.seed, 1);
  const orders = contexts.map(({ nets }) =>
    random.shuffle([...nets]).sort((first, second) => second.sinks.length - first.sinks.length),
  );

  const delaysPs = Float64Array.from(shortest, (tiles) => delays.inputPs + wirePs * tiles);
  const criticalities = new Float32Array(timer.linkCount);
  const limit = MOST_ITERATIONS[options.effort];
  const overuses: number[] = [];
  let pressure = FIRST_PRESSURE;
  let bestPs = timer.analyse(delaysPs);
  for (const context of contexts) context.escalate(pressure);
  for (let iteration = 1; iteration <= limit; iteration++) {
    checkpoint(
      options,
      `route at width ${graph.channelWidth}`,
      iteration === 1 ? 0 : 1 - Math.log(overuses[iteration - 2]) / Math.log(overuses[0] + 1),
    );
    // Criticality is measured against the best period seen and cools slowly, or a link that was hurried would swing
    // back at once. Late in a hard negotiation, delay gives way to getting through at all.
    const ceiling = Math.max(0.2, MOST_CRITICAL - 0.03 * Math.max(0, iteration - 25));
    for (let link = 0; link < timer.linkCount; link++) {
      criticalities[link] = Math.min(
        ceiling,
        Math.max(
          COOLING * criticalities[link],
          Math.max(0, timer.pathsPs[link] / Math.max(1, bestPs)) ** CRITICALITY_EXPONENT,
        ),
      );
    }
    const isRipped = ({ link }: Sink, delay: number): boolean =>
      iteration <= 2 || (iteration <= 25 && timer.pathsPs[link] > 0.97 * bestPs && delay > shortest[link]);
    if (
      !contexts.every((context, index) => orders[index].every((net) => context.reroute(net, criticalities, isRipped)))
    ) {
      return undefined;
    }

    delaysPs.fill(0);
    for (const { sinks, ends, tree } of orders.flat()) {
      sinks.forEach(
        ({ link }, index) =>
          (delaysPs[link] = Math.max(delaysPs[link], delays.inputPs + wirePs * tree.delays[ends[index]])),
      );
    }
    bestPs = Math.min(iteration === 1 ? Infinity : bestPs, timer.analyse(delaysPs));
    pressure = Math.min(LAST_PRESSURE * (1 + 0.03 * iteration), pressure * PRESSURE_GROWTH);
    overuses.push(sum(contexts.map((context) => context.escalate(pressure))));
    if (overuses.at(-1) === 0) return collectRoutes(problem, contexts, terminals);
    if (
      isHopeless(overuses, limit) ||
      (iteration === 1 && contexts.some(({ nets }) => wireShare(graph, nets) > HOPELESS_DEMAND))
    ) {
      break;
    }
  }
  return undefined;
}

/** Overuse falls about geometrically; if its trend reaches zero only long after the limit, the width is given up. */
function isHopeless(overuses: number[], limit: number): boolean {
  const count = overuses.length;
  const [earlier, now] = [overuses.slice(0, count >> 1), overuses].map((values) => Math.min(...values));
  if (count < 10 || now < 10 + overuses[0] / 100) return false;
  const rate = Math.log(earlier / now) / (count - (count >> 1));
  return count + Math.log(now) / rate > limit;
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
    return { net, index: net.sinks.push(sink) - 1 };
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

function collectRoutes({ matches }: PhysicalProblem, contexts: Negotiation[], terminals: Terminal[][]): Routes {
  return {
    switches: contexts.map(({ nets }) =>
      Int32Array.from(
        nets.flatMap(({ tree }) =>
          tree.nodes.flatMap((node, index) => (index === 0 ? [] : [node, tree.nodes[tree.parents[index]]])),
        ),
      ),
    ),
    settings: matches.map((match, cell) =>
      match.configure(
        terminals[cell].map(({ net, index }) => net.tree.nodes[net.ends[index]] - net.sinks[index].firstNode),
      ),
    ),
  };
}
