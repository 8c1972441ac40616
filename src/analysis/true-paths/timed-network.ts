import { maximum, sum } from '../../base/arrays.js';
import { InputError } from '../../base/errors.js';
import { firstGate, rootSignals, signalCount } from '../../logic/netlist.js';
import { positiveThreshold, type ThresholdGate, type ThresholdNetwork } from '../../logic/threshold-network.js';

/** Times are whole ticks, so that ties are exact. */
export const TICKS_PER_UNIT = 1000;

export type DelayModel = 'linear' | 'loaded' | 'fanin' | 'unit';

/** In ticks. The first two are those of Tsai, Wang, Huang and Chen (2013). */
export const DELAY_MODELS: Record<DelayModel, (fanin: number, fanout: number) => number> = {
  linear: (fanin) => 1000 + 350 * fanin,
  loaded: (fanin, fanout) => 1000 + 350 * fanin + 1000 * fanout,
  fanin: (fanin) => 1000 * fanin,
  unit: () => 1000,
};

/** Each signal is read once, with a weight other than 0. A constant reads nothing, and nothing reads it. */
export interface TimedGate extends ThresholdGate {
  delayTicks: number;
  /** The weight of settled inputs that must pull towards 0, and towards 1, to decide the gate. */
  deciding: [number, number];
}

export interface TimedNetwork {
  /** Inputs and registers, which are the first signals. */
  sourceCount: number;
  gates: TimedGate[];
  /** The signals of the outputs, then of the registers' next values. */
  ends: number[];
  /** The window in which each signal settles. Constants have settled at minus infinity. */
  earliestTicks: number[];
  latestTicks: number[];
}

/** Gives every gate its delay and window. `arrivalTicks` has a time for each input and register. */
export function timeNetwork(
  network: ThresholdNetwork,
  model: DelayModel,
  arrivalTicks: readonly number[],
): TimedNetwork {
  const sourceCount = firstGate(network);
  const ends = rootSignals(network);
  const fanouts = new Int32Array(signalCount(network));
  for (const signal of [...ends, ...network.gates.flatMap(({ fanins }) => fanins)]) fanouts[signal]++;
  const earliestTicks = [...arrivalTicks];
  const latestTicks = [...arrivalTicks];
  const constants = new Map<number, number>();

  const gates = network.gates.map((written, index): TimedGate => {
    const name = written.name ?? `g${index}`;
    if (written.products?.length) {
      throw new InputError(
        `gate "${name}" has a product of inputs, so its sum does not tell when it settles; ` +
          'map the network to plain gates with "limen synth" first',
      );
    }
    if (!Number.isSafeInteger(sum(written.weights.map(Math.abs)) + Math.abs(written.threshold))) {
      throw new InputError(`the weights of gate "${name}" are too large to add exactly`);
    }
    const { fanins, weights, threshold } = withoutConstants(written, constants);
    const needed = positiveThreshold({ weights, threshold });
    const deciding: [number, number] = [sum(weights.map(Math.abs)) - needed + 1, needed];
    let missing = Math.min(...deciding);
    if (missing <= 0) {
      constants.set(sourceCount + index, Number(needed <= 0));
      earliestTicks.push(-Infinity);
      latestTicks.push(-Infinity);
      return { fanins: [], weights: [], threshold: Number(needed > 0), delayTicks: 0, deciding };
    }
    const delayTicks = DELAY_MODELS[model](written.fanins.length, fanouts[sourceCount + index]);
    const byArrival = fanins
      .map((fanin, place) => ({ ticks: earliestTicks[fanin], weight: Math.abs(weights[place]) }))
      .sort((first, second) => first.ticks - second.ticks);
    let last = -1;
    while (missing > 0) {
      last++;
      missing -= byArrival[last].weight;
    }
    earliestTicks.push(byArrival[last].ticks + delayTicks);
    latestTicks.push(maximum(fanins.map((fanin) => latestTicks[fanin])) + delayTicks);
    return { fanins, weights, threshold, delayTicks, deciding };
  });
  return { sourceCount, gates, ends, earliestTicks, latestTicks };
}

function withoutConstants(gate: ThresholdGate, constants: ReadonlyMap<number, number>): ThresholdGate {
  const totals = new Map<number, number>();
  let { threshold } = gate;
  gate.fanins.forEach((fanin, place) => {
    const constant = constants.get(fanin);
    if (constant === undefined) totals.set(fanin, (totals.get(fanin) ?? 0) + gate.weights[place]);
    else threshold -= constant * gate.weights[place];
  });
  const terms = [...totals].filter(([, weight]) => weight !== 0);
  return { fanins: terms.map(([fanin]) => fanin), weights: terms.map(([, weight]) => weight), threshold };
}
