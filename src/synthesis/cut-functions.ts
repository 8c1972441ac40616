import { range } from '../logic/arrays.js';
import { TruthTable } from '../logic/truth-table.js';
import type { GateLibrary, Phasing } from './library.js';

export interface Fit extends Phasing {
  cost: number;
}

/** A function met in cut enumeration, matched against the library once. */
export interface CutFunction {
  id: number;
  table: TruthTable;
  /** Empty if no cell computes it. */
  fits: Fit[];
}

export interface Conjunction {
  function: CutFunction;
  /** Which of the merged leaves the function depends on. */
  support: number;
}

const CACHE_SLOTS = 1 << 18;
const MOST_CACHED_WORDS = 1 << 24;

/** Computes and remembers the functions of cuts. Circuits repeat themselves, so most merges are looked up, not computed. */
export class CutFunctions {
  private readonly known = new Map<string, CutFunction>();
  private readonly stretched = new Map<number, TruthTable>();
  private readonly keys = new Int32Array(3 * CACHE_SLOTS).fill(-1);
  private readonly results = new Array<Conjunction | undefined>(CACHE_SLOTS).fill(undefined);
  private cachedWords = 0;
  private nextId = 0;

  constructor(private readonly library: GateLibrary) {}

  of(table: TruthTable): CutFunction {
    let found = this.known.get(table.key);
    if (!found) {
      this.account(table);
      this.known.set(table.key, (found = { id: this.nextId++, table, fits: this.fitsOf(table) }));
    }
    return found;
  }

  /** The AND of two functions, each inverted if its flag is 1, with its variables on the set bits of its mask. */
  and(first: CutFunction, firstInverted: number, firstMask: number, second: CutFunction, secondInverted: number, secondMask: number): Conjunction {
    const left = 2 * first.id + firstInverted;
    const right = 2 * second.id + secondInverted;
    const masks = firstMask | (secondMask << 16);
    const slot = (Math.imul(left, 0x9e3779b1) ^ Math.imul(right, 0x85ebca6b) ^ Math.imul(masks, 0xc2b2ae35)) >>> 14;
    const { keys } = this;
    if (keys[3 * slot] === left && keys[3 * slot + 1] === right && keys[3 * slot + 2] === masks) return this.results[slot] as Conjunction;

    const variables = 32 - Math.clz32(firstMask | secondMask);
    const firstWords = this.stretch(first, firstMask, variables).words;
    const secondWords = this.stretch(second, secondMask, variables).words;
    const table = TruthTable.fromWords(variables, (word) => (firstWords[word] ^ -firstInverted) & (secondWords[word] ^ -secondInverted));
    // Only a leaf that both sides read can cancel, unless one side is constant.
    const safe = first.table.variables > 0 && second.table.variables > 0 && (firstMask & secondMask) === 0;
    const kept = safe || this.known.has(table.key) ? range(variables) : table.support();
    const result = { function: this.of(kept.length === variables ? table : table.select(kept)), support: kept.reduce((mask, variable) => mask | (1 << variable), 0) };
    keys[3 * slot] = left;
    keys[3 * slot + 1] = right;
    keys[3 * slot + 2] = masks;
    return (this.results[slot] = result);
  }

  private stretch(source: CutFunction, mask: number, variables: number): TruthTable {
    if (source.table.variables === variables) return source.table;
    const key = source.id * 2 ** 17 + (mask | (1 << variables));
    let table = this.stretched.get(key);
    if (!table) {
      table = source.table.remap(variables, range(variables).filter((variable) => (mask >> variable) & 1));
      this.account(table);
      this.stretched.set(key, table);
    }
    return table;
  }

  private fitsOf(table: TruthTable): Fit[] {
    const phasings = this.library.phasings?.(table) ?? [{ fixed: 0, inverted: 0 }];
    return phasings.flatMap((phasing) => {
      const cost = this.library.cost(table.flip(phasing.inverted));
      return cost === undefined ? [] : [{ ...phasing, cost }];
    });
  }

  /** Forgets everything once the tables held grow large; wide ones take kilobytes each. */
  private account(table: TruthTable): void {
    this.cachedWords += table.words.length + 40;
    if (this.cachedWords < MOST_CACHED_WORDS) return;
    this.known.clear();
    this.stretched.clear();
    this.keys.fill(-1);
    this.results.fill(undefined);
    this.cachedWords = 0;
  }
}
