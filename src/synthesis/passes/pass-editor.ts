import { maximum, range, sum } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { depthOf, levelsOf, signalCount } from '../../logic/netlist.js';
import type { ThresholdGate, ThresholdNetwork } from '../../logic/threshold-network.js';
import { NetworkEditor } from '../network-editor.js';
import { renumbered } from '../renumber.js';
import { type Form, gateToForm } from './positive-form.js';
import { type PassRules, priceUnderRules } from './rules.js';

/** New definitions of signals. A gate that is added takes `nextSignal`, and comes first. */
export type Change = [signal: number, gate: ThresholdGate][];

/** More than rounding could gain. */
const LEAST_GAIN = 1e-9;
/** Bounds the work of keeping levels up to date, which one change can spread through the whole network. */
const LEVEL_VISITS_PER_GATE = 500;

/**
 * A network that takes changes only if they are legal and pay. Signals keep their numbers and functions, and unread
 * gates go at once.
 */
export class PassEditor extends NetworkEditor {
  /** Each is above those of its fan-ins; it may be above the true level. */
  readonly levels: number[];

  private readonly movedRoots = new Map<number, number>();
  private readonly forms = new WeakMap<ThresholdGate, Form>();
  private readonly mostLevels: number;
  private levelVisitsLeft: number;

  constructor(
    private readonly source: ThresholdNetwork,
    readonly rules: PassRules,
  ) {
    super(source);
    this.levels = Array.from(levelsOf(source, 0));
    this.mostLevels = Math.max(rules.mostLevels, depthOf(source));
    this.levelVisitsLeft = LEVEL_VISITS_PER_GATE * signalCount(source);
    this.dropUnread(range(this.nextSignal));
  }

  get nextSignal(): number {
    return this.gates.length;
  }

  /** Nothing for inputs, gates that have gone, and gates with products. */
  formOf(signal: number): Form | undefined {
    const gate = this.gates[signal];
    if (!gate || gate.products) return undefined;
    if (!this.forms.has(gate)) this.forms.set(gate, gateToForm(gate));
    return this.forms.get(gate);
  }

  levelOver(fanins: readonly number[]): number {
    const levels = fanins.map((fanin) => this.levels[fanin]);
    return 1 + maximum(levels, -1);
  }

  allows(gate: ThresholdGate): boolean {
    return gate.fanins.length === 0 || (gate.fanins.length <= this.rules.fanin && this.rules.price(gate) !== undefined);
  }

  priceOf(gate: ThresholdGate | undefined): number {
    return priceUnderRules(gate, this.rules);
  }

  /** How far the price would fall, counting the gates left unread. */
  gainOf(change: Change): number {
    if (!change.every(([, gate]) => this.allows(gate))) return -Infinity;
    const changed = new Map(change);
    const counts = new Map<number, number>();
    /** Counts a gate in or out as a reader, and returns its fan-ins that are then unread. */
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
      const name = this.gates[signal]?.name;
      this.put(signal, name === undefined ? gate : { ...gate, name });
    }
    this.dropUnread(released);
    return true;
  }

  /** Makes the best of the changes that can be made. */
  attemptBest(changes: Change[]): boolean {
    const paying = changes
      .map((change) => ({ change, gain: this.gainOf(change) }))
      .filter(({ gain }) => gain >= LEAST_GAIN);
    paying.sort((first, second) => second.gain - first.gain);
    for (const { change } of paying) if (this.attempt(change)) return true;
    return false;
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
    const { order } = topologicalOrder(this.nextSignal, live, (signal) => this.gates[signal]?.fanins ?? []);
    return Array.from(order).filter((signal) => this.gates[signal]);
  }

  toNetwork(): ThresholdNetwork {
    const order = this.order();
    const numbers = range(this.nextSignal);
    for (const [index, signal] of order.entries()) numbers[signal] = this.first + index;
    for (const [from, to] of [...this.movedRoots].reverse()) if (!this.gates[from]) numbers[from] = numbers[to];
    const gates = order.flatMap((signal) => this.gates[signal] ?? []);
    return renumbered(this.source, gates, numbers);
  }

  /**
   * Raises the levels after the change, or restores them if one passes the limit. Once the visits are spent, no level
   * may rise.
   */
  private relevel(change: Change): boolean {
    if (this.mostLevels === Infinity) return true;
    const before = new Map<number, number>();
    const set = (signal: number, level: number): void => {
      if (!before.has(signal)) before.set(signal, this.levels[signal] ?? 0);
      this.levels[signal] = level;
    };
    for (const [signal, gate] of change) set(signal, this.levelOver(gate.fanins));
    const queue = change.map(([signal]) => signal).filter((signal) => this.levels[signal] > (before.get(signal) ?? 0));
    for (const signal of queue) {
      const readers = this.readers[signal] ?? new Set();
      this.levelVisitsLeft -= readers.size;
      if (this.levels[signal] > this.mostLevels || (readers.size > 0 && this.levelVisitsLeft < 0)) {
        for (const [changed, level] of before) this.levels[changed] = level;
        return false;
      }
      for (const reader of readers) {
        if (this.levels[reader] > this.levels[signal]) continue;
        set(reader, this.levels[signal] + 1);
        queue.push(reader);
      }
    }
    return true;
  }
}
