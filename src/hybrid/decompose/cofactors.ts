import { countBits, range, sum } from '../../base/arrays.js';
import { TruthTable } from '../../logic/truth-table.js';
import { Formulas, pnandGates, roughArea, type Candidate, type Formula, type PnandGate } from './feeders.js';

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

const MOST_FEEDERS = 4;

/** For each number of free variables, the falling weights that some gate offers them, lightest first. */
function listFreeWeights(): FreeWeights[][] {
  const byWeights = new Map<string, FreeWeights>();
  for (const gate of pnandGates()) {
    const inputs = range(gate.weights.length);
    for (let mask = 0; mask < 1 << inputs.length; mask++) {
      // Of inputs with equal weights, the feeders take the first.
      if (
        countBits(mask) > MOST_FEEDERS ||
        inputs.some((input) => gate.weights[input] === gate.weights[input + 1] && ((mask >> input) & 3) === 2)
      ) {
        continue;
      }
      const free = inputs.filter((input) => !((mask >> input) & 1));
      const fed = inputs.filter((input) => (mask >> input) & 1).reverse();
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
  return range(10).map((count) => entries.filter(({ weights }) => weights.length === count));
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
      served |= rest[code] = (allowed[2 * code] & ~formula.rows) | (allowed[2 * code + 1] & formula.rows);
    }
    const others = served === formulas.allRows ? encode(formulas, rest, budget - formula.literals, longest) : undefined;
    if (!others || others.some(({ rows }) => rows === formula.rows)) continue;
    best = [formula, ...others];
    budget = sum(best.map(({ literals }) => literals));
  }
  return best;
}

/**
 * Decomposition by the cofactors of a bound set (Kulkarni, 2015, section 4.2), on truth tables and with don't-cares.
 */
export class CofactorSearch {
  private readonly freeWeights = listFreeWeights();
  private readonly formulas = range(5).map((variables) => new Formulas(variables));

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
    const binate = sum(variables.map((variable) => (clashes(variable, 0) && clashes(variable, 1) ? 1 << variable : 0)));
    const mostBound = on.variables <= 6 ? 4 : 3;
    return range(1 << on.variables).flatMap((mask) =>
      (mask & binate) === binate && countBits(mask) <= mostBound ? this.withBoundSet(on, off, mask) : [],
    );
  }

  /** Each gate found is larger than the one before it, and saves more than that in feeders. */
  private withBoundSet(on: TruthTable, off: TruthTable, mask: number): Candidate[] {
    const { variables } = on;
    const bound = range(variables).filter((variable) => (mask >> variable) & 1);
    const formulas = this.formulas[bound.length];
    const cofactorOf = (row: number): number =>
      bound.reduce((index, variable, bit) => index | (((row >> variable) & 1) << bit), 0);
    const cofactors = range(1 << bound.length).map(() => ({
      ones: [] as number[],
      zeros: [] as number[],
      lowest: 0,
      highest: 0,
    }));
    for (let row = 0; row < 1 << variables; row++) {
      if (on.get(row)) cofactors[cofactorOf(row)].ones.push(row);
      else if (off.get(row)) cofactors[cofactorOf(row)].zeros.push(row);
    }
    // Chow's parameters give the phases and the order of the common weights: exactly without don't-cares, and as a
    // guess with them.
    const chow = range(variables).map((variable) => {
      const count = (rows: number[]): number => rows.reduce((total, row) => total + ((row >> variable) & 1), 0);
      return (mask >> variable) & 1
        ? 0
        : sum(cofactors.map(({ ones, zeros }) => count(ones) * zeros.length - count(zeros) * ones.length));
    });
    const free = range(variables)
      .filter((variable) => !((mask >> variable) & 1))
      .sort((first, second) => Math.abs(chow[second]) - Math.abs(chow[first]));
    const inverted = sum(free.map((variable) => (chow[variable] < 0 ? 1 << variable : 0)));
    const places = range(variables).map((variable) => free.indexOf(variable));
    const mostFeeders = bound.length === 0 ? 0 : variables <= 3 ? MOST_FEEDERS : bound.length <= 2 ? 3 : 2;
    const sums = new Int8Array(1 << variables);
    const found: { host: Host; chosen: Formula[]; area: number }[] = [];

    for (const { weights, hosts } of this.freeWeights[free.length] ?? []) {
      for (let row = 1; row < sums.length; row++) {
        const place = places[31 - Math.clz32(row & -row)];
        sums[row] = sums[row & (row - 1)] + (place < 0 ? 0 : weights[place]);
      }
      const separates = cofactors.every((cofactor) => {
        cofactor.lowest = cofactor.zeros.reduce((lowest, row) => Math.max(lowest, sums[row ^ inverted] + 1), -99);
        cofactor.highest = cofactor.ones.reduce((highest, row) => Math.min(highest, sums[row ^ inverted]), 99);
        return cofactor.lowest <= cofactor.highest;
      });
      if (!separates) continue;
      const rowsFor = (need: number): number =>
        cofactors.reduce(
          (rows, { lowest, highest }, row) => (lowest <= need && need <= highest ? rows | (1 << row) : rows),
          0,
        );
      const rowsByNeed: number[] = [];
      for (const host of hosts) {
        const feeders = host.places.length - free.length;
        if (feeders > mostFeeders || (feeders > 2 && host.gate.size > 5)) continue;
        const fixed = roughArea(host.gate.size, feeders, 0);
        const budget =
          found.reduce(
            (least, other) => (other.host.gate.size <= host.gate.size ? Math.min(least, other.area) : least),
            Infinity,
          ) - fixed;
        if (budget <= bound.length) continue;
        const allowed = host.needs.map((need) => (rowsByNeed[need + 9] ??= rowsFor(need)));
        if (allowed.reduce((served, rows) => served | rows) !== formulas.allRows) continue;
        const chosen = encode(formulas, allowed, budget, feeders > 2 ? 1 : 3);
        if (chosen) found.push({ host, chosen, area: fixed + sum(chosen.map(({ literals }) => literals)) });
      }
    }

    const kept = found.filter(
      (entry) => !found.some((other) => other.host.gate.size <= entry.host.gate.size && other.area < entry.area),
    );
    return kept.map(({ host: { gate, places: inputs }, chosen }) => {
      const tables = [
        ...free.map((variable) => TruthTable.variable(variables, variable).flip(inverted)),
        ...chosen.map(({ rows }) =>
          TruthTable.fromRows(bound.length, (row) => (rows >> row) & 1).remap(variables, bound),
        ),
      ];
      const feeders = gate.weights.map((_, input) => tables[inputs.indexOf(input)]);
      return {
        weights: gate.weights,
        threshold: gate.threshold,
        feeders,
        literals: free.length + sum(chosen.map(({ literals }) => literals)),
      };
    });
  }
}
