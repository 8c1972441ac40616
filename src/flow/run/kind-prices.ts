import type { Effort } from '../../base/stage.js';
import { gateKinds, type SlotDemand } from '../../cells/slot-prices.js';
import type { Tile } from '../../cells/tile.js';
import type { Netlist } from '../../logic/netlist.js';

/** A mapping, with what it asks of the array. */
export interface MeasuredMapping {
  netlist: Netlist;
  demand: SlotDemand;
  /** The depth or the interval, where that comes before the tiles; otherwise 0. */
  length: number;
}

/** Of each kind of cell in a tile. One that is left out is 1. */
export type KindPrices = readonly number[];

type MapWith = (prices: KindPrices, effort: Effort) => Promise<MeasuredMapping>;

/** Quick mappings find the prices roughly. Those at the effort that was asked for go on from there. */
const ROUNDS: Record<Effort, { quick: number; full: number }> = {
  fast: { quick: 0, full: 4 },
  normal: { quick: 4, full: 2 },
  high: { quick: 5, full: 3 },
};
/** Demand follows the tile's mix if the scarcest slots need no other number of tiles than all do, within this share. */
const TOLERANCE = 0.04;
/** In doublings of a price. */
const FIRST_STEP = 1;
const FIRST_FULL_STEP = 0.5;

/**
 * Maps for the fewest tiles, where they have several kinds of cell. All kinds start at one price, which gives the
 * fewest cells. Those whose slots run out first then become dearer, until demand follows the tile's mix.
 */
export async function mapForFewestTiles(tile: Tile, effort: Effort, mapWith: MapWith): Promise<Netlist> {
  const { quick, full } = ROUNDS[effort];
  const start = tile.kinds.map(() => 1);
  if (quick === 0) return (await adjustPrices(tile, start, FIRST_STEP, full, effort, mapWith)).netlist;
  const rough = await adjustPrices(tile, start, FIRST_STEP, quick, 'fast', mapWith);
  const fine = await adjustPrices(tile, rough.prices, FIRST_FULL_STEP, full, effort, mapWith);
  return (needsLess(rough, fine) ? rough : fine).netlist;
}

type PricedMapping = MeasuredMapping & { prices: number[] };

/** A search that doubles prices, and halves its step once it has gone too far. */
async function adjustPrices(
  tile: Tile,
  start: number[],
  firstStep: number,
  rounds: number,
  effort: Effort,
  mapWith: MapWith,
): Promise<PricedMapping> {
  const mappings: PricedMapping[] = [];
  let prices = start;
  let step = firstStep;
  let hasTurned = false;
  let lastDearer: string | undefined;
  while (mappings.length < rounds) {
    const mapping = await mapWith(prices, effort);
    mappings.push({ ...mapping, prices });
    const dearer = kindsToRaise(tile, mapping.demand, prices);
    if (dearer.length === 0) break;
    hasTurned ||= lastDearer !== undefined && lastDearer !== dearer.join();
    lastDearer = dearer.join();
    if (hasTurned) step /= 2;
    prices = prices.map((price, kind) => (dearer.includes(kind) ? price : price / 2 ** step));
  }
  return mappings.reduce((best, other) => (needsLess(other, best) ? other : best));
}

/** None if no other prices would save tiles. */
function kindsToRaise(tile: Tile, { evenTiles, scarcest }: SlotDemand, prices: readonly number[]): number[] {
  const kinds = gateKinds(tile);
  const isTooScarce = scarcest.tiles > (1 + TOLERANCE) * evenTiles;
  const highest = Math.max(...kinds.map((kind) => prices[kind]));
  // With slots of every kind to spare, unlike prices only add cells.
  const hasSpare = scarcest.tiles < (1 - TOLERANCE) * evenTiles;
  const dearer = kinds.filter((kind) =>
    isTooScarce ? scarcest.kinds.includes(kind) : hasSpare && prices[kind] < highest,
  );
  return dearer.length < kinds.length ? dearer : [];
}

function needsLess(mapping: MeasuredMapping, other: MeasuredMapping): boolean {
  return (mapping.length - other.length || mapping.demand.tiles - other.demand.tiles) < 0;
}
