import type { CutFunction } from './cut-functions.js';

/** Nodes that part a node from the inputs, and its function of them. */
export interface Cut {
  /** Nodes, rising. */
  leaves: number[];
  /** A bit per leaf, modulo 32: rules most merges and subsets out at once. */
  signature: number;
  function: CutFunction;
}

export function makeCut(leaves: number[], cutFunction: CutFunction): Cut {
  let signature = 0;
  for (const leaf of leaves) signature |= 1 << (leaf & 31);
  return { leaves, signature, function: cutFunction };
}

export function fitsCell(cut: Cut): boolean {
  return cut.function.fits.length > 0;
}

export function liesWithin(inner: Cut, outer: Cut): boolean {
  return (inner.signature & ~outer.signature) === 0 && inner.leaves.every((leaf) => outer.leaves.includes(leaf));
}

/**
 * A cut with more leaves than another is redundant, unless it is cheaper or takes its inputs in phases that the other
 * cannot.
 */
export function isRedundantCut(cut: Cut, kept: readonly Cut[]): boolean {
  const [fit] = cut.function.fits;
  for (const other of kept) {
    if (!liesWithin(other, cut)) continue;
    if (other.function === cut.function) return true;
    const [otherFit] = other.function.fits;
    if (otherFit && otherFit.fixed === 0 && (!fit || otherFit.cost <= fit.cost)) return true;
  }
  return false;
}
