import { countBits, range, sum } from '../../base/arrays.js';
import { firstGate, type Gate, type Netlist } from '../../logic/netlist.js';
import { TruthTable } from '../../logic/truth-table.js';
import { pnandWeight, type StandardCellNetlist } from './netlist.js';

/** A PNAND of more distinct signals than this is written as several gates. */
const WIDEST_TABLE = 10;
const ONLY_SECOND = TruthTable.fromRows(2, (row) => row === 0b10);

/** Adds a gate, and returns its signal. */
type AddGate = (fanins: number[], table: TruthTable) => number;

/** One gate for each cell, except that a PNAND of many signals has its two networks counted apart. */
export function asLogicGates(netlist: StandardCellNetlist): Netlist {
  const gates: Gate[] = netlist.gates.map(({ cell, fanins }) => ({ fanins, table: cell.table }));
  const add: AddGate = (fanins, table) => {
    gates.push({ fanins, table });
    return firstGate(netlist) + gates.length - 1;
  };
  const registers = netlist.registers.map(({ name, initial, cell, pins }) => ({
    name,
    initial,
    next: cell.kind === 'pnand' ? addPnand(pins, add) : pins[0],
  }));
  return { name: netlist.name, inputs: netlist.inputs, outputs: netlist.outputs, registers, gates };
}

function addPnand(pins: number[], add: AddGate): number {
  const distinct = [...new Set(pins)];
  if (distinct.length > WIDEST_TABLE) return addWidePnand(pins, add);
  const valueOf = (signal: number, row: number): number => (row >> distinct.indexOf(signal)) & 1;
  const fires = (row: number): boolean =>
    sum(pins.map((signal, pin) => valueOf(signal, row) * pnandWeight(pin, pins.length))) > 0;
  return add(distinct, TruthTable.fromRows(distinct.length, fires));
}

/** The right network has more ones than the left if there is a count that it exceeds and the left does not. */
function addWidePnand(pins: number[], add: AddGate): number {
  const size = pins.length / 2;
  const moreThan = range(size).map((count) => TruthTable.fromRows(size, (row) => countBits(row) > count));
  const left = moreThan.map((table) => add(pins.slice(0, size), table));
  const right = moreThan.map((table) => add(pins.slice(size), table));
  const leads = range(size).map((count) => add([left[count], right[count]], ONLY_SECOND));
  const any = moreThan[0];
  return add(leads, any);
}
