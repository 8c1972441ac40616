import { countBits, spreadBits } from '../../base/arrays.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { Candidates } from './candidates.js';
import type { ChoiceGraph, GivenCut } from './choices.js';
import { type CutFunction, CutFunctions } from './cut-functions.js';
import type { GateLibrary } from '../library.js';

interface Cut {
  /** Nodes, rising. */
  leaves: number[];
  /** A bit per leaf, modulo 32: rules most merges and subsets out at once. */
  signature: number;
  function: CutFunction;
}

/** A set of leaves whose function is worked out only if it ranks high enough. */
interface Merge {
  leaves: number[];
  flow: number;
  arrival: number;
  first: Cut;
  second: Cut;
  firstMask: number;
  secondMask: number;
  cut: Cut | undefined;
}

export interface CutOptions extends StageControl {
  /** How many cuts that fit a cell to keep at each node. */
  fitting: number;
  /** How many others to keep: two cuts that fit no cell can merge into one that does. */
  spare: number;
}

/** Two cuts that fit no cell rarely merge into one that does, and hardly ever past this many leaves. */
const WIDEST_MENDED = 6;

/**
 * Priority cuts (Mishchenko et al., 2007), keeping the unmatched and redundant cuts that threshold cells need
 * (Neutzling, 2017).
 */
export function enumerateCandidates(graph: ChoiceGraph, library: GateLibrary, options: CutOptions): Candidates {
  const { aig, order, alternatives } = graph;
  const functions = new CutFunctions(library);
  const candidates = new Candidates(graph);
  const identity = functions.of(IDENTITY).function;
  const cuts = new Array<Cut[] | undefined>(aig.nodeCount).fill(undefined);
  const flows = new Float64Array(aig.nodeCount);
  const arrivals = new Int32Array(aig.nodeCount);
  const childrenOf = (node: number): number[] =>
    [aig.fanins[2 * node], aig.fanins[2 * node + 1], ...(alternatives.get(node) ?? [])].map((literal) => literal >> 1);
  const waiting = new Int32Array(aig.nodeCount);
  for (const node of order) for (const child of childrenOf(node)) waiting[child]++;
  const fanouts = primaryFanouts(graph);
  const scratch = new Int32Array(2 * library.mostInputs + 2);

  const rate = (leaves: number[], first: Cut, second: Cut, firstMask: number, secondMask: number, cut?: Cut): Merge => {
    let flow = 0;
    let arrival = 0;
    for (const leaf of leaves) {
      flow += flows[leaf];
      arrival = Math.max(arrival, arrivals[leaf]);
    }
    return { leaves, flow, arrival, first, second, firstMask, secondMask, cut };
  };
  const merge = (first: Cut, second: Cut): Merge | undefined => {
    let size = 0;
    let left = 0;
    let right = 0;
    let firstMask = 0;
    let secondMask = 0;
    while (left < first.leaves.length || right < second.leaves.length) {
      if (size === library.mostInputs) return undefined;
      const leftLeaf = left < first.leaves.length ? first.leaves[left] : aig.nodeCount;
      const rightLeaf = right < second.leaves.length ? second.leaves[right] : aig.nodeCount;
      if (leftLeaf <= rightLeaf) {
        firstMask |= 1 << size;
        left++;
      }
      if (rightLeaf <= leftLeaf) {
        secondMask |= 1 << size;
        right++;
      }
      scratch[size++] = Math.min(leftLeaf, rightLeaf);
    }
    const leaves: number[] = [];
    for (let index = 0; index < size; index++) leaves.push(scratch[index]);
    return rate(leaves, first, second, firstMask, secondMask);
  };

  order.forEach((node, position) => {
    if (position % 1024 === 0) checkpoint(options, 'map', position / order.length);
    const firstFanin = aig.fanins[2 * node];
    const secondFanin = aig.fanins[2 * node + 1];
    const [firstCuts, secondCuts] = [firstFanin, secondFanin].map((fanin) => [
      makeCut([fanin >> 1], identity),
      ...(cuts[fanin >> 1] ?? []),
    ]);
    const merges: Merge[] = [];
    for (const first of firstCuts) {
      for (const second of secondCuts) {
        const merged =
          countBits(first.signature | second.signature) <= library.mostInputs ? merge(first, second) : undefined;
        if (merged) merges.push(merged);
      }
    }
    for (const alternative of alternatives.get(node) ?? []) {
      for (const cut of cuts[alternative >> 1] ?? []) {
        merges.push(
          rate(
            cut.leaves,
            cut,
            cut,
            0,
            0,
            alternative & 1 ? { ...cut, function: functions.of(cut.function.table.not()).function } : cut,
          ),
        );
      }
    }
    const resolve = (entry: Merge): Cut => {
      if (entry.cut) return entry.cut;
      const result = functions.and(
        entry.first.function,
        firstFanin & 1,
        entry.firstMask,
        entry.second.function,
        secondFanin & 1,
        entry.secondMask,
      );
      const leaves =
        result.function.table.variables === entry.leaves.length
          ? entry.leaves
          : entry.leaves.filter((_, variable) => (result.support >> variable) & 1);
      return (entry.cut = makeCut(leaves, result.function));
    };
    const mayFit = ({ first, second, firstMask, secondMask, leaves, cut }: Merge): boolean => {
      if (cut) return cut.function.fits.length > 0;
      const shared = firstMask & secondMask;
      const unfit = Number(first.function.fits.length === 0) + Number(second.function.fits.length === 0);
      // Each side is a cofactor of the whole unless they share leaves; and the wider the cut, the less sharing mends.
      if (unfit > 0 && (shared === 0 || leaves.length > WIDEST_MENDED + 2 - 2 * unfit + countBits(shared) / 2)) {
        return false;
      }
      if (!library.unate) return true;
      const firstUp = spreadBits(first.function.rising, firstMask);
      const firstDown = spreadBits(first.function.falling, firstMask);
      const secondUp = spreadBits(second.function.rising, secondMask);
      const secondDown = spreadBits(second.function.falling, secondMask);
      if (unfit > 0) return (((firstUp & firstDown) | (secondUp & secondDown)) & ~shared) === 0;
      return (
        leaves.length <= 4 ||
        ((firstFanin ^ secondFanin) & 1
          ? (firstUp & secondUp) | (firstDown & secondDown)
          : (firstUp & secondDown) | (firstDown & secondUp)) === 0
      );
    };
    const kept = selectCuts(merges, mayFit, resolve, options);
    const given = graph.given?.get(node);
    const own = given?.leaves.every((leaf) => !aig.isAnd(leaf) || arrivals[leaf] > 0)
      ? keepGiven(given, functions, kept)
      : undefined;

    flows[node] = Infinity;
    arrivals[node] = 2 ** 30;
    for (const cut of kept) {
      const { flow, arrival } = rate(cut.leaves, cut, cut, 0, 0);
      for (const fit of cut.function.fits) {
        if (cut === own?.cut && (!candidates.given.has(node) || ((fit.inverted ^ own.inverted) & fit.fixed) === 0)) {
          candidates.given.set(node, candidates.costs.length);
        }
        candidates.add(node, cut.leaves, cut.function.table, fit);
        flows[node] = Math.min(flows[node], (flow + fit.cost) / Math.max(1, fanouts[node]));
        arrivals[node] = Math.min(arrivals[node], arrival + 1);
      }
    }
    if (flows[node] === Infinity) throw new Error('the cell library cannot make a two-input AND in every phase');
    cuts[node] = kept;
    for (const child of childrenOf(node)) if (--waiting[child] === 0) cuts[child] = undefined;
  });
  return candidates;
}

/** Fan-outs within the first structure; a node that only alternatives use has none. */
export function primaryFanouts({ aig, roots, order }: ChoiceGraph): Int32Array {
  const primary = aig.cone(roots);
  const fanouts = new Int32Array(aig.nodeCount);
  for (const root of roots) fanouts[root >> 1]++;
  for (const node of order) {
    for (const fanin of [aig.fanins[2 * node] >> 1, aig.fanins[2 * node + 1] >> 1]) {
      if (primary[node] || !primary[fanin]) fanouts[fanin]++;
    }
  }
  return fanouts;
}

/** Finds a given gate among the kept cuts, or adds it. */
function keepGiven(given: GivenCut, functions: CutFunctions, kept: Cut[]): { cut: Cut; inverted: number } {
  const { function: reduced, support } = functions.of(given.table);
  const cut = makeCut(
    given.leaves.filter((_, variable) => (support >> variable) & 1),
    reduced,
  );
  const twin = kept.find((other) => other.function === reduced && isSubset(other, cut));
  return { cut: twin ?? kept[kept.push(cut) - 1], inverted: given.inverted };
}

function makeCut(leaves: number[], cutFunction: CutFunction): Cut {
  let signature = 0;
  for (const leaf of leaves) signature |= 1 << (leaf & 31);
  return { leaves, signature, function: cutFunction };
}

function isSubset(inner: Cut, outer: Cut): boolean {
  return (inner.signature & ~outer.signature) === 0 && inner.leaves.every((leaf) => outer.leaves.includes(leaf));
}

/**
 * A cut with more leaves than another is redundant, unless it is cheaper or takes its inputs in phases that the other
 * cannot.
 */
function isRedundant(cut: Cut, kept: readonly Cut[]): boolean {
  const [fit] = cut.function.fits;
  for (const other of kept) {
    if (!isSubset(other, cut)) continue;
    if (other.function === cut.function) return true;
    const [otherFit] = other.function.fits;
    if (otherFit && otherFit.fixed === 0 && (!fit || otherFit.cost <= fit.cost)) return true;
  }
  return false;
}

/** Keeps the earliest and the cheapest cuts that fit, and the smallest that do not. */
function selectCuts(
  merges: Merge[],
  mayFit: (merge: Merge) => boolean,
  resolve: (merge: Merge) => Cut,
  { fitting, spare }: CutOptions,
): Cut[] {
  const fanins = merges[0];
  const hopeful = merges.filter(mayFit);
  const kept: Cut[] = [];
  const take = (ranked: Merge[], quota: number, mustFit: boolean): void => {
    let remaining = quota;
    for (let index = 0; index < ranked.length && remaining > 0; index++) {
      const cut = resolve(ranked[index]);
      if (cut.function.fits.length > 0 !== mustFit || isRedundant(cut, kept)) continue;
      kept.push(cut);
      remaining--;
    }
  };
  const bySize = (first: Merge, second: Merge): number =>
    first.leaves.length - second.leaves.length || first.flow - second.flow;
  take(
    hopeful.sort(
      (first, second) => first.arrival - second.arrival || first.flow - second.flow || bySize(first, second),
    ),
    Math.ceil(fitting / 3),
    true,
  );
  take(
    hopeful.sort((first, second) => first.flow - second.flow || bySize(first, second)),
    fitting - kept.length,
    true,
  );
  // The small cuts are what larger ones are built from, and the cheapest where cost grows with inputs.
  const small = merges.filter(({ leaves }) => leaves.length <= WIDEST_MENDED).sort(bySize);
  take(small.slice(0, 8), 2, true);
  take(small.slice(0, 2 * (fitting + spare)), spare, false);
  if (!isRedundant(resolve(fanins), kept)) kept.push(resolve(fanins));
  return kept;
}
