import { countBits } from '../../base/arrays.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { type Literal, nodeOf } from '../../logic/aig.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { phaseOf } from '../literals.js';
import type { GateLibrary } from '../library.js';
import { inputLevels } from './area-flow.js';
import { Candidates } from './candidates.js';
import { type ChoiceGraph, type GivenCut, primaryFanouts } from './choices.js';
import { type Cut, liesWithin, makeCut } from './cut.js';
import { type CutFunction, CutFunctions } from './cut-functions.js';
import { type CutMerge, type CutQuotas, CutSelector } from './cut-selection.js';

export interface CutOptions extends StageControl, CutQuotas {
  /** The levels of the graph's inputs, if they are not 0. */
  arrivals?: Int32Array;
}

/** The cut of a gate that a node has already, and the leaves that it read inverted. */
interface OwnCut {
  cut: Cut;
  inverted: number;
}

const NODES_PER_CHECKPOINT = 1024;
const LATER_THAN_ANY = 2 ** 30;

/**
 * Priority cuts (Mishchenko et al., 2007), keeping the unmatched and redundant cuts that threshold cells need
 * (Neutzling, 2017).
 */
export function enumerateCandidates(graph: ChoiceGraph, library: GateLibrary, options: CutOptions): Candidates {
  const enumerator = new CutEnumerator(graph, library, options);
  graph.order.forEach((node, position) => {
    if (position % NODES_PER_CHECKPOINT === 0) checkpoint(options, 'map', position / graph.order.length);
    enumerator.visit(node);
  });
  return enumerator.candidates;
}

class CutEnumerator {
  readonly candidates: Candidates;
  private readonly functions: CutFunctions;
  private readonly selector: CutSelector;
  private readonly identity: CutFunction;
  /** A node's cuts are held only until the last node that is built on them has been visited. */
  private readonly cuts: (Cut[] | undefined)[];
  private readonly unvisitedParents: Int32Array;
  /** The least area flow and the least level among each node's candidates; 0 until it is visited. */
  private readonly flows: Float64Array;
  private readonly arrivals: Int32Array;
  private readonly fanouts: Int32Array;
  private readonly mostLeaves: number;
  private readonly scratch: Int32Array;

  constructor(
    private readonly graph: ChoiceGraph,
    library: GateLibrary,
    options: CutOptions,
  ) {
    const { nodeCount } = graph.aig;
    this.candidates = new Candidates(graph);
    this.functions = new CutFunctions(library);
    this.selector = new CutSelector(library, this.functions, options);
    this.identity = this.functions.of(IDENTITY).function;
    this.cuts = new Array<Cut[] | undefined>(nodeCount).fill(undefined);
    this.unvisitedParents = new Int32Array(nodeCount);
    for (const node of graph.order) for (const child of this.childrenOf(node)) this.unvisitedParents[child]++;
    this.flows = new Float64Array(nodeCount);
    this.arrivals = inputLevels(this.candidates, options.arrivals);
    this.fanouts = primaryFanouts(graph);
    this.mostLeaves = library.mostInputs;
    this.scratch = new Int32Array(library.mostInputs);
  }

  /** Finds a node's cuts from those of its fan-ins and alternatives, which have been visited. */
  visit(node: number): void {
    const firstFanin = this.graph.aig.fanins[2 * node];
    const secondFanin = this.graph.aig.fanins[2 * node + 1];
    const merges = this.mergeFanins(firstFanin, secondFanin);
    this.addAlternatives(node, merges);
    const kept = this.selector.select(merges, firstFanin, secondFanin);
    const given = this.graph.given?.get(node);
    const own = given && this.keepGiven(given, kept);
    this.addCandidates(node, kept, own);
    this.cuts[node] = kept;
    for (const child of this.childrenOf(node)) {
      this.unvisitedParents[child]--;
      if (this.unvisitedParents[child] === 0) this.cuts[child] = undefined;
    }
  }

  private childrenOf(node: number): number[] {
    const { aig, alternatives } = this.graph;
    const literals = [aig.fanins[2 * node], aig.fanins[2 * node + 1], ...(alternatives.get(node) ?? [])];
    return literals.map(nodeOf);
  }

  /** The node alone comes first. */
  private cutsThrough(node: number): Cut[] {
    return [makeCut([node], this.identity), ...(this.cuts[node] ?? [])];
  }

  private mergeFanins(firstFanin: Literal, secondFanin: Literal): CutMerge[] {
    const secondCuts = this.cutsThrough(nodeOf(secondFanin));
    const merges: CutMerge[] = [];
    for (const first of this.cutsThrough(nodeOf(firstFanin))) {
      for (const second of secondCuts) {
        if (countBits(first.signature | second.signature) > this.mostLeaves) continue;
        const merge = this.merge(first, second);
        if (merge) merges.push(merge);
      }
    }
    return merges;
  }

  /** Nothing if there are more leaves than a cell has inputs. */
  private merge(first: Cut, second: Cut): CutMerge | undefined {
    const { scratch, mostLeaves } = this;
    const pastAll = this.flows.length;
    let size = 0;
    let left = 0;
    let right = 0;
    let firstMask = 0;
    let secondMask = 0;
    while (left < first.leaves.length || right < second.leaves.length) {
      if (size === mostLeaves) return undefined;
      const leftLeaf = left < first.leaves.length ? first.leaves[left] : pastAll;
      const rightLeaf = right < second.leaves.length ? second.leaves[right] : pastAll;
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
    return {
      leaves,
      flow: this.flowOf(leaves),
      arrival: this.arrivalOf(leaves),
      first,
      second,
      firstMask,
      secondMask,
      cut: undefined,
    };
  }

  /** The cuts of equal nodes compete as merges whose function is known. */
  private addAlternatives(node: number, merges: CutMerge[]): void {
    for (const alternative of this.graph.alternatives.get(node) ?? []) {
      for (const theirs of this.cuts[nodeOf(alternative)] ?? []) {
        const cut = phaseOf(alternative) ? this.complementOf(theirs) : theirs;
        const { leaves } = cut;
        const flow = this.flowOf(leaves);
        const arrival = this.arrivalOf(leaves);
        merges.push({ leaves, flow, arrival, first: cut, second: cut, firstMask: 0, secondMask: 0, cut });
      }
    }
  }

  private complementOf(cut: Cut): Cut {
    return { ...cut, function: this.functions.of(cut.function.table.not()).function };
  }

  /** Finds a given gate among the kept cuts, or adds it. Nothing if one of its leaves has not been visited. */
  private keepGiven({ leaves, table, inverted }: GivenCut, kept: Cut[]): OwnCut | undefined {
    if (leaves.some((leaf) => this.graph.aig.isAnd(leaf) && this.arrivals[leaf] === 0)) return undefined;
    const { function: reduced, support } = this.functions.of(table);
    const used = leaves.filter((_, variable) => (support >> variable) & 1);
    const cut = makeCut(used, reduced);
    const twin = kept.find((other) => other.function === reduced && liesWithin(other, cut));
    if (!twin) kept.push(cut);
    return { cut: twin ?? cut, inverted };
  }

  /** One candidate for each way in which each cut fits a cell. */
  private addCandidates(node: number, kept: readonly Cut[], own: OwnCut | undefined): void {
    const { candidates } = this;
    let leastFlow = Infinity;
    let leastArrival = LATER_THAN_ANY;
    for (const cut of kept) {
      const flow = this.flowOf(cut.leaves);
      const arrival = this.arrivalOf(cut.leaves);
      for (const fit of cut.function.fits) {
        if (cut === own?.cut) {
          const keepsPhases = ((fit.inverted ^ own.inverted) & fit.fixed) === 0;
          if (keepsPhases || !candidates.given.has(node)) candidates.given.set(node, candidates.costs.length);
        }
        candidates.add(node, cut.leaves, cut.function.table, fit);
        leastFlow = Math.min(leastFlow, (flow + fit.cost) / Math.max(1, this.fanouts[node]));
        leastArrival = Math.min(leastArrival, arrival + 1);
      }
    }
    if (leastFlow === Infinity) throw new Error('the cell library cannot make a two-input AND in every phase');
    this.flows[node] = leastFlow;
    this.arrivals[node] = leastArrival;
  }

  private flowOf(leaves: readonly number[]): number {
    let flow = 0;
    for (let index = 0; index < leaves.length; index++) flow += this.flows[leaves[index]];
    return flow;
  }

  private arrivalOf(leaves: readonly number[]): number {
    let arrival = 0;
    for (let index = 0; index < leaves.length; index++) arrival = Math.max(arrival, this.arrivals[leaves[index]]);
    return arrival;
  }
}
