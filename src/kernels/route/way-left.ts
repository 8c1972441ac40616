// What a search still has to cover, at the least, from a wire to the side of a tile. The host makes the table.
import { none, Records } from '../memory';

const MOST_COORDINATE = 0x7fff;
/** Reaches that hold every tile, and none. */
export const EVERYWHERE: u64 = 0;
export const NOWHERE = u64.MAX_VALUE;

@unmanaged
export class Distance {
  tiles: f32;
  leastPs: f32;
}

/** First the way from a wire that leads straight to a pin, and then by the tiles across and up. */
let distances = none<Records<Distance>>();
let strides = i32x4.splat(0);
/** The mean delay of one tile of wire. */
export let tilePs: f32 = 1;
/** How much slower a wire is, on average, than the fastest of its length. */
export let typicalOverLeast: f32 = 1;

export function setWayLeft(table: Records<Distance>, side: i32, meanTilePs: f32, meanOverLeast: f32): void {
  distances = table;
  strides = i32x4.splat(side | (1 << 16));
  tilePs = meanTilePs;
  typicalOverLeast = meanOverLeast;
}

/** The far edges are mirrored, so that one subtraction gives how far a tile lies outside each of the four. */
export function packedReach(left: i32, bottom: i32, right: i32, top: i32): u64 {
  const near = u32(left | (bottom << 16));
  const far = u32((MOST_COORDINATE - right) | ((MOST_COORDINATE - top) << 16));
  return (u64(far) << 32) | near;
}

export function joinedReach(one: u64, other: u64): u64 {
  return i64x2.extract_lane(i16x8.min_u(i64x2.splat(one), i64x2.splat(other)), 0);
}

/** `goal` is the reach that holds one tile and no more. */
export function wayLeft(reach: u64, goal: u64, leadsToSink: bool): Distance {
  const outside = i32x4.dot_i16x8_s(i16x8.sub_sat_u(i64x2.splat(reach), i64x2.splat(goal)), strides);
  return distances[(1 + i32x4.extract_lane(outside, 0) + i32x4.extract_lane(outside, 1)) & (i32(leadsToSink) - 1)];
}
