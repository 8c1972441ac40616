import { InputError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import type { Target } from '../../cells/target.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { type Design, logicOf } from '../../logic/design.js';
import type { Netlist } from '../../logic/netlist.js';
import { mapDesign, type MapOptions } from '../../synthesis/mapping/mapper.js';
import { insertBuffers, schedulePipeline } from '../../synthesis/pipelining/balance.js';
import { hopelessBuffers } from '../../synthesis/pipelining/buffer-estimate.js';
import { fold } from '../../synthesis/pipelining/fold.js';
import { pipelineInStages, usefulStageCounts } from '../../synthesis/pipelining/stages.js';

type BuildOptions = MapOptions & { maxCells: number };

export interface PipelinedCells {
  /** Several only where the architecture asks for the best number of pipeline stages. The shallowest is first. */
  netlists: CellNetlist[];
  contexts: number;
}

/** Turns a design into gates that each fit a cell, priced with the buffers that they will need. */
export async function mapCells(design: Design, target: Target, options: BuildOptions): Promise<Netlist> {
  const { architecture, cell } = target;
  refuseHopeless(design, target, options);
  const countBuffers = cell.register === 'always' && architecture.mapping.countBuffers;
  const isFolded = architecture.reconfiguration.contexts !== 1;
  // Every level of a folded array costs a context, or a pass through them.
  const goal = countBuffers && !isFolded ? 'area' : 'depth';
  return mapDesign(design, cell, { ...options, countBuffers, heldInputs: isFolded, goal });
}

/** Balances or folds the gates, or cuts them into stages, as the architecture's cells require. */
export function pipelineCells(mapped: Netlist, { architecture, cell }: Target, options: BuildOptions): PipelinedCells {
  const checkCount = (cells: number): void => {
    const finding = `the design needs ${cells} cells, ${mapped.gates.length} of them logic`;
    checkLimit('cells', cells, finding, undefined, options.maxCells);
  };
  if (cell.register === 'optional') {
    const { stages } = architecture.pipelining;
    const stageCounts = stages === 'best' ? usefulStageCounts(mapped) : [stages];
    const netlists = stageCounts.map((count) => pipelineInStages(mapped, count));
    checkCount(netlists[0].cells.length);
    return { netlists: netlists.filter(({ cells }) => cells.length <= options.maxCells), contexts: 1 };
  }
  const { contexts } = architecture.reconfiguration;
  const schedule = contexts === 1 ? schedulePipeline(mapped) : fold(mapped, contexts, options);
  checkCount(schedule.cellCount);
  return { netlists: [insertBuffers(mapped, schedule)], contexts: schedule.contexts };
}

function refuseHopeless(design: Design, { architecture, cell }: Target, options: BuildOptions): void {
  // Registers and contexts let signals wait without buffers, in ways that only the schedule shows.
  if (cell.register !== 'always' || architecture.reconfiguration.contexts !== 1 || design.registers.length > 0) return;
  const hopeless = hopelessBuffers(logicOf(design), options.maxCells, cell.mostInputs, options);
  if (!hopeless) return;
  throw new InputError(
    `the design is ${hopeless.depth} levels deep, and needs an estimated ${hopeless.buffers} buffers; ` +
      `the limit is ${options.maxCells} cells, and --limit cells=N or --max-cells raises it`,
  );
}
