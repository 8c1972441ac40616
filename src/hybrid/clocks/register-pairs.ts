import { listAt, type PackedLists, packLists, range } from '../../base/arrays.js';
import { firstGate } from '../../logic/netlist.js';
import type { StandardCellNetlist } from '../standard-cells/netlist.js';
import type { StandardCellTiming } from '../standard-cells/timer.js';
import { PORTS, type RegisterPair } from './limits.js';

/** Neither a register nor the ports. */
const UNVISITED = -2;

/**
 * The slack of the longest and of the shortest path between every two registers that logic joins, and the gates in each
 * register's cone.
 */
export function registerPairs(
  setup: StandardCellTiming,
  hold: StandardCellTiming,
): { pairs: RegisterPair[]; coneSizes: Float64Array } {
  const { netlist } = setup;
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
  const times = new Float64Array(2 * count).fill(-Infinity);
  const visited = new Int32Array(count).fill(UNVISITED);
  const pairs: RegisterPair[] = [];
  for (let from = PORTS; from < registers.length; from++) {
    const reached = from === PORTS ? range(inputs.length) : [inputs.length + from];
    for (const signal of reached) {
      for (const reader of listAt(readers, signal)) {
        if (visited[reader] !== from) reached.push(reader);
        visited[reader] = from;
      }
    }
    reached.sort((one, other) => one - other);
    const setupSlacks = slacksThrough(setup, reached, ends, times);
    const holdSlacks = slacksThrough(hold, reached, ends, times);
    for (const [to, setupSlackPs] of setupSlacks) {
      pairs.push({ from, to, setupSlackPs, holdSlackPs: holdSlacks.get(to) as number });
    }
  }
  return { pairs, coneSizes: coneSizesOf(netlist) };
}

/**
 * The worst slack at each end over the paths that stay within `signals`, which must rise. `times` is scratch space,
 * minus infinity before and after.
 */
function slacksThrough(
  timing: StandardCellTiming,
  signals: number[],
  ends: PackedLists,
  times: Float64Array,
): Map<number, number> {
  const { registers } = timing.netlist;
  const slacks = new Map<number, number>();
  for (const signal of signals) {
    timeSignal(timing, signal, times);
    for (const to of listAt(ends, signal)) {
      let slackPs = slacks.get(to) ?? Infinity;
      for (let edge = 0; edge < 2; edge++) {
        const limit =
          to === PORTS ? timing.outputLimit : timing.registerLimit(to, registers[to].pins.indexOf(signal), edge);
        slackPs = Math.min(slackPs, limit - times[2 * signal + edge]);
      }
      slacks.set(to, slackPs);
    }
  }
  for (const signal of signals) times.fill(-Infinity, 2 * signal, 2 * signal + 2);
  return slacks;
}

/** Sets a signal's two entries in `times` from those of its fan-ins, under the timer's delays. */
function timeSignal(timing: StandardCellTiming, signal: number, times: Float64Array): void {
  const gate = signal - firstGate(timing.netlist);
  if (gate < 0) {
    times.set(timing.times.subarray(2 * signal, 2 * signal + 2), 2 * signal);
    return;
  }
  const { fanins } = timing.netlist.gates[gate];
  for (let pin = 0; pin < fanins.length; pin++) {
    for (let from = 0; from < 2; from++) {
      for (let edge = 0; edge < 2; edge++) {
        const delayPs = timing.delays[4 * (timing.pinStart[gate] + pin) + 2 * from + edge];
        times[2 * signal + edge] = Math.max(times[2 * signal + edge], times[2 * fanins[pin] + from] + delayPs);
      }
    }
  }
}

function coneSizesOf(netlist: StandardCellNetlist): Float64Array {
  const first = firstGate(netlist);
  const visited = new Int32Array(first + netlist.gates.length).fill(UNVISITED);
  return Float64Array.from(netlist.registers, ({ pins }, register) => {
    const cone = [...new Set(pins)].filter((signal) => signal >= first);
    for (const signal of cone) {
      for (const fanin of netlist.gates[signal - first].fanins) {
        if (fanin >= first && visited[fanin] !== register) cone.push(fanin);
        visited[fanin] = register;
      }
    }
    return cone.length;
  });
}
