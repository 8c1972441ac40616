import { TableCache } from '../../logic/table-cache.js';
import { TruthTable, wordCount } from '../../logic/truth-table.js';
import type { GateLibrary, Phasing } from '../library.js';

export interface Fit extends Phasing {
  cost: number;
}

/** A function met in cut enumeration, matched against the library once. */
export interface CutFunction {
  id: number;
  table: TruthTable;
  /** The variables that can raise it, and those that can lower it. */
  rising: number;
  falling: number;
  /** Empty if no cell computes it. */
  fits: Fit[];
}

export interface Conjunction {
  function: CutFunction;
  /** Which of the merged leaves the function depends on. */
  support: number;
}

const SLOT_BITS = 16;
const CACHE_SLOTS = 1 << SLOT_BITS;

/**
 * Computes and remembers the functions of cuts. Circuits repeat themselves, so most merges are looked up, not computed.
 */
export class CutFunctions {
  private readonly known = new TableCache<CutFunction>();
  /** Three for each slot: both operands, and their masks. A new merge takes over its slot. */
  private readonly keys = new Int32Array(3 * CACHE_SLOTS).fill(-1);
  private readonly results = new Array<Conjunction | undefined>(CACHE_SLOTS).fill(undefined);
  private readonly firstWords = new Int32Array(wordCount(TruthTable.MOST_VARIABLES));
  private readonly secondWords = new Int32Array(wordCount(TruthTable.MOST_VARIABLES));
  private nextId = 0;

  constructor(private readonly library: GateLibrary) {}

  /** The function without the variables that it ignores. */
  of(table: TruthTable): Conjunction {
    const known = this.known.find(table);
    if (known) return { function: known.value, support: (1 << table.variables) - 1 };
    let rising = 0;
    let falling = 0;
    for (let variable = 0; variable < table.variables; variable++) {
      const influence = table.influence(variable);
      rising |= (influence & 1) << variable;
      falling |= (influence >> 1) << variable;
    }
    const support = rising | falling;
    if (support !== (1 << table.variables) - 1) {
      return { function: this.of(table.select(table.support())).function, support };
    }
    const fits = this.library.unate && rising & falling ? [] : this.fitsOf(table);
    return { function: this.known.add(table, { id: this.nextId++, table, rising, falling, fits }), support };
  }

  /** The AND of two functions, each inverted if its flag is 1, with its variables on the set bits of its mask. */
  and(
    first: CutFunction,
    firstInverted: number,
    firstMask: number,
    second: CutFunction,
    secondInverted: number,
    secondMask: number,
  ): Conjunction {
    const left = 2 * first.id + firstInverted;
    const right = 2 * second.id + secondInverted;
    const masks = firstMask | (secondMask << 16);
    const hash = Math.imul(left, 0x9e3779b1) ^ Math.imul(right, 0x85ebca6b) ^ Math.imul(masks, 0xc2b2ae35);
    const slot = hash >>> (32 - SLOT_BITS);
    const { keys } = this;
    if (keys[3 * slot] === left && keys[3 * slot + 1] === right && keys[3 * slot + 2] === masks) {
      return this.results[slot] as Conjunction;
    }

    const variables = 32 - Math.clz32(firstMask | secondMask);
    const { firstWords, secondWords } = this;
    first.table.spreadInto(firstWords, variables, firstMask);
    second.table.spreadInto(secondWords, variables, secondMask);
    const words = new Int32Array(wordCount(variables));
    for (let word = 0; word < words.length; word++) {
      words[word] = (firstWords[word] ^ -firstInverted) & (secondWords[word] ^ -secondInverted);
    }
    const result = this.of(new TruthTable(variables, words));
    keys[3 * slot] = left;
    keys[3 * slot + 1] = right;
    keys[3 * slot + 2] = masks;
    this.results[slot] = result;
    return result;
  }

  private fitsOf(table: TruthTable): Fit[] {
    const phasings = this.library.phasings?.(table) ?? [{ fixed: 0, inverted: 0 }];
    return phasings.flatMap((phasing) => {
      const cost = this.library.cost(table.flip(phasing.inverted));
      return cost === undefined ? [] : [{ ...phasing, cost }];
    });
  }
}
