// What nodes cost as nets compete for them (McMurchie and Ebeling, 1995). Each context has its own prices.
import { none, Numbers, Records } from '../memory';
import { firstTileInput, firstWire, nodeCount, nodes, RoutingNode, useNodes } from './nodes';
import { RouteTree } from './trees';

@unmanaged
class Load {
  history: f32;
  occupancy: i32;
}

@unmanaged
class Context {
  nodes: Records<RoutingNode>;
  loads: Records<Load>;
}

let contexts = none<Records<Context>>();
let loads = none<Records<Load>>();
/** A node's lasting price before there is any history: a wire's length, and otherwise 1. */
let classLengths = none<Numbers<f32>>();
/** What a node's price rises by, as a share, for each net that is on it. */
let pressure: f32 = 0;

/** The nodes must have been set. */
export function setContexts(count: i32, lengths: Numbers<f32>): void {
  classLengths = lengths;
  contexts = Records.of<Context>(count);
  for (let index = 0; index < count; index++) {
    const context = contexts[index];
    context.nodes = index === 0 ? nodes : Records.of<RoutingNode>(nodeCount);
    if (index > 0) context.nodes.copyFrom(nodes, nodeCount);
    context.loads = Records.of<Load>(nodeCount);
  }
}

/** Nearly all other calls concern this context alone. */
export function enter(context: i32): void {
  useNodes(contexts[context].nodes);
  loads = contexts[context].loads;
}

export function occupy(node: i32, change: i32): void {
  const load = loads[node];
  load.occupancy += change;
  nodes[node].price = load.history * (1 + pressure * f32(load.occupancy));
}

/** For the nodes of a tree from index `first` on. */
export function occupyTree(tree: RouteTree, first: i32, change: i32): void {
  for (let index = first; index < tree.length; index++) occupy(tree.twigs[index].node, change);
}

export function isShared(node: i32): bool {
  return loads[node].occupancy > 1;
}

export function sharesAny(tree: RouteTree): bool {
  for (let index = 1; index < tree.length; index++) if (isShared(tree.twigs[index].node)) return true;
  return false;
}

/** Without history, a node's lasting price is its length. */
export function lengthOf(tree: RouteTree): f32 {
  let length: f32 = 0;
  for (let index = 1; index < tree.length; index++) length += classLengths[nodes[tree.twigs[index].node].delayClass];
  return length;
}

/** Sets the price of sharing, adds a step to a node's lasting price for each net too many, and counts those nodes. */
export function escalate(newPressure: f32, historyStep: f32): i32 {
  pressure = newPressure;
  let overused = 0;
  for (let node = firstWire; node < nodeCount; node++) {
    const load = loads[node];
    const excess = max(0, load.occupancy - 1);
    overused += i32(excess > 0);
    load.history += historyStep * f32(excess);
    occupy(node, 0);
  }
  return overused;
}

/** Clears what past congestion has added to prices. */
export function forget(newPressure: f32): void {
  pressure = newPressure;
  for (let node = firstWire; node < nodeCount; node++) {
    loads[node].history = classLengths[nodes[node].delayClass];
    occupy(node, 0);
  }
}

/** A wire counts once for each net that is on it. */
export function wiresTaken(): i32 {
  let count = 0;
  for (let node = firstWire; node < firstTileInput; node++) count += loads[node].occupancy;
  return count;
}
