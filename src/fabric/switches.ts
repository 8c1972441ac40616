import { packLists } from '../base/arrays.js';
import type { Tile } from '../cells/tile.js';
import type { Architecture } from '../device/architecture.js';
import type { Grid, Point } from './grid.js';
import type { ArrayWiring } from './shared-wiring.js';
import { inwardSide } from './sides.js';
import { TileNodes } from './tile-nodes.js';
import { type Connect, connectNeighbour, connectWithinTile } from './tile-wiring.js';
import { EAST, NORTH, SOUTH, STEP_X, STEP_Y, WEST, Wires } from './wires.js';

function opposite(heading: number): number {
  return (heading + 2) % 4;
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

/** The channel on one side of a tile holds wires both ways: each way leaves from one of that side's two corners. */
function waysBeside({ x, y }: Point, side: number): [x: number, y: number, heading: number][] {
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
}

/** Where a node meets the tracks. */
interface Contact {
  node: number;
  point: Point;
  side: number;
  /** The share of the channel's tracks that it meets. */
  flexibility: number;
  /** Rotates the choice of tracks, so that neighbouring pins and pads do not all take the same ones. */
  turn: number;
}

/** Lays the wires of an array, and finds each node's fan-ins. Stored bitstreams depend on their order. */
export function wireArray(
  grid: Grid,
  channelWidth: number,
  tile: Tile,
  architecture: Pick<Architecture, 'routing' | 'pads'>,
): ArrayWiring {
  const wires = new Wires(grid, channelWidth / 2, architecture.routing);
  const switches = new Switches(grid, channelWidth, tile, wires, architecture);
  return { wireData: wires.data, fanins: packLists(switches.nodeCount, (connect) => switches.connectAll(connect)) };
}

class Switches extends TileNodes {
  constructor(
    grid: Grid,
    private readonly channelWidth: number,
    tile: Tile,
    private readonly wires: Wires,
    private readonly architecture: Pick<Architecture, 'routing' | 'pads'>,
  ) {
    super(grid, tile, wires.count);
  }

  connectAll(connect: Connect): void {
    const { grid } = this;
    this.connectSwitchBoxes(connect);
    for (let place = 0; place < grid.tileCount; place++) this.connectTile(place, connect);
    for (let pad = 0; pad < grid.padCount; pad++) this.connectPad(pad, connect);
  }

  private connectSwitchBoxes(connect: Connect): void {
    const { wires, firstWire } = this;
    const { switchPattern, fs } = this.architecture.routing;
    const turn = SWITCH_PATTERNS[switchPattern];
    for (let y = 0; y <= this.grid.height; y++) {
      for (let x = 0; x <= this.grid.width; x++) {
        for (let to = 0; to < 4; to++) {
          const targets = wires.starting(x, y, to);
          const spread = Math.min(fs / 3, targets.length);
          for (let from = 0; from < 4 && spread > 0; from++) {
            if (from === opposite(to) || !wires.hasBox(x - STEP_X[from], y - STEP_Y[from])) continue;
            for (let track = 0, ended = 0; track < wires.tracks; track++) {
              const arriving = wires.leavingOn(x - STEP_X[from], y - STEP_Y[from], from, track);
              // A wire can turn at every box that it passes, and goes straight on only where it ends.
              if (from === to && arriving === wires.leavingOn(x, y, to, track)) continue;
              const first = from === to ? ended++ : turn(track, wires.tracks, from, to);
              for (let extra = 0; extra < spread; extra++) {
                connect(firstWire + targets[(first + extra) % targets.length], firstWire + arriving);
              }
            }
          }
        }
      }
    }
  }

  private connectTile(place: number, connect: Connect): void {
    const { tile } = this;
    const { fcIn, fcOut } = this.architecture.routing;
    const point = this.grid.tilePoint(place);
    for (let input = 0; input < tile.inputs; input++) {
      const turn = this.turnOfInput(input);
      this.listen({ node: this.inputNode(place, input), point, side: input % 4, flexibility: fcIn, turn }, connect);
    }
    for (let output = 0; output < tile.outputs; output++) {
      const side = (tile.inputs + output) % 4;
      const turn = point.x + point.y + (output >> 2);
      this.drive({ node: this.outputNode(place, output), point, side, flexibility: fcOut, turn }, connect);
    }
    for (const side of tile.linkedSides) {
      connectNeighbour(this, place, { x: point.x + STEP_X[side], y: point.y + STEP_Y[side] }, connect);
    }
    if (!tile.isSingleCell) connectWithinTile(this, place, connect);
  }

  /** Behind a crossbar any input will do, so together they should hear as many different tracks as they can. */
  private turnOfInput(input: number): number {
    const { tile } = this;
    if (!tile.hasCrossbar) return (input >> 2) + ((input >> 1) & 1);
    const spacing = 1 / this.architecture.routing.fcIn;
    return Math.floor((input * Math.max(spacing, tile.inputs / 4)) / tile.inputs);
  }

  private connectPad(pad: number, connect: Connect): void {
    const { routing, pads } = this.architecture;
    const point = this.grid.padPoint(pad);
    const side = inwardSide(this.grid, point);
    const contact = (node: number, flexibility: number): Contact => ({ node, point, side, flexibility, turn: pad });
    this.listen(contact(this.firstOutputPad + pad, pads.fcIn ?? routing.fcIn), connect);
    this.drive(contact(this.firstInputPad + pad, pads.fcOut ?? routing.fcOut), connect);
  }

  /** How many of a contact's tracks run one of the two ways. */
  private shareOf({ flexibility, turn }: Contact, way: number): number {
    const total = Math.max(2, Math.round(flexibility * this.channelWidth));
    return (total + ((way + turn) & 1)) >> 1;
  }

  private listen(contact: Contact, connect: Connect): void {
    const { wires } = this;
    waysBeside(contact.point, contact.side).forEach(([x, y, heading], way) => {
      const count = this.shareOf(contact, way);
      for (let index = 0; index < count; index++) {
        const track = (Math.floor((index * wires.tracks) / count) + contact.turn + way) % wires.tracks;
        connect(contact.node, this.firstWire + wires.leavingOn(x, y, heading, track));
      }
    });
  }

  /** Outputs take runs of neighbouring tracks and inputs take spaced ones, so that every output meets every input. */
  private drive(contact: Contact, connect: Connect): void {
    waysBeside(contact.point, contact.side).forEach(([x, y, heading], way) => {
      const starting = this.wires.starting(x, y, heading);
      const count = Math.min(starting.length, this.shareOf(contact, way));
      for (let index = 0; index < count; index++) {
        connect(this.firstWire + starting[(index + contact.turn * count) % starting.length], contact.node);
      }
    });
  }
}
