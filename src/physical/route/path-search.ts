import { type RoutingGraph, STEP_X, STEP_Y, WIRE_FIELDS } from '../../fabric/routing-graph.js';
import { lowestBit, type PackedLists, packLists } from '../../base/arrays.js';
import { NodeQueue } from './node-queue.js';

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

/** Overestimating the way left trades a little quality for much speed. */
const OVERESTIMATE = 1.2;
/** Of a tree with more nodes than this, only the part near the sink is worth queueing. */
const LARGE_TREE = 30;
/** Near is within this many half tiles of the nearest node, plus the cost of this many wires. */
const NEAR_HALF_TILES = 8;
const NEAR_WIRES = 2;

/** A* search from a route tree to one sink. */
export class PathSearch {
  /** Of each node, in delays of a wire one tile long. */
  readonly delays: Float32Array;
  private readonly onward: PackedLists;
  /** For each wire, the range of switch boxes at which it can turn, in half tiles: left, right, bottom, top. */
  private readonly reaches: Int16Array;
  private readonly costs: Float32Array;
  /** The node from which each was reached or, for one of the tree, -1 less its index there. */
  private readonly previous: Int32Array;
  /** The search in which each node was last reached, doubled, plus one once it has been expanded. */
  private readonly visits: Int32Array;
  /** The search, doubled, in which each wire last led to a pin of the sink, and the mask of those pins. */
  private readonly feedsSink: Int32Array;
  private readonly sinkPins: Int32Array;
  /** The present search, doubled. */
  private reached = 0;
  private tree: RouteTree = { nodes: [], parents: [], delays: [] };
  /** The nodes of that tree hold `treeMark`. */
  private readonly marks: Int32Array;
  private treeMark = 0;
  private readonly queue = new NodeQueue();
  /** The mean over all wires. */
  private readonly delayPerTile: number;

  constructor(
    private readonly graph: RoutingGraph,
    delayOf: (wire: number) => number,
  ) {
    const { nodeCount, firstWire, firstPin, fanins, wireData } = graph;
    this.onward = packLists(firstPin, (add) => {
      for (let wire = firstWire; wire < firstPin; wire++) {
        for (let index = fanins.start[wire]; index < fanins.start[wire + 1]; index++) add(fanins.items[index], wire);
      }
    });
    this.delays = new Float32Array(nodeCount);
    this.reaches = new Int16Array(4 * firstPin);
    let totalDelay = 0;
    let totalLength = 0;
    for (let wire = firstWire, offset = 0; wire < firstPin; wire++, offset += WIRE_FIELDS) {
      const heading = wireData[offset + 2];
      const length = graph.wireLength(wire);
      this.delays[wire] = delayOf(wire);
      totalDelay += this.delays[wire];
      totalLength += length;
      for (let axis = 0; axis < 2; axis++) {
        const start = 2 * wireData[offset + axis] + 1;
        const step = 2 * (axis === 0 ? STEP_X : STEP_Y)[heading];
        this.reaches[4 * wire + 2 * axis] = Math.min(start + step, start + step * length);
        this.reaches[4 * wire + 2 * axis + 1] = Math.max(start + step, start + step * length);
      }
    }
    this.delayPerTile = totalDelay / totalLength;
    this.costs = new Float32Array(nodeCount);
    this.previous = new Int32Array(nodeCount);
    this.visits = new Int32Array(nodeCount);
    this.marks = new Int32Array(nodeCount);
    this.feedsSink = new Int32Array(firstPin);
    this.sinkPins = new Int32Array(firstPin);
  }

  /** Takes up the tree that `extend` is to grow. */
  begin(tree: RouteTree): void {
    this.tree = tree;
    this.treeMark++;
    for (const node of tree.nodes) this.marks[node] = this.treeMark;
  }

  /**
   * Extends the tree to the sink by the cheapest way, and returns whether there is one. A node costs `criticality`
   * times its delay and the rest times its entry in `prices`.
   */
  extend(sink: Sink, criticality: number, prices: Float32Array): boolean {
    this.reached += 2;
    const { delays, costs, previous, visits, feedsSink, sinkPins, marks, treeMark, queue, reached } = this;
    const { firstPin } = this.graph;
    const { start, items } = this.onward;
    const expanded = reached + 1;
    const congestion = 1 - criticality;
    const perHalfTile = (OVERESTIMATE * (criticality * this.delayPerTile + congestion)) / 2;
    const targetX = 2 * sink.x;
    const targetY = 2 * sink.y;
    const cheapestPin = this.markSink(sink, prices);
    this.queueTree(sink, criticality, perHalfTile);

    while (!queue.isEmpty) {
      const node = queue.pop();
      if (visits[node] !== reached) continue;
      visits[node] = expanded;
      if (node >= firstPin) {
        this.attach(node);
        return true;
      }
      const cost = costs[node];
      for (let pins = feedsSink[node] === reached ? sinkPins[node] : 0; pins !== 0; pins &= pins - 1) {
        const pin = sink.firstNode + lowestBit(pins);
        // Some pin must be paid for, so only the excess over the cheapest need hold the search back.
        const total = cost + congestion * (prices[pin] - cheapestPin);
        if (visits[pin] >= reached && costs[pin] <= total) continue;
        costs[pin] = total;
        previous[pin] = node;
        visits[pin] = reached;
        queue.push(total, pin);
      }
      for (let index = start[node], end = start[node + 1]; index < end; index++) {
        const next = items[index];
        const total = cost + criticality * delays[next] + congestion * prices[next];
        const isSettled = visits[next] > reached || (visits[next] === reached && costs[next] <= total);
        if (isSettled || marks[next] === treeMark) continue;
        costs[next] = total;
        previous[next] = node;
        visits[next] = reached;
        queue.push(total + perHalfTile * this.halfTilesLeft(next, targetX, targetY), next);
      }
    }
    return false;
  }

  /** Marks the wires that lead to a pin of the sink that the tree does not hold yet. Returns the least such price. */
  private markSink(sink: Sink, prices: Float32Array): number {
    const { feedsSink, sinkPins, reached } = this;
    const { start, items } = this.graph.fanins;
    let cheapest = Infinity;
    for (let pins = sink.pins; pins !== 0; pins &= pins - 1) {
      const place = lowestBit(pins);
      const pin = sink.firstNode + place;
      if (this.marks[pin] === this.treeMark) continue;
      cheapest = Math.min(cheapest, prices[pin]);
      for (let index = start[pin]; index < start[pin + 1]; index++) {
        const wire = items[index];
        sinkPins[wire] = (feedsSink[wire] === reached ? sinkPins[wire] : 0) | (1 << place);
        feedsSink[wire] = reached;
      }
    }
    return cheapest;
  }

  /** Starts the search from the tree's source and wires. */
  private queueTree(sink: Sink, criticality: number, perHalfTile: number): void {
    const { tree, queue, costs, previous, visits } = this;
    const margin = tree.nodes.length > LARGE_TREE ? NEAR_HALF_TILES * perHalfTile + NEAR_WIRES : Infinity;
    let nearest = Infinity;
    queue.clear();
    for (let index = tree.nodes.length - 1; index >= 0; index--) {
      const node = tree.nodes[index];
      if (node >= this.graph.firstPin) continue;
      const cost = criticality * tree.delays[index];
      let estimate = cost;
      if (index > 0) {
        estimate += perHalfTile * this.halfTilesLeft(node, 2 * sink.x, 2 * sink.y);
        if (estimate > nearest + margin) continue;
        nearest = Math.min(nearest, estimate);
      }
      costs[node] = cost;
      previous[node] = -1 - index;
      visits[node] = this.reached;
      queue.push(estimate, node);
    }
  }

  private halfTilesLeft(wire: number, targetX: number, targetY: number): number {
    if (this.feedsSink[wire] === this.reached) return 0;
    const { reaches } = this;
    return (
      Math.max(reaches[4 * wire] - targetX, targetX - reaches[4 * wire + 1], 1) +
      Math.max(reaches[4 * wire + 2] - targetY, targetY - reaches[4 * wire + 3], 1)
    );
  }

  /** Adds the way that the search found to a pin. */
  private attach(pin: number): void {
    const { tree, previous } = this;
    const path: number[] = [];
    let branchPoint = pin;
    while (previous[branchPoint] >= 0) {
      path.push(branchPoint);
      branchPoint = previous[branchPoint];
    }
    let parent = -1 - previous[branchPoint];
    for (const node of path.reverse()) {
      tree.nodes.push(node);
      tree.parents.push(parent);
      tree.delays.push(tree.delays[parent] + this.delays[node]);
      this.marks[node] = this.treeMark;
      parent = tree.nodes.length - 1;
    }
  }
}
