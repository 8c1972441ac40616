import { bitLength, maximum, range } from '../../base/arrays.js';
import type { Grid, Point } from '../../fabric/grid.js';
import { LinkEstimate } from '../link-estimate.js';
import type { PhysicalProblem } from '../problem.js';

/** The annealer counts delay in this many steps to a tile of wire. */
export const STEPS_PER_TILE = 4;
/** The numbers of the kernel's `Position`. */
export const POSITION_FIELDS = 4;

/** `LinkEstimate` for every kind of link and every offset, so that the annealer need only look it up. */
export class DelayTable {
  /** The delay for each tile of the fastest kind of wire. */
  readonly tilePs: number;
  /** The greatest delay in the table, in tiles. */
  readonly longest: number;
  /** What a link's delay rises by, in tiles, when its ends no longer share a tile. */
  readonly leaving: number;
  /** Where the table has each link's kind. */
  readonly origins: Int32Array;
  readonly steps: Uint16Array;
  /** Enough to number the slots that differ in their sides from 1. A block in none of them has 0. */
  readonly slotBits: number;
  /** By that number of the source and then of the reader. Empty if the tile has no feedback. */
  readonly fedBack: Uint8Array;
  private readonly estimate: LinkEstimate;
  /** The entries for one half tile up, and for one kind of link. */
  private readonly row: number;
  private readonly plane: number;

  constructor(problem: PhysicalProblem, grid: Grid) {
    const { wirePs, extraTilePs } = problem.delays;
    const perTilePs = problem.wireLengths.map((length) => (wirePs + extraTilePs * (length - 1)) / length);
    this.tilePs = Math.max(1, Math.min(...perTilePs));
    const estimate = new LinkEstimate(problem, grid);
    const mostAcross = 2 * grid.width + 1;
    const mostUp = 2 * grid.height + 1;
    const row = 2 * mostAcross + 1;
    const plane = (2 * mostUp + 1) * row;
    this.estimate = estimate;
    this.row = row;
    this.plane = plane;
    const originOfKind = (kind: number): number => kind * plane + mostUp * row + mostAcross;
    this.origins = Int32Array.from(estimate.kinds, originOfKind);

    this.steps = new Uint16Array(estimate.kindCount * plane);
    for (let kind = 0; kind < estimate.kindCount; kind++) {
      for (let up = -mostUp; up <= mostUp; up++) {
        for (let across = -mostAcross; across <= mostAcross; across++) {
          // From a channel to the middle of a tile, one distance is odd and the other even.
          const oddDistances = (across & 1) + (up & 1);
          if (oddDistances > 1 || (oddDistances === 0 && !problem.choices)) continue;
          const tiles = estimate.wiresPs(kind, across, up) / this.tilePs;
          this.steps[originOfKind(kind) + up * row + across] = Math.round(STEPS_PER_TILE * tiles);
        }
      }
    }
    this.longest = maximum(this.steps) / STEPS_PER_TILE;

    this.leaving = problem.choices ? (problem.delays.betweenTilesPs + wirePs) / this.tilePs : 0;

    const slots = [undefined, ...range(estimate.sidedSlots)];
    this.slotBits = bitLength(estimate.sidedSlots);
    const inOneTile = range(problem.choices?.tile.hasFeedback ? 1 << this.slotBits : 0).map((place) => ({
      x: 1,
      y: 1,
      slot: slots.at(place),
    }));
    this.fedBack = Uint8Array.from(
      inOneTile.flatMap((from) => inOneTile.map((to) => Number(estimate.isFedBack(from, to)))),
    );
  }

  /** Writes the position of one site. */
  describe({ x, y }: Point, slot: number | undefined, positions: Int32Array, site: number): void {
    const { estimate, row, plane } = this;
    const sidedSlot = this.slotBits > 0 ? slot : undefined;
    const place = { x, y, slot: sidedSlot };
    const outlet = estimate.outletOf(place);
    const first = POSITION_FIELDS * site;
    positions[first] = x | (y << 16);
    positions[first + 1] = estimate.kindShift(place) * plane + 2 * y * row + 2 * x;
    positions[first + 2] = outlet.y * row + outlet.x;
    positions[first + 3] = (sidedSlot ?? -1) + 1;
  }
}
