import { listAt, packLists, range } from '../logic/arrays.js';
import { firstGate, rootSignals, signalCount } from '../logic/netlist.js';
import { Random } from '../logic/random.js';
import type { ThresholdNetwork } from '../logic/threshold-network.js';

const SWEEPS = 200;

/**
 * Inverts gates, and their readers' weights to match, to make the sum of |T| small; no |w| changes. It anneals, and never returns a dearer network.
 * Gates that drive an output, or have or feed a product, keep their phase.
 */
export function assignPhases(network: ThresholdNetwork): ThresholdNetwork {
  const first = firstGate(network);
  const { gates } = network;
  const pinned = new Set([...rootSignals(network), ...gates.flatMap(({ fanins, products }, index) => (products ? [first + index, ...fanins] : []))]);
  const free = range(gates.length).filter((gate) => !pinned.has(first + gate));
  // Pairs of a reader, and its weight on the signal as the network was given.
  const readers = packLists(signalCount(network), (add) =>
    gates.forEach(({ fanins, weights }, gate) => fanins.forEach((fanin, place) => [gate, weights[place]].forEach((item) => add(fanin, item)))),
  );
  const flipped = new Uint8Array(gates.length);
  /** Of each gate in its given output phase, over its inputs in their present phases. */
  const thresholds = Float64Array.from(gates, ({ threshold }) => threshold);
  const priceOf = (gate: number, threshold: number): number => Math.abs(flipped[gate] ? 1 - threshold : threshold);
  const random = new Random(1);
  let [total, bestTotal] = [0, 0];
  let best = flipped.slice();

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const temperature = 0.9 * Math.max(0, 1 - sweep / (SWEEPS - 10)) + 1e-3;
    for (const gate of free) {
      const pairs = listAt(readers, first + gate);
      const sign = flipped[gate] ? 1 : -1;
      let delta = Math.abs(flipped[gate] ? thresholds[gate] : 1 - thresholds[gate]) - priceOf(gate, thresholds[gate]);
      for (let index = 0; index < pairs.length; index += 2) delta += priceOf(pairs[index], thresholds[pairs[index]] + sign * pairs[index + 1]) - priceOf(pairs[index], thresholds[pairs[index]]);
      if (delta > -temperature * Math.log(1 - random.fraction())) continue;
      for (let index = 0; index < pairs.length; index += 2) thresholds[pairs[index]] += sign * pairs[index + 1];
      flipped[gate] ^= 1;
      total += delta;
    }
    if (total < bestTotal) [best, bestTotal] = [flipped.slice(), total];
  }
  return {
    ...network,
    gates: gates.map((gate, index) => {
      const isInverted = gate.fanins.map((fanin) => fanin >= first && best[fanin - first] === 1);
      const threshold = gate.weights.reduce((rest, weight, place) => rest - (isInverted[place] ? weight : 0), gate.threshold);
      return { ...gate, weights: gate.weights.map((weight, place) => (isInverted[place] === (best[index] === 1) ? weight : 0 - weight)), threshold: best[index] ? 1 - threshold : threshold };
    }),
  };
}
