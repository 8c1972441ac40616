import { type PackedLists, packLists } from '../../base/arrays.js';
import type { PhysicalProblem } from '../problem.js';
import type { Blocks } from './blocks.js';

/**
 * How much longer than half its bounding box's perimeter the tree of a net is, by its number of terminals (after Cheng,
 * 1994).
 */
export function treeFactor(terminals: number): number {
  if (terminals <= 3) return 1;
  if (terminals <= 50) return 0.41 * Math.sqrt(terminals) + 0.29 - 0.008 * (terminals - 3);
  return 2.8 + 0.026 * (terminals - 50);
}

/** The blocks of each signal's net, its driver first. A net within one block has none, since no move changes it. */
export function terminalsOf({ timer }: PhysicalProblem, { owners, count }: Blocks): PackedLists {
  const { sources, sinks } = timer;
  const readers = packLists(owners.length, (add) => sources.forEach((source, link) => add(source, sinks[link])));
  const start = new Int32Array(owners.length + 1);
  const items = new Int32Array(owners.length + sources.length);
  const lastNets = new Int32Array(count).fill(-1);
  let end = 0;
  for (let net = 0; net < owners.length; net++) {
    if (readers.start[net + 1] > readers.start[net]) {
      items[end++] = owners[net];
      lastNets[owners[net]] = net;
    }
    for (let index = readers.start[net]; index < readers.start[net + 1]; index++) {
      const block = owners[readers.items[index]];
      if (lastNets[block] !== net) items[end++] = block;
      lastNets[block] = net;
    }
    if (end - start[net] === 1) end = start[net];
    start[net + 1] = end;
  }
  return { start, items: items.subarray(0, end) };
}

/** The signals, as their drivers come in `order`. */
export function signalsInOrder({ owners, count }: Blocks, order: Int32Array): Int32Array {
  const turns = new Int32Array(count);
  order.forEach((block, turn) => (turns[block] = turn));
  return packLists(count, (add) => owners.forEach((block, signal) => add(turns[block], signal))).items;
}
