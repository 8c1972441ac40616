import type { SatEngine } from '../../engines/sat.js';
import { rootSignals } from '../../logic/netlist.js';
import type { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import type { GateLibrary } from '../library.js';
import type { LevelledEditor, LevelledNetlist } from './levelled-editor.js';
import { Proposer } from './proposals.js';
import { Region } from './region.js';

export interface ResubstitutionOptions extends StageControl {
  sweeps: number;
  /** Gates only drop inputs or change their function; they read nothing new. */
  ownInputs?: boolean;
  /** Gates that must stay as they are. Their tables are not looked at. */
  isFixed?: (signal: number) => boolean;
}

/** A region bounds every simulation and SAT call, which keeps the time linear in the size. */
const REGION_GATES = 1200;
const TRIES_PER_GATE = 4;
/**
 * SAT variables held, summed over calls, for each gate of a sweep. Past that, only changes that save something are put
 * to it.
 */
const WORK_PER_GATE = 1500;

/**
 * Threshold resubstitution: re-expresses gates as one legal cell over signals that exist, under the don't-cares of the
 * logic before and after them. Simulation proposes and SAT confirms. Changes that save nothing are taken too, so that
 * readers drift away from signals that few read.
 */
export function resubstitute(
  editor: LevelledEditor,
  { netlist }: LevelledNetlist,
  library: GateLibrary,
  engine: SatEngine,
  random: Random,
  options: ResubstitutionOptions,
): void {
  const { levels, prices } = editor;
  const order = editor.order(random.shuffle(rootSignals(netlist)));
  const lift = (gates: readonly number[]): void =>
    gates
      .toReversed()
      .forEach((gate) => prices.buffer === 0 && editor.isLive(gate) && (levels[gate] = editor.latest(gate)));
  lift(order);
  const slots = new Int32Array(levels.length).fill(-1);
  const size = Math.ceil(order.length / Math.ceil(order.length / REGION_GATES));
  for (let start = 0; start < order.length; start += size) {
    const stretch = order.slice(start, start + size).filter((gate) => editor.isLive(gate));
    const region = new Region(
      editor,
      stretch.filter((gate) => !options.isFixed?.(gate)),
      slots,
      engine,
      random,
    );
    const proposer = new Proposer(editor, region, library, random);
    try {
      for (let sweep = 0; sweep < options.sweeps; sweep++) {
        checkpoint(options, 'resubstitute', (start + (size * sweep) / options.sweeps) / order.length);
        // Without buffers a level only orders the gates: those to come stand as high as they can, and those done as
        // low.
        if (sweep > 0) lift(stretch.sort((one, other) => levels[one] - levels[other]));
        for (const [position, gate] of region.beginSweep().entries()) {
          for (let attempt = 0; attempt < TRIES_PER_GATE && editor.isLive(gate); attempt++) {
            region.observe(gate);
            const proposal = proposer.propose(gate, options.ownInputs ?? false);
            if (
              !proposal ||
              (proposal.saving < editor.costs[gate] / 10 && region.work > WORK_PER_GATE * (position + 100))
            ) {
              break;
            }
            const verdict = region.confirm(proposal.fanins, proposal.table);
            if (verdict === 'refuted') continue;
            if (verdict === 'proved') {
              editor.rewire(gate, proposal.fanins, proposal.table, proposal.cost, proposal.level);
              region.update();
            }
            break;
          }
          if (prices.buffer === 0 && editor.isLive(gate)) levels[gate] = editor.earliest(editor.fanins[gate]);
        }
      }
    } finally {
      region.close();
    }
  }
}
