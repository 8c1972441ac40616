import type { RoutingGraph } from '../../fabric/routing-graph.js';
import { grown, type PackedLists, packLists } from '../../base/arrays.js';

/** Where a connection may end: any of the pins in a mask, counted from a first node. */
export interface Sink {
  firstNode: number;
  pins: number;
  /** Of its tile. */
  x: number;
  y: number;
  link: number;
}

/** The nodes of a net, each after its parent, the source first. */
export interface RouteTree {
  nodes: number[];
  parents: number[];
  /** From the source, in delays of a wire one tile long. */
  delays: number[];
}

/** Costs are queued as integers, in this many steps to a wire. */
const COST_STEPS = 64;
const DEAREST = 2 ** 30;
/** Overestimating the way left trades a little quality for much speed. */
const OVERESTIMATE = 1.2;

/** A* search from a route tree to one sink. */
export class PathSearch {
  /** Of each node, in delays of a wire one tile long. */
  readonly delays: Float32Array;
  private readonly onward: PackedLists;
  /** For each wire, the range of switch boxes at which it can turn, in half tiles: left, right, bottom, top. */
  private readonly reaches: Int16Array;
  private readonly costs: Float32Array;
  private readonly previous: Int32Array;
  /** The search in which each node was last reached, doubled, plus one once it has been expanded. */
  private readonly visits: Int32Array;
  private readonly feedsSink: Int32Array;
  private readonly sinkPins: Int32Array;
  private search = 0;
  /** Pairs of a priority and a node, in a binary heap from index 2. */
  private heap: Int32Array = new Int32Array(4096);
  private heapEnd = 2;
  private readonly delayPerTile: number;

  constructor(
    private readonly graph: RoutingGraph,
    extraTileDelay: number,
  ) {
    const { nodeCount, firstWire, firstPin, fanins, wireData } = graph;
    this.onward = packLists(firstPin, (add) => {
      for (let wire = firstWire; wire < firstPin; wire++) {
        for (let index = fanins.start[wire]; index < fanins.start[wire + 1]; index++) add(fanins.items[index], wire);
      }
    });
    this.delays = new Float32Array(nodeCount);
    this.reaches = new Int16Array(4 * firstPin);
    let delayPerTile = 1;
    for (let wire = firstWire, offset = 0; wire < firstPin; wire++, offset += 5) {
      const heading = wireData[offset + 2];
      const length = wireData[offset + 4];
      this.delays[wire] = 1 + extraTileDelay * (length - 1);
      delayPerTile = Math.min(delayPerTile, this.delays[wire] / length);
      for (let axis = 0; axis < 2; axis++) {
        const start = 2 * wireData[offset + axis] + 1;
        const step = (heading & 1) === axis ? 0 : heading < 2 ? 2 : -2;
        this.reaches[4 * wire + 2 * axis] = Math.min(start + step, start + step * length);
        this.reaches[4 * wire + 2 * axis + 1] = Math.max(start + step, start + step * length);
      }
    }
    this.delayPerTile = delayPerTile;
    this.costs = new Float32Array(nodeCount);
    this.previous = new Int32Array(nodeCount);
    this.visits = new Int32Array(nodeCount);
    this.feedsSink = new Int32Array(firstPin);
    this.sinkPins = new Int32Array(firstPin);
  }

  /**
   * Extends the tree to the sink by the cheapest way, and returns whether there is one. A node costs `criticality`
   * times its delay and the rest times its entry in `prices`. `marks[node] === mark` says that a node is in the tree
   * already.
   */
  extend(
    tree: RouteTree,
    sink: Sink,
    criticality: number,
    prices: Float32Array,
    marks: Int32Array,
    mark: number,
  ): boolean {
    const { graph, delays, costs, previous, visits, feedsSink, sinkPins } = this;
    const { start, items } = this.onward;
    const reached = 2 * ++this.search;
    const congestion = 1 - criticality;
    const perHalfTile = (OVERESTIMATE * (criticality * this.delayPerTile + congestion)) / 2;
    const targetX = 2 * sink.x;
    const targetY = 2 * sink.y;
    let cheapestPin = Infinity;
    for (let pins = sink.pins; pins !== 0; pins &= pins - 1) {
      const pin = sink.firstNode + 31 - Math.clz32(pins & -pins);
      if (marks[pin] === mark) continue;
      cheapestPin = Math.min(cheapestPin, prices[pin]);
      for (let index = graph.fanins.start[pin]; index < graph.fanins.start[pin + 1]; index++) {
        const wire = graph.fanins.items[index];
        sinkPins[wire] = (feedsSink[wire] === reached ? sinkPins[wire] : 0) | (pins & -pins);
        feedsSink[wire] = reached;
      }
    }

    this.heapEnd = 2;
    // Of a large tree only the part near the sink is worth queueing.
    const margin = tree.nodes.length > 30 ? 8 * perHalfTile + 2 : Infinity;
    let nearest = Infinity;
    for (let index = tree.nodes.length - 1; index >= 0; index--) {
      const node = tree.nodes[index];
      if (node >= graph.firstPin) continue;
      const cost = criticality * tree.delays[index];
      const estimate = cost + (index === 0 ? 0 : perHalfTile * this.halfTilesLeft(node, targetX, targetY, reached));
      if (index > 0) {
        if (estimate > nearest + margin) continue;
        nearest = Math.min(nearest, estimate);
      }
      costs[node] = cost;
      previous[node] = -1 - index;
      visits[node] = reached;
      this.push(estimate, node);
    }

    while (this.heapEnd > 2) {
      const node = this.pop();
      if (visits[node] !== reached) continue;
      visits[node] = reached + 1;
      if (node >= graph.firstPin) {
        this.attach(tree, node);
        return true;
      }
      const cost = costs[node];
      for (let pins = feedsSink[node] === reached ? sinkPins[node] : 0; pins !== 0; pins &= pins - 1) {
        const pin = sink.firstNode + 31 - Math.clz32(pins & -pins);
        // Some pin must be paid for, so only the excess over the cheapest need hold the search back.
        const total = cost + congestion * (prices[pin] - cheapestPin);
        if (visits[pin] >= reached && costs[pin] <= total) continue;
        costs[pin] = total;
        previous[pin] = node;
        visits[pin] = reached;
        this.push(total, pin);
      }
      for (let index = start[node], end = start[node + 1]; index < end; index++) {
        const next = items[index];
        const total = cost + criticality * delays[next] + congestion * prices[next];
        if (visits[next] > reached || (visits[next] === reached && costs[next] <= total) || marks[next] === mark) {
          continue;
        }
        costs[next] = total;
        previous[next] = node;
        visits[next] = reached;
        this.push(total + perHalfTile * this.halfTilesLeft(next, targetX, targetY, reached), next);
      }
    }
    return false;
  }

  private halfTilesLeft(wire: number, targetX: number, targetY: number, reached: number): number {
    if (this.feedsSink[wire] === reached) return 0;
    const { reaches } = this;
    return (
      Math.max(reaches[4 * wire] - targetX, targetX - reaches[4 * wire + 1], 1) +
      Math.max(reaches[4 * wire + 2] - targetY, targetY - reaches[4 * wire + 3], 1)
    );
  }

  private attach(tree: RouteTree, pin: number): void {
    const path: number[] = [];
    let node = pin;
    for (; this.previous[node] >= 0; node = this.previous[node]) path.push(node);
    for (let parent = -1 - this.previous[node], index = path.length - 1; index >= 0; index--) {
      tree.parents.push(parent);
      tree.delays.push(tree.delays[parent] + this.delays[path[index]]);
      parent = tree.nodes.push(path[index]) - 1;
    }
  }

  private push(estimate: number, node: number): void {
    if (this.heapEnd === this.heap.length) this.heap = grown(this.heap, this.heapEnd + 2);
    const { heap } = this;
    const priority = Math.min(DEAREST, estimate * COST_STEPS) | 0;
    let slot = this.heapEnd;
    this.heapEnd += 2;
    for (let parent = (slot >> 2) << 1; slot > 2 && heap[parent] >= priority; parent = (slot >> 2) << 1) {
      heap[slot] = heap[parent];
      heap[slot + 1] = heap[parent + 1];
      slot = parent;
    }
    heap[slot] = priority;
    heap[slot + 1] = node;
  }

  private pop(): number {
    const { heap } = this;
    const top = heap[3];
    const end = (this.heapEnd -= 2);
    const priority = heap[end];
    let slot = 2;
    for (let child = 4; child < end; child = 2 * slot) {
      child += ((heap[child + 2] - heap[child]) >> 31) & 2;
      if (heap[child] >= priority) break;
      heap[slot] = heap[child];
      heap[slot + 1] = heap[child + 1];
      slot = child;
    }
    heap[slot] = priority;
    heap[slot + 1] = heap[end + 1];
    return top;
  }
}
