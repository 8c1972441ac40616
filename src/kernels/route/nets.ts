// The nets of all contexts, in the order in which they are routed, and what the host reads of their routes.
import { none, Numbers, Records } from '../memory';
import { occupyTree } from './congestion';
import { extendFastest, holdTree, releaseTree } from './search';
import { ANY_WAY, Net, RouteTree, Sink, UNREACHED } from './trees';
import { packedReach } from './way-left';

export let nets = none<Records<Net>>();
let netCount = 0;
let sinks = none<Records<Sink>>();
let trialTree = none<RouteTree>();

/** Net `n` has the sinks from `start[n]` up to `start[n + 1]`. */
export function setNets(count: i32, sources: Numbers<i32>, start: Numbers<i32>): void {
  netCount = count;
  nets = Records.of<Net>(count);
  sinks = Records.of<Sink>(start[count]);
  trialTree = RouteTree.from(0);
  for (let index = 0; index < count; index++) {
    const net = nets[index];
    net.tree = RouteTree.from(sources[index]);
    net.saved = RouteTree.from(sources[index]);
    net.sinks = changetype<Records<Sink>>(sinks[start[index]]);
    net.sinkCount = start[index + 1] - start[index];
  }
}

export function setSink(number: i32, link: i32, firstNode: i32, pins: i32, x: i32, y: i32): void {
  const sink = sinks[number];
  sink.link = link;
  sink.firstNode = firstNode;
  sink.goal = packedReach(x, y, x, y);
  sink.end = UNREACHED;
  restrictSink(number, pins, ANY_WAY);
}

export function restrictSink(number: i32, pins: i32, via: i32): void {
  sinks[number].pins = pins;
  sinks[number].via = via;
}

export function saveRoute(net: Net): void {
  net.saved.copyFrom(net.tree);
  for (let index = 0; index < net.sinkCount; index++) net.sinks[index].savedEnd = net.sinks[index].end;
}

export function restoreRoute(net: Net): void {
  occupyTree(net.tree, 1, -1);
  net.tree.copyFrom(net.saved);
  occupyTree(net.tree, 1, 1);
  for (let index = 0; index < net.sinkCount; index++) net.sinks[index].end = net.sinks[index].savedEnd;
}

export function saveRoutes(first: i32, end: i32): void {
  for (let index = first; index < end; index++) saveRoute(nets[index]);
}

export function restoreRoutes(first: i32, end: i32): void {
  for (let index = first; index < end; index++) restoreRoute(nets[index]);
}

/** Raises each link's delay to that of its slowest pin. */
export function writeDelays(delaysPs: Numbers<f64>): void {
  for (let number = 0; number < netCount; number++) {
    const net = nets[number];
    for (let index = 0; index < net.sinkCount; index++) {
      const sink = net.sinks[index];
      const delayPs = net.tree.twigs[sink.end].delayPs;
      if (delayPs > delaysPs[sink.link]) delaysPs[sink.link] = delayPs;
    }
  }
}

/** The delay to some sinks of one source, were the array empty. */
export function fastestPs(source: i32, numbers: Numbers<i32>, first: i32, end: i32): f64 {
  trialTree.restart(source);
  holdTree(trialTree);
  let slowestPs = trialTree.twigs[0].delayPs;
  for (let index = first; index < end; index++) {
    extendFastest(sinks[numbers[index]]);
    slowestPs = max(slowestPs, trialTree.twigs[trialTree.length - 1].delayPs);
  }
  releaseTree();
  return slowestPs;
}

export function switchCount(first: i32, end: i32): i32 {
  let count = 0;
  for (let number = first; number < end; number++) count += nets[number].tree.length - 1;
  return count;
}

/** Pairs of a multiplexer and the node that it passes on. */
export function writeSwitches(first: i32, end: i32, pairs: Numbers<i32>): void {
  let written = 0;
  for (let number = first; number < end; number++) {
    const tree = nets[number].tree;
    for (let index = 1; index < tree.length; index++, written += 2) {
      pairs[written] = tree.twigs[index].node;
      pairs[written + 1] = tree.twigs[tree.twigs[index].parent].node;
    }
  }
}

/** Which of its pins a sink has taken. */
export function pinOf(net: i32, sink: i32): i32 {
  return nets[net].tree.twigs[sinks[sink].end].node - sinks[sink].firstNode;
}
