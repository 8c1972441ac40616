import { range } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { packRegisters } from './absorb-registers.js';
import { earliestRetiming } from './retime.js';
import { retimeNetlist, type RetimingTools } from './retime-netlist.js';
import { timingGraphOf } from './timing-graph.js';

/** A retimed netlist, with the most gates between two of its registers. */
export interface Staged {
  netlist: CellNetlist;
  levels: number;
}

/** Builds one way to place the registers, if it can be done. That takes time, so it waits until it is wanted. */
export type StagedBuilder = () => Staged | undefined;

/** Adds `stages - 1` cycles of latency, and retimes for the fewest levels. */
export function pipelineInStages(netlist: Netlist, stages: number, tools: RetimingTools): Staged {
  const latency = stages - 1;
  // With all registers held back, the design's own depth is always met.
  for (let levels = fewestLevels(netlist, latency); ; levels++) {
    const retimed = retimeNetlist(netlist, { levels, latency }, tools);
    if (retimed) return { netlist: retimed, levels };
  }
}

/**
 * The retimings worth trying, with the fewest levels first: the least that the loops allow, one more, and each whole
 * fraction of the depth above those. The last keeps the depth, and moves registers only to save cells.
 */
export function usefulRetimings(netlist: Netlist, tools: RetimingTools): StagedBuilder[] {
  const depth = depthOf(netlist);
  const fewest = fewestLevels(netlist, Infinity);
  const fractions = range(depth).map((index) => Math.ceil(depth / (depth - index)));
  const useful = [...new Set([fewest, fewest + 1, ...fractions])].filter((levels) => levels >= fewest);
  const lessDeep = useful.filter((levels) => levels < depth).sort((first, second) => first - second);
  const builders = lessDeep.map((levels): StagedBuilder => () => {
    const retimed = retimeNetlist(netlist, { levels }, tools);
    return retimed && { netlist: retimed, levels };
  });
  const smallest: StagedBuilder = () => {
    const plain = packRegisters(netlist);
    const hasMovable = netlist.registers.length > 0 && depth > 0;
    const retimed = hasMovable ? retimeNetlist(netlist, { levels: depth, latency: 0 }, tools) : undefined;
    return retimed && retimed.cells.length < plain.cells.length ? { netlist: retimed, levels: depth } : undefined;
  };
  return [...builders, smallest];
}

/** The fewest levels between registers that any retiming within the latency has, initial values apart. */
function fewestLevels(netlist: Netlist, mostLatency: number): number {
  const graph = timingGraphOf(netlist, new Set());
  let low = 1;
  let high = Math.max(1, depthOf(netlist));
  while (low < high) {
    const middle = (low + high) >> 1;
    const earliest = earliestRetiming(graph, middle);
    if (earliest && earliest.latency <= mostLatency) high = middle;
    else low = middle + 1;
  }
  return low;
}
