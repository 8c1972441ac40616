import type { Target } from '../../cells/target.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { type Design, logicOf } from '../../logic/design.js';
import { InputError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { depthOf } from '../../logic/netlist.js';
import { insertBuffers, schedulePipeline } from '../../synthesis/pipelining/balance.js';
import { hopelessBuffers } from '../../synthesis/pipelining/buffer-estimate.js';
import { fold } from '../../synthesis/pipelining/fold.js';
import { mapDesign, type MapOptions } from '../../synthesis/mapping/mapper.js';
import { pipelineInStages, usefulStageCounts } from '../../synthesis/pipelining/stages.js';

export interface BuiltCells {
  /** Several only where the architecture asks for the best number of pipeline stages. */
  netlists: CellNetlist[];
  contexts: number;
  /** Levels of logic between registers of the design. */
  depth: number;
}

/** Maps a design, and balances or packs it as the architecture's cells require. */
export async function buildCells(
  design: Design,
  { architecture, cell }: Target,
  options: MapOptions & { maxCells: number },
): Promise<BuiltCells> {
  const countBuffers = cell.register === 'always' && architecture.mapping.countBuffers;
  const { contexts } = architecture.reconfiguration;
  // Registers and contexts let signals wait without buffers, in ways that only the schedule shows.
  const hopeless =
    cell.register === 'always' &&
    contexts === 1 &&
    design.registers.length === 0 &&
    hopelessBuffers(logicOf(design), options.maxCells, cell.mostInputs, options);
  if (hopeless) {
    throw new InputError(
      `the design is ${hopeless.depth} levels deep, and needs an estimated ${hopeless.buffers} buffers; the limit is ${options.maxCells} cells, and --limit cells=N or --max-cells raises it`,
    );
  }
  // Every level of a folded array costs a context, or a pass through them.
  const mapped = await mapDesign(design, cell, {
    ...options,
    countBuffers,
    heldInputs: contexts !== 1,
    goal: countBuffers && contexts === 1 ? 'area' : 'depth',
  });
  const checkCount = (cells: number): void => {
    checkLimit(
      'cells',
      cells,
      `the design needs ${cells} cells, ${mapped.gates.length} of them logic`,
      undefined,
      options.maxCells,
    );
  };
  const depth = depthOf(mapped);
  if (cell.register === 'optional') {
    const { stages } = architecture.pipelining;
    const netlists = (stages === 'best' ? usefulStageCounts(mapped) : [stages]).map((count) =>
      pipelineInStages(mapped, count),
    );
    checkCount(netlists[0].cells.length);
    return { netlists: netlists.filter(({ cells }) => cells.length <= options.maxCells), contexts: 1, depth };
  }
  const schedule = contexts === 1 ? schedulePipeline(mapped) : fold(mapped, contexts, options);
  checkCount(schedule.cellCount);
  return { netlists: [insertBuffers(mapped, schedule)], contexts: schedule.contexts, depth };
}
