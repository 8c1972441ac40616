import { sum } from '../../base/arrays.js';
import type { Random } from '../../base/random.js';
import { Kernel } from '../../engines/kernel.js';
import type { Placement } from '../../fabric/encode.js';
import type { Grid } from '../../fabric/grid.js';
import type { PhysicalProblem } from '../problem.js';
import type { Blocks } from './blocks.js';
import type { CellMoves } from './cell-moves.js';
import { type DelayTable, POSITION_FIELDS } from './delay-table.js';
import { openPadsPerTile, type PlacementConstraints } from './first-placement.js';
import type { Lattice } from './lattice.js';
import type { PlaceKernel } from './place-kernel.js';
import { PlacementCost } from './placement-cost.js';

const PORT = -1;

/** What one anneal works on. */
export interface AnnealedPlacement extends Pick<PlacementConstraints, 'pins' | 'tiles'> {
  blocks: Blocks;
  table: DelayTable;
  /** Where the cells or clusters may stand. */
  lattice: Lattice;
  /** It has a tile of the lattice for each of them. */
  start: Placement;
  /** On a particular chip, whether a cell or cluster may stand on a tile. */
  allows?: (block: number, tile: number) => boolean;
  /** Present if the blocks are single cells that share tiles. */
  cellMoves?: CellMoves;
  /** The clusters that those start in. */
  clusters?: Blocks;
}

/**
 * A placement, and the swaps that change it. Sites are numbered: the pads, then each context's tiles, or their slots
 * if single cells move between them.
 */
export class PlacementAnnealer {
  readonly cost: PlacementCost;
  readonly movableCount: number;
  private readonly kernel: PlaceKernel;
  private readonly grid: Grid;
  private readonly firstCell: number;
  private readonly firstOutput: number;
  private readonly sitesPerTile: number;

  constructor(
    private readonly problem: PhysicalProblem,
    random: Random,
    private readonly subject: AnnealedPlacement,
  ) {
    const { blocks, table, lattice, allows, cellMoves, clusters } = subject;
    const { grid } = lattice;
    this.grid = grid;
    this.sitesPerTile = cellMoves?.slotCount ?? 1;
    this.firstCell = problem.netlist.inputs.length;
    this.firstOutput = this.firstCell + blocks.contexts.length;
    this.kernel = new Kernel('place', 'placing this design', { swaps: this.rules() });
    const { calls } = this.kernel;

    this.describeSites();
    const isFixed = this.fixedBlocks();
    this.movableCount = blocks.count - sum(isFixed);
    const order = lattice.inOrderOfPlaces(subject.start);
    this.putBlocks(order, isFixed);
    calls.setRing(grid.ringLength, Math.round(lattice.stride), grid.padsPerTile, openPadsPerTile(problem, grid));
    const columns = this.kernel.copyOf(lattice.columns);
    const rows = this.kernel.copyOf(lattice.rows);
    calls.setLattice(lattice.width, lattice.height, columns, rows, cellMoves?.slotCount ?? 0);
    calls.seedDice(random.word(), random.word());
    if (allows) calls.askBeforeSwaps();
    if (cellMoves) calls.leaveSeatsToHost(cellMoves.mostGain, cellMoves.slotsDiffer);
    this.cost = new PlacementCost(this.kernel, problem, table, blocks, order, clusters);
  }

  placement(): Placement {
    const { kernel, grid, firstCell, firstOutput, sitesPerTile, subject } = this;
    const written = kernel.array(Int32Array, subject.blocks.count);
    kernel.calls.writeSites(written.address);
    const sites = written.view();
    const seats = sites.slice(firstCell, firstOutput).map((site) => site - grid.padCount);
    return {
      inputPads: sites.slice(0, firstCell),
      tiles: seats.map((seat) => Math.floor(seat / sitesPerTile) % subject.lattice.tileCount),
      ...(subject.cellMoves && { slots: seats.map((seat) => seat % sitesPerTile) }),
      outputPads: sites.slice(firstOutput),
    };
  }

  /** Tries swaps at one temperature, and returns the share of the undirected ones that were accepted. */
  round(moves: number, temperature: number, reach: number): number {
    return this.kernel.calls.round(moves, temperature, reach);
  }

  private describeSites(): void {
    const { kernel, grid, sitesPerTile } = this;
    const { table, lattice, cellMoves } = this.subject;
    const siteCount = grid.padCount + this.problem.contexts * lattice.tileCount * sitesPerTile;
    const positions = kernel.array(Int32Array, POSITION_FIELDS * siteCount);
    const fields = positions.view();
    for (let pad = 0; pad < grid.padCount; pad++) table.describe(grid.padPoint(pad), undefined, fields, pad);
    for (let site = grid.padCount; site < siteCount; site++) {
      const seat = site - grid.padCount;
      const point = lattice.tilePoint(Math.floor(seat / sitesPerTile) % lattice.tileCount);
      table.describe(point, cellMoves && seat % sitesPerTile, fields, site);
    }
    kernel.calls.setSites(siteCount, positions.address);
  }

  private fixedBlocks(): Uint8Array {
    const { inputs, outputs } = this.problem.netlist;
    const { blocks, pins, tiles } = this.subject;
    const isFixed = new Uint8Array(blocks.count);
    inputs.forEach((name, input) => (isFixed[input] = Number(pins?.has(name) ?? false)));
    for (const cell of tiles?.keys() ?? []) isFixed[this.firstCell + cell] = 1;
    outputs.forEach(({ name }, output) => (isFixed[this.firstOutput + output] = Number(pins?.has(name) ?? false)));
    return isFixed;
  }

  private putBlocks(order: Int32Array, isFixed: Uint8Array): void {
    const { kernel, grid, firstCell, sitesPerTile } = this;
    const { blocks, lattice, start, cellMoves } = this.subject;
    const sites = new Int32Array(blocks.count);
    const firstSites = new Int32Array(blocks.count).fill(PORT);
    sites.set(start.inputPads);
    sites.set(start.outputPads, this.firstOutput);
    blocks.contexts.forEach((context, cell) => {
      const slot = cellMoves ? (start.slots?.[cell] ?? 0) : 0;
      firstSites[firstCell + cell] = grid.padCount + context * lattice.tileCount * sitesPerTile;
      sites[firstCell + cell] = firstSites[firstCell + cell] + start.tiles[cell] * sitesPerTile + slot;
    });
    kernel.calls.setBlocks(
      blocks.count,
      kernel.copyOf(order),
      kernel.copyOf(sites),
      kernel.copyOf(firstSites),
      kernel.copyOf(isFixed),
    );
  }

  /** What the kernel asks before it moves a cell or cluster. */
  private rules(): Record<'maySwap' | 'seatsSwap', (...values: number[]) => boolean> {
    const { firstCell } = this;
    const { padCount, tileCount } = this.grid;
    const { allows, cellMoves } = this.subject;
    if (cellMoves) {
      return {
        maySwap: (block, _from, _other, to) => cellMoves.allows(block - firstCell, to - padCount),
        seatsSwap: (block, to, allowance) =>
          cellMoves.settle(cellMoves.trySwap(block - firstCell, to - padCount) <= allowance),
      };
    }
    const mayStand = (block: number, site: number): boolean =>
      allows?.(block - firstCell, (site - padCount) % tileCount) ?? true;
    return {
      maySwap: (block, from, other, to) => mayStand(block, to) && (other < 0 || mayStand(other, from)),
      seatsSwap: () => true,
    };
  }
}
