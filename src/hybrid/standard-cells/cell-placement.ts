import { Grid } from '../../fabric/grid.js';
import { range, sum } from '../../base/arrays.js';
import type { Cell, CellNetlist } from '../../logic/cell-netlist.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { place, type PlaceOptions } from '../../physical/place/placer.js';
import { Timer } from '../../physical/timing.js';
import type { StandardCellNetlist } from './netlist.js';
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

const UTILISATION = 0.7;

/**
 * Places with the array placer. A local clock counts as a net; the global one does not. The registers stay on the sites
 * that they have in `earlier`.
 */
export function placeCells(
  design: StandardCellNetlist,
  technology: Technology,
  options: PlaceOptions,
  earlier?: CellPlacement,
): CellPlacement {
  const { inputs, registers, gates, outputs } = design;
  const real = gates.filter(({ fanins }) => fanins.length > 0);
  let next = 0;
  const blocks = [
    ...range(inputs.length + registers.length).map(() => next++),
    ...gates.map(({ fanins }) => (fanins.length > 0 ? next++ : -1)),
  ];
  const cellOf = (signals: number[], registered: boolean): Cell => ({
    fanins: [...new Set(signals.map((signal) => blocks[signal]))].filter((block) => block >= 0),
    table: IDENTITY,
    registered,
    initial: 0,
  });
  const netlist: CellNetlist = {
    name: design.name,
    inputs,
    cells: [
      ...registers.map(({ pins, clockedBy }) =>
        cellOf(clockedBy === undefined ? pins : [...pins, inputs.length + clockedBy], true),
      ),
      ...real.map(({ fanins }) => cellOf(fanins, false)),
    ],
    outputs: outputs.map(({ name, signal }) => ({ name, signal: blocks[signal] })).filter(({ signal }) => signal >= 0),
    pipeline: { latency: 0, interval: 1, warmup: 0 },
    taps: [],
  };
  const side = Math.max(
    Math.ceil(Math.sqrt(netlist.cells.length)),
    earlier ? Math.round(earlier.sideUm / earlier.pitchUm) : 1,
  );
  const grid = new Grid({ width: side, height: side }, Math.ceil((inputs.length + outputs.length) / (4 * side)) || 1);
  const tiles = new Map(
    earlier?.registers.map(({ xUm, yUm }, register) => [
      register,
      grid.tileAt(Math.ceil(xUm / earlier.pitchUm), Math.ceil(yUm / earlier.pitchUm)),
    ]),
  );
  const timings = [
    ...registers.map(({ cell }) => ({
      delayPs: 0,
      setupPs: 0,
      clockToOutputPs: technology.typicalDelayPs(cell.clock),
    })),
    ...real.map(({ cell }) => ({ delayPs: technology.typicalDelayPs(cell.inputs[0]), setupPs: 0, clockToOutputPs: 0 })),
  ];
  // The timer takes its wires from the library's model, so only their length is at stake here.
  const placed = place(
    {
      netlist,
      contexts: 1,
      matches: [],
      timer: new Timer(netlist, timings),
      delays: { wirePs: 1, extraTilePs: 1, inputPs: 0 },
      outputSide: { x: 0, y: 0 },
    },
    grid,
    { ...options, effort: options.effort === 'high' ? 'normal' : 'fast', tiles, timingWeight: 0 },
  );
  // A library may state no areas, and then a site is one square micrometre.
  const sideUm = Math.sqrt(sum([...registers, ...real].map(({ cell }) => cell.areaUm2)) / UTILISATION) || side;
  const pitchUm = sideUm / grid.width;
  const positionOf = (signal: number): Position => {
    const { x, y } = grid.tilePoint(placed.tiles[blocks[signal] - inputs.length]);
    return { xUm: (x - 0.5) * pitchUm, yUm: (y - 0.5) * pitchUm };
  };
  return {
    sideUm,
    pitchUm,
    registers: registers.map((_, register) => positionOf(inputs.length + register)),
    gates: gates.map(({ fanins }, gate) =>
      fanins.length > 0 ? positionOf(inputs.length + registers.length + gate) : undefined,
    ),
    wirelengthUm: placed.estimatedWirelength * pitchUm,
  };
}

export function distanceUm(one: Position, other: Position): number {
  return Math.abs(one.xUm - other.xUm) + Math.abs(one.yUm - other.yUm);
}
