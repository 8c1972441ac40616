import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { loadGlpk } from '../../engines/integer-program.js';
import { loadSat, type SatEngine } from '../../engines/sat.js';
import { IntegerIdentifier } from '../../threshold/integer.js';
import {
  levelledCost,
  type LevelledNetlist,
  type LoopTiming,
  scheduledRoundLoops,
  withFewestBuffers,
} from '../levelled-netlist.js';
import type { GateLibrary } from '../library.js';
import type { PassRules } from '../passes/rules.js';
import { chargesForWaits, type Prices } from '../prices.js';
import { LevelledEditor } from '../resubstitution/levelled-editor.js';
import { tidiedCost } from '../resubstitution/proposals.js';
import { resubstitute } from '../resubstitution/resubstitute.js';
import { extractAndCollapse, libraryRules } from './library-passes.js';
import { budgetFor, type ResolvedMapOptions } from './map-options.js';
import { remap } from './remap.js';

interface RefineOptions extends StageControl {
  engine: SatEngine;
  /** For extraction and collapsing, which only threshold cells get. */
  rules?: Omit<PassRules, 'mostLevels'>;
  rounds: number;
  /** Of resubstitution, in each round. */
  sweeps: number;
  movesPerGate: number;
  leastSaving?: number;
  /** Whether the depth may change, to whatever needs the fewest buffers. */
  freeDepth: boolean;
  /** If given, the registers' levels may change too, to whatever the schedule gives them. */
  loops?: LoopTiming;
}

/** A netlist up to this many times larger than its budget still gets one short round. */
const MOST_REFINED = 4;
const REMAP = { cuts: 10, splits: 2 };
/** The next round may start from a netlist this much dearer than the best. */
const TOLERANCE = 1.005;
/** A round that saves a smaller share has gained nothing. */
const LEAST_GAIN = 1e-4;
/** The search ends once this share of its rounds in a row, and at least this many, have gained nothing. */
const PATIENCE = { share: 1 / 4, least: 2 };

/** Extraction and collapsing are blind to buffers, so they run half as often where those count. */
function isExtractionRound(round: number, prices: Prices): boolean {
  return chargesForWaits(prices) ? round % 4 === 3 : round % 2 === 0;
}

/** As many rounds as the effort allows for so many gates, which may be none. */
export async function refineWithinBudget(
  start: LevelledNetlist,
  gateCount: number,
  library: GateLibrary,
  prices: Prices,
  options: ResolvedMapOptions & Pick<RefineOptions, 'loops'>,
): Promise<LevelledNetlist> {
  const budget = budgetFor(library, options);
  const gates = Math.max(1, gateCount);
  if (!options.refine || gates > MOST_REFINED * budget.refined) return start;
  const rounds = Math.min(budget.rounds, Math.floor(budget.refined / gates));
  return refine(start, library, prices, {
    ...options,
    engine: await loadSat(),
    rules: library.unate ? libraryRules(library, new IntegerIdentifier(await loadGlpk())) : undefined,
    rounds: Math.max(1, rounds),
    sweeps: rounds === 0 ? 1 : budget.sweeps,
    movesPerGate: budget.roundMovesPerGate,
    leastSaving: budget.leastSaving,
    freeDepth: options.countBuffers && options.goal === 'area' && prices.heldInputs === 0,
  });
}

/** Resubstitution and mapping by turns: each opens ways for the other. The result never costs more than the start. */
function refine(start: LevelledNetlist, library: GateLibrary, prices: Prices, options: RefineOptions): LevelledNetlist {
  const { engine, rules, rounds, sweeps, leastSaving, loops, signal } = options;
  const random = new Random(1, 3);
  const scheduled = (levelled: LevelledNetlist): LevelledNetlist | undefined => {
    if (loops) return scheduledRoundLoops(levelled, loops, prices.phases);
    return options.freeDepth ? withFewestBuffers(levelled, prices.phases) : levelled;
  };
  const relevel = (levelled: LevelledNetlist): LevelledNetlist => scheduled(levelled) ?? levelled;
  const runRound = (from: LevelledNetlist, round: number): LevelledNetlist | undefined => {
    const extracted = rules && isExtractionRound(round, prices) ? extractAndCollapse(from, rules) : undefined;
    const editor = new LevelledEditor(
      (extracted && scheduled(extracted)) ?? from,
      (table) => tidiedCost(library, table) ?? 0,
      prices,
    );
    resubstitute(editor, library, { engine, random, sweeps, signal });
    const rewired = relevel(editor.result());
    const moves = options.movesPerGate * rewired.netlist.gates.length;
    const remapped = remap(rewired, library, prices, { ...REMAP, moves, random, signal });
    return remapped && relevel(remapped);
  };

  const patience = Math.max(PATIENCE.least, rounds * PATIENCE.share);
  const first = loops ? relevel(start) : start;
  let best = { levelled: first, cost: levelledCost(first, library, prices) };
  let current = best;
  let lastGain = 0;
  for (let round = 0; round < rounds && round <= lastGain + patience; round++) {
    checkpoint(options, 'resubstitute', round / rounds);
    const levelled = runRound(current.levelled, round);
    if (!levelled) continue;
    const cost = levelledCost(levelled, library, prices);
    if (cost <= best.cost * TOLERANCE) current = { levelled, cost };
    if (cost < best.cost * (1 - LEAST_GAIN)) lastGain = round;
    const hasSlowed = leastSaving !== undefined && cost > best.cost * (1 - leastSaving);
    if (cost < best.cost) best = current;
    if (hasSlowed) break;
  }
  return best.levelled;
}
