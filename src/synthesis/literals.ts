/** A bit for each of the literals that is inverted. */
export function invertedMask(literals: readonly number[]): number {
  return literals.reduce((mask, literal, place) => mask | ((literal & 1) << place), 0);
}
