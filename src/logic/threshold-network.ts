import { lowestBit, range, sum } from '../base/arrays.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { Aig, FALSE, invertIf, type Literal, TRUE } from './aig.js';
import { depthOf, firstGate, type Netlist } from './netlist.js';
import { TruthTable } from './truth-table.js';

/** 1 when the weighted sum of its inputs reaches the threshold. */
export interface Weights {
  weights: number[];
  threshold: number;
  /** Further terms, each on the AND of several inputs, given by their places. */
  products?: { inputs: number[]; weight: number }[];
}

export interface ThresholdGate extends Weights {
  fanins: number[];
  name?: string;
}

export type ThresholdNetwork = Netlist<ThresholdGate>;

export interface NetworkFigures {
  gates: number;
  depth: number;
  wires: number;
  weights: number;
}

/** The sum of |w| and |T|. A product of m inputs counts m^2 times (Lin and Chen). */
export function weightCost({ weights, threshold, products = [] }: Weights): number {
  return (
    sum(weights.map(Math.abs)) +
    Math.abs(threshold) +
    sum(products.map(({ inputs, weight }) => inputs.length ** 2 * Math.abs(weight)))
  );
}

/** Whether every sum of some of the gate's numbers is a whole number that a double holds exactly. */
function hasExactSums({ weights, threshold, products = [] }: Weights): boolean {
  const numbers = [threshold, ...weights, ...products.map(({ weight }) => weight)];
  return numbers.every(Number.isInteger) && Number.isSafeInteger(sum(numbers.map(Math.abs)));
}

export function checkExactSums(gate: Weights, subject: string, location?: SourceLocation): void {
  if (hasExactSums(gate)) return;
  const rule = 'must be whole numbers whose magnitudes add up to less than 2^53, past which sums are not exact';
  throw new InputError(`the weights and threshold of ${subject} ${rule}`, location);
}

export function checkNetworkSums({ gates }: ThresholdNetwork): void {
  for (const [index, gate] of gates.entries()) {
    checkExactSums(gate, gate.name ? `gate "${gate.name}"` : `gate ${index}`);
  }
}

/** Constants and plain connections are no gates; an inverter is one. */
export function networkFigures(network: ThresholdNetwork): NetworkFigures {
  const gates = network.gates.filter(({ fanins }) => fanins.length > 0);
  return {
    gates: gates.length,
    depth: depthOf(network),
    wires: sum(gates.map(({ fanins }) => fanins.length)),
    weights: sum(gates.map(weightCost)),
  };
}

export function weightsToTable({ weights, threshold, products = [] }: Weights): TruthTable {
  const sums = new Float64Array(2 ** weights.length);
  // Each row's sum is that of the row without its lowest input, plus that input's weight.
  for (let row = 1; row < sums.length; row++) sums[row] = sums[row & (row - 1)] + weights[lowestBit(row)];
  return TruthTable.fromRows(weights.length, (row) => {
    let total = sums[row];
    for (const { inputs, weight } of products) if (inputs.every((input) => (row >> input) & 1)) total += weight;
    return total >= threshold;
  });
}

/** Past this many shared cofactors, a tree of adders is the smaller form. */
export const MOST_COFACTORS = 2000;

interface Term {
  literal: Literal;
  weight: number;
}

export function thresholdToAig(
  aig: Aig,
  { weights, threshold, products = [] }: Weights,
  inputs: readonly Literal[],
  mostCofactors = MOST_COFACTORS,
): Literal {
  const signed = [
    ...weights.map((weight, input) => ({ literal: inputs[input], weight })),
    ...products.map(({ inputs: places, weight }) => ({
      literal: aig.andAll(places.map((place) => inputs[place])),
      weight,
    })),
  ];
  // Positive weights, heaviest first and in a fixed order, so that equal gates give equal graphs.
  const terms = signed
    .filter(({ weight }) => weight !== 0)
    .map(({ literal, weight }) => ({ literal: invertIf(literal, weight < 0), weight: Math.abs(weight) }));
  terms.sort((first, second) => second.weight - first.weight || first.literal - second.literal);
  const needed = threshold - sum(signed.map(({ weight }) => Math.min(0, weight)));
  return sharedCofactors(aig, terms, needed, mostCofactors) ?? adderTree(aig, terms, needed);
}

/** Bounds the recursion, which is as deep as the gate is wide. */
const MOST_COFACTOR_TERMS = 1000;

/**
 * The factored form x F1 + F0 of Gowda et al., with equal cofactors shared: each is remembered with the whole range of
 * thresholds that give it. Nothing is built if there would be too many.
 */
function sharedCofactors(aig: Aig, terms: Term[], needed: number, most: number): Literal | undefined {
  if (terms.length > MOST_COFACTOR_TERMS) return undefined;
  interface Cofactor {
    least: number;
    greatest: number;
    node: number;
  }
  const remaining = range(terms.length + 1).map((position) => sum(terms.slice(position).map(({ weight }) => weight)));
  const known = terms.map((): Cofactor[] => []);
  const nodes: { position: number; low: number; high: number }[] = [];
  const visit = (position: number, threshold: number): Cofactor => {
    if (threshold <= 0 || nodes.length > most) return { least: -Infinity, greatest: 0, node: TRUE };
    if (threshold > remaining[position]) return { least: remaining[position] + 1, greatest: Infinity, node: FALSE };
    const row = known[position];
    let from = 0;
    let to = row.length;
    while (from < to) {
      const middle = (from + to) >> 1;
      if (row[middle].greatest < threshold) from = middle + 1;
      else to = middle;
    }
    if (from < row.length && row[from].least <= threshold) return row[from];
    const { weight } = terms[position];
    const low = visit(position + 1, threshold);
    const high = visit(position + 1, threshold - weight);
    let node = low.node;
    if (low.node !== high.node) {
      // Nodes are numbered after the two constants.
      node = TRUE + 1 + nodes.length;
      nodes.push({ position, low: low.node, high: high.node });
    }
    row.splice(from, 0, {
      least: Math.max(low.least, high.least + weight),
      greatest: Math.min(low.greatest, high.greatest + weight),
      node,
    });
    return row[from];
  };
  const root = visit(0, needed);
  if (nodes.length > most) return undefined;
  const literals = [FALSE, TRUE];
  for (const { position, low, high } of nodes) {
    literals.push(aig.or(literals[low], aig.and(terms[position].literal, literals[high])));
  }
  return literals[root.node];
}

function adderTree(aig: Aig, terms: Term[], needed: number): Literal {
  if (needed <= 0) return TRUE;
  const bitOf = (value: number, column: number): boolean => Math.floor(value / 2 ** column) % 2 === 1;
  const largest = Math.max(needed, sum(terms.map(({ weight }) => weight)));
  let carries: Literal[] = [];
  let atLeast = TRUE;
  for (let column = 0; 2 ** column <= largest; column++) {
    const bits = [...terms.filter(({ weight }) => bitOf(weight, column)).map(({ literal }) => literal), ...carries];
    carries = [];
    for (let next = 0; bits.length - next > 1;) {
      const [first, second, third = FALSE] = bits.slice(next, next + 3);
      next = Math.min(next + 3, bits.length);
      carries.push(aig.or(aig.and(first, second), aig.and(third, aig.or(first, second))));
      bits.push(aig.xor(aig.xor(first, second), third));
    }
    const digit = bits.at(-1) ?? FALSE;
    atLeast = bitOf(needed, column) ? aig.and(digit, atLeast) : aig.or(digit, atLeast);
  }
  return atLeast;
}

/** The network as a graph, and the literal of each of its signals. */
export function networkToAig(
  network: ThresholdNetwork,
  mostCofactors = MOST_COFACTORS,
): { aig: Aig; literals: Literal[] } {
  checkNetworkSums(network);
  const aig = new Aig(firstGate(network));
  return { aig, literals: gatesToAig(aig, network.gates, mostCofactors) };
}

/** Builds gates whose first signals are the graph's inputs, and returns the literal of every signal. */
export function gatesToAig(aig: Aig, gates: readonly ThresholdGate[], mostCofactors = MOST_COFACTORS): Literal[] {
  const literals = aig.inputs();
  for (const gate of gates) {
    const inputs = gate.fanins.map((fanin) => literals[fanin]);
    literals.push(thresholdToAig(aig, gate, inputs, mostCofactors));
  }
  return literals;
}

/** The threshold once every input of negative weight is inverted. */
export function positiveThreshold({ weights, threshold }: Weights): number {
  return threshold - sum(weights.map((weight) => Math.min(0, weight)));
}
