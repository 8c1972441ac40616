import type { PackedLists } from '../base/arrays.js';
import type { Tile } from '../cells/tile.js';
import type { Architecture } from '../device/architecture.js';
import type { Grid } from './grid.js';

/** The part of a routing graph that is dear to build. It depends on no cell's logic and on no figure of a device. */
export interface ArrayWiring {
  wireData: Int16Array;
  fanins: PackedLists;
}

/** The latest wiring is kept whatever its size, and earlier ones up to this many switches in all. */
const MOST_KEPT_SWITCHES = 4_000_000;

const kept = new Map<string, ArrayWiring>();

/** The router, the encoder and the reader of the bitstream all ask for one array, as do the jobs of a sweep. */
export function sharedWiring(
  grid: Grid,
  channelWidth: number,
  tile: Tile,
  { routing, pads }: Pick<Architecture, 'routing' | 'pads'>,
  build: () => ArrayWiring,
): ArrayWiring {
  const slots = tile.slots.map(({ pins }) => pins);
  const key = JSON.stringify([grid, channelWidth, { ...tile, kinds: undefined, slots }, routing, pads], inKeyOrder);
  const known = kept.get(key);
  kept.delete(key);
  // Before building, so that two large arrays are not held at once.
  forgetOldest();
  const wiring = known ?? build();
  kept.set(key, wiring);
  return wiring;
}

function forgetOldest(): void {
  let switches = 0;
  for (const [key, { fanins }] of [...kept].reverse()) {
    switches += fanins.items.length;
    if (switches > MOST_KEPT_SWITCHES) kept.delete(key);
  }
}

function inKeyOrder(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.entries(value)
    .filter(([, entry]) => entry !== undefined)
    .sort(([one], [other]) => (one < other ? -1 : 1));
}
