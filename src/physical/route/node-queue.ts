import { grown } from '../../base/arrays.js';

/** Costs are queued as integers, in this many steps to a wire. */
const COST_STEPS = 64;
/** The difference of two priorities must fit a signed word. */
const DEAREST = 2 ** 30;
const ROOT = 2;
const FIRST_CAPACITY = 4096;

/** The routing nodes that a search has yet to expand, cheapest first. */
export class NodeQueue {
  /** Pairs of a priority and a node, in a binary heap. The children of slot `s` are `2s` and `2s + 2`. */
  private heap: Int32Array = new Int32Array(FIRST_CAPACITY);
  private end = ROOT;

  get isEmpty(): boolean {
    return this.end === ROOT;
  }

  clear(): void {
    this.end = ROOT;
  }

  push(cost: number, node: number): void {
    if (this.end === this.heap.length) this.heap = grown(this.heap, this.end + 2);
    const { heap } = this;
    const priority = Math.min(DEAREST, cost * COST_STEPS) | 0;
    let slot = this.end;
    this.end += 2;
    while (slot > ROOT) {
      const parent = (slot >> 2) << 1;
      if (heap[parent] < priority) break;
      heap[slot] = heap[parent];
      heap[slot + 1] = heap[parent + 1];
      slot = parent;
    }
    heap[slot] = priority;
    heap[slot + 1] = node;
  }

  pop(): number {
    this.end -= 2;
    const { heap, end } = this;
    const cheapest = heap[ROOT + 1];
    const priority = heap[end];
    let slot = ROOT;
    for (let child = 2 * ROOT; child < end; child = 2 * slot) {
      // Steps to the second child if that is the cheaper, without a branch.
      child += ((heap[child + 2] - heap[child]) >> 31) & 2;
      if (heap[child] >= priority) break;
      heap[slot] = heap[child];
      heap[slot + 1] = heap[child + 1];
      slot = child;
    }
    heap[slot] = priority;
    heap[slot + 1] = heap[end + 1];
    return cheapest;
  }
}
