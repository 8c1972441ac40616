import { maximum, range } from '../../base/arrays.js';
import { firstGate, rootSignals, signalCount } from '../../logic/netlist.js';
import type { ThresholdGate, ThresholdNetwork } from '../../logic/threshold-network.js';
import { FORBIDDEN, type PassRules } from '../passes/rules.js';
import { GateReducer, isPlainWire } from './reduce.js';

/** A gate for each signal. Inputs, registers and gates that nothing reads have none. */
export type Slots = (ThresholdGate | undefined)[];
export type Edit = [signal: number, gate: ThresholdGate | undefined];

/** A network under edit. Signals keep their numbers, and every change can be taken back. */
export class UndoableEditor {
  readonly first: number;
  readonly gates: Slots;
  readonly readers: number[][];
  readonly roots: ReadonlySet<number>;
  /** As the network was given. A gate may read a signal that has a lower number and no higher a level. */
  readonly levels: Int32Array;
  readonly depth: number;
  readonly reducer: GateReducer;
  price = 0;
  private journal: Edit[] = [];

  constructor(
    network: ThresholdNetwork,
    private readonly rules: PassRules,
  ) {
    this.first = firstGate(network);
    this.gates = range(signalCount(network)).map(() => undefined);
    this.readers = this.gates.map(() => []);
    this.roots = new Set(rootSignals(network));
    this.levels = levelsOf(network);
    this.depth = maximum(this.levels);
    this.reducer = new GateReducer(rules);
    network.gates.forEach((gate, index) => this.put(this.first + index, gate));
    this.release(range(this.gates.length));
    this.journal = [];
  }

  /**
   * Replaces a gate, folds constants and wires into their readers, and frees what is then unread. Returns the saving,
   * or 0 if a gate is not allowed.
   */
  change(signal: number, replacement: ThresholdGate): number {
    const before = this.price;
    const loosened: number[] = [];
    const simple: number[] = [];
    const edit = (place: number, gate: ThresholdGate | undefined): boolean => {
      if (!gate) return false;
      loosened.push(place, ...(this.gates[place] as ThresholdGate).fanins);
      this.record(place, gate);
      if (gate.fanins.length <= 1) simple.push(place);
      return true;
    };
    edit(signal, replacement);
    for (const source of simple) {
      for (const reader of new Set(this.readers[source])) {
        if (
          !edit(
            reader,
            this.reducer.fold(this.gates[reader] as ThresholdGate, source, this.gates[source] as ThresholdGate),
          )
        ) {
          return 0;
        }
      }
    }
    this.release(loosened);
    const isAllowed = this.journal.every(([place]) => this.priceOf(this.gates[place]) < FORBIDDEN);
    return isAllowed ? before - this.price : 0;
  }

  /** What has changed since the last `keep` or `undo`. */
  edits(): Edit[] {
    return this.journal.map(([signal]) => [signal, this.gates[signal]]);
  }

  keep(): void {
    this.journal = [];
  }

  undo(): void {
    for (const [signal, gate] of this.journal.reverse()) this.put(signal, gate);
    this.journal = [];
  }

  private release(signals: number[]): void {
    for (const signal of signals) {
      const gate = this.gates[signal];
      if (!gate || this.readers[signal].length > 0 || this.roots.has(signal)) continue;
      this.record(signal, undefined);
      signals.push(...gate.fanins);
    }
  }

  private record(signal: number, gate: ThresholdGate | undefined): void {
    this.journal.push([signal, this.gates[signal]]);
    this.put(signal, gate);
  }

  private put(signal: number, gate: ThresholdGate | undefined): void {
    const old = this.gates[signal];
    for (const fanin of old?.fanins ?? []) this.readers[fanin].splice(this.readers[fanin].lastIndexOf(signal), 1);
    for (const fanin of gate?.fanins ?? []) this.readers[fanin].push(signal);
    this.price += this.priceOf(gate) - this.priceOf(old);
    this.gates[signal] = gate;
  }

  private priceOf(gate: ThresholdGate | undefined): number {
    return !gate || gate.fanins.length === 0 || isPlainWire(gate) ? 0 : (this.rules.price(gate) ?? FORBIDDEN);
  }
}

function levelsOf(network: ThresholdNetwork): Int32Array {
  const levels = new Int32Array(signalCount(network));
  network.gates.forEach(
    ({ fanins }, index) =>
      (levels[firstGate(network) + index] =
        1 +
        maximum(
          fanins.map((fanin) => levels[fanin]),
          -1,
        )),
  );
  return levels;
}

/** The network with the gates in `slots`, taken in `order`, and without plain wires. Ports and registers all stay. */
export function assemble(
  network: ThresholdNetwork,
  slots: Slots,
  order: readonly number[] = range(slots.length),
): ThresholdNetwork {
  const numbers = range(slots.length);
  const gates: ThresholdGate[] = [];
  for (const signal of order) {
    const gate = slots[signal];
    if (!gate) continue;
    const { name } = network.gates[signal - firstGate(network)];
    const fanins = gate.fanins.map((fanin) => numbers[fanin]);
    numbers[signal] = isPlainWire(gate)
      ? fanins[0]
      : firstGate(network) + gates.push({ ...gate, fanins, ...(name !== undefined && { name }) }) - 1;
  }
  return {
    ...network,
    gates,
    outputs: network.outputs.map(({ name, signal }) => ({ name, signal: numbers[signal] })),
    registers: network.registers.map((register) => ({ ...register, next: numbers[register.next] })),
  };
}

/** In this order any earlier signal can stand in for a gate without deepening its readers. */
export function sortByLevel(network: ThresholdNetwork): ThresholdNetwork {
  const levels = levelsOf(network);
  const slots: Slots = [...range(firstGate(network)).map(() => undefined), ...network.gates];
  return assemble(
    network,
    slots,
    range(slots.length).sort((first, second) => levels[first] - levels[second]),
  );
}
