import { type Bit, range, sum } from '../../base/arrays.js';
import { movedRegisterName } from '../../logic/moved-registers.js';
import { firstGate, type Gate, type Netlist, signalCount, withoutUnused } from '../../logic/netlist.js';
import { renumbered } from '../renumber.js';

/**
 * Moves registers forwards over the gates that read nothing else and begin a path of at least `interval` gates to a
 * register. Every loop that bars a shorter interval has such a path. The gates then stand before the new registers,
 * where a further mapping can join them with the logic there. Nothing comes back if no register can move.
 */
export function withCriticalRegistersMoved(netlist: Netlist, interval: number): Netlist | undefined {
  const { inputs, registers, gates } = netlist;
  const first = firstGate(netlist);
  const heights = gatesToRegister(netlist);
  const isRegister = (signal: number): boolean => signal >= inputs.length && signal < first;
  const crossed = range(gates.length).filter((gate) => {
    const { fanins } = gates[gate];
    return heights[first + gate] >= interval && fanins.length > 0 && fanins.every(isRegister);
  });
  if (crossed.length === 0) return undefined;

  const count = signalCount(netlist);
  const operandsOf = (gate: number): Netlist['registers'] =>
    gates[gate].fanins.map((fanin) => registers[fanin - inputs.length]);
  const copies = crossed.map((gate): Gate => ({ ...gates[gate], fanins: operandsOf(gate).map(({ next }) => next) }));
  const moved = crossed.map((gate, index) => {
    const { table } = gates[gate];
    const operands = operandsOf(gate);
    const name = movedRegisterName(
      table,
      operands.map((operand) => operand.name),
    );
    const firstRow = sum(operands.map(({ initial = 0 }, variable) => initial << variable));
    return { name, next: count + index, initial: table.get(firstRow) as Bit };
  });
  const numbers = range(count + copies.length).map((signal) => (signal < first ? signal : signal + moved.length));
  for (const [index, gate] of crossed.entries()) numbers[first + gate] = first + index;
  return withoutUnused(renumbered({ ...netlist, registers: [...registers, ...moved] }, [...gates, ...copies], numbers));
}

/** The most gates on a path from each gate to a register, itself included; 0 if there is no path. */
function gatesToRegister(netlist: Netlist): Int32Array {
  const first = firstGate(netlist);
  const heights = new Int32Array(signalCount(netlist));
  for (const { next } of netlist.registers) heights[next] = 1;
  for (let signal = heights.length - 1; signal >= first; signal--) {
    if (heights[signal] === 0) continue;
    for (const fanin of netlist.gates[signal - first].fanins) {
      heights[fanin] = Math.max(heights[fanin], heights[signal] + 1);
    }
  }
  return heights;
}
