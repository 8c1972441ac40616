import { range } from '../base/arrays.js';
import { type CellNetlist, cellName, evaluationOrder } from './cell-netlist.js';
import type { Gate, Netlist } from './netlist.js';
import { TruthTable } from './truth-table.js';

/** Of an enable, a new value and a held one. */
const TAKE_IF_ENABLED = TruthTable.fromRows(3, (row) => (row & 1 ? row & 2 : row & 4) !== 0);

/**
 * The array as it is clocked, and the new number of each of its signals. Each registered cell has one register. With
 * several phases, a ring of further registers passes a 1 round, and each cell holds its value unless the 1 is at its
 * phase.
 */
export function clockedNetlist(array: CellNetlist): { netlist: Netlist; signals: Int32Array } {
  const { inputs, cells, phases = 1 } = array;
  const order = evaluationOrder(array);
  const registered = range(cells.length).filter((cell) => cells[cell].registered);
  const ringStart = inputs.length + registered.length;
  const firstGate = ringStart + (phases > 1 ? phases : 0);
  const gateSignals = new Int32Array(cells.length);
  for (const [position, cell] of order.entries()) gateSignals[cell] = firstGate + position;
  const signals = Int32Array.from([...range(inputs.length), ...gateSignals]);
  for (const [position, cell] of registered.entries()) signals[inputs.length + cell] = inputs.length + position;

  const gates = order.map((cell): Gate => ({
    fanins: cells[cell].fanins.map((fanin) => signals[fanin]),
    table: cells[cell].table,
    name: cellName(cells, cell) + (cells[cell].registered ? '_next' : ''),
  }));
  const nextOf = (cell: number): number => {
    const { phase } = cells[cell];
    if (phase === undefined) return gateSignals[cell];
    const fanins = [ringStart + phase, gateSignals[cell], signals[inputs.length + cell]];
    return firstGate + gates.push({ fanins, table: TAKE_IF_ENABLED, name: `${cellName(cells, cell)}_held` }) - 1;
  };
  const registers = registered.map((cell) => ({
    name: cellName(cells, cell),
    next: nextOf(cell),
    initial: cells[cell].initial,
  }));
  const ring = range(firstGate - ringStart).map((phase) => ({
    name: `phase${phase}`,
    next: ringStart + ((phase + phases - 1) % phases),
    initial: phase === 0 ? (1 as const) : (0 as const),
  }));
  const netlist: Netlist = {
    name: array.name,
    clockEdge: array.clockEdge,
    inputs,
    registers: [...registers, ...ring],
    gates,
    outputs: array.outputs.map(({ name, signal }) => ({ name, signal: signals[signal] })),
  };
  return { netlist, signals };
}
