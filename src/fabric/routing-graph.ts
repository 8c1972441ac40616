import type { Architecture } from '../device/architecture.js';
import { type PackedLists, packLists } from '../base/arrays.js';
import { type Grid, type Point, pointName } from './grid.js';

/** The way a wire runs, and the side of a tile. */
export const NORTH = 0;
export const EAST = 1;
export const SOUTH = 2;
const WEST = 3;
export const STEP_X = [0, 1, 0, -1];
export const STEP_Y = [1, 0, -1, 0];

/** How many numbers of `wireData` describe one wire. */
export const WIRE_FIELDS = 5;

const SIDES = STEP_X.map((x, side): Point => ({ x, y: STEP_Y[side] }));

/** From the middle of a tile to the channel that a pin reads, in half tiles. The pins go round the tile. */
export function pinSide(pin: number): Point {
  return SIDES[pin % 4];
}

/** The output takes the side after the last pin's. */
export function outputSide(pinCount: number): Point {
  return pinSide(pinCount);
}

/** The side of a pad tile that faces the cells. */
export function inwardSide(grid: Grid, { x, y }: Point): number {
  if (y === 0) return NORTH;
  if (x === 0) return EAST;
  return y > grid.height ? SOUTH : WEST;
}

function opposite(heading: number): number {
  return (heading + 2) % 4;
}

export interface Wire {
  /** The switch box at its start. Box (x, y) is the upper right corner of tile (x, y). */
  from: Point;
  to: Point;
  heading: number;
  /** Among the tracks of its heading. */
  track: number;
  length: number;
}

type Turn = (track: number, tracks: number, from: number, to: number) => number;

const SWITCH_PATTERNS: Record<Architecture['routing']['switchPattern'], Turn> = {
  subset: (track) => track,
  universal: (track, tracks, from, to) => (from + to === 3 ? tracks - 1 - track : track),
  // Wilton (1997): a turn shifts or mirrors the track, so that going round a tile leads to another one.
  wilton(track, tracks, from, to) {
    if ((from === EAST && to === NORTH) || (from === SOUTH && to === WEST)) return tracks - track;
    if ((from === WEST && to === SOUTH) || (from === NORTH && to === EAST)) return 2 * tracks - 2 - track;
    return from === EAST || from === WEST ? track + tracks - 1 : track + 1;
  },
};

/**
 * The switches of an array. Nodes are numbered: cell outputs, input pads, wires, cell pins, output pads.
 * Each node from `firstWire` on is a multiplexer. Stored bitstreams depend on this numbering and on the order of each
 * node's fan-ins.
 */
export class RoutingGraph {
  readonly firstInputPad: number;
  readonly firstWire: number;
  readonly firstPin: number;
  readonly firstOutputPad: number;
  readonly nodeCount: number;
  readonly fanins: PackedLists;
  /** Five numbers for each wire: the x and y of its start, its heading, its track and its length. */
  readonly wireData: Int16Array;
  private readonly tracks: number;
  /** The wire on each track that leaves each switch box in each heading, whether it starts there or passes through. */
  private readonly leaving: Int32Array;

  constructor(
    readonly grid: Grid,
    readonly channelWidth: number,
    readonly pinCount: number,
    private readonly routing: Architecture['routing'],
  ) {
    this.tracks = channelWidth / 2;
    this.firstInputPad = grid.tileCount;
    this.firstWire = grid.tileCount + grid.padCount;
    this.leaving = new Int32Array((grid.width + 1) * (grid.height + 1) * 4 * this.tracks).fill(-1);
    this.wireData = this.layWires();
    this.firstPin = this.firstWire + this.wireData.length / WIRE_FIELDS;
    this.firstOutputPad = this.firstPin + grid.tileCount * pinCount;
    this.nodeCount = this.firstOutputPad + grid.padCount;
    this.fanins = packLists(this.nodeCount, (connect) => {
      this.connectSwitchBoxes(connect);
      this.connectTiles(connect);
    });
  }

  pinNode(tile: number, pin: number): number {
    return this.firstPin + tile * this.pinCount + pin;
  }

  wireLength(node: number): number {
    return this.wireData[WIRE_FIELDS * (node - this.firstWire) + 4];
  }

  wire(node: number): Wire {
    const [x, y, heading, track, length] = this.wireData.subarray(WIRE_FIELDS * (node - this.firstWire));
    return {
      from: { x, y },
      to: { x: x + STEP_X[heading] * length, y: y + STEP_Y[heading] * length },
      heading,
      track,
      length,
    };
  }

  /** Such as `X3Y2.E4`, `X3Y2.IN0`, `X3Y2.OUT` or `X0Y1.PADIN37`. */
  nodeName(node: number): string {
    const { grid } = this;
    if (node < this.firstInputPad) return `${grid.tileName(node)}.OUT`;
    if (node < this.firstWire) {
      return `${pointName(grid.padPoint(node - this.firstInputPad))}.PADIN${node - this.firstInputPad}`;
    }
    if (node >= this.firstOutputPad) {
      return `${pointName(grid.padPoint(node - this.firstOutputPad))}.PADOUT${node - this.firstOutputPad}`;
    }
    if (node >= this.firstPin) {
      const tile = Math.floor((node - this.firstPin) / this.pinCount);
      return `${grid.tileName(tile)}.IN${node - this.pinNode(tile, 0)}`;
    }
    const { from, heading, track } = this.wire(node);
    return `${pointName(from)}.${'NESW'[heading]}${track}`;
  }

  private slot(x: number, y: number, heading: number): number {
    return ((y * (this.grid.width + 1) + x) * 4 + heading) * this.tracks;
  }

  private inside(x: number, y: number): boolean {
    return x >= 0 && y >= 0 && x <= this.grid.width && y <= this.grid.height;
  }

  private layWires(): Int16Array {
    const { wireLengths } = this.routing;
    const data = new Int16Array(WIRE_FIELDS * this.leaving.length);
    let count = 0;
    for (let y = 0; y <= this.grid.height; y++) {
      for (let x = 0; x <= this.grid.width; x++) {
        for (let heading = 0; heading < 4; heading++) {
          const stepX = STEP_X[heading];
          const stepY = STEP_Y[heading];
          if (!this.inside(x + stepX, y + stepY)) continue;
          for (let track = 0; track < this.tracks; track++) {
            // Breaks are staggered across tracks and channels.
            const full = wireLengths[track % wireLengths.length];
            const phase = x + y + Math.floor(track / wireLengths.length);
            if (phase % full !== 0 && this.inside(x - stepX, y - stepY)) continue;
            let length = 0;
            let goesOn = true;
            while (goesOn) {
              this.leaving[this.slot(x + stepX * length, y + stepY * length, heading) + track] = this.firstWire + count;
              length++;
              const isAtBreak = (phase + (stepX + stepY) * length) % full === 0;
              goesOn = !isAtBreak && this.inside(x + stepX * (length + 1), y + stepY * (length + 1));
            }
            const offset = WIRE_FIELDS * count;
            count++;
            data[offset] = x;
            data[offset + 1] = y;
            data[offset + 2] = heading;
            data[offset + 3] = track;
            data[offset + 4] = length;
          }
        }
      }
    }
    return data.slice(0, WIRE_FIELDS * count);
  }

  /** The wires that start at a switch box with the given heading. */
  private starting(x: number, y: number, heading: number): number[] {
    const wires: number[] = [];
    for (let track = 0, slot = this.slot(x, y, heading); track < this.tracks; track++) {
      const offset = WIRE_FIELDS * (this.leaving[slot + track] - this.firstWire);
      if (offset >= 0 && this.wireData[offset] === x && this.wireData[offset + 1] === y) {
        wires.push(this.leaving[slot + track]);
      }
    }
    return wires;
  }

  private connectSwitchBoxes(connect: (node: number, fanin: number) => void): void {
    const turn = SWITCH_PATTERNS[this.routing.switchPattern];
    for (let y = 0; y <= this.grid.height; y++) {
      for (let x = 0; x <= this.grid.width; x++) {
        for (let to = 0; to < 4; to++) {
          const targets = this.starting(x, y, to);
          const spread = Math.min(this.routing.fs / 3, targets.length);
          for (let from = 0; from < 4 && spread > 0; from++) {
            if (from === opposite(to) || !this.inside(x - STEP_X[from], y - STEP_Y[from])) continue;
            const slot = this.slot(x - STEP_X[from], y - STEP_Y[from], from);
            for (let track = 0, ended = 0; track < this.tracks; track++) {
              // A wire can turn at every box that it passes, and goes straight on only where it ends.
              if (from === to && this.leaving[slot + track] === this.leaving[this.slot(x, y, to) + track]) continue;
              const first = from === to ? ended++ : turn(track, this.tracks, from, to);
              for (let extra = 0; extra < spread; extra++) {
                connect(targets[(first + extra) % targets.length], this.leaving[slot + track]);
              }
            }
          }
        }
      }
    }
  }

  private connectTiles(connect: (node: number, fanin: number) => void): void {
    const { grid, pinCount, tracks } = this;
    // The channel on one side of a tile holds wires both ways: each way leaves from one of that side's two corners.
    const ways = ({ x, y }: Point, side: number): [x: number, y: number, heading: number][] => {
      const left = side === EAST ? x : x - 1;
      const bottom = side === NORTH ? y : y - 1;
      return side === NORTH || side === SOUTH
        ? [
            [left, bottom, EAST],
            [x, bottom, WEST],
          ]
        : [
            [left, bottom, NORTH],
            [left, y, SOUTH],
          ];
    };
    // `turn` rotates the choice of tracks, so that neighbouring pins and pads do not all take the same ones.
    const shareOf = (flexibility: number, way: number, turn: number): number => {
      const total = Math.max(2, Math.round(flexibility * 2 * tracks));
      return (total + ((way + turn) & 1)) >> 1;
    };
    const listen = (node: number, point: Point, side: number, turn: number): void => {
      ways(point, side).forEach(([x, y, heading], way) => {
        const count = shareOf(this.routing.fcIn, way, turn);
        for (let index = 0; index < count; index++) {
          const track = (Math.floor((index * tracks) / count) + turn + way) % tracks;
          connect(node, this.leaving[this.slot(x, y, heading) + track]);
        }
      });
    };
    // Outputs take runs of neighbouring tracks and inputs take spaced ones, so that every output meets every input.
    const drive = (node: number, point: Point, side: number, turn: number): void => {
      ways(point, side).forEach(([x, y, heading], way) => {
        const wires = this.starting(x, y, heading);
        const count = Math.min(wires.length, shareOf(this.routing.fcOut, way, turn));
        for (let index = 0; index < count; index++) connect(wires[(index + turn * count) % wires.length], node);
      });
    };

    for (let tile = 0; tile < grid.tileCount; tile++) {
      const point = grid.tilePoint(tile);
      for (let pin = 0; pin < pinCount; pin++) {
        listen(this.pinNode(tile, pin), point, pin % 4, (pin >> 2) + ((pin >> 1) & 1));
      }
      drive(tile, point, pinCount % 4, point.x + point.y);
    }
    for (let pad = 0; pad < grid.padCount; pad++) {
      const point = grid.padPoint(pad);
      const side = inwardSide(grid, point);
      listen(this.firstOutputPad + pad, point, side, pad);
      drive(this.firstInputPad + pad, point, side, pad);
    }
  }
}
