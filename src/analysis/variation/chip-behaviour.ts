import { countBits, mapValues, range, sum } from '../../base/arrays.js';
import type { Random } from '../../base/random.js';
import { hardwareOf } from '../../device/hardware.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { type CellNetlist, evaluationOrder } from '../../logic/cell-netlist.js';
import { clockedNetlist } from '../../logic/clocked-netlist.js';
import { netlistToDesign } from '../../logic/convert.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { runSubject } from '../../verify/subject.js';
import { type ArrayDelays, delaysOf } from '../cost/delays.js';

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

/** New functions, by cell. */
export type AlteredCells = Map<number, TruthTable>;

/** For a chip, the share of the results after the warm-up that have a wrong output. */
export function errorMeter(netlist: CellNetlist, vectors: Int32Array[]): (altered: AlteredCells) => number {
  const clocked = clockedNetlist(netlist).netlist;
  // Its first gates are the cells, in this order.
  const order = evaluationOrder(netlist);
  const outputsWith = (altered?: AlteredCells): Int32Array[] => {
    const gates = clocked.gates.map((gate, position) => {
      const table = altered?.get(order[position]);
      return table ? { ...gate, table } : gate;
    });
    return runSubject({ clocked: netlistToDesign({ ...clocked, gates }).design, pipeline: netlist.pipeline }, vectors);
  };
  let intendedOutputs: Int32Array[] | undefined;
  return (altered) => {
    if (altered.size === 0) return 0;
    const intended = (intendedOutputs ??= outputsWith());
    const wrongLanes = outputsWith(altered)
      .map((outputs, cycle) => outputs.reduce((lanes, word, output) => lanes | (word ^ intended[cycle][output]), 0))
      .slice(netlist.pipeline.warmup);
    return sum(wrongLanes.map(countBits)) / 32 / Math.max(1, wrongLanes.length);
  };
}
