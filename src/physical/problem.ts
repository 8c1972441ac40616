import { maximum } from '../base/arrays.js';
import { InfeasibleError } from '../base/errors.js';
import type { CellMatch } from '../cells/family.js';
import type { Target } from '../cells/target.js';
import { tileOf } from '../cells/tile.js';
import { hardwareOf } from '../device/hardware.js';
import { type ArrayClocking, ElectricalFabric, type TypicalDelays } from '../fabric/electrical/electrical-fabric.js';
import type { Placement } from '../fabric/encode.js';
import { type ArraySize, Grid, type Point } from '../fabric/grid.js';
import { RoutingGraph } from '../fabric/routing-graph.js';
import { outputSide } from '../fabric/sides.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import type { CrossbarWay } from './pack/crossbar.js';
import { type SlotChoices, slotChoices } from './pack/slot-choices.js';
import { phaseClockOf } from './phase-timing.js';
import { type CellTiming, Timer } from './timing.js';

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
  /** Present unless the tile is a single cell. */
  choices?: SlotChoices;
  /** For the router: the sites of a chip that are not sound. */
  restricted?: ReadonlySet<number>;
  /** For the router, where the crossbar is sparse: a way through it for each connection of each cell. */
  crossbarWays?: CrossbarWay[][];
}

export type TiledProblem = PhysicalProblem & { choices: SlotChoices };

export function isTiled(problem: PhysicalProblem): problem is TiledProblem {
  return problem.choices !== undefined;
}

/** Where each cell sits, as a chip's rules count the slots of its tiles. */
export function sitesOf({ choices }: PhysicalProblem, { tiles, slots }: Placement): number[] {
  const slotCount = choices?.tile.slots.length ?? 1;
  return Array.from(tiles, (tile, cell) => tile * slotCount + (slots?.[cell] ?? 0));
}

/** An array whose delays stand for those of any, until the channel width is known. */
const SAMPLE_SIZE = { width: 12, height: 12 };
const SAMPLE_CHANNEL_WIDTH = 12;

function sampleDelays(target: Target, clocking: ArrayClocking): TypicalDelays {
  const { architecture } = target;
  const tile = tileOf(target);
  const grid = new Grid(SAMPLE_SIZE, architecture.pads.perTile);
  // The nets that cross a channel grow with the side of a tile.
  const channelWidth = 2 * Math.round((SAMPLE_CHANNEL_WIDTH / 2) * Math.sqrt(tile.slots.length));
  const graph = new RoutingGraph(grid, channelWidth, tile, architecture);
  return new ElectricalFabric(graph, target, clocking).typicalDelays();
}

/** Each cell is timed in the given slot or, before it has one, in the smallest kind that holds it. */
export function physicalProblem(
  netlist: CellNetlist,
  target: Target,
  contexts = 1,
  slots?: Int32Array,
): PhysicalProblem {
  const tile = tileOf(target);
  const hardware = hardwareOf(target);
  const choices = slotChoices(netlist.cells, tile, hardware);
  const kinds = choices.kinds.map(([smallest], cell) => (slots ? tile.slots[slots[cell]].kind : smallest));
  const timings = kinds.map((kind, cell) => choices.figures[cell][kind] as CellTiming);
  return {
    netlist,
    contexts,
    matches: kinds.map((kind, cell) => choices.matches[cell][kind] as CellMatch),
    timer: new Timer(netlist, timings, phaseClockOf(target.architecture, hardware)),
    delays: sampleDelays(target, { contexts, phases: netlist.phases }),
    outputSide: outputSide(tile.inputs),
    wireLengths: target.architecture.routing.wireLengths,
    ...(!tile.isSingleCell && { choices }),
  };
}

/** The most cells that compute in any one context. */
export function widestContext({ cells }: CellNetlist): number {
  const counts: number[] = [];
  for (const { context = 0 } of cells) counts[context] = (counts[context] ?? 0) + 1;
  return maximum(counts);
}

/** What an array must offer a netlist, beyond a pad for each port. */
export interface Demand {
  /** One more than the highest pad that a port is fixed to. */
  leastPads?: number;
  /** In the fullest context, if the cells have been packed. */
  clusters?: number;
}

export function sideForPads({ inputs, outputs }: CellNetlist, padsPerTile: number, leastPads = 0): number {
  return Math.max(1, Math.ceil(Math.max(inputs.length + outputs.length, leastPads) / (4 * padsPerTile)));
}

/** The given array if the netlist fits it, or else the smallest square that does. */
export function chooseGrid(netlist: CellNetlist, padsPerTile: number, size?: ArraySize, demand: Demand = {}): Grid {
  const tiles = demand.clusters ?? widestContext(netlist);
  const noun = demand.clusters === undefined ? 'cells' : 'tiles';
  const ports = netlist.inputs.length + netlist.outputs.length;
  const side = Math.max(Math.ceil(Math.sqrt(tiles)), sideForPads(netlist, padsPerTile, demand.leastPads));
  const grid = new Grid(size ?? { width: side, height: side }, padsPerTile);
  if (tiles > grid.tileCount || ports > grid.padCount) {
    throw new InfeasibleError(
      `the design does not fit: it needs ${tiles} ${noun} and ${ports} pads, ` +
        `and a ${grid.width}x${grid.height} array has ${grid.tileCount} and ${grid.padCount}; ` +
        `--size ${side}x${side} would hold it`,
    );
  }
  return grid;
}
