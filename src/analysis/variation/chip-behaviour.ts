import { countBits, mapValues, range } from '../../base/arrays.js';
import type { Random } from '../../base/random.js';
import { hardwareOf } from '../../device/hardware.js';
import type { DecodedArray } from '../../fabric/decode.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { type ArrayDelays, delaysOf } from '../cost/delays.js';
import { type AlteredCells, ChipSimulator } from './chip-simulator.js';

/** Without given vectors, chips are run for this many random cycles after the warm-up. */
const RANDOM_CYCLES = 16;

/**
 * Cells with a model of variation keep their nominal delays, since the model slows them down itself. Other cells, and
 * routing, follow the supply that they share with them, as far as the process has figures.
 */
export function delaysAtSupply(array: DecodedArray, cellSupplyV?: number): ArrayDelays {
  const { target, tile } = array.bitstream.fabric;
  const hardware = hardwareOf(target);
  const { leastV, mostV } = hardware.process.supply;
  const varying = tile.kinds.filter(({ type }) => type.variation !== undefined);
  const isShared = varying.some(({ device }) => device.supplyV) && cellSupplyV !== undefined;
  const supplyV = isShared ? Math.min(mostV, Math.max(leastV, cellSupplyV)) : hardware.supplyV;
  const varies = (entry?: number): boolean => varying.some(({ deviceEntry }) => deviceEntry === entry);
  const slots = mapValues(hardware.slots ?? {}, (device, entry) =>
    varies(Number(entry)) ? { ...device, supplyV: undefined } : device,
  );
  return delaysOf(array, { ...hardware, slots, cellSupplyV: varies() ? undefined : hardware.cellSupplyV, supplyV });
}

export function randomCycles({ inputs, pipeline }: CellNetlist, random: Random): Int32Array[] {
  return range(pipeline.warmup + RANDOM_CYCLES).map(() => Int32Array.from(inputs, () => random.word()));
}

/** For a chip, the share of the results after the warm-up that have a wrong output. */
export function errorMeter(netlist: CellNetlist, vectors: Int32Array[]): (altered: AlteredCells) => number {
  const simulator = new ChipSimulator(netlist);
  const { warmup } = netlist.pipeline;
  let intended: Int32Array[] | undefined;
  return (altered) => {
    if (altered.size === 0) return 0;
    intended ??= simulator.run(new Map(), vectors);
    const results = simulator.run(altered, vectors);
    let wrong = 0;
    for (let cycle = warmup; cycle < results.length; cycle++) wrong += differingLanes(results[cycle], intended[cycle]);
    return wrong / 32 / Math.max(1, results.length - warmup);
  };
}

function differingLanes(first: Int32Array, second: Int32Array): number {
  let lanes = 0;
  for (let output = 0; output < first.length; output++) lanes |= first[output] ^ second[output];
  return countBits(lanes);
}
