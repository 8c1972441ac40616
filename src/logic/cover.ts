import { type Aig, FALSE, invert, invertIf, type Literal, TRUE } from './aig.js';
import { TruthTable } from './truth-table.js';

/** A product term, one character per variable: `1`, `0`, or `-` where it is absent. */
export type Cube = string;

/** An irredundant sum of products (Minato and Morreale). */
export function irredundantCover(table: TruthTable): Cube[] {
  const cubes: Cube[] = [];
  const between = (lower: TruthTable, upper: TruthTable, remaining: number, suffix: string): TruthTable => {
    if (lower.isConstant(0)) return lower;
    if (upper.isConstant(1)) {
      cubes.push('-'.repeat(remaining) + suffix);
      return upper;
    }
    const variable = remaining - 1;
    const lower0 = lower.cofactor(variable, 0);
    const lower1 = lower.cofactor(variable, 1);
    const upper0 = upper.cofactor(variable, 0);
    const upper1 = upper.cofactor(variable, 1);
    const low = between(lower0.andNot(upper1), upper0, variable, `0${suffix}`);
    const high = between(lower1.andNot(upper0), upper1, variable, `1${suffix}`);
    const both = between(lower0.andNot(low).or(lower1.andNot(high)), upper0.and(upper1), variable, `-${suffix}`);
    const selector = TruthTable.variable(table.variables, variable);
    return low.andNot(selector).or(high.and(selector)).or(both);
  };
  between(table, table, table.variables, '');
  return cubes;
}

/** Builds a sum of products, factoring out the commonest literal first. */
export function coverToAig(aig: Aig, cubes: readonly Cube[], leaves: readonly Literal[]): Literal {
  const terms = cubes.map((cube) =>
    leaves.flatMap((leaf, variable) => (cube[variable] === '-' ? [] : [invertIf(leaf, cube[variable] === '0')])),
  );
  return factor(
    aig,
    terms.map((term) => [...new Set(term)]),
    0,
  );
}

/** Bounds the recursion. What is left below it stays a plain sum of products. */
const DEEPEST_FACTORING = 64;

function factor(aig: Aig, terms: Literal[][], depth: number): Literal {
  const parts: Literal[] = [];
  let remaining = terms;
  while (remaining.length > 1 && depth < DEEPEST_FACTORING) {
    const counts = new Map<Literal, number>();
    let best = FALSE;
    let bestCount = 1;
    for (const term of remaining) {
      for (const literal of term) {
        const count = (counts.get(literal) ?? 0) + 1;
        counts.set(literal, count);
        if (count > bestCount) {
          best = literal;
          bestCount = count;
        }
      }
    }
    if (bestCount === 1) break;
    const sharing = remaining.filter((term) => term.includes(best));
    const common = sharing[0].filter((literal) => sharing.every((term) => term.includes(literal)));
    const quotient = sharing.map((term) => term.filter((literal) => !common.includes(literal)));
    parts.push(aig.and(aig.andAll(common), factor(aig, quotient, depth + 1)));
    remaining = remaining.filter((term) => !term.includes(best));
  }
  return aig.orAll([...parts, ...remaining.map((term) => aig.andAll(term))]);
}

/** Whether a split puts its variable on one AND, OR or XOR with the rest. */
function isOneGate({ low, high }: { low: TruthTable; high: TruthTable }): boolean {
  return low.isConstant(0) || high.isConstant(0) || high.isConstant(1) || low.xor(high).isConstant(1);
}

/** Builds a truth table by Shannon expansion with shared cofactors, which stays small for threshold functions. */
export function tableToAig(aig: Aig, table: TruthTable, leaves: readonly Literal[]): Literal {
  const built = new Map<string, Literal>();
  const build = (part: TruthTable): Literal => {
    if (part.get(0)) return invert(build(part.not()));
    if (part.isConstant(0)) return FALSE;
    let literal = built.get(part.key);
    if (literal === undefined) {
      literal = expand(part);
      built.set(part.key, literal);
    }
    return literal;
  };
  const expand = (part: TruthTable): Literal => {
    const splits = part
      .support()
      .map((variable) => ({ variable, low: part.cofactor(variable, 0), high: part.cofactor(variable, 1) }));
    const { variable, low, high } = splits.find(isOneGate) ?? splits[splits.length - 1];
    const leaf = leaves[variable];
    const whenLow = build(low);
    const whenHigh = build(high);
    if (whenLow > TRUE && whenHigh > TRUE) {
      if (low.andNot(high).isConstant(0)) return aig.or(whenLow, aig.and(leaf, whenHigh));
      if (high.andNot(low).isConstant(0)) return aig.or(whenHigh, aig.and(invert(leaf), whenLow));
    }
    return aig.mux(leaf, whenLow, whenHigh);
  };
  return build(table);
}
