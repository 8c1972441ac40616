import { wordOf } from '../../logic/aig.js';
import { countBits } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { Simulator } from '../../logic/design.js';
import { arrayToDesign } from '../../logic/convert.js';
import { Random } from '../../base/random.js';

/** For each signal, over the array cycles in which it holds a value: in a folded array, one in each pass. */
export interface Activity {
  /** How often it differs from the cycle before. */
  toggles: Float64Array;
  /** How often it is 1. */
  ones: Float64Array;
}

const ACTIVITY_STREAM = 2;
/** A large array is measured over fewer results, down to the least, to keep within the evaluations. */
const MEASURED_RESULTS = 128;
const LEAST_RESULTS = 8;
const MOST_NODE_EVALUATIONS = 3e8;

/**
 * Simulates 32 runs in which each input changes from one result to the next with probability `inputActivity`. Glitches
 * are not modelled.
 */
export function measureActivity(array: CellNetlist, inputActivity: number, seed: number, contexts: number): Activity {
  const { design, literals } = arrayToDesign(array);
  const { latency, interval } = array.pipeline;
  const simulator = new Simulator(design);
  const random = new Random(seed, ACTIVITY_STREAM);
  const inputs = Int32Array.from(array.inputs, () => random.word());
  const previous = new Int32Array(literals.length);
  const activity = { toggles: new Float64Array(literals.length), ones: new Float64Array(literals.length) };
  const affordableResults = Math.floor(MOST_NODE_EVALUATIONS / interval / design.aig.nodeCount);
  const measured = interval * Math.max(LEAST_RESULTS, Math.min(MEASURED_RESULTS, affordableResults));
  // The pipeline fills before anything is counted.
  const filling = interval * (Math.ceil(latency / interval) + 1);
  for (let cycle = -filling; cycle < measured; cycle++) {
    if (cycle % interval === 0) {
      for (let input = 0; input < inputs.length; input++) inputs[input] ^= random.biasedWord(inputActivity);
    }
    simulator.step(inputs);
    if (cycle < -1) continue;
    for (let signal = 0; signal < literals.length; signal++) {
      const word = wordOf(simulator.values, literals[signal]);
      const context = array.cells[signal - inputs.length]?.context;
      if (cycle >= 0 && (context === undefined || (cycle + contexts - 1) % contexts === context)) {
        const samples = (32 * measured) / (context === undefined ? 1 : contexts);
        activity.toggles[signal] += countBits(word ^ previous[signal]) / samples;
        activity.ones[signal] += countBits(word) / samples;
      }
      previous[signal] = word;
    }
  }
  return activity;
}
