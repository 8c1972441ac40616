import { type ArrayDelays, delaysOf } from '../src/analysis/cost/delays.js';
import { timeArray } from '../src/analysis/cost/critical-path.js';
import { measureActivity } from '../src/analysis/simulation/activity.js';
import { type Bit, range, sum } from '../src/base/arrays.js';
import { Random } from '../src/base/random.js';
import type { DecodedArray } from '../src/fabric/decode.js';
import { packVectors } from '../src/formats/workload/packed-vectors.js';
import { icarusToggles } from './icarus-toggles.js';

/** Changes over all the routing nodes and all the vectors. */
export interface Tally {
  limen: number;
  icarus: number;
  /** The differences on single nodes, added up without their signs, over Icarus's count. */
  error: number;
}

const INPUT_ACTIVITY = 0.2;

/** A walk in which each input changes now and then. Those named `reset` stay at 0. */
function walk(inputs: readonly string[], count: number): Bit[][] {
  const random = new Random(1);
  let vector = inputs.map((): Bit => 0);
  const next = (bit: Bit, input: number): Bit =>
    inputs[input] === 'reset' ? 0 : ((bit ^ Number(random.fraction() < INPUT_ACTIVITY)) as Bit);
  return range(count).map(() => (vector = vector.map(next)));
}

/** Runs a LUT array under the same vectors in both simulators. Icarus has the true delays, and Limen `delays`. */
export function compareToggles(
  array: DecodedArray,
  count: number,
  folder: string,
  delays: ArrayDelays = delaysOf(array),
): Record<'settled' | 'glitches', Tally> {
  const { inputs, pipeline } = array.netlist;
  const vectors = walk(inputs, count);
  const stimulus = { vectors: packVectors(vectors, inputs.length), activity: INPUT_ACTIVITY, seed: 1 };
  const activity = measureActivity(array, stimulus, delays);

  const { electrical, cells } = delaysOf(array);
  const reference = {
    nodePs: (node: number): number => electrical.delayPs(node),
    cellPs: cells[0].delayPs,
    clockToOutputPs: cells[0].clockToOutputPs,
    periodPs: timeArray(array).periodPs,
  };
  // Icarus counts all nodes over the same cycles, so a pipeline is filled before and drained after.
  const held = (index: number): Bit[][] => range(pipeline.latency).map(() => vectors[index]);
  const padded = [...held(0), ...vectors, ...held(count - 1)];
  const counts = [...icarusToggles(array.bitstream, reference, padded, pipeline.latency + 1, folder)];
  const tallyOf = (kind: 'settled' | 'glitches'): Tally => {
    const ours = (node: number): number => activity[kind].nodes[node] * (count - 1);
    const icarus = sum(counts.map(([, toggles]) => toggles[kind]));
    const difference = sum(counts.map(([node, toggles]) => Math.abs(ours(node) - toggles[kind])));
    return { limen: sum(activity[kind].nodes) * (count - 1), icarus, error: difference / Math.max(1, icarus) };
  };
  return { settled: tallyOf('settled'), glitches: tallyOf('glitches') };
}
