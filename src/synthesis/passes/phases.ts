import { annealFlips, type FlipProblem } from '../../base/annealing.js';
import { range, sum } from '../../base/arrays.js';
import { firstGate, rootSignals, signalCount } from '../../logic/netlist.js';

import {
  positiveThreshold,
  type ThresholdGate,
  type ThresholdNetwork,
  weightCost,
} from '../../logic/threshold-network.js';
import { invert } from '../../logic/aig.js';
import { makeLiteral, phaseOf, signalOf } from '../literals.js';
import { withGates } from '../renumber.js';

/** Large networks get fewer sweeps, to stay near this many visits to gates. */
const SWEEPS = { most: 200, least: 20, gateVisits: 1e7 };
/** In units of a threshold for signed gates, and of an inverter's price for positive ones. */
const START_TEMPERATURE = { signed: 0.9, positive: 0.7 };

function sweepsFor({ gates }: ThresholdNetwork): number {
  return Math.min(SWEEPS.most, Math.max(SWEEPS.least, Math.floor(SWEEPS.gateVisits / gates.length)));
}

/**
 * Inverts gates, and their readers' weights to match, to make the sum of |T| small; no |w| changes. It anneals, and
 * never returns a dearer network. Gates that drive an output, or have or feed a product, keep their phase.
 */
export function assignPhases(network: ThresholdNetwork): ThresholdNetwork {
  const first = firstGate(network);
  const flipped = annealFlips(signedFlips(network), sweepsFor(network), START_TEMPERATURE.signed);
  const isInverted = (signal: number): boolean => signal >= first && flipped[signal - first] === 1;
  return { ...network, gates: network.gates.map((gate, index) => rephased(gate, isInverted, flipped[index] === 1)) };
}

/** The gate for inputs of which some now arrive inverted, and with its own output inverted if `isFlipped`. */
function rephased(gate: ThresholdGate, isInverted: (signal: number) => boolean, isFlipped: boolean): ThresholdGate {
  const threshold = gate.threshold - sum(gate.weights.filter((_, place) => isInverted(gate.fanins[place])));
  // Unlike negation, subtraction makes no -0.
  const weights = gate.weights.map((weight, place) =>
    isInverted(gate.fanins[place]) === isFlipped ? weight : 0 - weight,
  );
  return { ...gate, weights, threshold: isFlipped ? 1 - threshold : threshold };
}

/** The sum of |T|, with a bit for each gate. */
function signedFlips(network: ThresholdNetwork): FlipProblem {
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
  const tryFlip = (gate: number, allowance: number): number => {
    const pairs = readers[first + gate];
    const sign = flipped[gate] ? 1 : -1;
    let delta = priceOf(gate, 1 - thresholds[gate]) - priceOf(gate, thresholds[gate]);
    for (let index = 0; index < pairs.length; index += 2) {
      const reader = pairs[index];
      delta += priceOf(reader, thresholds[reader] + sign * pairs[index + 1]) - priceOf(reader, thresholds[reader]);
    }
    if (delta > allowance) return 0;
    for (let index = 0; index < pairs.length; index += 2) thresholds[pairs[index]] += sign * pairs[index + 1];
    flipped[gate] ^= 1;
    return delta;
  };
  return { flipped, free, tryFlip };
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

export function positivePrice(network: ThresholdNetwork, inverterPrice: number): number {
  const { positiveWeights, inverters } = positiveFigures(network);
  return positiveWeights + inverterPrice * inverters;
}

/**
 * Flips gates by De Morgan to make positiveWeights + inverterPrice x inverters small, and never returns a dearer
 * network. A flipped gate drives its outputs through an inverter gate, which can add a level. Gates that have or feed a
 * product keep their phase.
 */
export function assignPositivePhases(network: ThresholdNetwork, inverterPrice: number): ThresholdNetwork {
  const literals = literalsThroughInverters(network);
  const problem = positiveFlips(network, literals, inverterPrice);
  const flipped = annealFlips(problem, sweepsFor(network), START_TEMPERATURE.positive * inverterPrice);
  const result = withPhases(network, literals, flipped);
  return positivePrice(result, inverterPrice) <= positivePrice(network, inverterPrice) ? result : network;
}

/** Each signal as a literal of a signal that is no inverter. */
function literalsThroughInverters(network: ThresholdNetwork): number[] {
  const literals = range(firstGate(network)).map((signal) => makeLiteral(signal));
  for (const gate of network.gates) {
    literals.push(isInverter(gate) ? invert(literals[gate.fanins[0]]) : makeLiteral(literals.length));
  }
  return literals;
}

/** The positive price, with a bit for each signal. */
function positiveFlips(network: ThresholdNetwork, literals: number[], inverterPrice: number): FlipProblem {
  const first = firstGate(network);
  const { gates } = network;
  const pinned = new Set(
    gates.flatMap(({ fanins, products }, index) =>
      products ? [first + index, ...fanins.map((fanin) => signalOf(literals[fanin]))] : [],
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
      inverters -= inverterOn(signalOf(literal));
      demand[literal ^ flipped[signal]]--;
      demand[literal ^ flipped[signal] ^ 1]++;
      inverters += inverterOn(signalOf(literal));
    }
    flipped[signal] ^= 1;
    return (flipped[signal] ? flipPrices[gate] : -flipPrices[gate]) + inverterPrice * (inverters + inverterOn(signal));
  };
  const tryFlip = (gate: number, allowance: number): number => {
    const delta = flip(gate);
    if (delta <= allowance) return delta;
    flip(gate);
    return 0;
  };
  return { flipped, free, tryFlip };
}

/** The network with its flips made, and with inverter gates only before outputs, registers and gates with products. */
function withPhases(network: ThresholdNetwork, literals: number[], flipped: Uint8Array): ThresholdNetwork {
  const first = firstGate(network);
  const gates: ThresholdGate[] = [];
  const numbers = range(first);
  const inverters = new Map<number, number>();
  const isInverted = (signal: number): boolean => phaseOf(literals[signal]) !== flipped[signalOf(literals[signal])];
  const sourceOf = (signal: number): number => numbers[signalOf(literals[signal])];
  const add = (gate: ThresholdGate): number => {
    gates.push(gate);
    return first + gates.length - 1;
  };
  const inGivenPhase = (signal: number): number => {
    const source = sourceOf(signal);
    if (!isInverted(signal)) return source;
    const inverter = inverters.get(source) ?? add({ fanins: [source], weights: [-1], threshold: 0 });
    inverters.set(source, inverter);
    return inverter;
  };
  network.gates.forEach((gate, index) => {
    if (isInverter(gate)) numbers.push(-1);
    else if (gate.products) numbers.push(add({ ...gate, fanins: gate.fanins.map(inGivenPhase) }));
    else {
      const turned = rephased(gate, isInverted, flipped[first + index] === 1);
      numbers.push(add({ ...turned, fanins: gate.fanins.map(sourceOf) }));
    }
  });
  return withGates(network, gates, inGivenPhase);
}
