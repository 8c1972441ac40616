import { grown, maximum } from '../base/arrays.js';

/** Twice a node's number, plus one if inverted. */
export type Literal = number;
export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

export function nodeOf(literal: Literal): number {
  return literal >> 1;
}

export function isInverted(literal: Literal): boolean {
  return (literal & 1) === 1;
}

export function invert(literal: Literal): Literal {
  return literal ^ 1;
}

export function invertIf(literal: Literal, condition: boolean): Literal {
  return condition ? literal ^ 1 : literal;
}

/** Room for a small graph. Both tables grow as needed. */
const FIRST_SLOTS = 1024;
const FIRST_FANINS = 512;

/**
 * A structurally hashed and-inverter graph. Node 0 is false, nodes 1 to `inputCount` are inputs, and every AND follows
 * its fan-ins.
 */
export class Aig {
  /** The two fan-in literals of node `n` stand at `2n` and `2n + 1`. */
  fanins: Int32Array;
  nodeCount: number;
  /** An open hash table of the ANDs, by their fan-ins, at most half full. */
  private slots = new Int32Array(FIRST_SLOTS);

  constructor(readonly inputCount: number) {
    this.nodeCount = inputCount + 1;
    this.fanins = new Int32Array(2 * this.nodeCount + FIRST_FANINS);
  }

  get andCount(): number {
    return this.nodeCount - this.inputCount - 1;
  }

  input(index: number): Literal {
    return 2 * (index + 1);
  }

  inputs(): Literal[] {
    return Array.from({ length: this.inputCount }, (_, index) => this.input(index));
  }

  isAnd(node: number): boolean {
    return node > this.inputCount;
  }

  /** An AND's fan-in on side 0 or 1. */
  fanin(node: number, side: number): Literal {
    return this.fanins[2 * node + side];
  }

  faninNode(node: number, side: number): number {
    return this.fanins[2 * node + side] >> 1;
  }

  and(first: Literal, second: Literal): Literal {
    const low = Math.min(first, second);
    const high = Math.max(first, second);
    if (low === FALSE || low === invert(high)) return FALSE;
    if (low === TRUE || low === high) return high;
    const slot = this.slotOf(low, high);
    if (this.slots[slot] !== 0) return 2 * this.slots[slot];
    const node = this.nodeCount++;
    this.fanins = grown(this.fanins, 2 * this.nodeCount);
    this.fanins[2 * node] = low;
    this.fanins[2 * node + 1] = high;
    this.slots[slot] = node;
    if (2 * this.andCount > this.slots.length) this.rehash();
    return 2 * node;
  }

  or(first: Literal, second: Literal): Literal {
    return invert(this.and(invert(first), invert(second)));
  }

  xor(first: Literal, second: Literal): Literal {
    return this.or(this.and(first, invert(second)), this.and(invert(first), second));
  }

  mux(select: Literal, whenLow: Literal, whenHigh: Literal): Literal {
    if (whenLow === whenHigh) return whenLow;
    if (whenLow === TRUE) return this.or(invert(select), whenHigh);
    if (whenHigh === TRUE) return this.or(select, whenLow);
    return this.or(this.and(select, whenHigh), this.and(invert(select), whenLow));
  }

  /** A balanced tree. */
  andAll(literals: readonly Literal[]): Literal {
    const queue = [...literals];
    for (let next = 0; next + 1 < queue.length; next += 2) queue.push(this.and(queue[next], queue[next + 1]));
    return queue.at(-1) ?? TRUE;
  }

  orAll(literals: readonly Literal[]): Literal {
    return invert(this.andAll(literals.map(invert)));
  }

  /** Which nodes the roots depend on. */
  cone(roots: readonly Literal[]): Uint8Array {
    const used = new Uint8Array(this.nodeCount);
    for (const root of roots) used[nodeOf(root)] = 1;
    for (let node = this.nodeCount - 1; this.isAnd(node); node--) {
      if (!used[node]) continue;
      used[this.faninNode(node, 0)] = 1;
      used[this.faninNode(node, 1)] = 1;
    }
    return used;
  }

  /** Copies the cone of `roots` from another graph, with its inputs replaced, and returns the copied roots. */
  copyFrom(source: Aig, inputs: ArrayLike<Literal>, roots: readonly Literal[]): Literal[] {
    const used = source.cone(roots);
    const copies = new Int32Array(source.nodeCount);
    copies.set(inputs, 1);
    for (let node = source.inputCount + 1; node < used.length; node++) {
      if (used[node]) {
        copies[node] = this.and(translate(copies, source.fanin(node, 0)), translate(copies, source.fanin(node, 1)));
      }
    }
    return roots.map((root) => translate(copies, root));
  }

  /** Evaluates 32 patterns at once. `values` has a word per node, with those of the inputs filled in. */
  simulate(values: Int32Array): void {
    const { fanins, nodeCount } = this;
    for (let node = this.inputCount + 1; node < nodeCount; node++) {
      const first = fanins[2 * node];
      const second = fanins[2 * node + 1];
      values[node] = (values[first >> 1] ^ -(first & 1)) & (values[second >> 1] ^ -(second & 1));
    }
  }

  private slotOf(low: Literal, high: Literal): number {
    const mask = this.slots.length - 1;
    const mixed = Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b);
    for (let slot = (mixed ^ (mixed >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const node = this.slots[slot];
      if (node === 0 || (this.fanins[2 * node] === low && this.fanins[2 * node + 1] === high)) return slot;
    }
  }

  private rehash(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    for (let node = this.inputCount + 1; node < this.nodeCount; node++) {
      this.slots[this.slotOf(this.fanins[2 * node], this.fanins[2 * node + 1])] = node;
    }
  }
}

/** Looks a literal up in a table of one literal per node. */
export function translate(literals: ArrayLike<Literal>, literal: Literal): Literal {
  return literals[literal >> 1] ^ (literal & 1);
}

/** A literal's word among the words that `Aig.simulate` fills. */
export function wordOf(values: Int32Array, literal: Literal): number {
  return values[literal >> 1] ^ -(literal & 1);
}

/** Combinational logic: a graph and the literals that matter in it. */
export interface Logic {
  aig: Aig;
  roots: Literal[];
}

/** The most ANDs on a path to a root. */
export function logicDepth({ aig, roots }: Logic): number {
  const levels = new Int32Array(aig.nodeCount);
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    levels[node] = 1 + Math.max(levels[aig.faninNode(node, 0)], levels[aig.faninNode(node, 1)]);
  }
  return maximum(roots.map((root) => levels[nodeOf(root)]));
}
