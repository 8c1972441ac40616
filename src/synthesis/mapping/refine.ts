import type { SatEngine } from '../../engines/sat.js';
import { range, sum } from '../../base/arrays.js';
import { firstGate, rootSignals } from '../../logic/netlist.js';
import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import type { IntegerIdentifier } from '../../threshold/integer.js';
import { schedulePipeline } from '../pipelining/balance.js';
import type { Prices } from './cover-state.js';
import type { GateLibrary } from '../library.js';
import { extractAndCollapse } from './library-passes.js';
import { remap } from './remap.js';
import { LevelledEditor, type LevelledNetlist } from '../resubstitution/levelled-editor.js';
import { tidiedCost } from '../resubstitution/proposals.js';
import { resubstitute } from '../resubstitution/resubstitute.js';

export interface RefineOptions extends StageControl {
  rounds: number;
  /** Of resubstitution, in each round. */
  sweeps: number;
  /** Whether the depth may change, to whatever needs the fewest buffers. */
  freeDepth: boolean;
}

const REMAP = { cuts: 10, splits: 2 };
const MOVES_PER_GATE = 300;
/** The next round may start from a netlist this much dearer than the best. */
const TOLERANCE = 1.005;

/** The gates, and the buffers that carry each signal to its last reader. */
export function levelledCost(
  { netlist, levels, depth }: LevelledNetlist,
  library: GateLibrary,
  prices: Prices,
): number {
  const lastReads = levels.slice();
  netlist.gates.forEach(({ fanins }, gate) =>
    fanins.forEach((fanin) => (lastReads[fanin] = Math.max(lastReads[fanin], levels[firstGate(netlist) + gate] - 1))),
  );
  for (const root of rootSignals(netlist)) lastReads[root] = depth;
  return (
    sum(netlist.gates.map(({ table }) => library.cost(table) ?? Infinity)) +
    prices.buffer * sum(lastReads.map((last, signal) => (signal < prices.heldInputs ? 0 : last - levels[signal])))
  );
}

/** The levels and the depth that need the fewest buffers, with the registers taken as ports. */
function balanced({ netlist }: LevelledNetlist): LevelledNetlist {
  const { times, latency } = schedulePipeline({
    ...netlist,
    inputs: range(firstGate(netlist)).map(String),
    registers: [],
    outputs: rootSignals(netlist).map((signal) => ({ name: '', signal })),
  });
  return { netlist, levels: times, depth: Math.max(1, latency) };
}

/** Resubstitution and mapping by turns: each opens ways for the other. The result never costs more than the start. */
export function refine(
  start: LevelledNetlist,
  library: GateLibrary,
  prices: Prices,
  { engine, identifier }: { engine: SatEngine; identifier: IntegerIdentifier },
  options: RefineOptions,
): LevelledNetlist {
  const random = new Random(1, 3);
  let best = { levelled: start, cost: levelledCost(start, library, prices) };
  let current = best;
  const quiet = { signal: options.signal };
  // It ends early once a quarter of its rounds in a row have gained nothing.
  for (
    let round = 0, lastGain = 0;
    round < options.rounds && round <= lastGain + Math.max(2, options.rounds / 4);
    round++
  ) {
    checkpoint(options, 'resubstitute', round / options.rounds);
    const shared =
      library.unate && (prices.buffer === 0 ? round % 2 === 0 : round % 4 === 3)
        ? extractAndCollapse(current.levelled, library, identifier)
        : undefined;
    const from = shared ? (options.freeDepth ? balanced(shared) : shared) : current.levelled;
    const editor = new LevelledEditor(from, (table) => tidiedCost(library, table) ?? 0, prices);
    resubstitute(editor, from, library, engine, random, { ...quiet, sweeps: options.sweeps });
    const rewired = editor.result();
    const remapped = remap(options.freeDepth ? balanced(rewired) : rewired, library, prices, random, {
      ...quiet,
      ...REMAP,
      moves: MOVES_PER_GATE * rewired.netlist.gates.length,
    });
    if (!remapped) continue;
    const levelled = options.freeDepth ? balanced(remapped) : remapped;
    const cost = levelledCost(levelled, library, prices);
    if (cost <= best.cost * TOLERANCE) current = { levelled, cost };
    if (cost < best.cost * (1 - 1e-4)) lastGain = round;
    if (cost < best.cost) best = current;
  }
  return best.levelled;
}
