import type { RoutingGraph } from '../../fabric/routing-graph.js';
import type { PathSearch, RouteTree, Sink } from './path-search.js';

export interface Net {
  sinks: Sink[];
  /** For each sink, its pin's index in the tree, or -1 while it has none. */
  ends: number[];
  tree: RouteTree;
}

const HISTORY_STEP = 1;

/** The nets of one context, competing for its wires (McMurchie and Ebeling, 1995). */
export class Negotiation {
  readonly nets: Net[] = [];
  private readonly occupancy: Uint16Array;
  private readonly history: Float32Array;
  private readonly prices: Float32Array;
  private readonly marks: Int32Array;
  private mark = 0;
  private pressure = 0;

  constructor(
    private readonly graph: RoutingGraph,
    private readonly search: PathSearch,
  ) {
    this.occupancy = new Uint16Array(graph.nodeCount);
    this.history = new Float32Array(graph.nodeCount).fill(1);
    for (let wire = graph.firstWire; wire < graph.firstPin; wire++) this.history[wire] = graph.wireLength(wire);
    this.prices = this.history.slice();
    this.marks = new Int32Array(graph.nodeCount);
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
    const mark = ++this.mark;
    for (const node of tree.nodes) this.marks[node] = mark;
    missing.sort((first, second) => criticalities[sinks[second].link] - criticalities[sinks[first].link]);
    for (const index of missing) {
      const before = tree.nodes.length;
      if (!this.search.extend(tree, sinks[index], criticalities[sinks[index].link], this.prices, this.marks, mark)) {
        return false;
      }
      ends[index] = tree.nodes.length - 1;
      for (let added = before; added < tree.nodes.length; added++) {
        this.marks[tree.nodes[added]] = mark;
        this.occupy(tree.nodes[added], 1);
      }
    }
    return true;
  }

  private occupy(node: number, change: number): void {
    this.occupancy[node] += change;
    this.prices[node] = this.history[node] * (1 + this.pressure * this.occupancy[node]);
  }

  /** Keeps the branches that lead cleanly to a sink, and returns the sinks that are left without one. */
  private prune({ tree, sinks, ends }: Net, isRipped: (sink: Sink, delay: number) => boolean): number[] {
    const { nodes, parents, delays } = tree;
    const { occupancy } = this;
    const isClean = nodes.every((node) => occupancy[node] <= 1);
    if (isClean && ends.every((end, index) => end >= 0 && !isRipped(sinks[index], delays[end]))) return [];

    const DOOMED = 0;
    const CLEAN = 1;
    const KEPT = 2;
    const states = new Int32Array(nodes.length).fill(KEPT, 0, 1);
    for (let index = 1; index < nodes.length; index++) {
      states[index] = states[parents[index]] !== DOOMED && occupancy[nodes[index]] <= 1 ? CLEAN : DOOMED;
    }
    const missing: number[] = [];
    ends.forEach((end, index) => {
      if (end < 0 || states[end] === DOOMED || isRipped(sinks[index], delays[end])) {
        missing.push(index);
        ends[index] = -1;
      } else for (let step = end; states[step] !== KEPT; step = parents[step]) states[step] = KEPT;
    });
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
      delays[kept++] = delays[index];
    }
    nodes.length = parents.length = delays.length = kept;
    ends.forEach((end, index) => (ends[index] = end < 0 ? -1 : positions[end]));
    return missing;
  }
}
