import { isDeepStrictEqual } from 'node:util';
import { range, sum } from '../base/arrays.js';
import type { Architecture } from '../device/architecture.js';
import type { Device, SlotDevice } from '../device/device.js';
import { SIDE_NAMES, type SlotEntry, tileSection } from '../device/tile-section.js';
import type { Cell } from '../logic/cell-netlist.js';
import { createCell } from './cell-identity.js';
import type { CellType } from './family.js';
import { findFamily } from './registry.js';

/** One cell on one device. A tile may have several slots of it. */
export interface CellKind {
  type: CellType;
  device: SlotDevice;
  /** The entry of `tile.slots` that names its device, unless that is the architecture's. */
  deviceEntry?: number;
  count: number;
}

/** What the multiplexer of one pin can choose. */
export interface PinChoices {
  /** Of the tile's inputs. Without a crossbar, a pin that hears the tracks is an input itself. */
  inputs: number[];
  /** The slots whose outputs are fed back to it. */
  slots: number[];
}

export interface Slot {
  kind: number;
  type: CellType;
  /** Its entry in `tile.slots`. */
  entry: number;
  /** Among all the pins of the tile. */
  firstPin: number;
  pins: PinChoices[];
}

/** What stands at each place of an array, and how it is wired within. */
export interface Tile {
  /** The architecture's own cell comes first. */
  kinds: CellKind[];
  slots: Slot[];
  pinCount: number;
  /** The multiplexers that hear the tracks. */
  inputs: number;
  outputs: number;
  /** Whether the inputs stand before the pins, and are not the pins themselves. */
  hasCrossbar: boolean;
  /** Whether the outputs have drivers of their own. If not, each cell drives the tracks itself. */
  hasOutputStage: boolean;
  hasFeedback: boolean;
  /** The headings towards the neighbours whose outputs the inputs hear, and the share of those that each hears. */
  linkedSides: number[];
  linkShare: number;
  /** One cell, with its pins on the tracks and no other way in. */
  isSingleCell: boolean;
}

/** The parts of a target from which its tile follows. */
export interface TileSource {
  architecture: Architecture;
  device: Device;
  cell: CellType;
}

const tiles = new WeakMap<TileSource, Tile>();

export function tileOf(target: TileSource): Tile {
  const tile = tiles.get(target) ?? buildTile(target);
  tiles.set(target, tile);
  return tile;
}

export function canHold(type: CellType, { table, registered }: Pick<Cell, 'table' | 'registered'>): boolean {
  const suitsRegister = registered ? !type.combinational : type.register === 'optional';
  return suitsRegister && table.variables <= type.mostInputs && type.match(table) !== undefined;
}

export function hasOwnDevice(entry: SlotEntry, architecture: Pick<Architecture, 'device'>): boolean {
  return entry.device !== undefined && entry.device !== architecture.device;
}

/** How many of `total` things a share stands for. */
export function countOfShare(share: number, total: number): number {
  return Math.round(share * total);
}

function buildTile(target: TileSource): Tile {
  const section = target.architecture.tile ?? tileSection.parse({});
  const { kinds, kindOfEntry } = kindsOf(target, section.slots);
  const entries = section.slots.flatMap(({ count }, entry) => range(count).map(() => entry));
  const hasCrossbar = section.inputs !== undefined;
  const usualFeedback = section.feedback ?? Number(hasCrossbar || entries.length > 1);

  let pinCount = 0;
  let pinsOnTracks = 0;
  const slots = entries.map((entry, slot): Slot => {
    const { crossbar = section.crossbar, feedback = usualFeedback } = section.slots[entry];
    const { type } = kinds[kindOfEntry[entry]];
    const inputsOf = (pin: number): number[] => {
      if (section.inputs !== undefined) return spreadInputs(section.inputs, crossbar, slot + pin);
      return crossbar > 0 ? [pinsOnTracks++] : [];
    };
    const pins = range(type.pinCount).map((pin) => ({
      inputs: inputsOf(pin),
      slots: slotsBefore(entries.length, feedback, slot, pin),
    }));
    pinCount += type.pinCount;
    return { kind: kindOfEntry[entry], type, entry, firstPin: pinCount - type.pinCount, pins };
  });

  const outputs = section.outputs ?? slots.length;
  const hasFeedback = slots.some(({ pins }) => pins[0].slots.length > 0);
  const linkedSides = range(SIDE_NAMES.length).filter((side) => section.directLinks?.sides.includes(SIDE_NAMES[side]));
  return {
    kinds,
    slots,
    pinCount,
    inputs: section.inputs ?? pinsOnTracks,
    outputs,
    hasCrossbar,
    hasOutputStage: hasCrossbar || outputs < slots.length,
    hasFeedback,
    linkedSides,
    linkShare: section.directLinks?.share ?? 0,
    isSingleCell: slots.length === 1 && !hasCrossbar && !hasFeedback && linkedSides.length === 0,
  };
}

function kindsOf(target: TileSource, entries: readonly SlotEntry[]): { kinds: CellKind[]; kindOfEntry: number[] } {
  const { architecture } = target;
  const kinds: CellKind[] = [{ type: target.cell, device: target.device, count: 0 }];
  const definitions = [{ cell: architecture.cell, device: architecture.device }];
  const kindOfEntry = entries.map((entry, index) => {
    const definition = { cell: entry.cell ?? architecture.cell, device: entry.device ?? architecture.device };
    const deviceEntry = hasOwnDevice(entry, architecture) ? index : undefined;
    // Entries that name one device may still have had its figures set apart.
    const device = deviceEntry === undefined ? target.device : (target.device.slots?.[index] as SlotDevice);
    let kind = definitions.findIndex(
      (other, place) => isDeepStrictEqual(other, definition) && isDeepStrictEqual(kinds[place].device, device),
    );
    if (kind < 0) {
      const type = createCell(findFamily(definition.cell.family), definition.cell, device.cell);
      kind = kinds.push({ type, device, deviceEntry, count: 0 }) - 1;
      definitions.push(definition);
    }
    kinds[kind].count += entry.count;
    return kind;
  });
  return { kinds, kindOfEntry };
}

/** Evenly spaced, and one further on for each turn. Stored bitstreams depend on this choice and its order. */
function spreadInputs(inputs: number, share: number, turn: number): number[] {
  const count = countOfShare(share, inputs);
  const chosen = range(count).map((index) => (Math.floor((index * inputs) / count) + turn) % inputs);
  return chosen.sort((first, second) => first - second);
}

/**
 * The first pin hears the slots just before its own, which makes a row of flip-flops a delay line. Each further pin
 * goes on from there, round and round.
 */
function slotsBefore(slots: number, share: number, slot: number, pin: number): number[] {
  const count = countOfShare(share, slots);
  const chosen = range(count).map((index) => (slot + slots - 1 - ((pin * count + index) % slots)) % slots);
  return chosen.sort((first, second) => first - second);
}

/** The sum of a figure over the slots of a tile. */
export function sumOverSlots({ kinds }: Tile, valueOf: (kind: CellKind) => number): number {
  return sum(kinds.map((kind) => kind.count * valueOf(kind)));
}
