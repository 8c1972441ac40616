import type { ClockEdge } from '../../logic/netlist.js';
import type { PackedVectors } from './packed-vectors.js';

/** Where the inputs came from under which energy was measured. */
export type ActivitySource =
  | {
      kind: 'random';
      /** The inputs that were taken for resets, and released after the first cycle. */
      resets?: string[];
    }
  | {
      kind: 'vectors' | 'vcd';
      /** Without its folder. Absent if a program gave the vectors. */
      file?: string;
      vectors: number;
      /** For a VCD: the scope that held the inputs, and the clock on which they were sampled, if on any. */
      scope?: string;
      clock?: string;
    };

/** A user's inputs to a design, one vector for each of its cycles from reset. */
export interface Workload {
  vectors: PackedVectors;
  source: ActivitySource;
  warnings: string[];
}

/** What a reader must know of the design that the vectors are for. */
export interface WorkloadPorts {
  inputs: readonly string[];
  outputs: readonly string[];
  hasRegisters: boolean;
  clockName?: string;
  clockEdge?: ClockEdge;
}

/** How a VCD is read, where that cannot be told from the file. */
export interface VcdOptions {
  /** The scope that holds the design's inputs, such as `bench.dut`. By default it is found by their names. */
  vcdScope?: string;
  /** The signal on whose edges the inputs are sampled. By default the design's clock. */
  vcdClock?: string;
}
