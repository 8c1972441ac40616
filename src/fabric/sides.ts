import type { Grid, Point } from './grid.js';
import { EAST, NORTH, SOUTH, STEP_X, STEP_Y, WEST } from './wires.js';

const SIDES = STEP_X.map((x, side): Point => ({ x, y: STEP_Y[side] }));

/** From the middle of a tile to the channel that a pin reads, in half tiles. The pins go round the tile. */
export function pinSide(pin: number): Point {
  return SIDES[pin % 4];
}

/** The outputs go on round the tile from the last input. */
export function outputSide(inputs: number, output = 0): Point {
  return pinSide(inputs + output);
}

/** The side of a pad tile that faces the cells. */
export function inwardSide(grid: Grid, { x, y }: Point): number {
  if (y === 0) return NORTH;
  if (x === 0) return EAST;
  return y > grid.height ? SOUTH : WEST;
}
