import { range, sum } from '../../base/arrays.js';
import { firstGate, rootSignals, signalCount } from '../../logic/netlist.js';
import { Random } from '../../base/random.js';
import {
  positiveThreshold,
  type ThresholdGate,
  type ThresholdNetwork,
  weightCost,
} from '../../logic/threshold-network.js';

const SWEEPS = { most: 200, least: 20, gateVisits: 1e7 };

/** The temperature of each sweep; the last ten only descend. */
function cooling(gateCount: number, start: number): number[] {
  const sweeps = Math.min(SWEEPS.most, Math.max(SWEEPS.least, Math.floor(SWEEPS.gateVisits / gateCount)));
  return range(sweeps).map((sweep) => start * Math.max(0, 1 - sweep / (sweeps - 10)) + 1e-3);
}

/**
 * Inverts gates, and their readers' weights to match, to make the sum of |T| small; no |w| changes. It anneals, and
 * never returns a dearer network. Gates that drive an output, or have or feed a product, keep their phase.
 */
export function assignPhases(network: ThresholdNetwork): ThresholdNetwork {
  const first = firstGate(network);
  const { gates } = network;
  const pinned = new Set([
    ...rootSignals(network),
    ...gates.flatMap(({ fanins, products }, index) => (products ? [first + index, ...fanins] : [])),
  ]);
  const free = range(gates.length).filter((gate) => !pinned.has(first + gate));
  // Pairs of a reader, and its whole weight on the signal as the network was given. Weights may not fit 32 bits.
  const readers = range(signalCount(network)).map((): number[] => []);
  gates.forEach(({ fanins, weights }, gate) =>
    fanins.forEach((fanin, place) => {
      const pairs = readers[fanin];
      if (pairs.at(-2) === gate) pairs[pairs.length - 1] += weights[place];
      else pairs.push(gate, weights[place]);
    }),
  );
  const flipped = new Uint8Array(gates.length);
  /** Of each gate in its given output phase, over its inputs in their present phases. */
  const thresholds = Float64Array.from(gates, ({ threshold }) => threshold);
  const priceOf = (gate: number, threshold: number): number => Math.abs(flipped[gate] ? 1 - threshold : threshold);
  const random = new Random(1);
  let total = 0;
  let bestTotal = 0;
  let best = flipped.slice();

  for (const temperature of cooling(gates.length, 0.9)) {
    for (const gate of free) {
      const pairs = readers[first + gate];
      const sign = flipped[gate] ? 1 : -1;
      let delta = Math.abs(flipped[gate] ? thresholds[gate] : 1 - thresholds[gate]) - priceOf(gate, thresholds[gate]);
      for (let index = 0; index < pairs.length; index += 2) {
        delta +=
          priceOf(pairs[index], thresholds[pairs[index]] + sign * pairs[index + 1]) -
          priceOf(pairs[index], thresholds[pairs[index]]);
      }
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
      const threshold = gate.weights.reduce(
        (rest, weight, place) => rest - (isInverted[place] ? weight : 0),
        gate.threshold,
      );
      return {
        ...gate,
        weights: gate.weights.map((weight, place) => (isInverted[place] === (best[index] === 1) ? weight : 0 - weight)),
        threshold: best[index] ? 1 - threshold : threshold,
      };
    }),
  };
}

function isInverter({ weights, threshold, products }: ThresholdGate): boolean {
  return !products && weights.length === 1 && weights[0] < threshold && threshold <= 0;
}

/**
 * The measure of Lin et al. (2022): every gate in positive form, and one inverter for each signal that is needed
 * inverted.
 */
export function positiveFigures({ gates }: ThresholdNetwork): { positiveWeights: number; inverters: number } {
  const inverted = new Set(gates.flatMap(({ fanins, weights }) => fanins.filter((_, place) => weights[place] < 0)));
  const weighted = gates.filter((gate) => gate.fanins.length > 0 && !isInverter(gate));
  return {
    positiveWeights: sum(weighted.map((gate) => weightCost({ ...gate, threshold: positiveThreshold(gate) }))),
    inverters: inverted.size,
  };
}

/**
 * Flips gates by De Morgan to make positiveWeights + inverterPrice x inverters small, and never returns a dearer
 * network. A flipped gate drives its outputs through an inverter gate, which can add a level. Gates that have or feed a
 * product keep their phase.
 */
export function assignPositivePhases(network: ThresholdNetwork, inverterPrice: number): ThresholdNetwork {
  const first = firstGate(network);
  const { gates } = network;
  // Each signal as a literal of a signal that is no inverter.
  const literals = range(first).map((signal) => 2 * signal);
  gates.forEach((gate, index) => literals.push(isInverter(gate) ? literals[gate.fanins[0]] ^ 1 : 2 * (first + index)));
  const pinned = new Set(
    gates.flatMap(({ fanins, products }, index) =>
      products ? [first + index, ...fanins.map((fanin) => literals[fanin] >> 1)] : [],
    ),
  );
  const reads = gates.map((gate) =>
    isInverter(gate)
      ? []
      : gate.fanins.flatMap((fanin, place) =>
          gate.weights[place] === 0 ? [] : [literals[fanin] ^ Number(gate.weights[place] < 0)],
        ),
  );
  const free = range(gates.length).filter((gate) => reads[gate].length > 0 && !pinned.has(first + gate));
  const flipPrices = gates.map(
    (gate) =>
      Math.abs(sum(gate.weights.map(Math.abs)) + 1 - positiveThreshold(gate)) - Math.abs(positiveThreshold(gate)),
  );
  const demand = new Int32Array(2 * literals.length);
  for (const literal of [...reads.flat(), ...rootSignals(network).map((signal) => literals[signal])]) demand[literal]++;
  const flipped = new Uint8Array(literals.length);
  const inverterOn = (signal: number): number => Number(demand[2 * signal + 1 - flipped[signal]] > 0);
  /** Returns the change in price. */
  const flip = (gate: number): number => {
    const signal = first + gate;
    let inverters = -inverterOn(signal);
    for (const literal of reads[gate]) {
      inverters -= inverterOn(literal >> 1);
      demand[literal ^ flipped[signal]]--;
      demand[literal ^ flipped[signal] ^ 1]++;
      inverters += inverterOn(literal >> 1);
    }
    flipped[signal] ^= 1;
    return (flipped[signal] ? flipPrices[gate] : -flipPrices[gate]) + inverterPrice * (inverters + inverterOn(signal));
  };
  const random = new Random(1);
  let total = 0;
  let bestTotal = 0;
  let best = flipped.slice();
  for (const temperature of cooling(gates.length, 0.7 * inverterPrice)) {
    for (const gate of free) {
      const delta = flip(gate);
      if (delta > -temperature * Math.log(1 - random.fraction())) flip(gate);
      else total += delta;
    }
    if (total < bestTotal) [best, bestTotal] = [flipped.slice(), total];
  }
  const result = withPhases(network, literals, best);
  const [before, after] = [network, result]
    .map(positiveFigures)
    .map(({ positiveWeights, inverters }) => positiveWeights + inverterPrice * inverters);
  return after <= before ? result : network;
}

/** The network with its flips made, and with inverter gates only before outputs, registers and gates with products. */
function withPhases(network: ThresholdNetwork, literals: number[], flipped: Uint8Array): ThresholdNetwork {
  const first = firstGate(network);
  const gates: ThresholdGate[] = [];
  const numbers = range(first);
  const inverters = new Map<number, number>();
  const isInverted = (signal: number): boolean => (literals[signal] & 1) !== flipped[literals[signal] >> 1];
  const sourceOf = (signal: number): number => numbers[literals[signal] >> 1];
  const exactly = (signal: number): number => {
    const source = sourceOf(signal);
    if (!isInverted(signal)) return source;
    const inverter = inverters.get(source) ?? first + gates.push({ fanins: [source], weights: [-1], threshold: 0 }) - 1;
    inverters.set(source, inverter);
    return inverter;
  };
  const rephased = (gate: ThresholdGate, isFlipped: boolean): ThresholdGate => {
    if (gate.products) return { ...gate, fanins: gate.fanins.map(exactly) };
    const threshold = gate.threshold - sum(gate.weights.filter((_, place) => isInverted(gate.fanins[place])));
    const weights = gate.weights.map((weight, place) =>
      isInverted(gate.fanins[place]) === isFlipped ? weight : 0 - weight,
    );
    return { ...gate, fanins: gate.fanins.map(sourceOf), weights, threshold: isFlipped ? 1 - threshold : threshold };
  };
  network.gates.forEach((gate, index) =>
    numbers.push(isInverter(gate) ? -1 : first + gates.push(rephased(gate, flipped[first + index] === 1)) - 1),
  );
  return {
    ...network,
    gates,
    outputs: network.outputs.map(({ name, signal }) => ({ name, signal: exactly(signal) })),
    registers: network.registers.map((register) => ({ ...register, next: exactly(register.next) })),
  };
}
