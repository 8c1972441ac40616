import { range } from '../../base/arrays.js';
import type { TimedNetwork } from './timed-network.js';

/** The value of every signal under one vector, and when it settles. The vector is the first of the values. */
export interface Settling {
  values: Uint8Array;
  ticks: Float64Array;
}

/** Floating mode: every signal starts unknown, and a gate settles one delay after its settled inputs decide it. */
export function settleSignals({ sourceCount, gates, latestTicks }: TimedNetwork, vector: Uint8Array): Settling {
  const values = new Uint8Array(latestTicks.length);
  const ticks = Float64Array.from(latestTicks);
  values.set(vector);
  gates.forEach(({ fanins, weights, threshold, delayTicks, deciding }, index) => {
    const signal = sourceCount + index;
    if (fanins.length === 0) values[signal] = Number(threshold <= 0);
    const pulls = [0, 0];
    for (const place of range(fanins.length).sort((first, second) => ticks[fanins[first]] - ticks[fanins[second]])) {
      const towards = values[fanins[place]] ^ Number(weights[place] < 0);
      pulls[towards] += Math.abs(weights[place]);
      if (pulls[towards] < deciding[towards]) continue;
      values[signal] = towards;
      ticks[signal] = ticks[fanins[place]] + delayTicks;
      break;
    }
  });
  return { values, ticks };
}

/**
 * A path that the vector excites, from a source to `end`, which is no constant. Of the inputs that settle as a gate is
 * decided, only those that pull its way count.
 */
export function excitedPath({ sourceCount, gates }: TimedNetwork, { values, ticks }: Settling, end: number): number[] {
  const signals = [end];
  for (let signal = end; signal >= sourceCount; signals.push(signal)) {
    const { fanins, weights, delayTicks } = gates[signal - sourceCount];
    const decidedTicks = ticks[signal] - delayTicks;
    const value = values[signal];
    signal = fanins.find(
      (fanin, place) => ticks[fanin] === decidedTicks && (values[fanin] ^ Number(weights[place] < 0)) === value,
    ) as number;
  }
  return signals.reverse();
}
