import { type Bit, range } from '../base/arrays.js';
import { InputError, listNames } from '../base/errors.js';
import { topologicalOrder } from '../base/graph.js';
import type { ClockEdge, Gate, Port } from './netlist.js';

/** A gate with the register that follows it in its tile. */
export interface Cell extends Gate {
  registered: boolean;
  initial: Bit;
  /** In an array that changes its configuration every cycle, the context in which this cell computes. */
  context?: number;
  /** In an array with several clock phases, the one at whose end this cell evaluates. */
  phase?: number;
}

/** The design's cycle k starts in array cycle k x interval, and its outputs stand `latency` cycles later. */
export interface Pipeline {
  latency: number;
  interval: number;
  /** How many of the first results may be anything, where they depend on a register without an initial value. */
  warmup: number;
  /** Independent copies of the design that share the interval, if there are several. Each has an equal slot of it. */
  streams?: number;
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
  /** Array cycle t is in phase t mod this. Absent if every cell evaluates in every cycle. */
  phases?: number;
  taps: RegisterTap[];
  /** The edge of the design's clock. An array's own clock rises, so for a falling edge it must be inverted. */
  clockEdge?: ClockEdge;
  /** Pads that the bits read although the header names no input there. The cells take them as 0. */
  unnamedPads?: number[];
}

export function cellName(cells: readonly Cell[], index: number): string {
  return cells[index].name ?? `cell${index}`;
}

/** The array cycle since which a signal has held the value that it has in `cycle`. An input counts as always new. */
export function heldSince({ inputs, cells, phases = 1 }: CellNetlist, signal: number, cycle: number): number {
  const phase = cells[signal - inputs.length]?.phase;
  if (phase === undefined) return cycle;
  return cycle - ((((cycle - 1 - phase) % phases) + phases) % phases);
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
