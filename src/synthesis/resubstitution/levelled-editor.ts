import { range } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { firstGate, rootSignals } from '../../logic/netlist.js';
import type { TruthTable } from '../../logic/truth-table.js';
import type { LevelledNetlist } from '../levelled-netlist.js';
import { buffersToWait, carriedUntil, chargesForWaits, paysToWait, priceOfBuffers, type Prices } from '../prices.js';
import { renumbered } from '../renumber.js';

/** What a gate would change by reading other signals. */
export interface EditOutcome {
  /** In cost, without the gate's own. */
  saving: number;
  /** A guess at later savings: a signal with few readers is nearly free to go. */
  promise: number;
  level: number;
}

/** Another cell for a gate, and the level at which it stands. */
export interface Rewiring {
  fanins: number[];
  table: TruthTable;
  cost: number;
  level: number;
}

/** How much of a signal's cost per reader is counted as a promise when it loses one. */
const PROMISE = 0.5;

/**
 * A levelled netlist whose gates can be rewired. A gate may read any signal below its readers, which rules out loops
 * and keeps the depth.
 */
export class LevelledEditor {
  readonly first: number;
  readonly fanins: number[][];
  readonly tables: TruthTable[] = [];
  readonly costs: Float64Array;
  readonly readers: number[][];
  readonly roots: readonly number[];
  readonly isRoot: Uint8Array;
  readonly levels: Int32Array;
  /** The first and the last level at which each root is read as such. */
  private readonly firstDeadlines: Float64Array;
  private readonly lastDeadlines: Float64Array;
  /** In a trial: the change in each signal's number of readers, and the gates that would go. */
  private readonly changes: Int32Array;
  private readonly isGone: Uint8Array;
  private readonly isTouched: Uint8Array;

  constructor(
    private readonly start: LevelledNetlist,
    costOf: (table: TruthTable, gate: number) => number,
    readonly prices: Prices,
  ) {
    const { netlist, levels } = start;
    this.first = firstGate(netlist);
    this.fanins = [...range(this.first).map(() => []), ...netlist.gates.map(({ fanins }) => fanins)];
    this.readers = this.fanins.map(() => []);
    this.levels = levels.slice();
    this.costs = new Float64Array(levels.length);
    this.changes = new Int32Array(levels.length);
    this.isGone = new Uint8Array(levels.length);
    this.isTouched = new Uint8Array(levels.length);
    this.roots = rootSignals(netlist);
    this.isRoot = new Uint8Array(levels.length);
    this.firstDeadlines = new Float64Array(levels.length).fill(start.depth);
    this.lastDeadlines = new Float64Array(levels.length).fill(-Infinity);
    for (const [index, root] of this.roots.entries()) {
      const deadline = start.deadlines?.[index] ?? start.depth;
      this.isRoot[root] = 1;
      this.firstDeadlines[root] = Math.min(this.firstDeadlines[root], deadline);
      this.lastDeadlines[root] = Math.max(this.lastDeadlines[root], deadline);
    }
    netlist.gates.forEach(({ fanins, table }, gate) => {
      this.tables[this.first + gate] = table;
      this.costs[this.first + gate] = costOf(table, gate);
      for (const fanin of fanins) this.readers[fanin].push(this.first + gate);
    });
  }

  isLive(signal: number): boolean {
    return this.readers[signal].length > 0 || this.isRoot[signal] === 1 || signal < this.first;
  }

  /** The highest level at which a gate can stand. */
  latest(signal: number): number {
    let latest = this.firstDeadlines[signal];
    for (const reader of this.readers[signal]) latest = Math.min(latest, this.levels[reader] - 1);
    return latest;
  }

  earliest(fanins: readonly number[]): number {
    let earliest = 1;
    for (const fanin of fanins) earliest = Math.max(earliest, this.levels[fanin] + 1);
    return earliest;
  }

  /** Prices a change of a gate's fan-ins without making it. */
  trial(gate: number, fanins: readonly number[]): EditOutcome {
    const { changes, isGone, isTouched, levels, costs, readers, prices } = this;
    const { touched, gone } = this.markTrial(gate, fanins);
    const level = this.levelInTrial(gate, fanins);
    let saving = 0;
    let promise = 0;
    if (paysToWait(prices, gate)) {
      const lastRead = this.lastRead(gate, false);
      const spared = buffersToWait(prices, gate, levels[gate], lastRead) - buffersToWait(prices, gate, level, lastRead);
      saving += priceOfBuffers(prices, spared);
    }
    for (const signal of touched) {
      if (paysToWait(prices, signal)) {
        saving += this.waitSaving(signal, fanins.includes(signal) ? level - 1 : -Infinity);
      }
      const before = readers[signal].length;
      const after = before + changes[signal];
      if (isGone[signal]) saving += costs[signal];
      else if (this.canGo(signal) && before > 0) promise += PROMISE * costs[signal] * (1 / after - 1 / before);
    }
    for (const signal of touched) {
      changes[signal] = 0;
      isTouched[signal] = 0;
    }
    for (const signal of gone) isGone[signal] = 0;
    return { saving, promise, level };
  }

  rewire(gate: number, { fanins, table, cost, level }: Rewiring): void {
    for (const fanin of fanins) this.readers[fanin].push(gate);
    const released = this.fanins[gate].map((fanin) => [fanin, gate]);
    this.fanins[gate] = fanins;
    this.tables[gate] = table;
    this.costs[gate] = cost;
    this.levels[gate] = level;
    for (const [signal, reader] of released) {
      this.readers[signal].splice(this.readers[signal].indexOf(reader), 1);
      if (!this.isLive(signal)) for (const fanin of this.fanins[signal]) released.push([fanin, signal]);
    }
  }

  /** The live gates, depth first from the roots in the given order, so that cones stay together. */
  order(roots: readonly number[]): number[] {
    return topologicalOrder(this.levels.length, roots, (signal) => this.fanins[signal]).order.filter(
      (signal) => signal >= this.first,
    );
  }

  /** Also gives the former signal of each gate. */
  result(): LevelledNetlist & { origins: number[] } {
    const { netlist, depth, deadlines } = this.start;
    const origins = this.order(this.roots);
    const numbers = range(this.levels.length);
    for (const [position, signal] of origins.entries()) numbers[signal] = this.first + position;
    const gates = origins.map((signal) => ({ fanins: this.fanins[signal], table: this.tables[signal] }));
    const levels = Int32Array.from([...range(this.first), ...origins], (signal) => this.levels[signal]);
    return { netlist: renumbered(netlist, gates, numbers), levels, depth, deadlines, origins };
  }

  /** Whether a signal goes when its last reader does. */
  private canGo(signal: number): boolean {
    return signal >= this.first && !this.isRoot[signal];
  }

  /** Marks the signals whose readers would change, and the gates that would go, the rewired one among them. */
  private markTrial(gate: number, fanins: readonly number[]): { touched: number[]; gone: number[] } {
    const { changes, isGone, isTouched, readers } = this;
    const touched: number[] = [];
    const change = (signal: number, by: number): void => {
      if (!isTouched[signal]) touched.push(signal);
      isTouched[signal] = 1;
      changes[signal] += by;
    };
    for (const fanin of fanins) change(fanin, 1);
    const gone = [gate];
    for (const signal of gone) {
      isGone[signal] = 1;
      for (const fanin of this.fanins[signal]) {
        change(fanin, -1);
        if (this.canGo(fanin) && readers[fanin].length + changes[fanin] === 0) gone.push(fanin);
      }
    }
    return { touched, gone };
  }

  /** A gate rises for nothing while all its inputs are carried that far anyway. */
  private levelInTrial(gate: number, fanins: readonly number[]): number {
    const earliest = this.earliest(fanins);
    if (!chargesForWaits(this.prices)) return earliest;
    let carried = this.latest(gate);
    for (const fanin of fanins) {
      carried = Math.min(carried, carriedUntil(this.prices, fanin, this.levels[fanin], this.lastRead(fanin, true)) + 1);
    }
    return Math.max(earliest, carried);
  }

  /** What a trial saves on a signal's buffers, if the rewired gate takes it at level `newRead`. */
  private waitSaving(signal: number, newRead: number): number {
    const { prices, levels } = this;
    const before = buffersToWait(prices, signal, levels[signal], this.lastRead(signal, false));
    const after = buffersToWait(prices, signal, levels[signal], Math.max(this.lastRead(signal, true), newRead));
    return priceOfBuffers(prices, before - after);
  }

  /** The level to which buffers must carry a signal; in a trial, for the readers that stay. */
  private lastRead(signal: number, inTrial: boolean): number {
    if (this.lastDeadlines[signal] === this.start.depth) return this.start.depth;
    let last = Math.max(this.levels[signal], this.lastDeadlines[signal]);
    for (const reader of this.readers[signal]) {
      if (!inTrial || !this.isGone[reader]) last = Math.max(last, this.levels[reader] - 1);
    }
    return last;
  }
}
