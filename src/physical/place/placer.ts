import type { Placement } from '../../fabric/encode.js';
import type { Grid } from '../../fabric/grid.js';
import { range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import type { Packing } from '../pack/packer.js';
import { anneal, type AnnealSchedule, type AnnealSetting, type PlaceResult } from './anneal.js';
import { blocksOfCells, blocksOfClusters } from './blocks.js';
import { CellMoves, seatPlacement } from './cell-moves.js';
import { ClusterFits } from './cluster-fits.js';
import { DelayTable } from './delay-table.js';
import { type PlacementConstraints, randomPlacement } from './first-placement.js';
import { Lattice } from './lattice.js';
import { annealAfresh } from './levels.js';
import type { PhysicalProblem, TiledProblem } from '../problem.js';

export type { PlaceResult };

export interface PlaceOptions extends StageControl, PlacementConstraints {
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
  /** A placement to improve, in place of a random one. */
  start?: Placement;
  /** Delay's weight against wire length; 0 places for wire length alone. @default 0.6 */
  timingWeight?: number;
}

const placeDefaults = { seed: 1, effort: 'normal' as Effort, timingWeight: 0.6 };

const ROUNDS = 100;
const FROM_SCRATCH: AnnealSchedule = { rounds: ROUNDS, share: 1, firstPressure: 0 };
/** A placement that is only to be improved gets the end of the schedule. */
const REHEATED: AnnealSchedule = { rounds: ROUNDS / 4, share: 1, temperature: 1.2, firstPressure: 1 };
/** Whole clusters find the shape of a placement, and single cells then finish it. */
const CLUSTERS: AnnealSchedule = { rounds: ROUNDS / 2, share: 1.5, lastTemperature: 1, firstPressure: 0 };
const BEHIND_CROSSBAR: AnnealSchedule = {
  rounds: 30,
  share: 1,
  temperature: 1.6,
  lastTemperature: 0.15,
  firstPressure: 0.8,
};
/** Without a crossbar each slot has its own sides, and the packing says less of where a cell belongs. */
const WITHOUT_CROSSBAR: AnnealSchedule = { rounds: ROUNDS, share: 1.5, temperature: 2, firstPressure: 0.3 };

/** Places a design where each tile is one cell. The result does not depend on the channel width. */
export function place(problem: PhysicalProblem, grid: Grid, placeOptions: PlaceOptions = {}): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const { pins, tiles, rules } = options;
  const random = new Random(options.seed);
  const blocks = blocksOfCells(problem.netlist);
  // Drawn even where a start is given, since this is also what checks that the design fits the chip.
  const drawn = randomPlacement(problem, blocks, grid, random, options);
  const table = new DelayTable(problem, grid);
  const allows = rules && ((cell: number, tile: number) => !rules.restricted.has(tile) || !!rules.fit(cell, tile));
  const subject = { blocks, table, lattice: new Lattice(grid), start: options.start ?? drawn, pins, tiles, allows };
  const setting = { problem, random, options };
  return options.start ? anneal(setting, subject, REHEATED) : annealAfresh(setting, subject, FROM_SCRATCH);
}

/**
 * The same for tiles of several slots. The clusters are annealed first. Then single cells move between tiles, which
 * mends what the packer could not know (after Chen and Cong, 2004).
 */
export function placeClusters(
  problem: TiledProblem,
  packing: Packing,
  grid: Grid,
  placeOptions: Omit<PlaceOptions, 'start' | 'tiles'> = {},
): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const { pins, rules } = options;
  const setting = { problem, grid, random: new Random(options.seed), options };
  const table = new DelayTable(problem, grid);

  const clusters = blocksOfClusters(problem.netlist, packing);
  const fits = rules && new ClusterFits(problem, packing, rules);
  const homes = new Map(packing.homes?.entries());
  const coarse = annealAfresh(
    setting,
    {
      blocks: clusters,
      table,
      lattice: new Lattice(grid),
      start: randomPlacement(problem, clusters, grid, setting.random, { pins, tiles: homes }),
      pins,
      allows: fits && ((cluster, tile) => fits.slotsOn(cluster, tile) !== undefined),
    },
    CLUSTERS,
  );

  const slots = packing.slots.slice();
  fits?.members.forEach((members, cluster) => {
    fits.slotsOn(cluster, coarse.tiles[cluster])?.forEach((slot, member) => (slots[members[member]] = slot));
  });
  const start = { ...coarse, tiles: packing.clusters.map((cluster) => coarse.tiles[cluster]), slots };
  return annealCells(setting, table, start, problem.choices.tile.hasCrossbar ? BEHIND_CROSSBAR : WITHOUT_CROSSBAR);
}

/** Improves a legal placement on tiles of several slots. */
export function reheatCells(
  problem: TiledProblem,
  grid: Grid,
  start: Placement,
  placeOptions: PlaceOptions,
): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const setting = { problem, grid, random: new Random(options.seed), options };
  return annealCells(setting, new DelayTable(problem, grid), start, REHEATED);
}

function annealCells(
  setting: AnnealSetting & { problem: TiledProblem; grid: Grid; options: PlaceOptions },
  table: DelayTable,
  start: Placement,
  schedule: AnnealSchedule,
): PlaceResult {
  const { problem, grid } = setting;
  const { pins, rules } = setting.options;
  const blocks = blocksOfCells(problem.netlist);
  const tiles = blocksOfClusters(problem.netlist, { clusters: start.tiles, contexts: range(grid.tileCount).fill(0) });
  const cellMoves = new CellMoves(seatPlacement(problem, grid, start, rules), rules !== undefined);
  return anneal(
    setting,
    { blocks, table, lattice: new Lattice(grid), start, pins, cellMoves, clusters: tiles },
    schedule,
  );
}
