import type { ArraySize } from '../../fabric/grid.js';

/** Where each block would like to stand. Tile (column, row) reaches from those numbers to one more, counted from 0. */
export type Wishes = [xs: Float32Array, ys: Float32Array];

/** A rectangle of tiles, by axis, and the range of the sorted blocks that goes there. */
interface Region {
  lows: [number, number];
  highs: [number, number];
  first: number;
  end: number;
}

/**
 * Gives each block a tile of its own, near its wish. The tiles are cut in two again and again, and where one half is
 * wished for by more blocks than it holds, those nearest the cut cross it.
 */
export function spread(wishes: Wishes, { width, height }: ArraySize): Int32Array {
  const count = wishes[0].length;
  const sorted = wishes.map((places) =>
    new Int32Array(count).map((_, block) => block).sort((one, other) => places[one] - places[other]),
  );
  const tiles = new Int32Array(count);
  const isLow = new Uint8Array(count);
  const spare = new Int32Array(count);
  const regions: Region[] = [{ lows: [0, 0], highs: [width, height], first: 0, end: count }];
  for (let region = regions.pop(); region; region = regions.pop()) {
    const { lows, highs, first, end } = region;
    if (first === end) continue;
    const axis = highs[0] - lows[0] >= highs[1] - lows[1] ? 0 : 1;
    if (highs[axis] - lows[axis] === 1) {
      tiles[sorted[0][first]] = lows[1] * width + lows[0];
      continue;
    }
    const cut = (lows[axis] + highs[axis]) >> 1;
    const breadth = highs[1 - axis] - lows[1 - axis];
    const mostMiddle = Math.min(end, first + breadth * (cut - lows[axis]));
    let middle = Math.max(first, end - breadth * (highs[axis] - cut));
    while (middle < mostMiddle && wishes[axis][sorted[axis][middle]] < cut) middle++;

    for (let index = first; index < end; index++) isLow[sorted[axis][index]] = Number(index < middle);
    lowFirst(sorted[1 - axis], region, isLow, spare);
    const atCut = (corner: Region['lows']): Region['lows'] => (axis === 0 ? [cut, corner[1]] : [corner[0], cut]);
    regions.push({ lows, highs: atCut(highs), first, end: middle }, { lows: atCut(lows), highs, first: middle, end });
  }
  return tiles;
}

/** Keeps the order within each half. */
function lowFirst(blocks: Int32Array, { first, end }: Region, isLow: Uint8Array, spare: Int32Array): void {
  let lowEnd = first;
  let highCount = 0;
  for (let index = first; index < end; index++) {
    const block = blocks[index];
    if (isLow[block]) blocks[lowEnd++] = block;
    else spare[highCount++] = block;
  }
  for (let index = 0; index < highCount; index++) blocks[lowEnd + index] = spare[index];
}
