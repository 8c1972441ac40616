import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { loadHighs } from '../../../src/engines/integer-program.js';
import { netlistToDesign } from '../../../src/logic/convert.js';
import type { Netlist } from '../../../src/logic/netlist.js';
import { TruthTable } from '../../../src/logic/truth-table.js';
import { insertBuffers, type Schedule } from '../../../src/synthesis/pipelining/balance.js';
import { fewerBuffers, schedulePhases } from '../../../src/synthesis/pipelining/phase-schedule.js';
import { StageProblem } from '../../../src/synthesis/pipelining/stage-problem.js';
import { verifyEquivalence } from '../../../src/verify/equivalence.js';

const INPUTS = 2;
const parity = (count: number) => TruthTable.fromRows(count, (row) => row.toString(2).split('1').length % 2 === 0);

/** Each gate reads the one before it more often than not, so that short paths run beside long ones. */
function randomNetlist(seed: number, gateCount: number, registerCount: number): Netlist {
  const random = new Random(seed);
  const first = INPUTS + registerCount;
  const gates = range(gateCount).map((gate) => {
    const near = first + gate - 1 - Number(random.below(4) === 0);
    const fanins = [...new Set([near, random.below(first + gate)])];
    return { fanins, table: parity(fanins.length) };
  });
  const anyGate = () => first + random.below(gateCount);
  return {
    name: 'n',
    inputs: ['a', 'b'],
    registers: range(registerCount).map((index) => ({
      name: `r${index}`,
      next: anyGate(),
      initial: (index % 2) as 0 | 1,
    })),
    gates,
    outputs: [first + gateCount - 1, anyGate()].map((signal, index) => ({ name: `o${index}`, signal })),
  };
}

/** Tries every stage for every gate, and every latency, at the schedule's interval. */
function leastByTrial({ graph, preset, interval, phases }: Schedule, latest: number) {
  const stages = new Array<number>(INPUTS).fill(0);
  const count = (latency: number) => {
    const needs = [
      ...graph.gates.flatMap(({ fanins }, gate) =>
        fanins.map((fanin) => ({ ...fanin, cycle: stages[INPUTS + gate] - 1 })),
      ),
      ...graph.outputs.map((output) => ({ ...output, cycle: latency })),
      ...preset.map((register) => ({ ...register, cycle: 0 })),
    ];
    const heldUntil = stages.map((stage, source) => (source < INPUTS ? interval : stage + phases) - 1);
    let buffers = 0;
    for (const { source, lag, cycle } of needs) {
      if (cycle + lag * interval < stages[source]) return Infinity;
      for (; heldUntil[source] < cycle + lag * interval; heldUntil[source] += phases) buffers++;
    }
    return buffers;
  };
  const search = (): number => {
    const gate = graph.gates[stages.length - INPUTS];
    if (!gate) return Math.min(...range(latest + 1).map(count));
    const known = gate.fanins.filter(({ source, lag }) => lag === 0 && source < stages.length);
    let best = Infinity;
    for (let stage = 1 + Math.max(0, ...known.map(({ source }) => stages[source])); stage <= latest; stage++) {
      stages.push(stage);
      best = Math.min(best, search());
      stages.pop();
    }
    return best;
  };
  return search();
}

test('the buffers equal exhaustive search, with and without loops', async () => {
  const solver = await loadHighs();
  const counts: number[] = [];
  let improved = 0;
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 3 }), fc.nat(2), (seed, phases, registers) => {
      const netlist = randomNetlist(seed, 6, registers);
      const schedule = schedulePhases(netlist, phases, { solver });
      fc.pre(schedule.graph.gates.length === 6);
      const buffers = insertBuffers(netlist, schedule).cells.length - 6;
      expect([buffers, schedule.cellCount - 6]).toEqual([leastByTrial(schedule, 9), buffers]);
      // The integer program gets there alone too, from the rounded flow.
      const problem = new StageProblem(schedule, phases);
      const rounded = problem.leastWaiting();
      const exact = fewerBuffers(problem, rounded, solver);
      expect(problem.bufferCount(exact ?? rounded)).toBe(buffers);
      improved += Number(exact !== undefined);
      counts.push(buffers);
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(new Set(counts).size).toBeGreaterThan(3);
  expect(improved).toBeGreaterThan(0);
});

test('every schedule is proved, late registers included', async () => {
  let late = 0;
  for (const seed of range(40)) {
    const netlist = randomNetlist(seed, 12, seed % 4);
    const phases = 2 + (seed % 5);
    const cells = insertBuffers(netlist, schedulePhases(netlist, phases, { effort: 'fast' }));
    late += cells.taps.filter(({ cycle }) => cycle > 0).length;
    expect(cells.pipeline.interval % phases).toBe(0);
    expect((await verifyEquivalence(netlistToDesign(netlist).design, cells)).result).toBe('equivalent');
  }
  expect(late).toBeGreaterThan(0);
});
