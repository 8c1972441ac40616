/** An uncapacitated minimum-cost flow: what each node takes in (negative for a supply), and the arcs. */
export interface FlowProblem {
  demands: readonly number[];
  tails: readonly number[];
  heads: readonly number[];
  costs: readonly number[];
}

/** Arcs are searched in blocks of the square root of their number, and of at least this many. */
const LEAST_BLOCK = 32;

/** The node potentials of a cheapest flow, by the network simplex method. */
export function optimalPotentials(problem: FlowProblem): Float64Array {
  return new NetworkSimplex(problem).solve();
}

class NetworkSimplex {
  /** An extra node, numbered after the problem's own. The arcs to it follow the problem's `realArcs`. */
  private readonly root: number;
  private readonly realArcs: number;
  private readonly tails: Int32Array;
  private readonly heads: Int32Array;
  private readonly costs: Float64Array;
  private readonly flows: Float64Array;
  private readonly tree: SpanningTree;
  private readonly blockSize: number;
  /** Where the search for an entering arc goes on. */
  private cursor = 0;

  constructor({ demands, tails, heads, costs }: FlowProblem) {
    this.root = demands.length;
    this.realArcs = tails.length;
    const arcCount = this.realArcs + this.root;
    this.tails = new Int32Array(arcCount);
    this.heads = new Int32Array(arcCount);
    this.costs = new Float64Array(arcCount);
    this.flows = new Float64Array(arcCount);
    this.tails.set(tails);
    this.heads.set(heads);
    this.costs.set(costs);
    this.tree = new SpanningTree(this.root + 1);
    this.blockSize = Math.max(LEAST_BLOCK, Math.ceil(Math.sqrt(this.realArcs)));
    const dearerThanAnyPath = costs.reduce((total, cost) => total + Math.abs(cost), 1);
    demands.forEach((demand, node) => this.hangFromRoot(node, demand, dearerThanAnyPath));
  }

  solve(): Float64Array {
    for (let arc = this.enteringArc(); arc >= 0; arc = this.enteringArc()) this.pivot(arc);
    return this.tree.potentials.subarray(0, this.root);
  }

  /**
   * All flow starts through the root, and leaves it on dear arcs. Empty tree arcs point to the root, and the choice of
   * leaving arc keeps that so, which rules out cycling.
   */
  private hangFromRoot(node: number, demand: number, dear: number): void {
    const { root, tree } = this;
    const arc = this.realArcs + node;
    const takesIn = demand > 0;
    this.tails[arc] = takesIn ? root : node;
    this.heads[arc] = takesIn ? node : root;
    this.costs[arc] = takesIn ? dear : 0;
    this.flows[arc] = Math.abs(demand);
    tree.potentials[node] = -this.costs[arc];
    tree.depths[node] = 1;
    tree.attach(node, root, arc);
  }

  /** The arc of least reduced cost in the next block that has a negative one, or -1 if the flow is the cheapest. */
  private enteringArc(): number {
    const { tails, heads, costs, realArcs, blockSize } = this;
    const { potentials } = this.tree;
    let arc = this.cursor;
    let entering = -1;
    let least = 0;
    for (let scanned = 1; scanned <= realArcs; scanned++) {
      const reduced = costs[arc] + potentials[heads[arc]] - potentials[tails[arc]];
      if (reduced < least) {
        entering = arc;
        least = reduced;
      }
      arc = arc + 1 === realArcs ? 0 : arc + 1;
      if (entering >= 0 && scanned % blockSize === 0) break;
    }
    this.cursor = arc;
    return entering;
  }

  /** Sends flow round the cycle that an arc closes, and swaps it for the tree arc that runs empty. */
  private pivot(entering: number): void {
    const { tails, heads, flows, tree } = this;
    const { parents, arcs, potentials } = tree;
    const tail = tails[entering];
    const head = heads[entering];
    const apex = tree.commonAncestor(tail, head);
    // Flow goes down from the apex to the tail and up from the head; the arcs that oppose it limit it.
    let amount = Infinity;
    let leaving = -1;
    let onTailSide = true;
    for (let node = tail; node !== apex; node = parents[node]) {
      if (tails[arcs[node]] !== node || flows[arcs[node]] >= amount) continue;
      amount = flows[arcs[node]];
      leaving = node;
    }
    for (let node = head; node !== apex; node = parents[node]) {
      if (heads[arcs[node]] !== node || flows[arcs[node]] > amount) continue;
      amount = flows[arcs[node]];
      leaving = node;
      onTailSide = false;
    }
    if (leaving < 0) throw new Error('the constraints contradict each other');
    if (amount > 0) {
      flows[entering] = amount;
      this.sendUp(tail, apex, -amount);
      this.sendUp(head, apex, amount);
    }
    const reducedCost = this.costs[entering] + potentials[head] - potentials[tail];
    if (onTailSide) tree.rehang(leaving, tail, head, entering, reducedCost);
    else tree.rehang(leaving, head, tail, entering, -reducedCost);
  }

  private sendUp(from: number, apex: number, amount: number): void {
    const { tails, flows } = this;
    const { parents, arcs } = this.tree;
    for (let node = from; node !== apex; node = parents[node]) {
      flows[arcs[node]] += tails[arcs[node]] === node ? amount : -amount;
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

  commonAncestor(first: number, second: number): number {
    const { parents, depths } = this;
    let one = first;
    let other = second;
    while (one !== other) {
      if (depths[one] >= depths[other]) one = parents[one];
      else other = parents[other];
    }
    return one;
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
    // The path from the new top to the old one turns round.
    for (let node = newTop, parent = anchor, arc = entering; parent !== oldTop;) {
      const formerParent = parents[node];
      const formerArc = this.arcs[node];
      this.detach(node);
      this.attach(node, parent, arc);
      parent = node;
      node = formerParent;
      arc = formerArc;
    }
    // A walk over the subtree, parents first.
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
