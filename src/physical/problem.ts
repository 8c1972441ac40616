import { type CellMatch, firstFreePins } from '../cells/family.js';
import type { Target } from '../cells/target.js';
import { type ArraySize, Grid, type Point } from '../fabric/grid.js';
import { type ArrayClocking, ElectricalFabric, type TypicalDelays } from '../fabric/electrical/electrical-fabric.js';
import { figuresAtSupply } from '../cells/figures.js';
import { hardwareOf } from '../device/hardware.js';
import { outputSide, RoutingGraph } from '../fabric/routing-graph.js';
import { maximum } from '../base/arrays.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { InfeasibleError } from '../base/errors.js';
import { cachedByTable } from '../logic/table-cache.js';
import { phaseClockOf } from './phase-timing.js';
import { Timer } from './timing.js';

/** A netlist bound to an architecture's cells and delays: what the placer and the router work on. */
export interface PhysicalProblem {
  netlist: CellNetlist;
  contexts: number;
  matches: CellMatch[];
  timer: Timer;
  /** For the placer, which knows no channel width yet. The router takes those of its own array. */
  delays: TypicalDelays;
  /** From the middle of a tile to the channel that its output drives, in half tiles. */
  outputSide: Point;
  wireLengths: readonly number[];
}

/** An array whose delays stand for those of any, until the channel width is known. */
const SAMPLE_SIZE = { width: 12, height: 12 };
const SAMPLE_CHANNEL_WIDTH = 12;

function sampleDelays(target: Target, clocking: ArrayClocking): TypicalDelays {
  const { pads, routing } = target.architecture;
  const grid = new Grid(SAMPLE_SIZE, pads.perTile);
  const graph = new RoutingGraph(grid, SAMPLE_CHANNEL_WIDTH, target.cell.pinCount, routing);
  return new ElectricalFabric(graph, target, clocking).typicalDelays();
}

export function physicalProblem(netlist: CellNetlist, target: Target, contexts = 1): PhysicalProblem {
  const { cell } = target;
  const hardware = hardwareOf(target);
  const bind = cachedByTable((table) => {
    const match = cell.match(table);
    if (!match) throw new Error(`no cell computes the mapped function ${table.toString()}`);
    return { match, figures: figuresAtSupply(cell, hardware, match.configure(firstFreePins(match)).control) };
  });
  const bound = netlist.cells.map(({ table }) => bind(table));
  return {
    netlist,
    contexts,
    matches: bound.map(({ match }) => match),
    timer: new Timer(
      netlist,
      bound.map(({ figures }) => figures),
      phaseClockOf(target.architecture, hardware),
    ),
    delays: sampleDelays(target, { contexts, phases: netlist.phases }),
    outputSide: outputSide(cell.pinCount),
    wireLengths: target.architecture.routing.wireLengths,
  };
}

/** The most cells that compute in any one context. */
export function widestContext({ cells }: CellNetlist): number {
  const counts: number[] = [];
  for (const { context = 0 } of cells) counts[context] = (counts[context] ?? 0) + 1;
  return maximum(counts);
}

/**
 * The given array if the netlist fits it, or else the smallest square that holds the netlist and has `leastPads` pads.
 */
export function chooseGrid(netlist: CellNetlist, padsPerTile: number, size?: ArraySize, leastPads = 0): Grid {
  const cells = widestContext(netlist);
  const ports = netlist.inputs.length + netlist.outputs.length;
  const sideForPads = Math.ceil(Math.max(ports, leastPads) / (4 * padsPerTile));
  const side = Math.max(1, Math.ceil(Math.sqrt(cells)), sideForPads);
  const grid = new Grid(size ?? { width: side, height: side }, padsPerTile);
  if (cells > grid.tileCount || ports > grid.padCount) {
    throw new InfeasibleError(
      `the design does not fit: it needs ${cells} cells and ${ports} pads, ` +
        `and a ${grid.width}x${grid.height} array has ${grid.tileCount} and ${grid.padCount}; ` +
        `--size ${side}x${side} would hold it`,
    );
  }
  return grid;
}
