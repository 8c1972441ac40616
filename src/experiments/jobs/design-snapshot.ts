import { Aig } from '../../logic/aig.js';
import type { Design } from '../../logic/design.js';
import type { Gate, Netlist } from '../../logic/netlist.js';
import { TruthTable } from '../../logic/truth-table.js';

type PlainGate = Omit<Gate, 'table'> & { words: number[] };

/** A design as plain data, which can be hashed and sent to a worker. */
export interface DesignSnapshot extends Omit<Design, 'aig' | 'asWritten'> {
  /** The two fan-in literals of each AND, in order. */
  ands: number[];
  written?: Netlist<PlainGate>;
}

export function snapshotOf({ aig, asWritten, ...rest }: Design): DesignSnapshot {
  const ands = Array.from(aig.fanins.subarray(2 * (aig.inputCount + 1), 2 * aig.nodeCount));
  const netlist = asWritten?.();
  const plain = ({ table, ...gate }: Gate): PlainGate => ({ ...gate, words: Array.from(table.words) });
  return { ...rest, ands, written: netlist && { ...netlist, gates: netlist.gates.map(plain) } };
}

export function designFrom({ ands, written, ...rest }: DesignSnapshot): Design {
  const aig = new Aig(rest.inputs.length + rest.registers.length);
  // The ANDs were distinct and in order, so each gets its former number.
  for (let place = 0; place < ands.length; place += 2) aig.and(ands[place], ands[place + 1]);
  const restored = ({ words, ...gate }: PlainGate): Gate => ({
    ...gate,
    table: new TruthTable(gate.fanins.length, Int32Array.from(words)),
  });
  return { ...rest, aig, asWritten: () => written && { ...written, gates: written.gates.map(restored) } };
}
