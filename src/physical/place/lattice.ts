import { packLists } from '../../base/arrays.js';
import type { Placement } from '../../fabric/encode.js';
import type { ArraySize, Grid, Point } from '../../fabric/grid.js';

/** Blocks take their turns along strips of this many rows. */
const STRIP_ROWS = 16;

/**
 * The tiles that an anneal may use: all of an array's or, for groups of cells, fewer that are spread evenly over it.
 * They are numbered by rows, like the array's own.
 */
export class Lattice implements ArraySize {
  readonly width: number;
  readonly height: number;
  readonly tileCount: number;
  /** How many of the array's tiles lie from one to the next. */
  readonly stride: number;
  /** The nearest column and row to each x and y of the array and its ring, counted from 1. */
  readonly columns: Int32Array;
  readonly rows: Int32Array;

  /** It has at least this share of the array's tiles. */
  constructor(
    readonly grid: Grid,
    share = 1,
  ) {
    this.height = Math.min(grid.height, Math.max(1, Math.round(grid.height * Math.sqrt(share))));
    this.width = Math.min(grid.width, Math.ceil((share * grid.tileCount) / this.height));
    this.height = Math.min(grid.height, Math.max(this.height, Math.ceil((share * grid.tileCount) / this.width)));
    this.tileCount = this.width * this.height;
    this.stride = Math.sqrt(grid.tileCount / this.tileCount);
    this.columns = nearestLines(grid.width, this.width);
    this.rows = nearestLines(grid.height, this.height);
  }

  /** In the array. */
  tilePoint(tile: number): Point {
    const { grid, width, height } = this;
    return {
      x: 1 + Math.floor((((tile % width) + 0.5) * grid.width) / width),
      y: 1 + Math.floor(((Math.floor(tile / width) + 0.5) * grid.height) / height),
    };
  }

  /** The blocks of a placement, such that those that follow each other stand together, and share the cache. */
  inOrderOfPlaces({ inputPads, tiles, outputPads }: Placement): Int32Array {
    const { width, height } = this;
    const ofPorts = width * Math.ceil(height / STRIP_ROWS);
    return packLists(ofPorts + 1, (add) => {
      inputPads.forEach((_, input) => add(ofPorts, input));
      tiles.forEach((tile, cell) => {
        const strip = Math.floor(tile / width / STRIP_ROWS);
        add(strip * width + (tile % width), inputPads.length + cell);
      });
      outputPads.forEach((_, output) => add(ofPorts, inputPads.length + tiles.length + output));
    }).items;
  }
}

function nearestLines(tiles: number, lines: number): Int32Array {
  const lineOf = (place: number): number => 1 + Math.floor(((place - 0.5) * lines) / tiles);
  return new Int32Array(tiles + 2).map((_, place) => Math.max(1, Math.min(lines, lineOf(place))));
}
