import { maximum } from '../../base/arrays.js';
import { nodeOf } from '../../logic/aig.js';
import type { LevelFrame } from '../levelled-netlist.js';
import { type Candidates, INVERTED, leafNeed, leafNode, literalLeaf } from './candidates.js';
import { primaryFanouts } from './choices.js';

/** One candidate for every node, whether the roots need the node or not. */
export interface Selection {
  choices: Int32Array;
  /** The most levels that any root may take. */
  depth: number;
  /** Takes the place of `depth`, and of level 0 for the inputs. */
  frame?: LevelFrame;
  /** Where the gates should start, if their readers allow. Otherwise they start as late as they can. */
  levels?: Int32Array;
}

export function deadlineOf({ depth, frame }: Pick<Selection, 'depth' | 'frame'>, root: number): number {
  return frame?.deadlines[root] ?? depth;
}

/** Room for the level of every node, with those of the inputs filled in. */
export function inputLevels({ graph }: Candidates, arrivals: ArrayLike<number> = []): Int32Array {
  const levels = new Int32Array(graph.aig.nodeCount);
  levels.set(arrivals, 1);
  return levels;
}

/** The earliest level at which a leaf can be read: an input takes one to invert. */
export function readyLevel(candidates: Candidates, levels: Int32Array, leaf: number): number {
  const node = leafNode(leaf);
  const needsInverter = node <= candidates.graph.aig.inputCount && leafNeed(leaf) === INVERTED;
  return needsInverter ? Math.max(1, levels[node] + 1) : levels[node];
}

/** The least level of each node, of each root, and of the whole logic. */
export function leastLevels(
  candidates: Candidates,
  arrivals?: Int32Array,
): { levels: Int32Array; rootLevels: number[]; depth: number } {
  const { graph } = candidates;
  const levels = inputLevels(candidates, arrivals);
  for (const node of graph.order) levels[node] = leastLevelOf(candidates, levels, node);
  // A constant output is a cell too.
  const rootLevels = graph.roots.map((root) => (root < 2 ? 1 : readyLevel(candidates, levels, literalLeaf(root))));
  return { levels, rootLevels, depth: maximum(rootLevels) };
}

/** A candidate is left at its first leaf that comes too late for it to be the earliest. */
function leastLevelOf(candidates: Candidates, levels: Int32Array, node: number): number {
  const { first, end, leafStart, leaves } = candidates;
  let least = levelOf(candidates, levels, first[node]) - 1;
  for (let candidate = first[node] + 1; candidate < end[node]; candidate++) {
    let level = 0;
    // The last leaves are the highest nodes, and so the likeliest to be late.
    for (let index = leafStart[candidate + 1] - 1; index >= leafStart[candidate] && level < least; index--) {
      level = Math.max(level, readyLevel(candidates, levels, leaves[index]));
    }
    least = Math.min(least, level);
  }
  return least + 1;
}

export function levelOf(candidates: Candidates, levels: Int32Array, candidate: number): number {
  const { leafStart, leaves } = candidates;
  let level = 0;
  for (let index = leafStart[candidate]; index < leafStart[candidate + 1]; index++) {
    level = Math.max(level, readyLevel(candidates, levels, leaves[index]));
  }
  return level + 1;
}

export const UNUSED = 2 ** 30;

/** The latest level of each node that a selection uses; the others get `UNUSED`. */
export function requiredLevels(candidates: Candidates, selection: Selection, references?: Int32Array): Int32Array {
  const { graph } = candidates;
  const { choices, levels } = selection;
  const required = new Int32Array(graph.aig.nodeCount).fill(UNUSED);
  const read = (node: number, level: number): void => {
    required[node] = Math.min(required[node], level);
    if (references) references[node]++;
  };
  for (const [index, root] of graph.roots.entries()) read(nodeOf(root), deadlineOf(selection, index));
  for (let position = graph.order.length - 1; position >= 0; position--) {
    const node = graph.order[position];
    if (required[node] === UNUSED) continue;
    if (levels) required[node] = Math.min(required[node], levels[node]);
    for (const leaf of candidates.leavesOf(choices[node])) read(leafNode(leaf), required[node] - 1);
  }
  return required;
}

const PASSES = 4;
/** Flows that differ by less are equal, and the earlier candidate wins. */
const FLOW_TOLERANCE = 1e-9;
/** How much the last pass's references count in a node's expected fan-out, against 1 for the estimate so far. */
const REFERENCE_WEIGHT = 2;

/** Maps for least depth, then recovers area by area flow within `depth` or the frame, which must be feasible. */
export function selectByAreaFlow(candidates: Candidates, depth: number, frame?: LevelFrame): Selection {
  const { graph, first, end, leafStart, leaves, costs } = candidates;
  const { nodeCount } = graph.aig;
  const selection = { choices: new Int32Array(nodeCount), depth, frame };
  const expected = Float64Array.from(primaryFanouts(graph));
  const flows = new Float64Array(nodeCount);
  const levels = inputLevels(candidates, frame?.arrivals);
  // Nothing meets a required level of 0, so the first pass takes the earliest candidate everywhere.
  let required: Int32Array = new Int32Array(nodeCount);

  for (let pass = 0; pass < PASSES; pass++) {
    for (const node of graph.order) {
      let bestFlow = Infinity;
      let bestLateness = Infinity;
      let bestLevel = 0;
      for (let candidate = first[node]; candidate < end[node]; candidate++) {
        const level = levelOf(candidates, levels, candidate);
        const lateness = Math.max(0, level - required[node]);
        if (lateness > bestLateness) continue;
        let flow = costs[candidate];
        for (let index = leafStart[candidate]; index < leafStart[candidate + 1]; index++) {
          flow += flows[leafNode(leaves[index])];
        }
        const isNoBetter = flow > bestFlow + FLOW_TOLERANCE || (flow > bestFlow - FLOW_TOLERANCE && level >= bestLevel);
        if (lateness === bestLateness && isNoBetter) continue;
        bestFlow = flow;
        bestLateness = lateness;
        bestLevel = level;
        selection.choices[node] = candidate;
      }
      flows[node] = bestFlow / Math.max(1, expected[node]);
      levels[node] = bestLevel;
    }
    const references = new Int32Array(nodeCount);
    required = requiredLevels(candidates, selection, references);
    for (const node of graph.order) {
      expected[node] = (expected[node] + REFERENCE_WEIGHT * Math.max(1, references[node])) / (1 + REFERENCE_WEIGHT);
    }
  }
  return selection;
}
