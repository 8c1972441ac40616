import { type CellMatch, firstFreePins } from '../cells/family.js';
import type { Target } from '../cells/target.js';
import { type ArraySize, Grid, type Point } from '../fabric/grid.js';
import { outputSide } from '../fabric/routing-graph.js';
import { maximum } from '../base/arrays.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { InfeasibleError } from '../base/errors.js';
import { cachedByTable } from '../logic/table-cache.js';
import { Timer } from './timing.js';

/** A netlist bound to an architecture's cells and delays: what the placer and the router work on. */
export interface PhysicalProblem {
  netlist: CellNetlist;
  contexts: number;
  matches: CellMatch[];
  timer: Timer;
  /** For a wire one tile long, for each tile more, and for the multiplexer at a pin. */
  delays: { wirePs: number; extraTilePs: number; inputPs: number };
  /** From the middle of a tile to the channel that its output drives, in half tiles. */
  outputSide: Point;
}

/** About the fewest wires of one tile that lead from a cell to another so far away. */
export function wiresBetween(across: number, up: number, { x, y }: Point): number {
  return (Math.abs(2 * across - x) + Math.abs(2 * up - y) + 1) >> 1;
}

export function physicalProblem(netlist: CellNetlist, { cell, device }: Target, contexts = 1): PhysicalProblem {
  const bind = cachedByTable((table) => {
    const match = cell.match(table);
    if (!match) throw new Error(`no cell computes the mapped function ${table.toString()}`);
    return { match, figures: cell.figures(device.cell, match.configure(firstFreePins(match)).control) };
  });
  const bound = netlist.cells.map(({ table }) => bind(table));
  const { wireDelayPs, extraTileDelayPs, inputDelayPs } = device.routing;
  return {
    netlist,
    contexts,
    matches: bound.map(({ match }) => match),
    timer: new Timer(
      netlist,
      bound.map(({ figures }) => figures),
    ),
    delays: { wirePs: wireDelayPs.value, extraTilePs: extraTileDelayPs.value, inputPs: inputDelayPs.value },
    outputSide: outputSide(cell.pinCount),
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
