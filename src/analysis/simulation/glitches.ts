import { lowestBit } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import type { Frame, Recording } from './frames.js';
import { GlitchSimulator } from './glitch-simulator.js';
import type { RoutedLogic } from './routed-logic.js';

/** How many cycles are simulated under delays: as many as this work allows, in pins and events, or else the least. */
export interface GlitchBudget {
  work: number;
  leastCycles: number;
}

const BUDGET: GlitchBudget = { work: 1e7, leastCycles: 200 };
const SAMPLING_STREAM = 12;
const LANES = 32;

/**
 * For each signal of `logic`, its changes in a cycle beyond the one that its settled value needs. `totalChanges` is
 * how often settled values change in the whole recording.
 *
 * Every cycle starts settled, so any can be simulated alone. Where the budget does not allow all, cycles are drawn in
 * proportion to their settled changes, which glitches follow closely, so the rare busy cycles of an idle run are found.
 */
export function measureGlitches(
  logic: RoutedLogic,
  recording: Recording,
  totalChanges: number,
  seed: number,
  budget = BUDGET,
): Float64Array {
  const tally = new GlitchTally(logic);
  const random = new Random(seed, SAMPLING_STREAM);
  let coveredChanges = 0;
  for (const frame of recording.frames()) {
    for (const [lane, changes] of changesByLane(frame).entries()) {
      if (changes === 0) continue;
      const affordable = Math.max(budget.leastCycles, budget.work / tally.meanWork());
      const chance = affordable >= recording.cycles ? 1 : Math.min(1, (affordable * changes) / totalChanges);
      if (random.fraction() >= chance) continue;
      tally.addCycle(frame, lane, 1 / chance);
      coveredChanges += changes / chance;
    }
  }
  // The draw may have been a little too full or too thin, and the known total of changes tells by how much.
  const scale = coveredChanges > 0 ? totalChanges / coveredChanges / recording.cycles : 0;
  return tally.glitches.map((count) => count * scale);
}

function changesByLane({ before, after, counted }: Frame): Int32Array {
  const changes = new Int32Array(LANES);
  for (let signal = 0; signal < after.length; signal++) {
    for (let lanes = (before[signal] ^ after[signal]) & counted[signal]; lanes !== 0; lanes &= lanes - 1) {
      changes[lowestBit(lanes)]++;
    }
  }
  return changes;
}

class GlitchTally {
  readonly glitches: Float64Array;
  private readonly simulator: GlitchSimulator;
  private readonly origins: Int32Array;
  private readonly sources: Uint8Array;
  private cycles = 0;
  private work = 0;

  constructor(private readonly logic: RoutedLogic) {
    this.simulator = new GlitchSimulator(logic);
    this.origins = Int32Array.from(logic.origins);
    this.sources = new Uint8Array(logic.sourceCount);
    this.glitches = new Float64Array(logic.origins.length);
  }

  /** Of one cycle, so far. */
  meanWork(): number {
    return this.origins.length + this.work / Math.max(1, this.cycles);
  }

  addCycle({ before, after, counted }: Frame, lane: number, weight: number): void {
    const { simulator, origins, sources, glitches } = this;
    const { values } = simulator;
    for (let signal = 0; signal < origins.length; signal++) values[signal] = (before[origins[signal]] >>> lane) & 1;
    for (let source = 0; source < sources.length; source++) sources[source] = (after[origins[source]] >>> lane) & 1;
    this.work += simulator.runCycle(sources, this.logic.launchTicks);
    this.cycles++;
    for (let signal = sources.length; signal < origins.length; signal++) {
      // An odd change is the one that the settled value needs.
      const extra = simulator.changeCount(signal) & ~1;
      if (extra > 0 && (counted[origins[signal]] >>> lane) & 1) glitches[signal] += weight * extra;
    }
  }
}
