import type { Bit } from '../../base/arrays.js';
import type { Edges, FlipFlop, LogicCell } from '../../logic/cell-library.js';
import type { Port } from '../../logic/netlist.js';
import { TruthTable } from '../../logic/truth-table.js';

export interface RegisterCell extends FlipFlop {
  kind: 'plain' | 'kvff' | 'pnand';
  /** Set if it has the completion output `CPO`, which follows the clock as late as `Q` would under the same load. */
  givesClock?: boolean;
}

export interface Instance {
  cell: LogicCell;
  fanins: number[];
}

export interface Register {
  name: string;
  initial?: Bit;
  cell: RegisterCell;
  /**
   * One for each of the cell's inputs. A PNAND has its left network's pins first, then its right one's; a pin conducts
   * at 0.
   */
  pins: number[];
  /** The register whose completion output clocks this one, in place of the global clock. */
  clockedBy?: number;
}

/**
 * A netlist of standard cells. Signals are numbered: inputs, then registers, then gates, each gate after its fan-ins.
 */
export interface StandardCellNetlist {
  name: string;
  inputs: string[];
  registers: Register[];
  gates: Instance[];
  outputs: Port[];
}

/** What leaves the logic: the outputs, then each register's pins. */
export function endSignals({ outputs, registers }: StandardCellNetlist): number[] {
  return [...outputs.map(({ signal }) => signal), ...registers.flatMap(({ pins }) => pins)];
}

/** The very arrays that say which signal each pin reads: those of the gates, then those of the registers. */
export function pinLists({ gates, registers }: StandardCellNetlist): number[][] {
  return [...gates.map(({ fanins }) => fanins), ...registers.map(({ pins }) => pins)];
}

/** A PNAND stores 1 if its pins' values, under these weights, sum to more than 0. */
export function pnandWeight(pin: number, pinCount: number): number {
  return 2 * pin < pinCount ? -1 : 1;
}

/** Ties to 0 and 1. They are gates without inputs, and no cells of any library. */
export const CONSTANTS: LogicCell[] = [0, 1].map((value) => ({
  name: `constant${value}`,
  areaUm2: 0,
  leakageNw: 0,
  output: 'Y',
  inputs: [],
  table: TruthTable.constant(0, value),
}));

/**
 * What the timer found for every instance, for a simulator. No path under these is longer than the timer's longest, or
 * shorter than its shortest.
 */
export interface InstanceDelays {
  /** For each gate and input: the delay to the output, by the input's edge. */
  gates: Edges<number>[][];
  /** Setup and hold are the least of any pin and edge. `completionPs` is from the clock to `CPO`. */
  registers: { setupPs: number; holdPs: number; outputPs: Edges<number>; completionPs: number }[];
}

/** What the design must meet, and the world around it. */
export interface Constraints {
  periodPs: number;
  /** Added to every hold time. */
  skewPs: number;
  /** Inputs change this long after the clock, and outputs must stand this long before it. */
  inputDelayPs: number;
  outputDelayPs: number;
  clockSlewPs: number;
  /** The gate that drives each input, itself fed with `clockSlewPs`. Only its delay beyond that without load counts. */
  driver: LogicCell;
  outputLoadFf: number;
}
