import type { Effort, StageControl } from '../../base/stage.js';
import type { GateLibrary } from '../library.js';

export interface MapOptions extends StageControl {
  /** `depth` takes the fewest levels and then the least cost; `area` takes the least cost. @default 'depth' */
  goal?: 'area' | 'depth';
  /** Count the buffers that will balance the netlist as part of its cost. @default false */
  countBuffers?: boolean;
  /** The inputs stay on their pads, and need no buffers. They always do in a design with a loop. @default false */
  heldInputs?: boolean;
  /**
   * The levels for which a cell holds its value. `loop` takes a whole interval in a design with a loop, and 1 in one
   * without. @default 1
   */
  phases?: number | 'loop';
  /** Where buffers count, a design with a loop takes the goal `depth` whatever `goal` says. @default true */
  shortLoops?: boolean;
  /**
   * Where a design with a loop takes the goal `depth`, map for the shortest interval instead. Registers may then move,
   * and get new names. @default false
   */
  throughRegisters?: boolean;
  /** The netlist will be retimed, so `throughRegisters` holds although buffers do not count. @default false */
  forRetiming?: boolean;
  /** The copies of such a design that share its interval. `auto` fills every slot. @default 1 */
  streams?: number | 'auto';
  /** If false, ABC is left out, and a netlist whose gates all fit is kept as it is. @default true */
  optimize?: boolean;
  /** Runs ABC even where the effort would not pay for its start, so that cells are compared on equal terms. */
  alwaysRestructure?: boolean;
  /** If false, resubstitution is left out. @default true */
  refine?: boolean;
  /** For the goal `area`: the most levels. @default Infinity */
  mostLevels?: number;
  /** @default 'normal' */
  effort?: Effort;
}

export const mapDefaults: Required<Omit<MapOptions, keyof StageControl>> = {
  goal: 'depth',
  countBuffers: false,
  heldInputs: false,
  phases: 1,
  shortLoops: true,
  throughRegisters: false,
  forRetiming: false,
  streams: 1,
  optimize: true,
  alwaysRestructure: false,
  refine: true,
  mostLevels: Infinity,
  effort: 'normal',
};

export type ResolvedMapOptions = MapOptions & typeof mapDefaults;

export interface Budget {
  /** Logic of at most this many ANDs is mapped without ABC, whose start would take longer than all the rest. */
  unaidedNodes: number;
  /** Structures of at most this many ANDs in all are also mapped one by one. */
  singleNodes: number;
  cuts: number;
  movesPerGate: number;
  mostMoves: number;
  /** Cut merges that the enumeration of all structures may take, roughly. */
  merges: number;
  /** Rounds of refinement, and the gates that all of them together may visit. */
  rounds: number;
  refined: number;
  /** Of resubstitution, in each round. */
  sweeps: number;
  /** Of the annealing in each round. */
  roundMovesPerGate: number;
  /** If given, refinement ends with the first round that saves a smaller share of the cost. */
  leastSaving?: number;
  restarts: number;
  /** How often the registers of the critical loops may move. */
  crossings: number;
}

export const BUDGETS: Record<Effort, Budget> = {
  fast: {
    unaidedNodes: 0,
    singleNodes: 0,
    cuts: 10,
    movesPerGate: 100,
    mostMoves: 4e5,
    merges: 5e6,
    rounds: 2,
    refined: 1000,
    sweeps: 2,
    roundMovesPerGate: 300,
    restarts: 0,
    crossings: 1,
  },
  normal: {
    unaidedNodes: 0,
    singleNodes: 20_000,
    cuts: 24,
    movesPerGate: 8000,
    mostMoves: 3e6,
    merges: 3e7,
    rounds: 8,
    refined: 6000,
    sweeps: 2,
    roundMovesPerGate: 300,
    restarts: 0,
    crossings: 2,
  },
  high: {
    unaidedNodes: 0,
    singleNodes: 20_000,
    cuts: 40,
    movesPerGate: 40_000,
    mostMoves: 8e6,
    merges: 6e7,
    rounds: 40,
    refined: 12_000,
    sweeps: 2,
    roundMovesPerGate: 300,
    restarts: 1,
    crossings: 3,
  },
};

/**
 * Where any function fits in any phase and no buffer counts, the first cover is nearly the best, and the gains come
 * from resubstitution.
 */
const LOOKUP_BUDGETS: Record<Effort, Partial<Budget>> = {
  fast: { unaidedNodes: 2000, movesPerGate: 0, rounds: 4, sweeps: 1, roundMovesPerGate: 0, leastSaving: 0.05 },
  normal: { singleNodes: 0, movesPerGate: 600 },
  high: {},
};

export function budgetFor(library: GateLibrary, options: ResolvedMapOptions): Budget {
  const { effort, countBuffers, goal, forRetiming } = options;
  const isLookup = !library.unate && !library.phasings && !countBuffers;
  // The fewest cells and the shortest loops depend on structures that only the full search finds.
  const isPlain = goal === 'depth' && !forRetiming;
  const budget = { ...BUDGETS[effort], ...(isLookup && isPlain && LOOKUP_BUDGETS[effort]) };
  return options.alwaysRestructure ? { ...budget, unaidedNodes: 0 } : budget;
}
