import { firstGate } from '../../logic/netlist.js';
import { listAt, packLists, range } from '../../base/arrays.js';
import type { RegisterPair } from './program.js';
import { type StandardCellTiming } from '../standard-cells/timer.js';

export const PORTS = -1;

/**
 * The slack of the longest and of the shortest path between every two registers that logic joins, and the gates in each
 * register's cone.
 */
export function registerPairs(
  setup: StandardCellTiming,
  hold: StandardCellTiming,
): { pairs: RegisterPair[]; coneSizes: Float64Array } {
  const { netlist, pinStart } = setup;
  const { inputs, registers, gates, outputs } = netlist;
  const first = firstGate(netlist);
  const count = first + gates.length;
  const readers = packLists(count, (add) =>
    gates.forEach(({ fanins }, gate) => fanins.forEach((fanin) => add(fanin, first + gate))),
  );
  const ends = packLists(count, (add) => {
    registers.forEach(({ pins }, register) => new Set(pins).forEach((signal) => add(signal, register)));
    for (const { signal } of outputs) add(signal, PORTS);
  });
  const times = [setup, hold].map(() => new Float64Array(2 * count).fill(-Infinity));
  const visited = new Int32Array(count).fill(-2);
  const pairs: RegisterPair[] = [];

  for (let from = PORTS; from < registers.length; from++) {
    const reached = from === PORTS ? range(inputs.length) : [inputs.length + from];
    for (const signal of reached) {
      for (const reader of listAt(readers, signal)) {
        if (visited[reader] !== from) visited[reached[reached.push(reader) - 1]] = from;
      }
    }
    reached.sort((one, other) => one - other);
    const slacks = new Map<number, number[]>();
    [setup, hold].forEach((timing, check) => {
      const own = times[check];
      for (const signal of reached) {
        if (signal < first) own.set(timing.times.subarray(2 * signal, 2 * signal + 2), 2 * signal);
        else {
          const { fanins } = gates[signal - first];
          for (let slot = 0; slot < 4 * fanins.length; slot++) {
            own[2 * signal + (slot & 1)] = Math.max(
              own[2 * signal + (slot & 1)],
              own[2 * fanins[slot >> 2] + ((slot >> 1) & 1)] + timing.delays[4 * pinStart[signal - first] + slot],
            );
          }
        }
        for (const to of listAt(ends, signal)) {
          const known = slacks.get(to) ?? [Infinity, Infinity];
          for (let edge = 0; edge < 2; edge++) {
            known[check] = Math.min(
              known[check],
              (to === PORTS ? timing.outputLimit : timing.registerLimit(to, registers[to].pins.indexOf(signal), edge)) -
                own[2 * signal + edge],
            );
          }
          slacks.set(to, known);
        }
      }
      for (const signal of reached) own.fill(-Infinity, 2 * signal, 2 * signal + 2);
    });
    for (const [to, [setupSlackPs, holdSlackPs]] of slacks) pairs.push({ from, to, setupSlackPs, holdSlackPs });
  }

  visited.fill(-2);
  const coneSizes = Float64Array.from(registers, ({ pins }, register) => {
    const cone = [...new Set(pins)].filter((signal) => signal >= first);
    for (const signal of cone) {
      for (const fanin of gates[signal - first].fanins) {
        if (fanin >= first && visited[fanin] !== register) visited[cone[cone.push(fanin) - 1]] = register;
      }
    }
    return cone.length;
  });
  return { pairs, coneSizes };
}
