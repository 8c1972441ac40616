import { countBits, range, sum } from '../../base/arrays.js';
import { TruthTable } from '../../logic/truth-table.js';
import {
  type Candidate,
  type Formula,
  Formulas,
  LARGEST_PNAND,
  maskOfVariables,
  MOST_FORMULA_VARIABLES,
  type PnandGate,
  pnandGates,
  roughArea,
  SMALL_PNAND,
} from './feeders.js';

/**
 * A gate some of whose inputs the free variables take. `places` lists theirs, then those left for feeders, lightest
 * first.
 */
interface Host {
  gate: PnandGate;
  places: number[];
  /** For each code on the feeders, the weight that the free variables must add to fire the gate. */
  needs: number[];
}

interface FreeWeights {
  weights: number[];
  hosts: Host[];
}

/** The rows of a function at one value of its bound variables. */
interface Cofactor {
  ones: number[];
  zeros: number[];
  /** The thresholds that tell those apart, under the weights in hand. */
  lowest: number;
  highest: number;
}

/**
 * A function with its variables split in two: the bound ones pass through feeders, and the free ones enter the gate.
 */
interface Split {
  variables: number;
  bound: number[];
  /** Heaviest first. */
  free: number[];
  /** A bit for each free variable that enters inverted. */
  inverted: number;
  /** For each variable its place in `free`, or -1. */
  places: number[];
  cofactors: Cofactor[];
}

/** A gate with feeders that compute the function. */
interface Fit {
  host: Host;
  formulas: Formula[];
  area: number;
}

const MOST_FEEDERS = 4;
/** A function of more variables than this gets one bound variable fewer. */
const WIDEST_FULLY_BOUND = 6;
/** More feeders than this are tried only on small PNANDs. */
const FEW_FEEDERS = 2;
/** The literals in each feeder but the last. */
const LONGEST_FEEDER = { ofFew: 3, ofMany: 1 };
/** Further from 0 than any sum of a gate's weights. */
const BEYOND_ANY_SUM = 99;

function hasBit(mask: number, bit: number): boolean {
  return ((mask >> bit) & 1) === 1;
}

function literalCount(formulas: Formula[]): number {
  return sum(formulas.map(({ literals }) => literals));
}

/** For each number of free variables, the falling weights that some gate offers them, lightest first. */
function listFreeWeights(): FreeWeights[][] {
  const byWeights = new Map<string, FreeWeights>();
  for (const gate of pnandGates()) {
    const inputs = range(gate.weights.length);
    for (let mask = 0; mask < 1 << inputs.length; mask++) {
      // Of inputs with equal weights, the feeders take the first.
      const skipsAnEqual = inputs.some(
        (input) => gate.weights[input] === gate.weights[input + 1] && !hasBit(mask, input) && hasBit(mask, input + 1),
      );
      if (countBits(mask) > MOST_FEEDERS || skipsAnEqual) continue;
      const free = inputs.filter((input) => !hasBit(mask, input));
      const fed = inputs.filter((input) => hasBit(mask, input)).reverse();
      const weights = free.map((input) => gate.weights[input]);
      const needs = range(1 << fed.length).map(
        (code) => gate.threshold - sum(fed.map((input, bit) => ((code >> bit) & 1) * gate.weights[input])),
      );
      const entry = byWeights.get(weights.join()) ?? { weights, hosts: [] };
      entry.hosts.push({ gate, places: [...free, ...fed], needs });
      byWeights.set(weights.join(), entry);
    }
  }
  const entries = [...byWeights.values()].sort((first, second) => sum(first.weights) - sum(second.weights));
  return range(LARGEST_PNAND + 1).map((count) => entries.filter(({ weights }) => weights.length === count));
}

/**
 * The shortest feeders, under `budget` literals in all, that give each row of the bound variables a code allowed there.
 * All but the last are tried from the short formulas, and the last is whatever they leave to do.
 */
function encode(formulas: Formulas, allowed: number[], budget: number, longest: number): Formula[] | undefined {
  if (allowed.length === 1) return [];
  if (allowed.length === 2) {
    const on = formulas.allRows & ~allowed[0];
    const off = formulas.allRows & ~allowed[1];
    const last = on && off ? formulas.shortest(on, off) : null;
    return last && last.literals < budget ? [last] : undefined;
  }
  let best: Formula[] | undefined;
  const half = allowed.length / 2;
  const rest = new Array<number>(half).fill(0);
  for (const formula of formulas.list) {
    if (formula.literals > longest || formula.literals + Math.log2(half) >= budget) break;
    let served = 0;
    for (let code = 0; code < half; code++) {
      rest[code] = (allowed[2 * code] & ~formula.rows) | (allowed[2 * code + 1] & formula.rows);
      served |= rest[code];
    }
    const others = served === formulas.allRows ? encode(formulas, rest, budget - formula.literals, longest) : undefined;
    if (!others || others.some(({ rows }) => rows === formula.rows)) continue;
    best = [formula, ...others];
    budget = literalCount(best);
  }
  return best;
}

/**
 * Decomposition by the cofactors of a bound set (Kulkarni, 2015, section 4.2), on truth tables and with don't-cares.
 */
export class CofactorSearch {
  private readonly freeWeights = listFreeWeights();
  private readonly formulas = range(MOST_FORMULA_VARIABLES + 1).map((variables) => new Formulas(variables));

  /** The function as one gate over literals. */
  whole(on: TruthTable, off: TruthTable): Candidate[] {
    return this.withBoundSet(on, off, 0);
  }

  all(on: TruthTable, off: TruthTable): Candidate[] {
    const variables = range(on.variables);
    const clashes = (variable: number, value: number): boolean =>
      !on
        .cofactor(variable, value)
        .and(off.cofactor(variable, 1 - value))
        .isConstant(0);
    const binate = maskOfVariables(variables.filter((variable) => clashes(variable, 0) && clashes(variable, 1)));
    const mostBound = on.variables <= WIDEST_FULLY_BOUND ? MOST_FORMULA_VARIABLES : MOST_FORMULA_VARIABLES - 1;
    return range(1 << on.variables).flatMap((mask) =>
      (mask & binate) === binate && countBits(mask) <= mostBound ? this.withBoundSet(on, off, mask) : [],
    );
  }

  /** Each gate found is larger than the one before it, and saves more than that in feeders. */
  private withBoundSet(on: TruthTable, off: TruthTable, mask: number): Candidate[] {
    const split = splitOf(on, off, mask);
    const sums = new Int8Array(1 << split.variables);
    const fits: Fit[] = [];
    for (const { weights, hosts } of this.freeWeights[split.free.length] ?? []) {
      if (findThresholds(split, weights, sums)) this.addFits(fits, split, hosts);
    }
    const isBeaten = ({ host, area }: Fit): boolean => leastArea(fits, host.gate.size) < area;
    return fits.filter((fit) => !isBeaten(fit)).map((fit) => candidateOf(split, fit));
  }

  /** Adds each host for which feeders select a threshold that suits every cofactor, at less area than found so far. */
  private addFits(fits: Fit[], split: Split, hosts: Host[]): void {
    const { bound, free, cofactors } = split;
    const known = this.formulas[bound.length];
    const mostFeeders = mostFeedersFor(split);
    // A need may be negative, so the index is shifted.
    const rowsByNeed: number[] = [];
    const rowsFor = (need: number): number => {
      rowsByNeed[need + LARGEST_PNAND] ??= cofactorsSuitedBy(cofactors, need);
      return rowsByNeed[need + LARGEST_PNAND];
    };
    for (const host of hosts) {
      const feeders = host.places.length - free.length;
      const hasMany = feeders > FEW_FEEDERS;
      if (feeders > mostFeeders || (hasMany && host.gate.size > SMALL_PNAND)) continue;
      const fixedArea = roughArea(host.gate.size, feeders, 0);
      const budget = leastArea(fits, host.gate.size) - fixedArea;
      if (budget <= bound.length) continue;
      const allowed = host.needs.map(rowsFor);
      if (allowed.reduce((served, rows) => served | rows) !== known.allRows) continue;
      const formulas = encode(known, allowed, budget, hasMany ? LONGEST_FEEDER.ofMany : LONGEST_FEEDER.ofFew);
      if (formulas) fits.push({ host, formulas, area: fixedArea + literalCount(formulas) });
    }
  }
}

function splitOf(on: TruthTable, off: TruthTable, mask: number): Split {
  const { variables } = on;
  const all = range(variables);
  const bound = all.filter((variable) => hasBit(mask, variable));
  const cofactors = range(1 << bound.length).map((): Cofactor => ({ ones: [], zeros: [], lowest: 0, highest: 0 }));
  const cofactorOf = (row: number): Cofactor =>
    cofactors[bound.reduce((index, variable, bit) => index | (((row >> variable) & 1) << bit), 0)];
  for (let row = 0; row < 1 << variables; row++) {
    if (on.get(row)) cofactorOf(row).ones.push(row);
    else if (off.get(row)) cofactorOf(row).zeros.push(row);
  }
  const chow = all.map((variable) => (hasBit(mask, variable) ? 0 : chowParameter(cofactors, variable)));
  const free = all
    .filter((variable) => !hasBit(mask, variable))
    .sort((first, second) => Math.abs(chow[second]) - Math.abs(chow[first]));
  const inverted = maskOfVariables(free.filter((variable) => chow[variable] < 0));
  return { variables, bound, free, inverted, places: all.map((variable) => free.indexOf(variable)), cofactors };
}

/** These give the phases and the order of the common weights: exactly without don't-cares, and as a guess with them. */
function chowParameter(cofactors: Cofactor[], variable: number): number {
  const count = (rows: number[]): number => rows.reduce((total, row) => total + ((row >> variable) & 1), 0);
  return sum(cofactors.map(({ ones, zeros }) => count(ones) * zeros.length - count(zeros) * ones.length));
}

/** The search for feeders grows steeply with their number, so wider problems get fewer. */
function mostFeedersFor({ variables, bound }: Split): number {
  if (bound.length === 0) return 0;
  if (variables <= 3) return MOST_FEEDERS;
  return bound.length <= 2 ? FEW_FEEDERS + 1 : FEW_FEEDERS;
}

/** Sets each cofactor's thresholds under these weights, and says whether all have one. `sums` is scratch space. */
function findThresholds({ places, inverted, cofactors }: Split, weights: number[], sums: Int8Array): boolean {
  for (let row = 1; row < sums.length; row++) {
    const lowestBit = row & -row;
    const place = places[31 - Math.clz32(lowestBit)];
    sums[row] = sums[row ^ lowestBit] + (place < 0 ? 0 : weights[place]);
  }
  for (const cofactor of cofactors) {
    cofactor.lowest = -BEYOND_ANY_SUM;
    cofactor.highest = BEYOND_ANY_SUM;
    for (const row of cofactor.zeros) cofactor.lowest = Math.max(cofactor.lowest, sums[row ^ inverted] + 1);
    for (const row of cofactor.ones) cofactor.highest = Math.min(cofactor.highest, sums[row ^ inverted]);
    if (cofactor.lowest > cofactor.highest) return false;
  }
  return true;
}

/** A bit for each cofactor that the threshold suits. */
function cofactorsSuitedBy(cofactors: Cofactor[], threshold: number): number {
  return cofactors.reduce(
    (rows, { lowest, highest }, row) => (lowest <= threshold && threshold <= highest ? rows | (1 << row) : rows),
    0,
  );
}

/** Of the fits whose PNAND is no larger than `size`. */
function leastArea(fits: Fit[], size: number): number {
  return fits.reduce((least, { host, area }) => (host.gate.size <= size ? Math.min(least, area) : least), Infinity);
}

function candidateOf({ variables, bound, free, inverted }: Split, { host, formulas }: Fit): Candidate {
  const { weights, threshold } = host.gate;
  const tables = [
    ...free.map((variable) => TruthTable.variable(variables, variable).flip(inverted)),
    ...formulas.map(({ rows }) =>
      TruthTable.fromRows(bound.length, (row) => hasBit(rows, row)).remap(variables, bound),
    ),
  ];
  const feeders = weights.map((_, input) => tables[host.places.indexOf(input)]);
  return { weights, threshold, feeders, literals: free.length + literalCount(formulas) };
}
