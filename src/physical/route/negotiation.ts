import type { RoutingGraph } from '../../fabric/routing-graph.js';
import type { PathSearch, RouteTree, Sink } from './path-search.js';

export interface Net {
  sinks: Sink[];
  /** For each sink, its pin's index in the tree, or -1 while it has none. */
  ends: number[];
  tree: RouteTree;
}

/** What a node's lasting price rises by, in wires, for each net too many in each iteration. */
const HISTORY_STEP = 1;

/** What pruning finds of a tree's node: at or behind a shared node, clear of them, or needed by a sink that stays. */
const DOOMED = 0;
const CLEAN = 1;
const KEPT = 2;

/** The nets of one context, competing for its wires (McMurchie and Ebeling, 1995). */
export class Negotiation {
  readonly nets: Net[] = [];
  private readonly occupancy: Uint16Array;
  private readonly history: Float32Array;
  private readonly prices: Float32Array;
  private pressure = 0;

  constructor(
    private readonly graph: RoutingGraph,
    private readonly search: PathSearch,
  ) {
    this.occupancy = new Uint16Array(graph.nodeCount);
    this.history = new Float32Array(graph.nodeCount).fill(1);
    for (let wire = graph.firstWire; wire < graph.firstPin; wire++) this.history[wire] = graph.wireLength(wire);
    this.prices = this.history.slice();
  }

  addNet(source: number): Net {
    const net = { sinks: [], ends: [], tree: { nodes: [source], parents: [-1], delays: [0] } };
    this.nets.push(net);
    return net;
  }

  /** Raises the price of sharing, remembers which nodes are shared, and returns how many. */
  escalate(pressure: number): number {
    const { occupancy, history } = this;
    this.pressure = pressure;
    let overused = 0;
    for (let node = this.graph.firstWire; node < occupancy.length; node++) {
      if (occupancy[node] === 0) continue;
      if (occupancy[node] > 1) {
        overused++;
        history[node] += HISTORY_STEP * (occupancy[node] - 1);
      }
      this.occupy(node, 0);
    }
    return overused;
  }

  /**
   * Reroutes the sinks of a net that share a node with another net, or that `isRipped` names. Returns false if one
   * cannot be reached at all.
   */
  reroute(net: Net, criticalities: Float32Array, isRipped: (sink: Sink, delay: number) => boolean): boolean {
    const missing = this.prune(net, isRipped);
    if (missing.length === 0) return true;
    const { tree, sinks, ends } = net;
    this.search.begin(tree);
    missing.sort((first, second) => criticalities[sinks[second].link] - criticalities[sinks[first].link]);
    for (const index of missing) {
      const before = tree.nodes.length;
      if (!this.search.extend(sinks[index], criticalities[sinks[index].link], this.prices)) {
        return false;
      }
      ends[index] = tree.nodes.length - 1;
      for (let added = before; added < tree.nodes.length; added++) this.occupy(tree.nodes[added], 1);
    }
    return true;
  }

  private occupy(node: number, change: number): void {
    this.occupancy[node] += change;
    this.prices[node] = this.history[node] * (1 + this.pressure * this.occupancy[node]);
  }

  /** Keeps the branches that lead cleanly to a sink, and returns the sinks that are left without one. */
  private prune(net: Net, isRipped: (sink: Sink, delay: number) => boolean): number[] {
    const { tree, sinks, ends } = net;
    const { nodes, parents, delays } = tree;
    const { occupancy } = this;
    const isClean = nodes.every((node) => occupancy[node] <= 1);
    if (isClean && ends.every((end, index) => end >= 0 && !isRipped(sinks[index], delays[end]))) return [];

    const states = new Int32Array(nodes.length).fill(KEPT, 0, 1);
    for (let index = 1; index < nodes.length; index++) {
      states[index] = states[parents[index]] !== DOOMED && occupancy[nodes[index]] <= 1 ? CLEAN : DOOMED;
    }
    const missing: number[] = [];
    ends.forEach((end, index) => {
      if (end < 0 || states[end] === DOOMED || isRipped(sinks[index], delays[end])) {
        missing.push(index);
        ends[index] = -1;
      } else {
        for (let step = end; states[step] !== KEPT; step = parents[step]) states[step] = KEPT;
      }
    });
    this.compact(net, states);
    return missing;
  }

  /** Frees the nodes that are not `KEPT`, and closes the gaps in the tree. */
  private compact({ tree, ends }: Net, states: Int32Array): void {
    const { nodes, parents, delays } = tree;
    const positions = new Int32Array(nodes.length);
    let kept = 1;
    for (let index = 1; index < nodes.length; index++) {
      if (states[index] !== KEPT) {
        this.occupy(nodes[index], -1);
        continue;
      }
      positions[index] = kept;
      nodes[kept] = nodes[index];
      parents[kept] = positions[parents[index]];
      delays[kept] = delays[index];
      kept++;
    }
    nodes.length = kept;
    parents.length = kept;
    delays.length = kept;
    for (let index = 0; index < ends.length; index++) if (ends[index] >= 0) ends[index] = positions[ends[index]];
  }
}
