import { expect, test } from 'vitest';
import { GlitchSimulator } from '../../../src/analysis/simulation/glitch-simulator.js';
import { range } from '../../../src/base/arrays.js';
import { TruthTable } from '../../../src/logic/truth-table.js';

const parity = (inputs: number) => TruthTable.fromRows(inputs, (row) => row.toString(2).split('1').length % 2 === 0);
const forBothEdges = (ticks: number[]) => Int32Array.from(ticks.flatMap((tick) => [tick, tick]));

/** One source rises, and reaches each pin of a parity gate after a delay of its own. */
function changesAfter(pinDelays: number[], shortest: number) {
  const simulator = new GlitchSimulator({
    sourceCount: 1,
    gates: [{ fanins: pinDelays.map(() => 0), table: parity(pinDelays.length) }],
    delays: forBothEdges(pinDelays),
    shortestPulses: forBothEdges(pinDelays.map(() => shortest)),
  });
  simulator.runCycle(Uint8Array.of(1), new Int32Array(2));
  return { count: simulator.changeCount(1), pins: [...simulator.causingPins()], value: simulator.values[1] };
}

test('a gate swallows the pulses that are shorter than its delay, and no others', () => {
  expect(changesAfter([10, 19], 10)).toEqual({ count: 0, pins: [], value: 0 });
  expect(changesAfter([20, 10], 10)).toEqual({ count: 2, pins: [1, 0], value: 0 });
  expect(changesAfter([10, 30, 35, 60, 65], 10)).toEqual({ count: 1, pins: [0], value: 1 });
});

test('hundreds of changes in one cycle stay in order', () => {
  // Each gate adds its input to a copy that is later by more than its whole burst, which doubles the changes.
  const depth = 9;
  const simulator = new GlitchSimulator({
    sourceCount: 1,
    gates: range(depth).map((gate) => ({ fanins: [gate, gate], table: parity(2) })),
    delays: forBothEdges(range(depth).flatMap((gate) => [10 + 10 * 2 ** gate, 10])),
    shortestPulses: forBothEdges(range(2 * depth).map(() => 10)),
  });
  simulator.runCycle(Uint8Array.of(1), new Int32Array(2));
  expect(simulator.changeCount(depth)).toBe(2 ** depth);
});
