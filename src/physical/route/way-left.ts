import { sum } from '../../base/arrays.js';
import type { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import type { Grid } from '../../fabric/grid.js';
import { straightRuns } from '../link-estimate.js';

/** Single precision must not round a least delay up, or a budget that is met exactly would seem to be broken. */
const ROUNDED_DOWN = 1 - 2 ** -23;

/** What a search still has to cover, at the least, from a wire to the side of a tile. */
export interface WayLeft {
  /** Pairs of tiles and picoseconds: none for a wire that leads to a pin, and then by the tiles across and up. */
  distances: Float32Array;
  side: number;
  /** The mean delay of a wire, and of one tile of wire. */
  wirePs: number;
  tilePs: number;
  /** How much slower a wire is, on average, than the fastest of its length. */
  typicalOverLeast: number;
}

export function wayLeftIn(grid: Grid, { census, classDelaysPs }: ElectricalFabric): WayLeft {
  const wires = census.classes
    .map((kind, index) => ({ ...kind, delayPs: classDelaysPs[index] }))
    .filter(({ role }) => role === 'wire');
  const fastestPs = new Map<number, number>();
  for (const { length, delayPs } of wires) fastestPs.set(length, Math.min(delayPs, fastestPs.get(length) ?? Infinity));
  const totalPs = sum(wires.map(({ count, delayPs }) => count * delayPs));
  const leastTotalPs = sum(wires.map(({ count, length }) => count * (fastestPs.get(length) as number)));
  const side = Math.max(grid.width, grid.height) + 1;
  return {
    distances: distancesOver(straightRuns(fastestPs, side), side),
    side,
    wirePs: totalPs / sum(wires.map(({ count }) => count)),
    tilePs: Math.max(1, totalPs / sum(wires.map(({ count, length }) => count * length))),
    typicalOverLeast: leastTotalPs > 0 ? totalPs / leastTotalPs : 1,
  };
}

function distancesOver(runsPs: Float64Array, side: number): Float32Array {
  const distances = new Float32Array(2 * (1 + side ** 2));
  for (let across = 0, place = 2; across < side; across++) {
    for (let up = 0; up < side; up++, place += 2) {
      // From the tile's nearest corner, one more wire runs along either side.
      distances[place] = across + up + 1;
      distances[place + 1] = ROUNDED_DOWN * Math.min(runsPs[across + 1] + runsPs[up], runsPs[across] + runsPs[up + 1]);
    }
  }
  return distances;
}
