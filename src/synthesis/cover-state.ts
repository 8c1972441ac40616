import { grown } from '../logic/arrays.js';
import { type Candidates, INVERTED, PLAIN } from './candidates.js';

export interface Prices {
  /** Of one balancing buffer; 0 where there are none, or they are not counted. */
  buffer: number;
  inverter: number;
  /** The first this many inputs stay on their pads, and need no buffers. */
  heldInputs: number;
}

// A node's readers are a list of records, one per level at which it is read, in rising order.
const [LEVEL, NEXT, COUNTS, RECORD_SIZE] = [0, 1, 2, 5];
const [READ, UNREAD, CHOICE, TIME] = [0, 1, 2, 3];

/**
 * A cover with a level for every gate, and its exact price: the gates, the buffers that carry each signal to its last reader,
 * and a cell more wherever both phases of a signal are needed at once. Changes are logged, so that a trial can be undone.
 */
export class CoverState {
  readonly choices: Int32Array;
  readonly levels: Int32Array;
  cost = 0;
  private readonly heads: Int32Array;
  private records: Int32Array = new Int32Array(1024 * RECORD_SIZE);
  private recordEnd = RECORD_SIZE;
  private freeRecord = 0;
  private readonly nodeCosts: Float64Array;
  private readonly dirty: number[] = [];
  private readonly isDirty: Uint8Array;
  private log: Int32Array = new Int32Array(1024);
  private logLength = 0;
  private readonly inputCount: number;

  constructor(
    readonly candidates: Candidates,
    private readonly prices: Prices,
    choices: Int32Array,
  ) {
    const { nodeCount, inputCount } = candidates.graph.aig;
    this.inputCount = inputCount;
    this.choices = choices.slice();
    this.levels = new Int32Array(nodeCount);
    this.heads = new Int32Array(nodeCount);
    this.nodeCosts = new Float64Array(nodeCount);
    this.isDirty = new Uint8Array(nodeCount);
  }

  isUsed(node: number): boolean {
    return this.heads[node] !== 0;
  }

  /** The first level at which a used node is read: the latest that it can stand. */
  firstRead(node: number): number {
    return this.records[this.heads[node] + LEVEL];
  }

  read(leaf: number, level: number): void {
    this.record(READ, leaf, level);
    this.count(leaf, level, 1);
  }

  unread(leaf: number, level: number): void {
    this.record(UNREAD, leaf, level);
    this.count(leaf, level, -1);
  }

  setChoice(node: number, candidate: number): void {
    this.record(CHOICE, node, this.choices[node]);
    this.choices[node] = candidate;
    this.touch(node);
  }

  setLevel(node: number, level: number): void {
    this.record(TIME, node, this.levels[node]);
    this.levels[node] = level;
    this.touch(node);
  }

  /** What the changes since the last `commit` or `undo` add to the cost. */
  delta(): number {
    let delta = 0;
    for (const node of this.dirty) delta += this.priceOf(node) - this.nodeCosts[node];
    return delta;
  }

  commit(): void {
    for (const node of this.dirty) {
      const price = this.priceOf(node);
      this.cost += price - this.nodeCosts[node];
      this.nodeCosts[node] = price;
    }
    this.forget();
  }

  undo(): void {
    const { log } = this;
    for (let entry = this.logLength - 3; entry >= 0; entry -= 3) {
      const kind = log[entry];
      if (kind === CHOICE) this.choices[log[entry + 1]] = log[entry + 2];
      else if (kind === TIME) this.levels[log[entry + 1]] = log[entry + 2];
      else this.count(log[entry + 1], log[entry + 2], kind === READ ? -1 : 1);
    }
    this.forget();
  }

  private forget(): void {
    while (this.dirty.length > 0) this.isDirty[this.dirty.pop() as number] = 0;
    this.logLength = 0;
  }

  private record(kind: number, subject: number, value: number): void {
    if (this.logLength + 3 > this.log.length) this.log = grown(this.log, this.logLength + 3);
    this.log[this.logLength++] = kind;
    this.log[this.logLength++] = subject;
    this.log[this.logLength++] = value;
  }

  private touch(node: number): void {
    if (this.isDirty[node]) return;
    this.isDirty[node] = 1;
    this.dirty.push(node);
  }

  private count(leaf: number, level: number, change: number): void {
    const node = leaf >> 2;
    this.touch(node);
    if (this.freeRecord === 0) {
      this.records = grown(this.records, this.recordEnd + RECORD_SIZE);
      this.freeRecord = this.recordEnd;
      this.recordEnd += RECORD_SIZE;
    }
    const { records, heads } = this;
    let previous = 0;
    let current = heads[node];
    while (current !== 0 && records[current + LEVEL] < level) {
      previous = current;
      current = records[current + NEXT];
    }
    if (current === 0 || records[current + LEVEL] !== level) {
      const added = this.freeRecord;
      this.freeRecord = records[added + NEXT];
      records[added + LEVEL] = level;
      records[added + NEXT] = current;
      current = added;
    }
    records[current + COUNTS + (leaf & 3)] += change;
    if ((records[current + COUNTS] | records[current + COUNTS + 1] | records[current + COUNTS + 2]) === 0) {
      const following = records[current + NEXT];
      records[current + NEXT] = this.freeRecord;
      this.freeRecord = current;
      current = following;
    }
    if (previous === 0) heads[node] = current;
    else records[previous + NEXT] = current;
  }

  private priceOf(node: number): number {
    const { records, prices } = this;
    if (this.heads[node] === 0) return 0;
    const isInput = node <= this.inputCount;
    const gate = isInput ? 0 : this.candidates.costs[this.choices[node]];
    const buffer = node <= prices.heldInputs ? 0 : prices.buffer;
    let price = gate;
    let last = 0;
    let anyPlain = 0;
    let anyInverted = 0;
    for (let current = this.heads[node]; current !== 0; current = records[current + NEXT]) {
      const plain = records[current + COUNTS + PLAIN];
      const inverted = records[current + COUNTS + INVERTED];
      last = records[current + LEVEL];
      anyPlain |= plain;
      anyInverted |= inverted;
      // A buffer can be an inverter instead, so only a level that needs both phases costs more.
      if (buffer > 0 && plain > 0 && inverted > 0) price += last === this.levels[node] ? gate : prices.inverter;
    }
    if (buffer > 0) return price + buffer * (last - this.levels[node]);
    if (anyInverted === 0) return price;
    return price + (isInput ? prices.inverter : anyPlain > 0 ? gate : 0);
  }
}
