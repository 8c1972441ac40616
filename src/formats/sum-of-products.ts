import type { Cube } from '../logic/cover.js';

/** The operators and constants of a language. */
export interface Notation {
  not: string;
  and: string;
  or: string;
  one: string;
  zero: string;
}

export const VERILOG_NOTATION: Notation = { not: '~', and: ' & ', or: ' | ', one: "1'b1", zero: "1'b0" };

/** A cover as an expression over the names of its variables. AND must bind tighter than OR. */
export function formatCover(cubes: readonly Cube[], names: readonly string[], notation: Notation): string {
  const products = cubes.map((cube) => {
    const literals = [...cube].flatMap((value, variable) => {
      if (value === '-') return [];
      return value === '0' ? notation.not + names[variable] : names[variable];
    });
    return literals.join(notation.and) || notation.one;
  });
  return products.join(notation.or) || notation.zero;
}
