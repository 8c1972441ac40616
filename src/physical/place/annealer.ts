import { range } from '../../base/arrays.js';
import type { Random } from '../../base/random.js';
import type { Placement } from '../../fabric/encode.js';
import type { Grid } from '../../fabric/grid.js';
import type { PhysicalProblem } from '../problem.js';
import type { SiteRules } from './defects.js';
import { openPadsPerTile, type PlacementConstraints } from './first-placement.js';
import { PlacementCost } from './placement-cost.js';

/** Of every eight moves, how many aim between two of the cell's neighbours. */
const DIRECTED_EIGHTHS = 3;
/** How many tiles from its aim such a move may land. */
const DIRECTED_REACH = 2;
/** A move that costs this many temperatures would be taken six times in a million, so nothing is drawn for it. */
const HOPELESS_TEMPERATURES = 12;
const EMPTY = -1;

/** One random word makes all of a move's small choices. These are the places of their bits; the kind takes 0 to 2. */
const FIRST_NET_BYTE = 3;
const SECOND_NET_BYTE = 11;
const ROUND_X_BIT = 19;
const ROUND_Y_BIT = 20;

function byteAsFraction(word: number, place: number): number {
  return ((word >>> place) & 0xff) / 0x100;
}

/**
 * A placement, and the swaps that change it. Blocks are numbered as the timer has them. Sites are numbered: the pads,
 * then each context's tiles.
 */
export class PlacementAnnealer {
  readonly cost: PlacementCost;
  readonly movable: Int32Array;
  private readonly sites: Int32Array;
  private readonly occupants: Int32Array;
  private readonly isFixed: Uint8Array;
  /** For a cell, the first site of its context; -1 for a port. */
  private readonly firstSites: Int32Array;
  /** x and y of each pad, side by side. */
  private readonly padPoints: Int16Array;
  private readonly firstCell: number;
  private readonly firstOutput: number;
  private readonly rules?: SiteRules;
  private readonly openPads: number;
  /** The point of the site that was last drawn. */
  private drawnX = 0;
  private drawnY = 0;

  constructor(
    problem: PhysicalProblem,
    private readonly grid: Grid,
    private readonly random: Random,
    start: Placement,
    { pins, tiles, rules }: PlacementConstraints,
  ) {
    const { inputs, cells, outputs } = problem.netlist;
    this.rules = rules;
    this.firstCell = inputs.length;
    this.firstOutput = inputs.length + cells.length;
    this.openPads = openPadsPerTile(problem, grid);
    this.cost = new PlacementCost(problem, grid);
    const fixed = [
      ...inputs.map((name) => pins?.has(name)),
      ...cells.map((_, cell) => tiles?.has(cell)),
      ...outputs.map(({ name }) => pins?.has(name)),
    ];
    this.isFixed = Uint8Array.from(fixed, (isFixed) => (isFixed ? 1 : 0));
    this.movable = Int32Array.from(range(fixed.length).filter((block) => !fixed[block]));
    this.firstSites = new Int32Array(fixed.length).fill(-1);
    for (const [cell, { context = 0 }] of cells.entries()) {
      this.firstSites[this.firstCell + cell] = grid.padCount + context * grid.tileCount;
    }
    const padPoints = range(grid.padCount).map((pad) => grid.padPoint(pad));
    this.padPoints = Int16Array.from(padPoints.flatMap(({ x, y }) => [x, y]));

    this.sites = new Int32Array(fixed.length);
    this.occupants = new Int32Array(grid.padCount + problem.contexts * grid.tileCount).fill(EMPTY);
    for (const [block, padOrTile] of [...start.inputPads, ...start.tiles, ...start.outputPads].entries()) {
      const isPort = this.firstSites[block] < 0;
      const { x, y } = isPort ? grid.padPoint(padOrTile) : grid.tilePoint(padOrTile);
      this.sites[block] = isPort ? padOrTile : this.firstSites[block] + padOrTile;
      this.occupants[this.sites[block]] = block;
      this.cost.points.set([x, y], 2 * block);
    }
  }

  placement(): Placement {
    const { sites, grid, firstCell, firstOutput } = this;
    return {
      inputPads: sites.slice(0, firstCell),
      tiles: sites.slice(firstCell, firstOutput).map((site) => (site - grid.padCount) % grid.tileCount),
      outputPads: sites.slice(firstOutput),
    };
  }

  /** Tries swaps at one temperature, and returns the share of the undirected ones that were accepted. */
  round(moves: number, temperature: number, reach: number): number {
    const { cost, random, sites, occupants, movable, firstSites, isFixed } = this;
    const { points } = cost;
    let tried = 1;
    let accepted = 0;
    for (let move = 0, turn = 0; move < moves; move++) {
      // Taking blocks in turn is kinder to the cache than drawing them, and anneals as well.
      const block = movable[turn];
      turn = turn + 1 < movable.length ? turn + 1 : 0;
      const fromX = points[2 * block];
      const fromY = points[2 * block + 1];
      const dice = random.word();
      const isDirected = (dice & 7) < DIRECTED_EIGHTHS;
      const isPort = firstSites[block] < 0;
      const site = isPort ? this.drawPad(block, reach) : this.drawTile(block, reach, isDirected, dice);
      const { drawnX: x, drawnY: y } = this;
      const other = occupants[site];
      if ((x === fromX && y === fromY) || (other !== EMPTY && isFixed[other])) continue;
      if (this.rules && !isPort && !this.maySwap(block, site, other)) continue;

      points[2 * block] = x;
      points[2 * block + 1] = y;
      if (other !== EMPTY) {
        points[2 * other] = fromX;
        points[2 * other + 1] = fromY;
      }
      cost.begin();
      let delta = cost.moved(block, fromX, fromY, other);
      if (other !== EMPTY) delta += cost.moved(other, x, y, block);
      if (!isDirected) tried++;
      const isAccepted =
        delta <= 0 ||
        (delta < HOPELESS_TEMPERATURES * temperature && random.fraction() < Math.exp(-delta / temperature));
      if (isAccepted) {
        cost.accept();
        occupants[sites[block]] = other;
        occupants[site] = block;
        if (other !== EMPTY) sites[other] = sites[block];
        sites[block] = site;
        if (!isDirected) accepted++;
      } else {
        points[2 * block] = fromX;
        points[2 * block + 1] = fromY;
        if (other !== EMPTY) {
          points[2 * other] = x;
          points[2 * other + 1] = y;
        }
      }
    }
    return accepted / tried;
  }

  /** An open pad some way along the ring from a port's own. */
  private drawPad(block: number, reach: number): number {
    const { ringLength, padsPerTile } = this.grid;
    const spread = Math.min(ringLength, 2 * reach + 1);
    const here = Math.floor(this.sites[block] / padsPerTile);
    const there = (here + ringLength - spread + this.random.below(2 * spread + 1)) % ringLength;
    const pad = there * padsPerTile + this.random.below(this.openPads);
    this.drawnX = this.padPoints[2 * pad];
    this.drawnY = this.padPoints[2 * pad + 1];
    return pad;
  }

  /** The site of a tile near a cell or, for a directed move, near the middle of two of its neighbours. */
  private drawTile(block: number, reach: number, isDirected: boolean, dice: number): number {
    const { cost, random } = this;
    const { points } = cost;
    const { width, height } = this.grid;
    let centreX = points[2 * block];
    let centreY = points[2 * block + 1];
    let radius = reach;
    if (isDirected) {
      // Halfway between two neighbours is likelier to be better than anywhere at random.
      const first = cost.neighbour(block, byteAsFraction(dice, FIRST_NET_BYTE), random.fraction());
      const second = cost.neighbour(block, byteAsFraction(dice, SECOND_NET_BYTE), random.fraction());
      const middleX = (points[2 * first] + points[2 * second] + ((dice >>> ROUND_X_BIT) & 1)) >> 1;
      const middleY = (points[2 * first + 1] + points[2 * second + 1] + ((dice >>> ROUND_Y_BIT) & 1)) >> 1;
      centreX = Math.max(1, Math.min(width, middleX));
      centreY = Math.max(1, Math.min(height, middleY));
      radius = Math.min(reach, DIRECTED_REACH);
    }
    const left = Math.max(1, centreX - radius);
    const bottom = Math.max(1, centreY - radius);
    const columns = Math.min(width, centreX + radius) - left + 1;
    const rows = Math.min(height, centreY + radius) - bottom + 1;
    // Each half of one word is a fraction of 16 bits.
    const offsets = random.word();
    this.drawnX = left + (((offsets & 0xffff) * columns) >>> 16);
    this.drawnY = bottom + (((offsets >>> 16) * rows) >>> 16);
    return this.firstSites[block] + (this.drawnY - 1) * width + this.drawnX - 1;
  }

  private maySwap(block: number, site: number, other: number): boolean {
    return this.allows(block, site) && (other === EMPTY || this.allows(other, this.sites[block]));
  }

  private allows(block: number, site: number): boolean {
    const tile = site - this.firstSites[block];
    return !this.rules?.restricted.has(tile) || this.rules.fit(block - this.firstCell, tile) !== undefined;
  }
}
