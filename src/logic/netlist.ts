import { type Bit, maximum, range } from '../base/arrays.js';
import { reachable } from '../base/graph.js';
import { IDENTITY, type TruthTable } from './truth-table.js';

interface Wired {
  fanins: number[];
}

export interface Gate extends Wired {
  table: TruthTable;
  name?: string;
}

export type ClockEdge = 'rising' | 'falling';

export interface Port {
  name: string;
  signal: number;
}

/** Gates of any function. Signals are numbered: inputs, then registers, then gates, each gate after its fan-ins. */
export interface Netlist<Node extends Wired = Gate> {
  name: string;
  inputs: string[];
  registers: { name: string; next: number; initial?: Bit }[];
  gates: Node[];
  outputs: Port[];
  /** @default 'rising' */
  clockEdge?: ClockEdge;
}

export function firstGate(netlist: { inputs: readonly unknown[]; registers: readonly unknown[] }): number {
  return netlist.inputs.length + netlist.registers.length;
}

export function signalCount(netlist: Netlist<Wired>): number {
  return firstGate(netlist) + netlist.gates.length;
}

/** The signals that leave the combinational logic: the outputs, then the registers' next values. */
export function rootSignals(netlist: Netlist<Wired>): number[] {
  return [...netlist.outputs.map(({ signal }) => signal), ...netlist.registers.map(({ next }) => next)];
}

/** What a signal is computed from, looking through registers. */
export function sourcesOf(netlist: Netlist<Wired>, signal: number): readonly number[] {
  if (signal < netlist.inputs.length) return [];
  return signal < firstGate(netlist)
    ? [netlist.registers[signal - netlist.inputs.length].next]
    : netlist.gates[signal - firstGate(netlist)].fanins;
}

export function isBuffer({ table }: Gate): boolean {
  return table.equals(IDENTITY);
}

/** The most gates on a path to each signal that crosses no register. Constants stand at the given level. */
export function levelsOf(netlist: Netlist<Wired>, constantLevel: 0 | 1): Int32Array {
  const levels = new Int32Array(signalCount(netlist));
  netlist.gates.forEach(({ fanins }, index) => {
    const faninLevels = fanins.map((fanin) => levels[fanin]);
    levels[firstGate(netlist) + index] = 1 + maximum(faninLevels, constantLevel - 1);
  });
  return levels;
}

/** Constants count as no gate. */
export function depthOf(netlist: Netlist<Wired>): number {
  return maximum(levelsOf(netlist, 0));
}

/** The same function with each signal on one variable, and without the variables it ignores. */
function reduceGate(gate: Gate): Gate {
  const distinct = [...new Set(gate.fanins)];
  const merged =
    distinct.length === gate.fanins.length
      ? gate.table
      : gate.table.remap(
          distinct.length,
          gate.fanins.map((fanin) => distinct.indexOf(fanin)),
        );
  const support = merged.support();
  return {
    ...gate,
    fanins: support.map((variable) => distinct[variable]),
    table: support.length === distinct.length ? merged : merged.select(support),
  };
}

/** Folds constants into their readers, bypasses buffers, and drops what is unused. */
export function tidy(netlist: Netlist): Netlist {
  const first = firstGate(netlist);
  const alias = range(signalCount(netlist));
  const gates: Gate[] = [];
  for (const gate of netlist.gates) {
    const fanins = gate.fanins.map((fanin) => alias[fanin]);
    let table = gate.table;
    fanins.forEach((fanin, variable) => {
      if (fanin >= first && gates[fanin - first].fanins.length === 0) {
        table = table.cofactor(variable, gates[fanin - first].table.get(0));
      }
    });
    const reduced = reduceGate({ ...gate, fanins, table });
    if (isBuffer(reduced)) alias[first + gates.length] = reduced.fanins[0];
    gates.push(reduced);
  }
  return withoutUnused({
    ...netlist,
    gates,
    registers: netlist.registers.map((register) => ({ ...register, next: alias[register.next] })),
    outputs: netlist.outputs.map(({ name, signal }) => ({ name, signal: alias[signal] })),
  });
}

/** Drops the gates and registers that no output depends on. */
export function withoutUnused<Node extends Wired>(netlist: Netlist<Node>): Netlist<Node> {
  const live = reachable(
    signalCount(netlist),
    netlist.outputs.map(({ signal }) => signal),
    (signal) => sourcesOf(netlist, signal),
  );
  live.fill(1, 0, netlist.inputs.length);
  let kept = 0;
  const numbers = Array.from(live, (isLive) => (isLive ? kept++ : -1));
  return {
    name: netlist.name,
    clockEdge: netlist.clockEdge,
    inputs: netlist.inputs,
    registers: netlist.registers
      .filter((_, index) => live[netlist.inputs.length + index])
      .map((register) => ({ ...register, next: numbers[register.next] })),
    gates: netlist.gates
      .filter((_, index) => live[firstGate(netlist) + index])
      .map((gate) => ({ ...gate, fanins: gate.fanins.map((fanin) => numbers[fanin]) })),
    outputs: netlist.outputs.map(({ name, signal }) => ({ name, signal: numbers[signal] })),
  };
}
