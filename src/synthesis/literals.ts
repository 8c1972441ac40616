// A literal is twice a node of a graph, or twice a signal of a netlist, plus 1 if it is inverted.

export function signalOf(literal: number): number {
  return literal >> 1;
}

/** 1 if the literal is inverted, and 0 if not. */
export function phaseOf(literal: number): number {
  return literal & 1;
}

export function makeLiteral(signal: number, phase = 0): number {
  return 2 * signal + phase;
}

/** A bit for each of the literals that is inverted. */
export function invertedMask(literals: readonly number[]): number {
  return literals.reduce((mask, literal, place) => mask | (phaseOf(literal) << place), 0);
}
