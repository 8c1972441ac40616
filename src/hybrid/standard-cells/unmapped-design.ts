import type { Aig, Literal, Logic } from '../../logic/aig.js';
import { countBits } from '../../base/arrays.js';
import { type Design, logicOf } from '../../logic/design.js';
import type { Gate, Netlist } from '../../logic/netlist.js';
import { netlistToDesign } from '../../logic/convert.js';
import { thresholdToAig } from '../../logic/threshold-network.js';
import { TruthTable } from '../../logic/truth-table.js';
import type { MappedLogic } from './abc-mapping.js';
import type { StandardCellNetlist, Register, RegisterCell } from './netlist.js';

/** A design whose registers have their cells, and whose logic is still to be mapped. A register's pins are literals. */
export interface UnmappedDesign extends Pick<Design, 'name' | 'aig' | 'inputs' | 'outputs'> {
  registers: Register[];
}

export function withPlainRegisters(
  design: Design,
  cell: RegisterCell,
  { aig, roots }: Logic = logicOf(design),
): UnmappedDesign {
  const outputs = design.outputs.map(({ name }, index) => ({ name, literal: roots[index] }));
  return {
    name: design.name,
    aig,
    inputs: design.inputs,
    outputs,
    registers: design.registers.map(({ name, initial }, index) => ({
      name,
      initial,
      cell,
      pins: [roots[outputs.length + index]],
    })),
  };
}

/** Also gives the literal of each signal. */
export function unmap(design: StandardCellNetlist): UnmappedDesign & { literals: Literal[] } {
  const { design: logic, literals } = netlistToDesign({
    ...design,
    registers: design.registers.map(({ name }) => ({ name, next: 0 })),
    gates: design.gates.map(({ cell, fanins }) => ({ fanins, table: cell.table })),
  });
  return {
    ...logic,
    literals,
    registers: design.registers.map(({ name, initial, cell, clockedBy, pins }) => ({
      name,
      initial,
      cell,
      clockedBy,
      pins: pins.map((pin) => literals[pin]),
    })),
  };
}

/** The roots are the outputs, then each register's pins. */
export function logicToMap({ aig, outputs, registers }: UnmappedDesign): Logic {
  return { aig, roots: [...outputs.map(({ literal }) => literal), ...registers.flatMap(({ pins }) => pins)] };
}

export function withMappedLogic(
  { name, inputs, outputs, registers }: UnmappedDesign,
  { gates, roots }: MappedLogic,
): StandardCellNetlist {
  let next = outputs.length;
  return {
    name,
    inputs,
    gates,
    outputs: outputs.map((output, index) => ({ name: output.name, signal: roots[index] })),
    registers: registers.map((register) => ({ ...register, pins: register.pins.map(() => roots[next++]) })),
  };
}

function nextState(aig: Aig, { cell, pins }: Register, tie: 0 | 1): Literal {
  return cell.kind === 'pnand'
    ? thresholdToAig(aig, { weights: pins.map((_, pin) => (2 * pin < pins.length ? -1 : 1)), threshold: 1 - tie }, pins)
    : pins[0];
}

/** What the cells compute, from their pins alone, if every tie in a PNAND falls the given way. */
export function behaviourOf(design: StandardCellNetlist, tie: 0 | 1): Design {
  const { name, aig, inputs, outputs, registers } = unmap(design);
  return {
    name,
    aig,
    inputs,
    outputs,
    registers: registers.map((register) => ({
      name: register.name,
      initial: register.initial,
      next: nextState(aig, register, tie),
    })),
  };
}

const WIDEST_TABLE = 10;

/** One gate for each cell, except that a PNAND of many signals has its two networks counted apart. */
export function asLogicGates(design: StandardCellNetlist): Netlist {
  const gates: Gate[] = design.gates.map(({ cell, fanins }) => ({ fanins, table: cell.table }));
  const add = (fanins: number[], table: TruthTable): number =>
    design.inputs.length + design.registers.length + gates.push({ fanins, table }) - 1;
  const registers = design.registers.map(({ name, initial, cell, pins }) => {
    if (cell.kind !== 'pnand') return { name, initial, next: pins[0] };
    const distinct = [...new Set(pins)];
    const lead = (row: number, among: number[]): number =>
      pins.reduce(
        (total, signal, pin) =>
          total +
          (among.includes(signal) ? ((row >> among.indexOf(signal)) & 1) * (2 * pin < pins.length ? -1 : 1) : 0),
        0,
      );
    if (distinct.length <= WIDEST_TABLE) {
      return {
        name,
        initial,
        next: add(
          distinct,
          TruthTable.fromRows(distinct.length, (row) => lead(row, distinct) > 0),
        ),
      };
    }
    const [left, right] = [pins.slice(0, pins.length / 2), pins.slice(pins.length / 2)].map((side) =>
      side.map((_, least) =>
        add(
          side,
          TruthTable.fromRows(side.length, (row) => countBits(row) > least),
        ),
      ),
    );
    const leads = left.map((signal, count) =>
      add(
        [signal, right[count]],
        TruthTable.fromRows(2, (row) => row === 2),
      ),
    );
    return {
      name,
      initial,
      next: add(
        leads,
        TruthTable.fromRows(leads.length, (row) => row > 0),
      ),
    };
  });
  return { name: design.name, inputs: design.inputs, outputs: design.outputs, registers, gates };
}
