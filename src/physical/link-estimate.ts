import { lowestBit, range, sum } from '../base/arrays.js';
import { anyPin } from '../cells/family.js';
import type { Slot, Tile } from '../cells/tile.js';
import type { Placement } from '../fabric/encode.js';
import type { Grid, Point } from '../fabric/grid.js';
import { inwardSide, outputSide, pinSide } from '../fabric/sides.js';
import type { PhysicalProblem } from './problem.js';

/** Pins 0 to 3 lie on one side each. So these are the kinds of a link to a pad, by the side that faces the cells. */
const PAD_KINDS = [[0b0001], [0b0010], [0b0100], [0b1000]];

/** Where a block stands. Without a slot, a cell may be in any of its tile's. */
export interface Place extends Point {
  slot?: number;
}

/** Of the timer's blocks. */
export function placesOf(grid: Grid, { inputPads, tiles, slots, outputPads }: Placement): Place[] {
  const placeAt = ({ x, y }: Point, slot?: number): Place => ({ x, y, slot });
  return [
    ...Array.from(inputPads, (pad) => placeAt(grid.padPoint(pad))),
    ...Array.from(tiles, (tile, cell) => placeAt(grid.tilePoint(tile), slots?.[cell])),
    ...Array.from(outputPads, (pad) => placeAt(grid.padPoint(pad))),
  ];
}

/** Twice round a tile is as many pins as a weight can use to advantage. */
const MOST_PINS_TOLD = 8;

const MIDDLE: Point = { x: 0, y: 0 };

/** For each number of tiles up to `most`, the least delay of wires in a row that cover them. */
export function straightRuns(wires: ReadonlyMap<number, number>, most: number): Float64Array {
  const runsPs = new Float64Array(most + 1).fill(Infinity, 1);
  for (let tiles = 1; tiles <= most; tiles++) {
    for (const [length, delayPs] of wires) {
      runsPs[tiles] = Math.min(runsPs[tiles], delayPs + runsPs[Math.max(0, tiles - length)]);
    }
  }
  return runsPs;
}

/** A mask of pins on the sides that those of a slot have. One that is off the tracks counts as a pin on one side. */
function pinsBySide({ pins }: Slot): number {
  return anyPin(Math.min(MOST_PINS_TOLD, pins.length)) << ((pins[0].inputs.at(0) ?? 0) % 4);
}

/**
 * The delay of a link from where its ends stand, whatever the channel width: from the channel that its source drives to
 * the sides on which its reader has pins that will do. Every track is taken to meet every other. Distances are in half
 * tiles, so the middle of a channel has one odd coordinate. Where the sides that a link will take are not known, it
 * starts at the tile's middle and may end on any side that has an input.
 */
export class LinkEstimate {
  /** Links of one kind may end on the same pins. Those to pads have 0, to which `kindShift` adds. */
  readonly kinds: Uint16Array;
  /** For each kind, a mask of pins for each connection. */
  private readonly pinsOfKind: number[][] = [...PAD_KINDS];
  /** The slots that differ in their sides: all those of a tile without a crossbar. Otherwise the router picks sides. */
  readonly sidedSlots: number;
  /** For each of those, what it adds to the kind of a link that ends there. */
  private readonly slotShifts: number[];
  private readonly runsPs: Float64Array;
  /** The same, where the wires are in two rows with a jog between. */
  private readonly joggedRunsPs: Float64Array;

  constructor(
    private readonly problem: PhysicalProblem,
    private readonly grid: Grid,
  ) {
    const { timer, netlist, matches, delays, wireLengths } = problem;
    const wires = new Map(wireLengths.map((length) => [length, delays.wirePs + delays.extraTilePs * (length - 1)]));
    const runsPs = straightRuns(wires, Math.max(grid.width, grid.height) + 3);
    this.runsPs = runsPs;
    this.joggedRunsPs = runsPs.map((_, tiles) => {
      const splits = range(Math.max(1, tiles - 1)).map((before) => before + 1);
      return Math.min(...splits.map((first) => runsPs[first] + runsPs[Math.max(1, tiles - first)]));
    });

    const tile = problem.choices?.tile;
    const slotPins = tile && !tile.hasCrossbar ? tile.slots.map(pinsBySide) : [];
    const pinSets = tile ? [...new Set([anyPin(Math.min(MOST_PINS_TOLD, tile.inputs)), ...slotPins])] : [];
    this.sidedSlots = slotPins.length;
    this.slotShifts = slotPins.map((pins) => pinSets.indexOf(pins));

    const known = new Map<string, number>();
    this.kinds = Uint16Array.from(timer.sinks, (block, link) => {
      const connections = matches.at(block - netlist.inputs.length)?.connections;
      if (!connections) return 0;
      const masks = connections
        .filter(({ variable }) => variable === link - timer.linkStart[block])
        .map(({ pins }) => pins);
      // Behind a crossbar one input serves a whole weight.
      const weight = tile?.hasCrossbar ? 1 : masks.length;
      const key = tile ? String(weight) : masks.join();
      if (!known.has(key)) {
        known.set(key, this.pinsOfKind.length);
        this.pinsOfKind.push(...(tile ? pinSets.map((pins) => range(weight).map(() => pins)) : [masks]));
      }
      return known.get(key) as number;
    });
  }

  get kindCount(): number {
    return this.pinsOfKind.length;
  }

  /** The delay of a link whose source and reader stand at these places. */
  linkPs(link: number, from: Place, to: Place): number {
    const { inputPs } = this.problem.delays;
    if (this.isFedBack(from, to)) return inputPs;
    const outlet = this.outletOf(from);
    const kind = this.kinds[link] + this.kindShift(to);
    return inputPs + this.wiresPs(kind, 2 * to.x - outlet.x, 2 * to.y - outlet.y);
  }

  /** Of every link of a placement. */
  linksPs(placement: Placement): Float64Array {
    const { sources, sinks, linkCount } = this.problem.timer;
    const places = placesOf(this.grid, placement);
    const delaysPs = new Float64Array(linkCount);
    for (let link = 0; link < linkCount; link++) {
      delaysPs[link] = this.linkPs(link, places[sources[link]], places[sinks[link]]);
    }
    return delaysPs;
  }

  /** Whether a link takes no wire because its reader hears its source within their tile. */
  isFedBack(from: Place, to: Place): boolean {
    const tile = this.problem.choices?.tile;
    if (!tile?.hasFeedback || from.x !== to.x || from.y !== to.y || this.isPad(to)) return false;
    const { slot } = from;
    return slot === undefined || tile.slots[to.slot ?? 0].pins.some(({ slots }) => slots.includes(slot));
  }

  /** The middle of the channel that the cell or pad at a place drives. */
  outletOf(place: Place): Point {
    const side = this.isPad(place) ? pinSide(inwardSide(this.grid, place)) : this.outputSideOf(place);
    return { x: 2 * place.x + side.x, y: 2 * place.y + side.y };
  }

  /** What a reader's standing at a place adds to the kind of its link. */
  kindShift(place: Place): number {
    if (this.isPad(place)) return inwardSide(this.grid, place);
    return place.slot === undefined ? 0 : (this.slotShifts.at(place.slot) ?? 0);
  }

  private outputSideOf({ slot }: Place): Point {
    const tile = this.problem.choices?.tile;
    if (!tile) return this.problem.outputSide;
    // A direct link does not depend on sides, and only the way from the middle knows of it.
    const isKnown = slot !== undefined && !tile.hasOutputStage && tile.linkedSides.length === 0;
    return isKnown ? outputSide(tile.inputs, slot) : MIDDLE;
  }

  /** From an outlet to a reader whose middle is so far away. */
  wiresPs(kind: number, across: number, up: number): number {
    const tile = this.problem.choices?.tile;
    const isFromMiddle = ((across | up) & 1) === 0;
    if (tile && isFromMiddle) return this.fromTilePs(tile, kind, across, up);
    return this.problem.delays.betweenTilesPs + this.fromChannelPs(kind, across, up);
  }

  private fromTilePs(tile: Tile, kind: number, across: number, up: number): number {
    const { betweenTilesPs } = this.problem.delays;
    const isLinked = tile.linkedSides.map(pinSide).some(({ x, y }) => across === -2 * x && up === -2 * y);
    if (isLinked && kind >= PAD_KINDS.length) return betweenTilesPs;
    const sides = range(Math.min(4, tile.outputs)).map((output) => outputSide(tile.inputs, output));
    const waysPs = sides.map(({ x, y }) => this.fromChannelPs(kind, across - x, up - y));
    // A net has one output for all its readers, so even a router that chooses it cannot suit each.
    const meanPs = sum(waysPs) / waysPs.length;
    return betweenTilesPs + (tile.hasOutputStage ? (meanPs + Math.min(...waysPs)) / 2 : meanPs);
  }

  /** Each connection takes the nearest pin left to it. */
  private fromChannelPs(kind: number, across: number, up: number): number {
    const isUpright = (across & 1) === 1;
    let taken = 0;
    let slowestPs = 0;
    for (const mask of this.pinsOfKind[kind]) {
      let nearestPs = Infinity;
      let nearest = 0;
      for (let pins = mask & ~taken; pins !== 0; pins &= pins - 1) {
        const side = pinSide(lowestBit(pins));
        const x = Math.abs(across + side.x);
        const y = Math.abs(up + side.y);
        const delayPs = isUpright ? this.betweenChannelsPs(y, x) : this.betweenChannelsPs(x, y);
        if (delayPs >= nearestPs) continue;
        nearestPs = delayPs;
        nearest = pins & -pins;
      }
      taken |= nearest;
      if (nearest !== 0) slowestPs = Math.max(slowestPs, nearestPs);
    }
    return slowestPs;
  }

  private isPad({ x, y }: Point): boolean {
    return x === 0 || y === 0 || x > this.grid.width || y > this.grid.height;
  }

  /** Both channels count, and the distances are along the first and aside from it. */
  private betweenChannelsPs(along: number, aside: number): number {
    const { runsPs, joggedRunsPs } = this;
    const tiles = (along >> 1) + 1;
    if (aside === 0) return runsPs[tiles];
    const isParallel = aside % 2 === 0;
    return isParallel ? joggedRunsPs[tiles] + runsPs[aside >> 1] : runsPs[tiles] + runsPs[(aside + 1) >> 1];
  }
}
