import { countBits, spreadBits } from '../../base/arrays.js';
import type { Literal } from '../../logic/aig.js';
import { phaseOf } from '../literals.js';
import type { GateLibrary } from '../library.js';
import { type Cut, fitsCell, isRedundantCut, makeCut } from './cut.js';
import type { CutFunctions } from './cut-functions.js';

/** The leaves of a cut of each fan-in together. Their function is worked out only if they rank high enough. */
export interface CutMerge {
  leaves: number[];
  /** The leaves' area flows together, and the level of the latest. */
  flow: number;
  arrival: number;
  first: Cut;
  second: Cut;
  /** Which of the leaves are those of `first`, and of `second`. */
  firstMask: number;
  secondMask: number;
  /** Once the function is known. */
  cut: Cut | undefined;
}

export interface CutQuotas {
  /** How many cuts that fit a cell to keep at each node. */
  fitting: number;
  /** How many others to keep: two cuts that fit no cell can merge into one that does. */
  spare: number;
}

/** Two cuts that fit no cell rarely merge into one that does, and hardly ever past this many leaves. */
const WIDEST_MENDED = 6;
/** Merges up to this wide are worked out even if their sides pull a shared leaf in opposite directions. */
const WIDEST_ALWAYS_TRIED = 4;
/** One fitting cut in this many is chosen for its level, and the rest for their area flow. */
const CUTS_PER_EARLY_CUT = 3;
/** Beyond the quota, `kept` fitting cuts are taken from the `searched` smallest. */
const SMALLEST = { searched: 8, kept: 2 };

function bySize(first: CutMerge, second: CutMerge): number {
  return first.leaves.length - second.leaves.length || first.flow - second.flow;
}

function byFlow(first: CutMerge, second: CutMerge): number {
  return first.flow - second.flow || bySize(first, second);
}

function byArrival(first: CutMerge, second: CutMerge): number {
  return first.arrival - second.arrival || byFlow(first, second);
}

/** Chooses the cuts that a node keeps, and works out as few functions as it can on the way. */
export class CutSelector {
  /** 1 if the node in hand reads that fan-in inverted. */
  private firstInverted = 0;
  private secondInverted = 0;
  private kept: Cut[] = [];

  constructor(
    private readonly library: GateLibrary,
    private readonly functions: CutFunctions,
    private readonly quotas: CutQuotas,
  ) {}

  /**
   * Keeps the earliest and the cheapest cuts that fit, and the smallest that do not. The first merge is that of the two
   * fan-ins themselves.
   */
  select(merges: CutMerge[], firstFanin: Literal, secondFanin: Literal): Cut[] {
    const { fitting, spare } = this.quotas;
    this.firstInverted = phaseOf(firstFanin);
    this.secondInverted = phaseOf(secondFanin);
    this.kept = [];
    const hopeful = merges.filter((merge) => this.mayFit(merge));
    this.take(hopeful.sort(byArrival), Math.ceil(fitting / CUTS_PER_EARLY_CUT), 'fitting');
    this.take(hopeful.sort(byFlow), fitting - this.kept.length, 'fitting');
    // The small cuts are what larger ones are built from, and the cheapest where cost grows with inputs.
    const small = merges.filter(({ leaves }) => leaves.length <= WIDEST_MENDED).sort(bySize);
    this.take(small.slice(0, SMALLEST.searched), SMALLEST.kept, 'fitting');
    this.take(small.slice(0, 2 * (fitting + spare)), spare, 'spare');
    const faninCut = this.cutOf(merges[0]);
    if (!isRedundantCut(faninCut, this.kept)) this.kept.push(faninCut);
    return this.kept;
  }

  private take(ranked: readonly CutMerge[], quota: number, kind: keyof CutQuotas): void {
    const mustFit = kind === 'fitting';
    let remaining = quota;
    for (let index = 0; index < ranked.length && remaining > 0; index++) {
      const cut = this.cutOf(ranked[index]);
      if (fitsCell(cut) !== mustFit || isRedundantCut(cut, this.kept)) continue;
      this.kept.push(cut);
      remaining--;
    }
  }

  /** Works out a merge's function, and drops the leaves that it ignores. */
  private cutOf(merge: CutMerge): Cut {
    if (merge.cut) return merge.cut;
    const { first, second, firstMask, secondMask, leaves } = merge;
    const { function: merged, support } = this.functions.and(
      first.function,
      this.firstInverted,
      firstMask,
      second.function,
      this.secondInverted,
      secondMask,
    );
    const usesAll = merged.table.variables === leaves.length;
    merge.cut = makeCut(usesAll ? leaves : leaves.filter((_, variable) => (support >> variable) & 1), merged);
    return merge.cut;
  }

  /** A guess from the two sides alone. */
  private mayFit({ first, second, firstMask, secondMask, leaves, cut }: CutMerge): boolean {
    if (cut) return fitsCell(cut);
    const shared = firstMask & secondMask;
    const unfitSides = Number(!fitsCell(first)) + Number(!fitsCell(second));
    if (unfitSides > 0) {
      // Each side is a cofactor of the whole unless they share leaves; and the wider the cut, the less sharing mends.
      const widest = WIDEST_MENDED - 2 * (unfitSides - 1) + countBits(shared) / 2;
      if (shared === 0 || leaves.length > widest) return false;
    }
    if (!this.library.unate) return true;
    const firstUp = spreadBits(first.function.rising, firstMask);
    const firstDown = spreadBits(first.function.falling, firstMask);
    const secondUp = spreadBits(second.function.rising, secondMask);
    const secondDown = spreadBits(second.function.falling, secondMask);
    if (unfitSides > 0) {
      // A leaf that is binate in one side stays so, unless the other side reads it too.
      const binate = (firstUp & firstDown) | (secondUp & secondDown);
      return (binate & ~shared) === 0;
    }
    const opposed =
      this.firstInverted === this.secondInverted
        ? (firstUp & secondDown) | (firstDown & secondUp)
        : (firstUp & secondUp) | (firstDown & secondDown);
    return leaves.length <= WIDEST_ALWAYS_TRIED || opposed === 0;
  }
}
