import { range, sum } from '../../base/arrays.js';
import { Grid } from '../../fabric/grid.js';
import { outputSide } from '../../fabric/sides.js';
import type { Cell, CellNetlist } from '../../logic/cell-netlist.js';
import { firstGate } from '../../logic/netlist.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { place, type PlaceOptions } from '../../physical/place/placer.js';
import { Timer } from '../../physical/timing.js';
import type { Instance, StandardCellNetlist } from './netlist.js';
import type { Technology } from './technology.js';

export interface Position {
  xUm: number;
  yUm: number;
}

/** A global placement: every cell has a square site of the same size. Constants have none. */
export interface CellPlacement {
  sideUm: number;
  pitchUm: number;
  registers: Position[];
  gates: (Position | undefined)[];
  wirelengthUm: number;
}

/** The share of the die that cells cover. */
const UTILISATION = 0.7;
const NO_BLOCK = -1;

/**
 * Places with the array placer. A local clock counts as a net; the global one does not. The registers stay on the sites
 * that they have in `earlier`.
 */
export function placeCells(
  netlist: StandardCellNetlist,
  technology: Technology,
  options: PlaceOptions,
  earlier?: CellPlacement,
): CellPlacement {
  const { inputs, registers, gates } = netlist;
  const blocks = blocksOf(netlist);
  const cells = connectionsOf(netlist, blocks);
  const grid = gridFor(netlist, cells.cells.length, earlier);
  const tiles = new Map(
    earlier?.registers.map(({ xUm, yUm }, register) => [
      register,
      grid.tileAt(Math.ceil(xUm / earlier.pitchUm), Math.ceil(yUm / earlier.pitchUm)),
    ]),
  );
  // The timer takes its wires from the library's model, so only their length is at stake here.
  const placed = place(
    {
      netlist: cells,
      contexts: 1,
      matches: [],
      timer: typicalTimer(netlist, cells, technology),
      delays: { wirePs: 1, extraTilePs: 1, inputPs: 0, betweenTilesPs: 0 },
      outputSide: outputSide(0),
      wireLengths: [1],
    },
    grid,
    { ...options, effort: options.effort === 'high' ? 'normal' : 'fast', tiles, timingWeight: 0 },
  );

  const areaUm2 = sum([...registers, ...gates].map(({ cell }) => cell.areaUm2));
  // A library may state no areas, and then a site is one square micrometre.
  const sideUm = Math.sqrt(areaUm2 / UTILISATION) || grid.width;
  const pitchUm = sideUm / grid.width;
  const positionOf = (signal: number): Position => {
    const { x, y } = grid.tilePoint(placed.tiles[blocks[signal] - inputs.length]);
    return { xUm: (x - 0.5) * pitchUm, yUm: (y - 0.5) * pitchUm };
  };
  return {
    sideUm,
    pitchUm,
    registers: registers.map((_, register) => positionOf(inputs.length + register)),
    gates: gates.map((gate, index) => (takesSite(gate) ? positionOf(firstGate(netlist) + index) : undefined)),
    wirelengthUm: placed.estimatedWirelength * pitchUm,
  };
}

function takesSite({ fanins }: Instance): boolean {
  return fanins.length > 0;
}

/** The placer's number for each signal. It skips the constants. */
function blocksOf(netlist: StandardCellNetlist): number[] {
  const blocks = range(firstGate(netlist));
  let next = blocks.length;
  for (const gate of netlist.gates) blocks.push(takesSite(gate) ? next++ : NO_BLOCK);
  return blocks;
}

/** The netlist as the placer takes it: who reads whom, without the functions. */
function connectionsOf(
  { name, inputs, registers, gates, outputs }: StandardCellNetlist,
  blocks: number[],
): CellNetlist {
  const cellOf = (signals: number[], registered: boolean): Cell => ({
    fanins: [...new Set(signals.map((signal) => blocks[signal]))].filter((block) => block !== NO_BLOCK),
    table: IDENTITY,
    registered,
    initial: 0,
  });
  return {
    name,
    inputs,
    cells: [
      ...registers.map(({ pins, clockedBy }) =>
        cellOf(clockedBy === undefined ? pins : [...pins, inputs.length + clockedBy], true),
      ),
      ...gates.filter(takesSite).map(({ fanins }) => cellOf(fanins, false)),
    ],
    outputs: outputs
      .map((output) => ({ name: output.name, signal: blocks[output.signal] }))
      .filter(({ signal }) => signal !== NO_BLOCK),
    pipeline: { latency: 0, interval: 1, warmup: 0 },
    taps: [],
  };
}

/** The least square that holds the cells and the earlier placement, with enough pads on its four sides. */
function gridFor({ inputs, outputs }: StandardCellNetlist, cellCount: number, earlier?: CellPlacement): Grid {
  const earlierSide = earlier ? Math.round(earlier.sideUm / earlier.pitchUm) : 1;
  const side = Math.max(Math.ceil(Math.sqrt(cellCount)), earlierSide);
  const padsPerSite = Math.ceil((inputs.length + outputs.length) / (4 * side)) || 1;
  return new Grid({ width: side, height: side }, padsPerSite);
}

function typicalTimer({ registers, gates }: StandardCellNetlist, cells: CellNetlist, technology: Technology): Timer {
  const instant = { delayPs: 0, setupPs: 0, clockToOutputPs: 0 };
  return new Timer(cells, [
    ...registers.map(({ cell }) => ({ ...instant, clockToOutputPs: technology.typicalDelayPs(cell.clock) })),
    ...gates.filter(takesSite).map(({ cell }) => ({ ...instant, delayPs: technology.typicalDelayPs(cell.inputs[0]) })),
  ]);
}

export function distanceUm(one: Position, other: Position): number {
  return Math.abs(one.xUm - other.xUm) + Math.abs(one.yUm - other.yUm);
}
