import { maximum, range, sum } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { depthOf, firstGate, rootSignals, signalCount } from '../../logic/netlist.js';
import type { ThresholdGate, ThresholdNetwork } from '../../logic/threshold-network.js';
import { type Form, gateToForm } from './positive-form.js';
import { FORBIDDEN, type PassRules } from './rules.js';

/** New definitions of signals. A gate that is added takes `nextSignal`, and comes first. */
export type Change = [signal: number, gate: ThresholdGate][];

export const LEAST_GAIN = 1e-9;
const LEVEL_VISITS_PER_GATE = 500;

/**
 * A network that takes changes only if they are legal and pay. Signals keep their numbers and functions, and unread
 * gates go at once.
 */
export class PassEditor {
  readonly gates: (ThresholdGate | undefined)[];
  readonly readers: Set<number>[];
  /** Each is above those of its fan-ins; it may be above the true level. */
  readonly levels: number[];
  private readonly roots: Set<number>;
  private readonly movedRoots = new Map<number, number>();
  private readonly forms = new WeakMap<ThresholdGate, Form>();
  private readonly mostLevels: number;
  private levelVisitsLeft: number;

  constructor(
    private readonly source: ThresholdNetwork,
    readonly rules: PassRules,
  ) {
    this.gates = [...range(firstGate(source)).map(() => undefined), ...source.gates];
    this.readers = this.gates.map(() => new Set());
    this.roots = new Set(rootSignals(source));
    this.levels = [];
    this.gates.forEach((gate, signal) => {
      this.levels.push(gate ? this.levelOver(gate.fanins) : 0);
      for (const fanin of gate?.fanins ?? []) this.readers[fanin].add(signal);
    });
    this.mostLevels = Math.max(rules.mostLevels, depthOf(source));
    this.levelVisitsLeft = LEVEL_VISITS_PER_GATE * signalCount(source);
    this.dropUnread(range(this.nextSignal));
  }

  get nextSignal(): number {
    return this.gates.length;
  }

  isRoot(signal: number): boolean {
    return this.roots.has(signal);
  }

  /** Nothing for inputs, gates that have gone, and gates with products. */
  formOf(signal: number): Form | undefined {
    const gate = this.gates[signal];
    if (!gate || gate.products) return undefined;
    if (!this.forms.has(gate)) this.forms.set(gate, gateToForm(gate));
    return this.forms.get(gate);
  }

  levelOver(fanins: readonly number[]): number {
    return (
      1 +
      maximum(
        fanins.map((fanin) => this.levels[fanin]),
        -1,
      )
    );
  }

  allows(gate: ThresholdGate): boolean {
    return gate.fanins.length === 0 || (gate.fanins.length <= this.rules.fanin && this.rules.price(gate) !== undefined);
  }

  priceOf(gate: ThresholdGate | undefined): number {
    return gate && gate.fanins.length > 0 ? (this.rules.price(gate) ?? FORBIDDEN) : 0;
  }

  /** How far the price would fall, counting the gates left unread. */
  gainOf(change: Change): number {
    if (!change.every(([, gate]) => this.allows(gate))) return -Infinity;
    const changed = new Map(change);
    const counts = new Map<number, number>();
    const count = (gate: ThresholdGate | undefined, step: number): number[] => {
      const fanins = [...new Set(gate?.fanins)];
      for (const fanin of fanins) counts.set(fanin, (counts.get(fanin) ?? this.readers[fanin]?.size ?? 0) + step);
      return fanins.filter((fanin) => counts.get(fanin) === 0 && !this.isRoot(fanin));
    };
    for (const [, gate] of change) count(gate, 1);
    const unread = change.flatMap(([signal]) => count(this.gates[signal], -1));
    let gain = sum(change.map(([signal, gate]) => this.priceOf(this.gates[signal]) - this.priceOf(gate)));
    for (const signal of unread) {
      const gate = changed.get(signal) ?? this.gates[signal];
      gain += this.priceOf(gate);
      for (const fanin of count(gate, -1)) unread.push(fanin);
    }
    return gain;
  }

  /** Makes the change if it gains enough and keeps the limit on levels. */
  attempt(change: Change, leastGain = LEAST_GAIN): boolean {
    if (this.gainOf(change) < leastGain || !this.relevel(change)) return false;
    const released = change.flatMap(([signal]) => [signal, ...(this.gates[signal]?.fanins ?? [])]);
    for (const [signal, gate] of change) {
      const old = this.gates[signal];
      for (const fanin of old?.fanins ?? []) this.readers[fanin].delete(signal);
      for (const fanin of gate.fanins) this.readers[fanin].add(signal);
      this.readers[signal] ??= new Set();
      this.gates[signal] = old?.name === undefined ? gate : { ...gate, name: old.name };
    }
    this.dropUnread(released);
    return true;
  }

  /** Makes the best of the changes that can be made. */
  attemptBest(changes: Change[]): boolean {
    const paying = changes
      .map((change) => ({ change, gain: this.gainOf(change) }))
      .filter(({ gain }) => gain >= LEAST_GAIN);
    return paying.sort((first, second) => second.gain - first.gain).some(({ change }) => this.attempt(change));
  }

  /** Hands a signal's outputs and registers to an equal signal that is no deeper. */
  moveRoots(from: number, to: number): void {
    if (!this.roots.delete(from)) return;
    this.roots.add(to);
    this.movedRoots.set(from, to);
    this.dropUnread([from]);
  }

  /** The gates, each after its fan-ins. */
  order(): number[] {
    const live = range(this.nextSignal).filter((signal) => this.gates[signal]);
    return Array.from(
      topologicalOrder(this.nextSignal, live, (signal) => this.gates[signal]?.fanins ?? []).order,
    ).filter((signal) => this.gates[signal]);
  }

  toNetwork(): ThresholdNetwork {
    const order = this.order();
    const numbers = range(this.nextSignal);
    order.forEach((signal, index) => (numbers[signal] = firstGate(this.source) + index));
    for (const [from, to] of [...this.movedRoots].reverse()) if (!this.gates[from]) numbers[from] = numbers[to];
    return {
      ...this.source,
      gates: order
        .flatMap((signal) => this.gates[signal] ?? [])
        .map((gate) => ({ ...gate, fanins: gate.fanins.map((fanin) => numbers[fanin]) })),
      outputs: this.source.outputs.map(({ name, signal }) => ({ name, signal: numbers[signal] })),
      registers: this.source.registers.map((register) => ({ ...register, next: numbers[register.next] })),
    };
  }

  private dropUnread(signals: number[]): void {
    for (const signal of signals) {
      const gate = this.gates[signal];
      if (!gate || this.readers[signal].size > 0 || this.isRoot(signal)) continue;
      this.gates[signal] = undefined;
      for (const fanin of gate.fanins) if (this.readers[fanin].delete(signal)) signals.push(fanin);
    }
  }

  /**
   * Raises the levels after the change, or restores them if one passes the limit. Once the visits are spent, no level
   * may rise.
   */
  private relevel(change: Change): boolean {
    if (this.mostLevels === Infinity) return true;
    const before = new Map<number, number>();
    const set = (signal: number, level: number): number => {
      if (!before.has(signal)) before.set(signal, this.levels[signal] ?? 0);
      this.levels[signal] = level;
      return signal;
    };
    const queue = change
      .map(([signal, gate]) => set(signal, this.levelOver(gate.fanins)))
      .filter((signal) => this.levels[signal] > (before.get(signal) ?? 0));
    for (const signal of queue) {
      const readers = this.readers[signal] ?? new Set();
      this.levelVisitsLeft -= readers.size;
      if (this.levels[signal] > this.mostLevels || (readers.size > 0 && this.levelVisitsLeft < 0)) {
        before.forEach((level, changed) => (this.levels[changed] = level));
        return false;
      }
      for (const reader of readers) {
        if (this.levels[reader] <= this.levels[signal]) queue.push(set(reader, this.levels[signal] + 1));
      }
    }
    return true;
  }
}
