import { type Bit, range } from '../base/arrays.js';
import { InputError, listNames } from '../base/errors.js';
import { topologicalOrder } from '../base/graph.js';
import type { ClockEdge, Gate, Netlist, Port } from './netlist.js';

/** A gate with the register that follows it in its tile. */
export interface Cell extends Gate {
  registered: boolean;
  initial: Bit;
  /** In an array that changes its configuration every cycle, the context in which this cell computes. */
  context?: number;
}

/** The design's cycle k starts in array cycle k x interval, and its outputs stand `latency` cycles later. */
export interface Pipeline {
  latency: number;
  interval: number;
  /** How many of the first results may be anything, where they depend on a register without an initial value. */
  warmup: number;
}

/**
 * A claim, which the prover checks: in array cycle k x interval + `cycle`, `signal` holds this register's value in the
 * design's cycle k. A register that retiming has moved forwards has a negative `cycle`, and may stand on an input.
 */
export interface RegisterTap {
  name: string;
  signal: number;
  cycle: number;
  /** Its value in cycle 0, if a retimed array keeps that. No cell shows it where `cycle` is negative. */
  initial?: Bit;
}

/** What an array holds. Signals are numbered: inputs, then cells, in any order. */
export interface CellNetlist {
  name: string;
  inputs: string[];
  cells: Cell[];
  outputs: Port[];
  pipeline: Pipeline;
  taps: RegisterTap[];
  /** The edge of the design's clock. An array's own clock rises, so for a falling edge it must be inverted. */
  clockEdge?: ClockEdge;
  /** Pads that the bits read although the header names no input there. The cells take them as 0. */
  unnamedPads?: number[];
}

export function cellName(cells: readonly Cell[], index: number): string {
  return cells[index].name ?? `cell${index}`;
}

/** The cells, each after the unregistered cells that it reads. */
export function evaluationOrder({ inputs, cells }: CellNetlist): number[] {
  const combinationalFanins = (cell: number): number[] =>
    cells[cell].fanins
      .map((fanin) => fanin - inputs.length)
      .filter((source) => source >= 0 && !cells[source].registered);
  const { order, cycle } = topologicalOrder(cells.length, range(cells.length), combinationalFanins);
  if (cycle) {
    throw new InputError(
      `the cells ${listNames(cycle.map((cell) => cellName(cells, cell)))} form a combinational loop`,
    );
  }
  return order;
}

/** The array as it is clocked, one register per registered cell, and the new number of each of its signals. */
export function clockedNetlist(array: CellNetlist): { netlist: Netlist; signals: Int32Array } {
  const { inputs, cells } = array;
  const order = evaluationOrder(array);
  const registered = range(cells.length).filter((cell) => cells[cell].registered);
  const gateSignals = new Int32Array(cells.length);
  for (const [position, cell] of order.entries()) gateSignals[cell] = inputs.length + registered.length + position;
  const signals = Int32Array.from([...range(inputs.length), ...gateSignals]);
  for (const [position, cell] of registered.entries()) signals[inputs.length + cell] = inputs.length + position;
  const netlist: Netlist = {
    name: array.name,
    clockEdge: array.clockEdge,
    inputs,
    registers: registered.map((cell) => ({
      name: cellName(cells, cell),
      next: gateSignals[cell],
      initial: cells[cell].initial,
    })),
    gates: order.map((cell) => ({
      fanins: cells[cell].fanins.map((fanin) => signals[fanin]),
      table: cells[cell].table,
      name: cellName(cells, cell) + (cells[cell].registered ? '_next' : ''),
    })),
    outputs: array.outputs.map(({ name, signal }) => ({ name, signal: signals[signal] })),
  };
  return { netlist, signals };
}
