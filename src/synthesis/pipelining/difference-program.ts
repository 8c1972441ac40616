/**
 * Minimises a weighted sum of integers under constraints `later - earlier >= gap`.
 * Its dual is an uncapacitated minimum-cost flow, solved here by the network simplex method; the node potentials are
 * the answer.
 */
export class DifferenceProgram {
  private readonly weights: number[] = [];
  private readonly tails: number[] = [];
  private readonly heads: number[] = [];
  private readonly costs: number[] = [];

  addVariable(): number {
    return this.weights.push(0) - 1;
  }

  /** Adds `weight x (later - earlier)` to the objective. */
  penalise(earlier: number, later: number, weight: number): void {
    this.weights[later] += weight;
    this.weights[earlier] -= weight;
  }

  require(earlier: number, later: number, gap: number): void {
    this.tails.push(earlier);
    this.heads.push(later);
    this.costs.push(-gap);
  }

  /** An optimal assignment, up to a common shift. The program must be feasible and bounded. */
  solve(): Float64Array {
    const root = this.weights.length;
    const realArcs = this.tails.length;
    const arcCount = realArcs + root;
    const tails = new Int32Array(arcCount);
    const heads = new Int32Array(arcCount);
    const costs = new Float64Array(arcCount);
    const flows = new Float64Array(arcCount);
    tails.set(this.tails);
    heads.set(this.heads);
    costs.set(this.costs);
    const tree = new SpanningTree(root + 1);
    const { parents, arcs, depths, potentials } = tree;

    // Every node starts on a dear arc to an extra root. Empty tree arcs point to the root, and the choice of leaving
    // arc keeps that so, which rules out cycling.
    const dear = this.costs.reduce((total, cost) => total + Math.abs(cost), 1);
    this.weights.forEach((demand, node) => {
      const arc = realArcs + node;
      [tails[arc], heads[arc], costs[arc], flows[arc]] =
        demand > 0 ? [root, node, dear, demand] : [node, root, 0, -demand];
      potentials[node] = -costs[arc];
      depths[node] = 1;
      tree.attach(node, root, arc);
    });

    const blockSize = Math.max(32, Math.ceil(Math.sqrt(realArcs)));
    let cursor = 0;
    for (;;) {
      let entering = -1;
      let reducedCost = 0;
      for (let scanned = 1; scanned <= realArcs; scanned++) {
        const reduced = costs[cursor] + potentials[heads[cursor]] - potentials[tails[cursor]];
        if (reduced < reducedCost) {
          entering = cursor;
          reducedCost = reduced;
        }
        if (++cursor === realArcs) cursor = 0;
        if (entering >= 0 && scanned % blockSize === 0) break;
      }
      if (entering < 0) return potentials.subarray(0, root);

      const tail = tails[entering];
      const head = heads[entering];
      let apex = tail;
      for (let other = head; apex !== other;) {
        if (depths[apex] >= depths[other]) apex = parents[apex];
        else other = parents[other];
      }
      // Flow goes down from the apex to the tail and up from the head; the arcs that oppose it limit it.
      let amount = Infinity;
      let leaving = -1;
      let onTailSide = false;
      for (let node = tail; node !== apex; node = parents[node]) {
        if (tails[arcs[node]] === node && flows[arcs[node]] < amount) {
          [amount, leaving, onTailSide] = [flows[arcs[node]], node, true];
        }
      }
      for (let node = head; node !== apex; node = parents[node]) {
        if (heads[arcs[node]] === node && flows[arcs[node]] <= amount) {
          [amount, leaving, onTailSide] = [flows[arcs[node]], node, false];
        }
      }
      if (leaving < 0) throw new Error('the constraints contradict each other');
      if (amount > 0) {
        flows[entering] = amount;
        for (let node = tail; node !== apex; node = parents[node]) {
          flows[arcs[node]] += tails[arcs[node]] === node ? -amount : amount;
        }
        for (let node = head; node !== apex; node = parents[node]) {
          flows[arcs[node]] += heads[arcs[node]] === node ? -amount : amount;
        }
      }
      if (onTailSide) tree.rehang(leaving, tail, head, entering, reducedCost);
      else tree.rehang(leaving, head, tail, entering, -reducedCost);
    }
  }
}

class SpanningTree {
  readonly parents: Int32Array;
  /** The arc between each node and its parent. */
  readonly arcs: Int32Array;
  readonly depths: Int32Array;
  readonly potentials: Float64Array;
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;
  private readonly previousSibling: Int32Array;

  constructor(nodeCount: number) {
    const links = (): Int32Array => new Int32Array(nodeCount).fill(-1);
    this.parents = links();
    this.arcs = links();
    this.firstChild = links();
    this.nextSibling = links();
    this.previousSibling = links();
    this.depths = new Int32Array(nodeCount);
    this.potentials = new Float64Array(nodeCount);
  }

  attach(node: number, parent: number, arc: number): void {
    this.parents[node] = parent;
    this.arcs[node] = arc;
    this.previousSibling[node] = -1;
    this.nextSibling[node] = this.firstChild[parent];
    if (this.firstChild[parent] >= 0) this.previousSibling[this.firstChild[parent]] = node;
    this.firstChild[parent] = node;
  }

  private detach(node: number): void {
    const previous = this.previousSibling[node];
    const next = this.nextSibling[node];
    if (previous >= 0) this.nextSibling[previous] = next;
    else this.firstChild[this.parents[node]] = next;
    if (next >= 0) this.previousSibling[next] = previous;
  }

  /** Cuts off the subtree at `oldTop`, hangs it by its node `newTop` below `anchor`, and shifts its potentials. */
  rehang(oldTop: number, newTop: number, anchor: number, entering: number, shift: number): void {
    const { parents, depths, potentials, firstChild, nextSibling } = this;
    for (let node = newTop, parent = anchor, arc = entering; parent !== oldTop;) {
      const formerParent = parents[node];
      const formerArc = this.arcs[node];
      this.detach(node);
      this.attach(node, parent, arc);
      parent = node;
      node = formerParent;
      arc = formerArc;
    }
    for (let node = newTop; ;) {
      depths[node] = depths[parents[node]] + 1;
      potentials[node] += shift;
      if (firstChild[node] >= 0) {
        node = firstChild[node];
        continue;
      }
      while (node !== newTop && nextSibling[node] < 0) node = parents[node];
      if (node === newTop) return;
      node = nextSibling[node];
    }
  }
}
