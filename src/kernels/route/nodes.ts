// The routing graph, numbered as `TileNodes` says, with what a search notes on each node.
import { none, Numbers, Records } from '../memory';
import { packedReach } from './way-left';

/** The `visit` of a node of the tree that is being grown. It is above that of every search. */
export const HELD = i32.MAX_VALUE - 1;

/** Half a cache line, and all that a search reads of a node. */
@unmanaged
export class RoutingNode {
  reach: u64;
  price: f32;
  /** The least at which the present search has reached it. */
  cost: f32;
  /** The search in which it was last reached, doubled, plus one once it has been expanded. */
  visit: i32;
  /** The wires and tile outputs that it can drive. Tile inputs and pins are found from the sink. */
  firstEdge: i32;
  endEdge: i32;
  delayClass: u16;
  /** Its number among the nodes that lead to the present sink, or 0. */
  feeder: u16;

  @inline
  get delayPs(): f64 {
    return classDelaysPs[this.delayClass];
  }
}

/** Those of the context in hand. */
export let nodes = none<Records<RoutingNode>>();
export let edges = none<Numbers<i32>>();
let classDelaysPs = none<Numbers<f64>>();

export let firstInputPad = 0;
export let firstWire = 0;
export let firstTileInput = 0;
let firstTileOutput = 0;
export let firstPin = 0;
export let nodeCount = 0;

export function setNumbering(inputPads: i32, wires: i32, inputs: i32, outputs: i32, pins: i32, count: i32): void {
  firstInputPad = inputPads;
  firstWire = wires;
  firstTileInput = inputs;
  firstTileOutput = outputs;
  firstPin = pins;
  nodeCount = count;
  nodes = Records.of<RoutingNode>(count);
}

export function setTables(onward: Numbers<i32>, delaysPs: Numbers<f64>): void {
  edges = onward;
  classDelaysPs = delaysPs;
}

export function setNode(number: i32, delayClass: u16, firstEdge: i32, endEdge: i32): void {
  const node = nodes[number];
  node.delayClass = delayClass;
  node.firstEdge = firstEdge;
  node.endEdge = endEdge;
}

/** The range of switch boxes at which a way can go on from a node. */
export function setReach(number: i32, left: i32, bottom: i32, right: i32, top: i32): void {
  nodes[number].reach = packedReach(left, bottom, right + 1, top + 1);
}

export function useNodes(ofContext: Records<RoutingNode>): void {
  nodes = ofContext;
}

export function isTileInput(number: i32): bool {
  return u32(number - firstTileInput) < u32(firstTileOutput - firstTileInput);
}

export function isTileOutput(number: i32): bool {
  return u32(number - firstTileOutput) < u32(firstPin - firstTileOutput);
}
