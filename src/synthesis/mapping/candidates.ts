import { grown, range } from '../../base/arrays.js';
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
export function makeLeaf(node: number, need: number): number {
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

/** One candidate, apart from the others. */
export interface Offer {
  leaves: ArrayLike<number>;
  table: TruthTable;
  cost: number;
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
  /** Whether a candidate is the one before it again, but for the phases of its leaves. */
  isRephased: Int32Array = new Int32Array(1024);
  /** For each node whose given gate is among its candidates, which one. */
  readonly given = new Map<number, number>();
  private lastLeafNodes: readonly number[] = [];

  constructor(readonly graph: ChoiceGraph) {
    this.first = new Int32Array(graph.aig.nodeCount);
    this.end = new Int32Array(graph.aig.nodeCount);
  }

  /** A node's candidates are added one after another. */
  add(node: number, leafNodes: readonly number[], table: TruthTable, { fixed, inverted, cost }: Fit): void {
    if (this.end[node] !== this.costs.length) this.first[node] = this.costs.length;
    const start = this.append(node, leafNodes.length, table, cost);
    for (let variable = 0; variable < leafNodes.length; variable++) {
      const need = (fixed >> variable) & 1 ? (inverted >> variable) & 1 : EITHER;
      this.leaves[start + variable] = makeLeaf(leafNodes[variable], need);
    }
    this.isRephased[this.costs.length - 1] = Number(leafNodes === this.lastLeafNodes);
    this.lastLeafNodes = leafNodes;
  }

  /** Gives a node these candidates in place of its own. The one at `given` counts as the gate that it has. */
  replace(node: number, offers: readonly Offer[], given: number): void {
    this.first[node] = this.costs.length;
    this.given.set(node, this.first[node] + given);
    for (const { leaves, table, cost } of offers) {
      const start = this.append(node, leaves.length, table, cost);
      this.leaves.set(leaves, start);
    }
  }

  offersOf(node: number): Offer[] {
    const own = range(this.end[node] - this.first[node]).map((index) => this.first[node] + index);
    return own.map((index) => ({ leaves: this.leavesOf(index), table: this.tables[index], cost: this.costs[index] }));
  }

  /** Returns where the new candidate's leaves go. */
  private append(node: number, leafCount: number, table: TruthTable, cost: number): number {
    const candidate = this.costs.length;
    this.costs.push(cost);
    this.tables.push(table);
    this.end[node] = candidate + 1;
    const start = this.leafStart[candidate];
    this.leafStart = grown(this.leafStart, candidate + 2);
    this.isRephased = grown(this.isRephased, candidate + 1);
    this.leaves = grown(this.leaves, start + leafCount);
    this.leafStart[candidate + 1] = start + leafCount;
    return start;
  }

  leavesOf(candidate: number): Int32Array {
    return this.leaves.subarray(this.leafStart[candidate], this.leafStart[candidate + 1]);
  }
}
