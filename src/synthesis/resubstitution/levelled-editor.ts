import { range } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { firstGate, type Netlist, rootSignals } from '../../logic/netlist.js';
import type { TruthTable } from '../../logic/truth-table.js';
import type { Prices } from '../mapping/cover-state.js';

/**
 * A netlist with a level for every signal: inputs and registers at 0, each gate above its fan-ins, and the roots read
 * at `depth`.
 */
export interface LevelledNetlist {
  netlist: Netlist;
  levels: Int32Array;
  depth: number;
}

/** What a gate would change by reading other signals. */
export interface EditOutcome {
  /** In cost, without the gate's own. */
  saving: number;
  /** A guess at later savings: a signal with few readers is nearly free to go. */
  promise: number;
  level: number;
}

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
  readonly isRoot: Uint8Array;
  readonly levels: Int32Array;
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
    [this.isRoot, this.isGone, this.isTouched] = range(3).map(() => new Uint8Array(levels.length));
    for (const root of rootSignals(netlist)) this.isRoot[root] = 1;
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
    let latest = this.start.depth;
    for (const reader of this.readers[signal]) latest = Math.min(latest, this.levels[reader] - 1);
    return latest;
  }

  earliest(fanins: readonly number[]): number {
    let earliest = 1;
    for (const fanin of fanins) earliest = Math.max(earliest, this.levels[fanin] + 1);
    return earliest;
  }

  trial(gate: number, fanins: readonly number[]): EditOutcome {
    const { changes, isGone, isTouched, levels, costs, readers, prices } = this;
    const touched: number[] = [];
    const change = (signal: number, by: number): void => {
      if (!isTouched[signal]) isTouched[touched[touched.push(signal) - 1]] = 1;
      changes[signal] += by;
    };
    for (const fanin of fanins) change(fanin, 1);
    const gone = [gate];
    for (const signal of gone) {
      isGone[signal] = 1;
      for (const fanin of this.fanins[signal]) {
        change(fanin, -1);
        if (fanin >= this.first && !this.isRoot[fanin] && readers[fanin].length + changes[fanin] === 0) {
          gone.push(fanin);
        }
      }
    }
    let saving = 0;
    let promise = 0;
    let level = this.earliest(fanins);
    if (prices.buffer > 0) {
      // A gate rises for nothing while all its inputs are carried that far anyway.
      let carried = this.latest(gate);
      for (const fanin of fanins) {
        if (fanin >= prices.heldInputs) carried = Math.min(carried, this.lastRead(fanin, true) + 1);
      }
      level = Math.max(level, carried);
      saving += prices.buffer * (level - levels[gate]);
    }
    for (const signal of touched) {
      const before = readers[signal].length;
      const after = readers[signal].length + changes[signal];
      if (prices.buffer > 0 && signal >= prices.heldInputs) {
        saving +=
          prices.buffer *
          (this.lastRead(signal, false) -
            Math.max(this.lastRead(signal, true), fanins.includes(signal) ? level - 1 : 0));
      }
      if (isGone[signal]) saving += costs[signal];
      else if (signal >= this.first && !this.isRoot[signal] && before > 0) {
        promise += PROMISE * costs[signal] * (1 / after - 1 / before);
      }
    }
    for (const signal of touched) changes[signal] = isTouched[signal] = 0;
    for (const signal of gone) isGone[signal] = 0;
    return { saving, promise, level };
  }

  rewire(gate: number, fanins: number[], table: TruthTable, cost: number, level: number): void {
    for (const fanin of fanins) this.readers[fanin].push(gate);
    const released = this.fanins[gate].map((fanin) => [fanin, gate]);
    [this.fanins[gate], this.tables[gate], this.costs[gate], this.levels[gate]] = [fanins, table, cost, level];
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
    const { netlist, depth } = this.start;
    const origins = this.order(rootSignals(netlist));
    const numbers = range(this.levels.length);
    origins.forEach((signal, position) => (numbers[signal] = this.first + position));
    return {
      netlist: {
        ...netlist,
        gates: origins.map((signal) => ({
          fanins: this.fanins[signal].map((fanin) => numbers[fanin]),
          table: this.tables[signal],
        })),
        registers: netlist.registers.map((register) => ({ ...register, next: numbers[register.next] })),
        outputs: netlist.outputs.map(({ name, signal }) => ({ name, signal: numbers[signal] })),
      },
      levels: Int32Array.from([...range(this.first), ...origins], (signal) => this.levels[signal]),
      depth,
      origins,
    };
  }

  /** The level to which buffers must carry a signal; in a trial, for the readers that stay. */
  private lastRead(signal: number, inTrial: boolean): number {
    if (this.isRoot[signal]) return this.start.depth;
    let last = this.levels[signal];
    for (const reader of this.readers[signal]) {
      if (!inTrial || !this.isGone[reader]) last = Math.max(last, this.levels[reader] - 1);
    }
    return last;
  }
}
