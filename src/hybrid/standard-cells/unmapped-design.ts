import type { Literal } from '../../logic/aig.js';
import { netlistToDesign } from '../../logic/convert.js';
import type { Design } from '../../logic/design.js';
import type { Register, RegisterCell, StandardCellNetlist } from './netlist.js';

/** A design whose registers have their cells, and whose logic is still to be mapped. A register's pins are literals. */
export interface UnmappedDesign extends Pick<Design, 'name' | 'aig' | 'inputs' | 'outputs'> {
  registers: Register[];
}

/** The design with `cell` for every register. */
export function withPlainRegisters(design: Design, cell: RegisterCell): UnmappedDesign {
  return {
    name: design.name,
    aig: design.aig,
    inputs: design.inputs,
    outputs: design.outputs,
    registers: design.registers.map(({ name, initial, next }) => ({ name, initial, cell, pins: [next] })),
  };
}

/** Turns the gates back into an AIG, and keeps the registers. Also gives the literal of each signal. */
export function unmap(netlist: StandardCellNetlist): UnmappedDesign & { literals: Literal[] } {
  const { design: logic, literals } = netlistToDesign({
    ...netlist,
    registers: netlist.registers.map(({ name }) => ({ name, next: 0 })),
    gates: netlist.gates.map(({ cell, fanins }) => ({ fanins, table: cell.table })),
  });
  return {
    ...logic,
    literals,
    registers: netlist.registers.map(({ name, initial, cell, clockedBy, pins }) => ({
      name,
      initial,
      cell,
      clockedBy,
      pins: pins.map((pin) => literals[pin]),
    })),
  };
}
