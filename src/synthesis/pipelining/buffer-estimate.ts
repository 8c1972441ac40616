import { Aig, type Literal, type Logic, nodeOf, translate } from '../../logic/aig.js';
import { maximum } from '../../base/arrays.js';
import type { Effort } from '../../base/stage.js';
import { phaseOf } from '../literals.js';
import { isRestructured } from '../mapping/optimize.js';

/** Waits in the graph for each buffer of the array: as is usual, and more than mapping has been seen to reach. */
const USUAL_WAITS = 4;
const MOST_WAITS = 8;
/** A cell spans two levels of the graph, or more. */
const FORCED_WAITS = 2;
/** Restructuring can turn a ripple into a tree. */
const RESTRUCTURING_GAIN = 16;
/** Below this, mapping is quick enough to give the exact count. */
const LEAST_REFUSED = 100_000;

/**
 * Estimates the buffers that will balance combinational logic, if they are so far past `limit` that mapping it is
 * pointless.
 */
export function hopelessBuffers(
  logic: Logic,
  limit: number,
  cellInputs: number,
  { optimize = true, effort = 'normal' }: { optimize?: boolean; effort?: Effort },
): { buffers: number; depth: number } | undefined {
  const { depth, forced, scheduled } = countWaits(logic);
  const reach =
    Math.max(limit, LEAST_REFUSED) *
    Math.max(1, cellInputs / MOST_WAITS) *
    (optimize && isRestructured(logic, effort) ? RESTRUCTURING_GAIN : 1);
  return scheduled > MOST_WAITS * reach && forced > FORCED_WAITS * reach
    ? { buffers: Number((scheduled / USUAL_WAITS).toPrecision(2)), depth }
    : undefined;
}

export interface Waits {
  depth: number;
  /** What no schedule of that depth avoids. */
  forced: number;
  /** With every node as early as it can be, or every node as late, whichever needs fewer. */
  scheduled: number;
}

/** The levels that signals spend waiting for their last readers, once wide ANDs are balanced. It takes linear time. */
export function countWaits(logic: Logic): Waits {
  const { aig, roots, levels: earliest } = balanceAnds(logic);
  const { fanins, nodeCount, inputCount } = aig;
  const used = aig.cone(roots);
  const depth = maximum(roots.map((root) => earliest[nodeOf(root)]));
  const latest = new Int32Array(nodeCount).fill(depth, inputCount + 1);
  for (let node = nodeCount - 1; node > inputCount; node--) {
    if (!used[node]) continue;
    for (let side = 0; side < 2; side++) {
      const fanin = nodeOf(fanins[2 * node + side]);
      latest[fanin] = Math.min(latest[fanin], latest[node] - 1);
    }
  }
  const waitsBetween = (made: Int32Array, read: Int32Array): number => {
    const lastReads = new Int32Array(nodeCount);
    for (const root of roots) lastReads[nodeOf(root)] = depth;
    let waits = 0;
    for (let node = nodeCount - 1; node > 0; node--) {
      if (!used[node]) continue;
      waits += Math.max(0, lastReads[node] - made[node]);
      if (node <= inputCount) continue;
      for (let side = 0; side < 2; side++) {
        const fanin = nodeOf(fanins[2 * node + side]);
        lastReads[fanin] = Math.max(lastReads[fanin], read[node] - 1);
      }
    }
    return waits;
  };
  return {
    depth,
    forced: waitsBetween(latest, earliest),
    scheduled: Math.min(waitsBetween(earliest, earliest), waitsBetween(latest, latest)),
  };
}

/** Rebuilds each tree of ANDs with its earliest inputs joined first, as any optimisation will. */
function balanceAnds({ aig: source, roots }: Logic): Logic & { levels: Int32Array } {
  const used = source.cone(roots);
  // An inverted read counts twice, so 1 marks a node inside a tree.
  const reads = new Int32Array(source.nodeCount);
  for (const root of roots) reads[nodeOf(root)] += 2;
  for (let slot = 2 * (source.inputCount + 1); slot < 2 * source.nodeCount; slot++) {
    if (used[slot >> 1]) reads[nodeOf(source.fanins[slot])] += 1 + phaseOf(source.fanins[slot]);
  }
  const aig = new Aig(source.inputCount);
  const copies = new Int32Array(source.nodeCount);
  copies.set(aig.inputs(), 1);
  const levels = new Int32Array(source.nodeCount);
  for (let node = source.inputCount + 1; node < source.nodeCount; node++) {
    if (reads[node] < 2) continue;
    const leaves: Literal[] = [];
    const pending = [source.fanins[2 * node], source.fanins[2 * node + 1]];
    while (pending.length > 0) {
      const literal = pending.pop() as Literal;
      if (source.isAnd(nodeOf(literal)) && reads[nodeOf(literal)] === 1) {
        pending.push(source.fanins[literal], source.fanins[literal + 1]);
      } else leaves.push(translate(copies, literal));
    }
    copies[node] = joinEarliestFirst(aig, leaves, levels);
  }
  return { aig, roots: roots.map((root) => translate(copies, root)), levels };
}

/** The AND of the leaves, which it uses up. The levels of new nodes are entered in `levels`. */
function joinEarliestFirst(aig: Aig, leaves: Literal[], levels: Int32Array): Literal {
  const levelOf = (literal: Literal): number => levels[nodeOf(literal)];
  if (leaves.length > 2) leaves.sort((first, second) => levelOf(second) - levelOf(first));
  // Two queues, as for a Huffman code: the earliest leaf is the last, and the earliest AND is at `next`.
  const joined: Literal[] = [];
  let next = 0;
  const takeEarliest = (): Literal => {
    const leafIsEarliest =
      next === joined.length || (leaves.length > 0 && levelOf(leaves[leaves.length - 1]) <= levelOf(joined[next]));
    return leafIsEarliest ? (leaves.pop() as Literal) : joined[next++];
  };
  while (leaves.length + joined.length - next > 1) {
    const first = takeEarliest();
    const second = takeEarliest();
    const newest = aig.nodeCount;
    joined.push(aig.and(first, second));
    if (aig.nodeCount > newest) levels[newest] = 1 + Math.max(levelOf(first), levelOf(second));
  }
  return joined[next];
}
