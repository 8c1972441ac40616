// A* search from a route tree to one sink.
import { none } from '../memory';
import { addToBough, Bough, BOUGH_BITS, boughs } from './boughs';
import {
  cheapestPin,
  clearFeeders,
  Entrance,
  entryPrice,
  entryPs,
  fastestPinPs,
  feeders,
  markFeeders,
} from './feeders';
import { edges, firstInputPad, firstPin, HELD, isTileInput, isTileOutput, nodes, RoutingNode } from './nodes';
import { clearQueue, dequeue, enqueue, isQueueEmpty, Way } from './queue';
import { RouteTree, Sink } from './trees';
import { Distance, EVERYWHERE, NOWHERE, tilePs, typicalOverLeast, wayLeft } from './way-left';

/** Overestimating the way left trades a little quality for much speed. */
const OVERESTIMATE: f32 = 1.2;
/** Of a tree with more nodes than this, only the part near the sink is worth queueing. */
const LARGE_TREE = 30;
/** Near is within this cost of the nearest node, in tiles of wire. */
const NEAR: f32 = 7;

/** How many nodes all searches have expanded. */
let expansionCount: f64 = 0;
/** The present search, doubled. */
let reached = 0;
let tree = none<RouteTree>();
/** A net leaves its tile by one output, so its source drives no other once it has that. */
let hasOutlet = false;

/** What the search minimises, and what it expects of each tile and each picosecond of the way left. */
let perPs: f32 = 0;
let perPrice: f32 = 0;
let perTileLeft: f32 = 0;
let perPsLeft: f32 = 0;
/** Some pin and some tile input must be paid for, so only the excess over the cheapest need hold the search back. */
let entryCost: f32 = 0;
/** The latest arrival at a pin's multiplexer that may keep the budget. */
let latestPs: f64 = 0;

export function expansions(): f64 {
  return expansionCount;
}

/** Takes up the tree that `extend` is to grow, until `releaseTree`. */
export function holdTree(held: RouteTree): void {
  tree = held;
  hasOutlet = false;
  for (let index = 0; index < held.length; index++) hold(index);
}

export function releaseTree(): void {
  for (let index = 0; index < tree.length; index++) nodes[tree.twigs[index].node].visit = 0;
}

function hold(index: i32): void {
  const twig = tree.twigs[index];
  nodes[twig.node].visit = HELD;
  if (isTileOutput(twig.node)) hasOutlet = true;
  addToBough(twig, index);
}

/**
 * Extends the tree to the sink by the cheapest way that it finds within the budget, and returns whether there is one.
 * A node costs `criticality` times its delay, in tiles of wire, and the rest times its price.
 */
export function extend(sink: Sink, criticality: f32, budgetPs: f64): bool {
  perPs = criticality / tilePs;
  perPrice = 1 - criticality;
  perTileLeft = OVERESTIMATE * perPrice;
  perPsLeft = OVERESTIMATE * typicalOverLeast * perPs;
  return find(sink, budgetPs, 0, tree.length > LARGE_TREE ? NEAR : Infinity);
}

/** Extends the tree by the fastest way there is, whoever else is on it. */
export function extendFastest(sink: Sink): bool {
  perPs = 1 / tilePs;
  perPrice = 0;
  perTileLeft = 0;
  perPsLeft = perPs;
  // Feedback and direct links save the one wire that the table counts even to the source's own tile.
  const fromSource = wayLeft(nodes[tree.twigs[0].node].reach, sink.goal, false).leastPs;
  const oneWire = wayLeft(sink.goal, sink.goal, false).leastPs;
  return find(sink, Infinity, perPs * (fromSource - oneWire), Infinity);
}

/** No way costs less than `least`. The search starts from no node that seems dearer than the best by over `margin`. */
function find(sink: Sink, budgetPs: f64, least: f32, margin: f32): bool {
  reached += 2;
  markFeeders(sink);
  entryCost = perPrice * entryPrice + perPs * entryPs;
  latestPs = budgetPs - fastestPinPs;
  clearQueue(least - entryCost);
  queueTree(sink.goal, margin);
  const way = explore(sink, budgetPs);
  clearFeeders();
  if (way === none<Way>()) return false;
  attach(way);
  return true;
}

/** Starts the search from the tree's source and wires, and from its inputs of the sink's tile. */
function queueTree(goal: u64, margin: f32): void {
  const last = (tree.length - 1) >> BOUGH_BITS;
  let likeliest = last;
  let leastBound: f32 = Infinity;
  for (let bough = last; bough > 0; bough--) {
    const bound = boundOf(boughs[bough], goal);
    if (bound >= leastBound) continue;
    leastBound = bound;
    likeliest = bough;
  }
  let nearest = queueBough(likeliest, goal, Infinity, margin);
  for (let bough = last; bough >= 0; bough--) {
    if (bough === likeliest || boundOf(boughs[bough], goal) > nearest + margin) continue;
    nearest = queueBough(bough, goal, nearest, margin);
  }
}

/** No twig of a bough has a lower estimate. */
function boundOf(bough: Bough, goal: u64): f32 {
  if (bough.reach === EVERYWHERE) return -Infinity;
  if (bough.reach === NOWHERE) return Infinity;
  const left = wayLeft(bough.reach, goal, false);
  const isBeside = left.tiles === 1;
  return perPs * f32(bough.earliestPs) + (isBeside ? -entryCost : estimateOf(left));
}

function estimateOf(left: Distance): f32 {
  return perTileLeft * left.tiles + perPsLeft * left.leastPs;
}

/** Returns the least estimate of a twig so far. */
function queueBough(bough: i32, goal: u64, nearestBefore: f32, margin: f32): f32 {
  const first = bough << BOUGH_BITS;
  let nearest = nearestBefore;
  for (let index = min(tree.length, first + (1 << BOUGH_BITS)) - 1; index >= first; index--) {
    const twig = tree.twigs[index];
    const number = twig.node;
    const node = nodes[number];
    const isInput = isTileInput(number);
    if (number >= firstPin || (isInput && node.feeder === 0)) continue;
    const cost = perPs * f32(twig.delayPs) - (isInput ? entryCost : 0);
    let estimate = cost;
    if (index > 0) {
      const left = wayLeft(node.reach, goal, node.feeder !== 0);
      estimate += estimateOf(left);
      // The near wires may all lie on tracks that reach no free input of the sink, so the way out stays open.
      const isFar = estimate > nearest + margin && !isTileOutput(number);
      if (isFar || twig.delayPs + left.leastPs > latestPs) continue;
      if (estimate < nearest) nearest = estimate;
    }
    const way = enqueue(estimate);
    way.node = number;
    way.cost = cost;
    way.arrivalPs = twig.delayPs;
    way.previous = none<Way>();
    way.twig = index;
  }
  return nearest;
}

/** Returns the way to a pin, if there is one. */
function explore(sink: Sink, budgetPs: f64): Way {
  let count = 0;
  let found = none<Way>();
  while (!isQueueEmpty()) {
    const way = dequeue();
    const node = nodes[way.node];
    if (node.visit === reached + 1) continue;
    node.visit = max(node.visit, reached + 1);
    count++;
    if (way.node >= firstPin) {
      found = way;
      break;
    }
    if (node.feeder !== 0) enterTile(way, node, sink, budgetPs);
    if (way.node >= firstInputPad || !hasOutlet) expand(way, node, sink.goal);
  }
  expansionCount += count;
  return found;
}

function expand(way: Way, from: RoutingNode, goal: u64): void {
  for (let index = from.firstEdge, end = from.endEdge; index < end; index++) {
    const number = edges[index];
    const node = nodes[number];
    const delayPs = node.delayPs;
    const cost = way.cost + perPs * f32(delayPs) + perPrice * node.price;
    if (isSettled(node, cost)) continue;
    const left = wayLeft(node.reach, goal, node.feeder !== 0);
    if (way.arrivalPs + delayPs + left.leastPs > latestPs) continue;
    reach(way, number, cost, cost + estimateOf(left));
  }
}

/** Queues the pins and tile inputs of the sink that a node feeds. */
function enterTile(way: Way, from: RoutingNode, sink: Sink, budgetPs: f64): void {
  const feeder = feeders[from.feeder];
  const saved = way.node < firstInputPad ? entryCost : 0;
  for (let pins = feeder.pins; pins !== 0; pins &= pins - 1) {
    const number = sink.firstNode + ctz(pins);
    const pin = nodes[number];
    const cost = way.cost + perPrice * (pin.price - cheapestPin) - saved;
    if (!isSettled(pin, cost) && way.arrivalPs + pin.delayPs <= budgetPs) reach(way, number, cost, cost);
  }
  for (let entrance = feeder.firstEntrance; entrance !== none<Entrance>(); entrance = entrance.next) {
    const input = nodes[entrance.input];
    const cost = way.cost + perPs * f32(input.delayPs) + perPrice * input.price - entryCost;
    if (!isSettled(input, cost) && way.arrivalPs + input.delayPs <= latestPs) reach(way, entrance.input, cost, cost);
  }
}

/** Whether a node is held, expanded, or reached for no more. One branch is mispredicted less often than three. */
function isSettled(node: RoutingNode, cost: f32): bool {
  return node.visit + i32(node.cost <= cost) > reached;
}

function reach(previous: Way, number: i32, cost: f32, estimate: f32): void {
  const node = nodes[number];
  node.cost = cost;
  node.visit = reached;
  const way = enqueue(estimate);
  way.node = number;
  way.cost = cost;
  way.arrivalPs = previous.arrivalPs + node.delayPs;
  way.previous = previous;
}

/** Adds the way that the search found to the tree. */
function attach(toPin: Way): void {
  const before = tree.length;
  let length = before;
  for (let way = toPin; way.previous !== none<Way>(); way = way.previous) length++;
  tree.reserve(length);
  tree.length = length;
  for (let way = toPin, index = length - 1; way.previous !== none<Way>(); way = way.previous, index--) {
    const twig = tree.twigs[index];
    twig.node = way.node;
    twig.delayPs = way.arrivalPs;
    twig.parent = way.previous.previous === none<Way>() ? way.previous.twig : index - 1;
  }
  for (let index = before; index < length; index++) hold(index);
}
