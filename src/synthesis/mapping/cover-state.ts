import { grown } from '../../base/arrays.js';
import { buffersToWait, paysToWait, priceOfBuffers, type Prices } from '../prices.js';
import { type Candidates, INVERTED, leafNeed, leafNode, PLAIN } from './candidates.js';

// A node's readers are a run of records, one per level at which it is read, in rising order. A run that outgrows its
// room moves to the end.
// A record has its level, and then a count for each of the three ways in which a leaf is needed.
const LEVEL = 0;
const COUNTS = 1;
const RECORD_SIZE = 4;
// Each node has a header: where its run starts and ends, where its room ends, and its readers in each phase at all
// levels together.
const START = 0;
const END = 1;
const ROOM_END = 2;
const TOTALS = 3;
const HEADER_SIZE = 6;
// The log has three numbers for each change: its kind, the leaf or node, and the level or former value.
const ENTRY_SIZE = 3;
const READ = 0;
const UNREAD = 1;
const SET_CHOICE = 2;
const SET_LEVEL = 3;
/** `copyWithin` pays for its call only on a longer run than this. */
const LONGEST_LOOPED_MOVE = 8 * RECORD_SIZE;

/**
 * A cover with a level for every gate, and its exact price: the gates, the buffers that carry each signal to its last
 * reader, and a cell more wherever both phases of a signal are needed at once. Changes are logged, so that a trial can
 * be undone.
 */
export class CoverState {
  readonly choices: Int32Array;
  readonly levels: Int32Array;
  cost = 0;
  private readonly headers: Int32Array;
  private records: Int32Array = new Int32Array(1024 * RECORD_SIZE);
  private recordEnd = 0;
  private readonly nodeCosts: Float64Array;
  private readonly dirty: Int32Array;
  private dirtyCount = 0;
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
    this.headers = new Int32Array(HEADER_SIZE * nodeCount);
    this.nodeCosts = new Float64Array(nodeCount);
    this.dirty = new Int32Array(nodeCount);
    this.isDirty = new Uint8Array(nodeCount);
  }

  isUsed(node: number): boolean {
    return this.headers[HEADER_SIZE * node + END] !== this.headers[HEADER_SIZE * node + START];
  }

  /** The first level at which a used node is read: the latest that it can stand. */
  firstRead(node: number): number {
    return this.isUsed(node) ? this.records[this.headers[HEADER_SIZE * node + START] + LEVEL] : 0;
  }

  read(leaf: number, level: number): void {
    this.record(READ, leaf, level);
    this.touch(leafNode(leaf));
    this.addReader(leaf, level);
  }

  unread(leaf: number, level: number): void {
    this.record(UNREAD, leaf, level);
    this.touch(leafNode(leaf));
    this.removeReader(leaf, level);
  }

  setChoice(node: number, candidate: number): void {
    this.record(SET_CHOICE, node, this.choices[node]);
    this.choices[node] = candidate;
    this.touch(node);
  }

  setLevel(node: number, level: number): void {
    this.record(SET_LEVEL, node, this.levels[node]);
    this.levels[node] = level;
    this.touch(node);
  }

  /** What the changes since the last `commit` or `undo` add to the cost. */
  delta(): number {
    let delta = 0;
    for (let index = 0; index < this.dirtyCount; index++) {
      const node = this.dirty[index];
      delta += this.priceOf(node) - this.nodeCosts[node];
    }
    return delta;
  }

  commit(): void {
    for (let index = 0; index < this.dirtyCount; index++) {
      const node = this.dirty[index];
      const price = this.priceOf(node);
      this.cost += price - this.nodeCosts[node];
      this.nodeCosts[node] = price;
    }
    this.forget();
  }

  undo(): void {
    const { log } = this;
    for (let entry = this.logLength - ENTRY_SIZE; entry >= 0; entry -= ENTRY_SIZE) {
      const kind = log[entry];
      if (kind === SET_CHOICE) this.choices[log[entry + 1]] = log[entry + 2];
      else if (kind === SET_LEVEL) this.levels[log[entry + 1]] = log[entry + 2];
      else if (kind === READ) this.removeReader(log[entry + 1], log[entry + 2]);
      else this.addReader(log[entry + 1], log[entry + 2]);
    }
    this.forget();
  }

  private forget(): void {
    for (let index = 0; index < this.dirtyCount; index++) this.isDirty[this.dirty[index]] = 0;
    this.dirtyCount = 0;
    this.logLength = 0;
  }

  private record(kind: number, subject: number, value: number): void {
    if (this.logLength + ENTRY_SIZE > this.log.length) this.log = grown(this.log, this.logLength + ENTRY_SIZE);
    this.log[this.logLength++] = kind;
    this.log[this.logLength++] = subject;
    this.log[this.logLength++] = value;
  }

  private touch(node: number): void {
    if (this.isDirty[node]) return;
    this.isDirty[node] = 1;
    this.dirty[this.dirtyCount++] = node;
  }

  /** The first reader at a level brings the record of that level. */
  private addReader(leaf: number, level: number): void {
    const { headers } = this;
    const header = HEADER_SIZE * leafNode(leaf);
    const need = leafNeed(leaf);
    if (headers[header + END] === headers[header + ROOM_END]) this.makeRoom(header);
    const { records } = this;
    const end = headers[header + END];
    const record = this.recordAtOrAfter(level, headers[header + START], end);
    headers[header + TOTALS + need]++;
    if (record === end || records[record + LEVEL] !== level) {
      if (record < end) this.move(record + RECORD_SIZE, record, end);
      headers[header + END] = end + RECORD_SIZE;
      records[record + LEVEL] = level;
      records[record + COUNTS] = 0;
      records[record + COUNTS + 1] = 0;
      records[record + COUNTS + 2] = 0;
    }
    records[record + COUNTS + need]++;
  }

  /** The last reader at a level takes the record with it. */
  private removeReader(leaf: number, level: number): void {
    const { headers, records } = this;
    const header = HEADER_SIZE * leafNode(leaf);
    const need = leafNeed(leaf);
    const last = headers[header + END] - RECORD_SIZE;
    const record = this.recordAtOrAfter(level, headers[header + START], last);
    const counts = record + COUNTS;
    headers[header + TOTALS + need]--;
    records[counts + need]--;
    if ((records[counts] | records[counts + 1] | records[counts + 2]) !== 0) return;
    if (record < last) this.move(record, record + RECORD_SIZE, last + RECORD_SIZE);
    headers[header + END] = last;
  }

  private recordAtOrAfter(level: number, start: number, end: number): number {
    const { records } = this;
    let low = start;
    let high = end;
    while (low < high) {
      // Rounded down to the start of a record.
      const middle = ((low + high) >> 1) & -RECORD_SIZE;
      if (records[middle + LEVEL] < level) low = middle + RECORD_SIZE;
      else high = middle;
    }
    return low;
  }

  private move(target: number, start: number, end: number): void {
    const { records } = this;
    if (end - start > LONGEST_LOOPED_MOVE) records.copyWithin(target, start, end);
    else if (target < start) {
      for (let index = start; index < end; index++) records[index + target - start] = records[index];
    } else for (let index = end - 1; index >= start; index--) records[index + target - start] = records[index];
  }

  private makeRoom(header: number): void {
    const { headers, recordEnd } = this;
    const length = headers[header + END] - headers[header + START];
    this.recordEnd += 2 * (length + RECORD_SIZE);
    this.records = grown(this.records, this.recordEnd);
    this.move(recordEnd, headers[header + START], headers[header + END]);
    headers[header + START] = recordEnd;
    headers[header + END] = recordEnd + length;
    headers[header + ROOM_END] = this.recordEnd;
  }

  private priceOf(node: number): number {
    const { records, headers, prices } = this;
    if (!this.isUsed(node)) return 0;
    const header = HEADER_SIZE * node;
    const isInput = node <= this.inputCount;
    const gate = isInput ? 0 : this.candidates.costs[this.choices[node]];
    // Node 0 is the constant, so an input's node is one more than its signal.
    const signal = node - 1;
    const anyPlain = headers[header + TOTALS + PLAIN] > 0;
    const anyInverted = headers[header + TOTALS + INVERTED] > 0;
    if (!paysToWait(prices, signal)) {
      if (!anyInverted) return gate;
      if (isInput) return prices.inverter;
      return anyPlain ? gate + gate : gate;
    }
    const end = headers[header + END];
    let price = gate;
    // A buffer can be an inverter instead, so only a level that needs both phases costs more.
    for (let current = anyPlain && anyInverted ? headers[header + START] : end; current < end; current += RECORD_SIZE) {
      if (records[current + COUNTS + PLAIN] > 0 && records[current + COUNTS + INVERTED] > 0) {
        price += records[current + LEVEL] === this.levels[node] ? gate : prices.inverter;
      }
    }
    const lastRead = records[end - RECORD_SIZE + LEVEL];
    const buffers = buffersToWait(prices, signal, this.levels[node], lastRead);
    // A value that is held until its last reader has no buffer whose place an inverter could take.
    if (buffers === 0 && price === gate && anyInverted && (isInput || anyPlain)) return gate + prices.inverter;
    return price + priceOfBuffers(prices, buffers);
  }
}
