import type { PackedLists } from '../base/arrays.js';
import type { Tile } from '../cells/tile.js';
import type { Architecture } from '../device/architecture.js';
import { type Grid, type Point, pointName } from './grid.js';
import { sharedWiring, type ArrayWiring } from './shared-wiring.js';
import { wireArray } from './switches.js';
import { TileNodes } from './tile-nodes.js';
import { STEP_X, STEP_Y, WIRE_FIELDS } from './wires.js';

export interface Wire {
  /** The switch box at its start. Box (x, y) is the upper right corner of tile (x, y). */
  from: Point;
  to: Point;
  heading: number;
  /** Among the tracks of its heading. */
  track: number;
  length: number;
}

/**
 * The switches of an array. Each node from `firstWire` on is a multiplexer. Stored bitstreams depend on the numbering
 * of the nodes and on the order of each node's fan-ins.
 */
export class RoutingGraph extends TileNodes {
  readonly fanins: PackedLists;
  /** Five numbers for each wire: the x and y of its start, its heading, its track and its length. */
  readonly wireData: Int16Array;

  constructor(
    grid: Grid,
    readonly channelWidth: number,
    tile: Tile,
    architecture: Pick<Architecture, 'routing' | 'pads'>,
  ) {
    const build = (): ArrayWiring => wireArray(grid, channelWidth, tile, architecture);
    const { wireData, fanins } = sharedWiring(grid, channelWidth, tile, architecture, build);
    super(grid, tile, wireData.length / WIRE_FIELDS);
    this.wireData = wireData;
    this.fanins = fanins;
  }

  wireLength(node: number): number {
    return this.wireData[WIRE_FIELDS * (node - this.firstWire) + 4];
  }

  wire(node: number): Wire {
    const { wireData } = this;
    const offset = WIRE_FIELDS * (node - this.firstWire);
    const x = wireData[offset];
    const y = wireData[offset + 1];
    const heading = wireData[offset + 2];
    const track = wireData[offset + 3];
    const length = wireData[offset + 4];
    return {
      from: { x, y },
      to: { x: x + STEP_X[heading] * length, y: y + STEP_Y[heading] * length },
      heading,
      track,
      length,
    };
  }

  /** Such as `X3Y2.E4`, `X3Y2.IN0`, `X3Y2.OUT` or `X0Y1.PADIN37`; in a cluster, `X3Y2.I5` or `X3Y2S1.IN0`. */
  nodeName(node: number): string {
    if (!this.isWire(node)) return this.terminalName(node);
    const { from, heading, track } = this.wire(node);
    return `${pointName(from)}.${'NESW'[heading]}${track}`;
  }
}
