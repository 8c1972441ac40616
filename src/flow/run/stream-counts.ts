import { range } from '../../base/arrays.js';
import type { Target } from '../../cells/target.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { MOST_STREAMS } from '../../device/architecture.js';
import type { Netlist } from '../../logic/netlist.js';
import { interleaveNetlist } from '../../logic/streams.js';
import { loopBound, planRegisters } from '../../synthesis/pipelining/register-plan.js';
import type { RetimingTools } from '../../synthesis/pipelining/retime-netlist.js';
import { fewestLevels } from '../../synthesis/pipelining/stages.js';

/** The most LUTs between two registers that `auto` considers. */
const MOST_LEVELS = 4;

/** The fewest streams that leave a nanopipeline no idle slot: a result in every round of its phases. */
export function streamsToFill(mapped: Netlist, phases: number, tools?: RetimingTools): number {
  let streams = Math.min(MOST_STREAMS, Math.ceil(loopBound(mapped) / phases));
  const slotWith = (count: number): number =>
    planRegisters(interleaveNetlist(mapped, count), phases, { phases, tools }).interval;
  // Setting the first state of every stream may lengthen the loops.
  while (streams < MOST_STREAMS && slotWith(streams) > phases) streams++;
  return streams;
}

/** The counts that bring the loops of a LUT array down to one LUT between registers, then two, and so on. */
export function streamCountsForLuts(mapped: Netlist): number[] {
  const loopLevels = fewestLevels(mapped, Infinity);
  const counts = range(MOST_LEVELS).map((index) => Math.min(MOST_STREAMS, Math.ceil(loopLevels / (index + 1))));
  // As for a nanopipeline, the first state may take a further LUT.
  const several = [Math.min(MOST_STREAMS, loopLevels + 1), ...counts].filter((count) => count > 1);
  return loopLevels > 1 ? [...new Set(several)] : [1];
}

export function streamWarnings({ pipeline }: CellNetlist, { architecture }: Target): string[] {
  const asked = architecture.clocking?.streams ?? 1;
  const isUnmet = asked !== 'auto' && asked > 1 && pipeline.streams === undefined;
  return isUnmet ? [`the design has no loop and so no idle slots: it runs one stream, and not ${asked}`] : [];
}
