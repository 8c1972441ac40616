import { addAndClauses, type SatEngine } from '../engines/sat.js';
import { type Aig, isInverted, type Literal, nodeOf, wordOf } from '../logic/aig.js';
import { grown } from '../base/arrays.js';
import { Random } from '../base/random.js';

/** Which of the two literals read a node, as bits. */
const FIRST = 1;
const SECOND = 2;
const BOTH = 3;
/** How far below the two literals, and over how many nodes, their own logic is followed. */
const FARTHEST = 12;
const MOST_UNSHARED = 150;
/** Random words that are tried before SAT is, and SAT's budget. */
const SIMULATED_WORDS = 4;
const CONFLICTS = 300;

/**
 * Proves two literals equal from the logic that only one of them reads, and some of what lies below. The rest is taken
 * as free, so the cost does not grow with the graph. "No" proves nothing.
 */
export class NearbyProver {
  /** For each node of the window, its place in `nodes` plus one, which is its SAT variable. */
  private places: Int32Array = new Int32Array(0);
  private values: Int32Array = new Int32Array(0);
  private nodes: { node: number; sides: number; distance: number; isInner: boolean }[] = [];
  private readonly random = new Random(1);

  constructor(
    private readonly engine: SatEngine,
    private readonly aig: Aig,
  ) {}

  /** `context` is how many shared nodes may be opened. */
  equal(first: Literal, second: Literal, context: number): boolean {
    this.places = grown(this.places, this.aig.nodeCount);
    this.values = grown(this.values, this.aig.nodeCount);
    for (const { node } of this.nodes) this.places[node] = 0;
    this.nodes = [];
    this.openUnshared(nodeOf(first), nodeOf(second));
    if (this.holds(first, second)) return true;
    for (let place = 0, opened = 0; place < this.nodes.length && opened < context; place++) {
      const entry = this.nodes[place];
      if (entry.isInner || !this.aig.isAnd(entry.node)) continue;
      entry.isInner = true;
      opened++;
      for (let side = 0; side < 2; side++) this.reach(this.aig.faninNode(entry.node, side), BOTH, 0);
    }
    return context > 0 && this.holds(first, second);
  }

  /** Newest first, so that a node is opened only once it is known which sides read it. */
  private openUnshared(first: number, second: number): void {
    const frontier: number[] = [];
    const add = (node: number, sides: number, distance: number): void => {
      if (!this.reach(node, sides, distance)) return;
      let position = frontier.length;
      for (; position > 0 && frontier[position - 1] > node; position--) frontier[position] = frontier[position - 1];
      frontier[position] = node;
    };
    add(first, FIRST, 0);
    add(second, SECOND, 0);
    while (frontier.length > 0 && this.nodes.length < MOST_UNSHARED) {
      const entry = this.nodes[this.places[frontier.pop() as number] - 1];
      if (entry.sides === BOTH || entry.distance === FARTHEST || !this.aig.isAnd(entry.node)) continue;
      entry.isInner = true;
      for (let side = 0; side < 2; side++) {
        add(this.aig.faninNode(entry.node, side), entry.sides, entry.distance + 1);
      }
    }
  }

  /** Whether the node is new to the window. */
  private reach(node: number, sides: number, distance: number): boolean {
    if (this.places[node] === 0) {
      this.nodes.push({ node, sides, distance, isInner: false });
      this.places[node] = this.nodes.length;
      return true;
    }
    const entry = this.nodes[this.places[node] - 1];
    entry.sides |= sides;
    entry.distance = Math.min(entry.distance, distance);
    return false;
  }

  private holds(first: Literal, second: Literal): boolean {
    const { aig, values, places, nodes } = this;
    const inner = Int32Array.from(nodes.filter(({ isInner }) => isInner).map(({ node }) => node)).sort();
    for (let word = 0; word < SIMULATED_WORDS; word++) {
      for (const { node, isInner } of nodes) if (!isInner && node > 0) values[node] = this.random.word();
      for (const node of inner) values[node] = wordOf(values, aig.fanin(node, 0)) & wordOf(values, aig.fanin(node, 1));
      if (wordOf(values, first) !== wordOf(values, second)) return false;
    }
    const encode = (literal: Literal): number => (isInverted(literal) ? -1 : 1) * places[nodeOf(literal)];
    const solver = this.engine();
    try {
      if (places[0] !== 0) solver.addClause([-places[0]]);
      for (const node of inner) {
        addAndClauses(solver, places[node], encode(aig.fanin(node, 0)), encode(aig.fanin(node, 1)));
      }
      solver.addClause([encode(first), encode(second)]);
      solver.addClause([-encode(first), -encode(second)]);
      return solver.solve({ assumptions: [], conflicts: CONFLICTS }) === 'unsatisfiable';
    } finally {
      solver.dispose();
    }
  }
}
