import { maximum, range, sum } from '../../base/arrays.js';
import { levelsOf } from '../../logic/netlist.js';
import type { ThresholdGate, ThresholdNetwork } from '../../logic/threshold-network.js';
import { NetworkEditor } from '../network-editor.js';
import { FORBIDDEN, type PassRules, priceUnderRules } from '../passes/rules.js';
import { GateReducer, isPlainWire } from './reduce.js';

export type Edit = [signal: number, gate: ThresholdGate | undefined];

/** A network that takes changes of function, keeps its price up to date, and can take every change back. */
export class UndoableEditor extends NetworkEditor {
  /** As the network was given. A gate may read a signal that has a lower number and no higher a level. */
  readonly levels: Int32Array;
  readonly depth: number;
  readonly reducer: GateReducer;
  private price: number;
  /** What each changed signal held before. */
  private journal: Edit[] = [];

  constructor(
    network: ThresholdNetwork,
    private readonly rules: PassRules,
  ) {
    super(network);
    this.levels = levelsOf(network, 0);
    this.depth = maximum(this.levels);
    this.reducer = new GateReducer(rules);
    this.price = sum(network.gates.map((gate) => this.priceOf(gate)));
    this.dropUnread(range(this.gates.length));
    this.keep();
  }

  /**
   * Replaces a gate, folds constants and wires into their readers, and frees what is then unread. Returns the saving,
   * or 0 if a gate is not allowed.
   */
  change(signal: number, replacement: ThresholdGate): number {
    const before = this.price;
    const maybeUnread: number[] = [];
    const toFold: number[] = [];
    const replace = (place: number, gate: ThresholdGate): void => {
      maybeUnread.push(place, ...this.liveGate(place).fanins);
      this.put(place, gate);
      if (gate.fanins.length <= 1) toFold.push(place);
    };
    replace(signal, replacement);
    for (const source of toFold) {
      for (const reader of [...this.readers[source]]) {
        const folded = this.reducer.fold(this.liveGate(reader), source, this.liveGate(source));
        if (!folded) return 0;
        replace(reader, folded);
      }
    }
    this.dropUnread(maybeUnread);
    const isAllowed = this.journal.every(([place]) => this.priceOf(this.gates[place]) < FORBIDDEN);
    return isAllowed ? before - this.price : 0;
  }

  liveGate(signal: number): ThresholdGate {
    return this.gates[signal] as ThresholdGate;
  }

  /** What has changed since the last `keep` or `undo`. */
  edits(): Edit[] {
    return this.journal.map(([signal]) => [signal, this.gates[signal]]);
  }

  keep(): void {
    this.journal = [];
  }

  undo(): void {
    for (const [signal, gate] of this.journal.toReversed()) this.put(signal, gate);
    this.journal = [];
  }

  protected override put(signal: number, gate: ThresholdGate | undefined): void {
    const old = this.gates[signal];
    this.journal.push([signal, old]);
    this.price += this.priceOf(gate) - this.priceOf(old);
    super.put(signal, gate);
  }

  private priceOf(gate: ThresholdGate | undefined): number {
    return gate && isPlainWire(gate) ? 0 : priceUnderRules(gate, this.rules);
  }
}
