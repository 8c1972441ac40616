import { sum } from '../../base/arrays.js';
import type { DecodedArray } from '../../fabric/decode.js';
import type { Activity } from '../simulation/activity.js';
import { type Route, routesOf } from './routes.js';

/** What an array does, counted in units that no device figure affects. Rates are per array cycle. */
export interface Usage {
  wirelength: number;
  /** For each node of the routing graph that carries a signal. */
  nodeToggles: Map<number, number>;
  /** For each cell, over all its pins. */
  pinToggles: number[];
  /** Configuration bits that differ from the context before. */
  bitToggles: number;
}

/** In a folded array, what a wire carried in the cycle before is unrelated, so it differs half the time. */
const UNRELATED_TOGGLES = 0.5;

export function countUsage(array: DecodedArray, activity: Activity): Usage {
  const { bits, fabric } = array.bitstream;
  const { graph, shape, target, bitsPerContext } = fabric;
  const usage: Usage = { wirelength: 0, nodeToggles: new Map(), pinToggles: [], bitToggles: 0 };
  if (shape.contexts > 1) {
    for (let bit = 0; bit < bits.length; bit++) {
      usage.bitToggles += (bits[bit] ^ bits[(bit + bitsPerContext) % bits.length]) / shape.contexts;
    }
  }
  const togglesOf = (signal: number): number => {
    // A phased signal rises and falls for every 1.
    if (target.cell.phased) return 2 * activity.ones[signal];
    return shape.contexts > 1 ? UNRELATED_TOGGLES : activity.toggles[signal];
  };
  const counted = new Set<number>();
  const count = (context: number, { signal, nodes }: Route): number => {
    if (signal < 0) return 0;
    const toggles = togglesOf(signal) / shape.contexts;
    for (const node of nodes) {
      // The rest of the way is shared with a route that has been counted.
      if (counted.has(context * graph.nodeCount + node)) break;
      counted.add(context * graph.nodeCount + node);
      if (node >= graph.firstWire && node < graph.firstPin) usage.wirelength += graph.wireLength(node);
      usage.nodeToggles.set(node, (usage.nodeToggles.get(node) ?? 0) + toggles);
    }
    return toggles;
  };
  const { pins, outputs } = routesOf(array);
  usage.pinToggles = array.cells.map(({ context }, cell) => sum(pins[cell].map((route) => count(context, route))));
  outputs.forEach((routes, context) => routes.forEach((route) => count(context, route)));
  return usage;
}
