import { type Device, isQuantity, type Quantity } from '../../device/device.js';
import type { Connection, DecodedArray } from '../../fabric/decode.js';
import { sum } from '../../base/arrays.js';
import { isBuffer } from '../../logic/netlist.js';
import { type Activity, measureActivity } from '../simulation/activity.js';
import { type ArrayTiming, timeArray } from './critical-path.js';

/** Of the whole array; `unused` is the cells that hold nothing. */
export type AreaBreakdown = Record<'logic' | 'buffers' | 'unused' | 'routing' | 'clock' | 'memory', number>;
/** Per result. A cell's own clocking counts as logic or buffers; `clock` is the network that reaches it. */
export type EnergyBreakdown = Record<'logic' | 'buffers' | 'routing' | 'clock' | 'memory' | 'leakage', number>;

export interface CostFigures extends ArrayTiming {
  areaUm2: number;
  energyFj: number;
  leakageNw: number;
  breakdown: { areaUm2: AreaBreakdown; energyFj: EnergyBreakdown };
}

export type CostFigure = 'periodPs' | 'areaUm2' | 'energyFj' | 'leakageNw';

/** How far a figure rests on assumed numbers. */
export interface Uncertainty {
  /** The share of it that is lost when they are all 0. */
  share: number;
  /** The figure with all of them at the low end of their range, and at the high end. */
  range: [number, number];
}

export interface ArrayCost extends CostFigures {
  wirelength: number;
  assumed: Record<CostFigure, Uncertainty>;
}

/** What an array does, counted in units that no device figure affects. Rates are per array cycle. */
interface Usage {
  wirelength: number;
  /** Tile lengths of wire that switch. */
  wireToggles: number;
  /** Pin and pad multiplexers that switch. */
  inputToggles: number;
  /** For each cell, over all its pins. */
  pinToggles: number[];
  /** Configuration bits that differ from the context before. */
  bitToggles: number;
}

const FEMTOJOULES_PER_NANOWATT_PICOSECOND = 1e-6;
const NANOWATTS_PER_MICROWATT = 1000;
/** In a folded array, what a wire carried in the cycle before is unrelated, so it differs half the time. */
const UNRELATED_TOGGLES = 0.5;

export function estimateCost(array: DecodedArray, inputActivity: number, seed: number): ArrayCost {
  const { device } = array.bitstream.fabric.target;
  const usage = countUsage(
    array,
    measureActivity(array.netlist, inputActivity, seed, array.bitstream.fabric.shape.contexts),
  );
  const figures = priceUsage(array, usage, device);
  const priceWith = (pick: (quantity: Quantity) => number): CostFigures =>
    priceUsage(array, usage, withAssumed(device, pick) as Device);
  const none = priceWith(({ source, range }) => (source === 'assumed' ? 0 : (range?.[0] ?? 0)));
  const low = priceWith(({ range, value }) => range?.[0] ?? value);
  const high = priceWith(({ range, value }) => range?.[1] ?? value);
  const uncertainty = (metric: CostFigure): Uncertainty => ({
    share: figures[metric] > 0 ? 1 - none[metric] / figures[metric] : 0,
    range: [low[metric], high[metric]],
  });
  return {
    ...figures,
    wirelength: usage.wirelength,
    assumed: {
      periodPs: uncertainty('periodPs'),
      areaUm2: uncertainty('areaUm2'),
      energyFj: uncertainty('energyFj'),
      leakageNw: uncertainty('leakageNw'),
    },
  };
}

/** A simulated number has a range if the simulation rests on an assumed one. */
function withAssumed(entry: unknown, pick: (quantity: Quantity) => number): unknown {
  if (isQuantity(entry)) {
    return entry.source === 'assumed' || (entry.source === 'simulated' && entry.range)
      ? { ...entry, value: pick(entry) }
      : entry;
  }
  if (typeof entry !== 'object' || entry === null || Array.isArray(entry)) return entry;
  return Object.fromEntries(Object.entries(entry).map(([key, value]) => [key, withAssumed(value, pick)]));
}

function countUsage({ bitstream, cells, outputs }: DecodedArray, activity: Activity): Usage {
  const { graph, shape, target, bitsPerContext } = bitstream.fabric;
  const { bits } = bitstream;
  const usage: Usage = { wirelength: 0, wireToggles: 0, inputToggles: 0, pinToggles: [], bitToggles: 0 };
  if (shape.contexts > 1) {
    for (let bit = 0; bit < bits.length; bit++) {
      usage.bitToggles += (bits[bit] ^ bits[(bit + bitsPerContext) % bits.length]) / shape.contexts;
    }
  }
  const togglesOf = (signal: number): number => {
    // A phased signal rises and falls for every 1.
    if (target.cell.phased) return 2 * activity.ones[signal];
    return shape.contexts > 1 ? UNRELATED_TOGGLES : activity.toggles[signal];
  };
  const counted = new Set<number>();
  const count = (context: number, { signal, wires }: Connection): number => {
    if (signal < 0) return 0;
    const toggles = togglesOf(signal) / shape.contexts;
    usage.inputToggles += toggles;
    for (const wire of wires) {
      if (counted.has(context * graph.nodeCount + wire)) break;
      counted.add(context * graph.nodeCount + wire);
      usage.wirelength += graph.wireLength(wire);
      usage.wireToggles += graph.wireLength(wire) * toggles;
    }
    return toggles;
  };
  usage.pinToggles = cells.map(({ context, pins }) => sum(pins.map((pin) => count(context, pin))));
  outputs.forEach((connections, context) => connections.forEach((connection) => count(context, connection)));
  return usage;
}

function priceUsage(array: DecodedArray, usage: Usage, device: Device): CostFigures {
  const { fabric, pipeline } = array.bitstream;
  const { graph, grid, shape } = fabric;
  const { routing, memory, clock } = device;
  const folding = shape.contexts > 1 ? device.contexts : undefined;
  const type = fabric.target.cell;
  const figures = array.cells.map(({ control }) => type.figures(device.cell, control));
  const blank = type.figures(device.cell, new Uint8Array(type.controlBits));
  const timing = timeArray(array, device);

  const unusedTiles = grid.tileCount - array.cells.length / shape.contexts;
  const multiplexers = graph.nodeCount - graph.firstWire;
  const area: AreaBreakdown = {
    logic: 0,
    buffers: 0,
    unused: unusedTiles * blank.areaUm2,
    routing:
      multiplexers * routing.driverAreaUm2.value + graph.fanins.items.length * routing.multiplexerInputAreaUm2.value,
    clock: grid.tileCount * clock.tileAreaUm2.value,
    memory: fabric.memoryBits * (memory.bitAreaUm2.value + (folding?.bitSelectAreaUm2.value ?? 0)),
  };
  const perCycle = {
    logic: 0,
    buffers: 0,
    routing: usage.wireToggles * routing.wireEnergyFj.value + usage.inputToggles * routing.inputEnergyFj.value,
    clock: 0,
    memory: usage.bitToggles * (folding?.bitSwitchEnergyFj.value ?? 0),
  };
  let leakageNw =
    unusedTiles * blank.leakageNw +
    (area.routing + area.clock) * routing.leakageNwPerUm2.value +
    fabric.memoryBits * memory.bitLeakageNw.value;
  figures.forEach((own, index) => {
    const cell = array.netlist.cells[index];
    const role = isBuffer(cell) ? 'buffers' : 'logic';
    const clocked = Number(cell.registered) / shape.contexts;
    area[role] += own.areaUm2 / shape.contexts;
    leakageNw += own.leakageNw / shape.contexts;
    const biasFj = NANOWATTS_PER_MICROWATT * (own.biasUw ?? 0) * timing.periodPs * FEMTOJOULES_PER_NANOWATT_PICOSECOND;
    perCycle[role] += usage.pinToggles[index] * own.inputEnergyFj + clocked * (own.clockEnergyFj + biasFj);
    perCycle.clock += clocked * clock.tileEnergyFj.value;
  });
  const perResult = Object.entries({
    ...perCycle,
    leakage: leakageNw * timing.periodPs * FEMTOJOULES_PER_NANOWATT_PICOSECOND,
  }).map(([part, energyFj]) => [part, energyFj * pipeline.interval]);
  const energy = Object.fromEntries(perResult) as EnergyBreakdown;
  return {
    ...timing,
    areaUm2: sum(Object.values(area)),
    energyFj: sum(Object.values(energy)),
    leakageNw,
    breakdown: { areaUm2: area, energyFj: energy },
  };
}
