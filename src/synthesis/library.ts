import type { TruthTable } from '../logic/truth-table.js';

/**
 * Input phases under which a function fits: each variable in `fixed` must arrive inverted if it is in `inverted`, and
 * plain if not.
 */
export interface Phasing {
  fixed: number;
  inverted: number;
}

/**
 * What the mapper knows about cells. The functions asked about depend on all their variables.
 * Constants, buffers, inverters and the two-input AND in every phase must fit, and so must the complement and the
 * cofactors of whatever fits.
 */
export interface GateLibrary {
  mostInputs: number;
  /** Set if only unate functions fit, which spares the mapper most cuts. */
  unate?: boolean;
  /** The price of one cell for the function, or nothing if no cell computes it. */
  cost(table: TruthTable): number | undefined;
  /** Only for cells that cannot invert any input they like: every way to make the function fit. */
  phasings?(table: TruthTable): Phasing[];
}
