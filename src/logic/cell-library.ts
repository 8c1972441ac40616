import type { TruthTable } from './truth-table.js';

/**
 * A Liberty table in picoseconds, femtofarads and femtojoules. Rows are the slew of the input or clock; columns are the
 * load or, for setup and hold, the slew of the data. An axis may have a single entry.
 */
export interface Lookup {
  rows: number[];
  columns: number[];
  /** Row by row. */
  values: number[];
}

export type Edges<Value> = [rise: Value, fall: Value];

/** From an input to the output. The tables are by the output's edge. */
export interface Arc {
  sense: 'positive' | 'negative' | 'either';
  delayPs: Edges<Lookup>;
  slewPs: Edges<Lookup>;
}

export interface Pin {
  name: string;
  capacitanceFf: number;
  /** None for the data pin of a flip-flop; one for its clock. */
  arcs: Arc[];
  /**
   * Spent within the cell, beside the load's CV^2 / 2, for each change of the output that this pin causes: the mean of
   * rise and fall.
   */
  outputEnergyFj: Lookup;
  /** Likewise for each change of the pin itself. */
  ownEnergyFj: Lookup;
}

export interface DataPin extends Pin {
  /** By the data's edge. */
  setupPs: Edges<Lookup>;
  holdPs: Edges<Lookup>;
}

interface LibraryCell {
  name: string;
  areaUm2: number;
  leakageNw: number;
  output: string;
}

export interface LogicCell extends LibraryCell {
  inputs: Pin[];
  /** Over the inputs in order. */
  table: TruthTable;
}

/** Triggered by the rising edge. */
export interface FlipFlop extends LibraryCell {
  inputs: DataPin[];
  clock: Pin;
}

/** The usable part of a standard-cell library: gates with one output, and plain flip-flops. */
export interface CellLibrary {
  name: string;
  supplyV: number;
  /** The wire of a net has `baseFf + perSinkFf x sinks`. */
  wire: { baseFf: number; perSinkFf: number };
  gates: LogicCell[];
  flipFlops: FlipFlop[];
}

export function constantLookup(value: number): Lookup {
  return { rows: [0], columns: [0], values: [value] };
}

export function mapLookup(table: Lookup, change: (value: number) => number): Lookup {
  return { ...table, values: table.values.map(change) };
}

/** Bilinear between the entries, and linear beyond them. */
export function lookUp({ rows, columns, values }: Lookup, row: number, column: number): number {
  let top = 0;
  while (top < rows.length - 2 && row > rows[top + 1]) top++;
  let left = 0;
  while (left < columns.length - 2 && column > columns[left + 1]) left++;
  const corner = top * columns.length + left;
  const right = columns.length > 1 ? 1 : 0;
  const across = right ? (column - columns[left]) / (columns[left + 1] - columns[left]) : 0;
  const upper = values[corner] + across * (values[corner + right] - values[corner]);
  if (rows.length === 1) return upper;
  const below = corner + columns.length;
  const lower = values[below] + across * (values[below + right] - values[below]);
  return upper + ((row - rows[top]) / (rows[top + 1] - rows[top])) * (lower - upper);
}
