import { range } from '../base/arrays.js';
import { firstGate, rootSignals } from '../logic/netlist.js';
import type { ThresholdGate, ThresholdNetwork } from '../logic/threshold-network.js';

/** A gate for each signal. Inputs, registers and gates that have gone have none. */
export type GateSlots = (ThresholdGate | undefined)[];

export function gateSlots(network: ThresholdNetwork): GateSlots {
  return [...range(firstGate(network)).map(() => undefined), ...network.gates];
}

/**
 * A threshold network whose gates can be replaced while signals keep their numbers. It keeps the wiring; which changes
 * are made is up to the classes built on it.
 */
export abstract class NetworkEditor {
  readonly first: number;
  readonly gates: GateSlots;
  readonly readers: Set<number>[];
  readonly roots: Set<number>;

  constructor(network: ThresholdNetwork) {
    this.first = firstGate(network);
    this.gates = gateSlots(network);
    this.readers = this.gates.map(() => new Set());
    this.roots = new Set(rootSignals(network));
    network.gates.forEach(({ fanins }, index) => {
      for (const fanin of fanins) this.readers[fanin].add(this.first + index);
    });
  }

  isRoot(signal: number): boolean {
    return this.roots.has(signal);
  }

  /** The signal may be the next unused one. */
  protected put(signal: number, gate: ThresholdGate | undefined): void {
    for (const fanin of this.gates[signal]?.fanins ?? []) this.readers[fanin].delete(signal);
    for (const fanin of gate?.fanins ?? []) this.readers[fanin].add(signal);
    this.readers[signal] ??= new Set();
    this.gates[signal] = gate;
  }

  /** Drops those of the signals that nothing reads, and whatever only they read. It uses the list as its queue. */
  protected dropUnread(signals: number[]): void {
    for (const signal of signals) {
      const gate = this.gates[signal];
      if (!gate || this.readers[signal].size > 0 || this.isRoot(signal)) continue;
      this.put(signal, undefined);
      for (const fanin of gate.fanins) signals.push(fanin);
    }
  }
}
