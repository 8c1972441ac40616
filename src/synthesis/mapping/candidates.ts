import { grown } from '../../base/arrays.js';
import { type Literal, nodeOf } from '../../logic/aig.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { phaseOf } from '../literals.js';
import type { ChoiceGraph } from './choices.js';
import type { Fit } from './cut-functions.js';

/** How a reader needs a signal. The first two are the phases of a literal. */
export const PLAIN = 0;
export const INVERTED = 1;
export const EITHER = 2;

/** A leaf is a node and how it is needed, in one number. */
function makeLeaf(node: number, need: number): number {
  return 4 * node + need;
}

export function leafNode(leaf: number): number {
  return leaf >> 2;
}

export function leafNeed(leaf: number): number {
  return leaf & 3;
}

/** The leaf that needs exactly this literal. */
export function literalLeaf(literal: Literal): number {
  return makeLeaf(nodeOf(literal), phaseOf(literal));
}

/** For each node, the cells that could compute it from other nodes. */
export class Candidates {
  /** Node `n` has the candidates from `first[n]` up to `end[n]`. */
  readonly first: Int32Array;
  readonly end: Int32Array;
  /** Candidate `c` has the leaves from `leafStart[c]` up to `leafStart[c + 1]`. */
  leafStart: Int32Array = new Int32Array(1024);
  leaves: Int32Array = new Int32Array(4096);
  readonly costs: number[] = [];
  /** The node's plain function of its leaves' plain values. */
  readonly tables: TruthTable[] = [];
  /** For each node whose given gate is among its candidates, which one. */
  readonly given = new Map<number, number>();

  constructor(readonly graph: ChoiceGraph) {
    this.first = new Int32Array(graph.aig.nodeCount);
    this.end = new Int32Array(graph.aig.nodeCount);
  }

  /** A node's candidates are added one after another. */
  add(node: number, leafNodes: readonly number[], table: TruthTable, { fixed, inverted, cost }: Fit): void {
    const candidate = this.costs.length;
    this.costs.push(cost);
    this.tables.push(table);
    if (this.end[node] !== candidate) this.first[node] = candidate;
    this.end[node] = candidate + 1;
    const start = this.leafStart[candidate];
    this.leafStart = grown(this.leafStart, candidate + 2);
    this.leaves = grown(this.leaves, start + leafNodes.length);
    this.leafStart[candidate + 1] = start + leafNodes.length;
    leafNodes.forEach((leaf, variable) => {
      const need = (fixed >> variable) & 1 ? (inverted >> variable) & 1 : EITHER;
      this.leaves[start + variable] = makeLeaf(leaf, need);
    });
  }

  leavesOf(candidate: number): Int32Array {
    return this.leaves.subarray(this.leafStart[candidate], this.leafStart[candidate + 1]);
  }
}
