import { expect, test } from 'vitest';
import { loadHighs } from '../../../src/engines/integer-program.js';
import { readText } from '../../../src/formats/files.js';
import { parseLiberty } from '../../../src/formats/liberty/reader.js';
import type { StandardCellNetlist } from '../../../src/hybrid/standard-cells/netlist.js';
import { placeCells } from '../../../src/hybrid/standard-cells/cell-placement.js';
import { deadlockPairs } from '../../../src/hybrid/clocks/program.js';
import { conesOf } from '../../../src/hybrid/decompose/cones.js';
import { withEvenPrices } from '../../../src/hybrid/sizing/priced-netlist.js';
import { chooseLocalClocks } from '../../../src/hybrid/clocks/local-clocks.js';
import { Pricing } from '../../../src/hybrid/sizing/pricing.js';
import { clockEnergyFj, simulateSwitching } from '../../../src/hybrid/standard-cells/switching.js';
import { registerPairs } from '../../../src/hybrid/clocks/register-pairs.js';
import { Technology } from '../../../src/hybrid/standard-cells/technology.js';
import { StandardCellTiming } from '../../../src/hybrid/standard-cells/timer.js';
import { range } from '../../../src/base/arrays.js';
import { lookUp } from '../../../src/logic/cell-library.js';
import { Random } from '../../../src/base/random.js';

const { library } = parseLiberty(readText('devices/cells-65nm.lib'), 'cells');
const technology = new Technology(library);
const { plain } = technology.registers;
const cell = (name: string) => library.gates.find((gate) => gate.name === `${name}_X1`)!;
const timed = (design: StandardCellNetlist, check: 'setup' | 'hold' = 'setup') =>
  new StandardCellTiming(design, technology, technology.constraints(500), check);

function randomCells(seed: number): StandardCellNetlist {
  const random = new Random(seed);
  const gates = range(12)
    .map(() => library.gates[random.below(library.gates.length)])
    .map((chosen, gate) => ({ cell: chosen, fanins: chosen.inputs.map(() => random.below(4 + gate)) }));
  return {
    name: 'random',
    inputs: ['a'],
    gates,
    registers: range(3).map((index) => ({ name: `r${index}`, cell: plain, pins: [4 + random.below(12)] })),
    outputs: [{ name: 'y', signal: 15 }],
  };
}

test('slacks equal those of every path walked one by one', () => {
  for (const design of range(30).map(randomCells)) {
    const setup = timed(design);
    const hold = timed(design, 'hold');
    const { pairs } = registerPairs(setup, hold);
    const walk = (timing: StandardCellTiming, signal: number, edge: number): [from: number, time: number][] => {
      if (signal < 4) return [[signal - 1, Math.abs(timing.times[2 * signal + edge])]];
      const {
        cell: { inputs },
        fanins,
      } = design.gates[signal - 4];
      return fanins.flatMap((fanin, pin) =>
        inputs[pin].arcs.flatMap(({ sense, delayPs }) =>
          (sense === 'either' ? [0, 1] : [sense === 'positive' ? edge : 1 - edge]).flatMap((from) =>
            walk(timing, fanin, from).map(([source, time]): [number, number] => [
              source,
              time + Math.max(0, lookUp(delayPs[edge], timing.slewsPs[2 * fanin + from], timing.loadsFf[signal])),
            ]),
          ),
        ),
      );
    };
    for (const { from, to, setupSlackPs, holdSlackPs } of pairs.filter((pair) => pair.to >= 0)) {
      const slacks = (timing: StandardCellTiming, slackOf: (time: number, window: number) => number) =>
        Math.min(
          ...[0, 1].flatMap((edge) =>
            walk(timing, design.registers[to].pins[0], edge)
              .filter(([source]) => source === from)
              .map(([, time]) => slackOf(time, timing.windowPs(to, 0, edge))),
          ),
        );
      expect(setupSlackPs).toBeCloseTo(slacks(setup, (time, window) => 500 - window - time));
      expect(holdSlackPs).toBeCloseTo(slacks(hold, (time, window) => time - window - hold.constraints.skewPs));
    }
    expect(setup.worstSlackPs).toBeCloseTo(Math.min(...pairs.map(({ setupSlackPs }) => setupSlackPs)));
    expect(hold.worstSlackPs).toBeCloseTo(Math.min(...pairs.map(({ holdSlackPs }) => holdSlackPs)));
  }
});

test('a local clock gives setup slack, and takes as much hold slack', () => {
  const source = { name: 'first', cell: technology.registers.withClockOutput(plain), pins: [0] };
  const [global, local] = [undefined, 0].map((clockedBy): StandardCellNetlist => ({
    name: 'pair',
    inputs: ['a'],
    gates: [],
    outputs: [],
    registers: [source, { name: 'second', cell: plain, pins: [1], clockedBy }],
  }));
  const lagPs = timed(local).clocksPs[1];
  expect(lagPs).toBeGreaterThan(30);
  expect(Math.abs(timed(local).registerSlack(1, 0) - timed(global).registerSlack(1, 0) - lagPs)).toBeLessThan(5);
  expect(timed(global, 'hold').registerSlack(1, 0)).toBeGreaterThan(0);
  expect(timed(local, 'hold').registerSlack(1, 0)).toBeLessThan(0);
});

test('a local clock removes a hold violation, and its pair is one that can deadlock', async () => {
  const gates = range(12).map((index) => ({ cell: cell('BUF'), fanins: [index === 0 ? 0 : 2 + index] }));
  const registers = [
    { name: 'first', cell: plain, pins: [14] },
    { name: 'second', cell: technology.registers.kvff, pins: [1] },
  ];
  const netlist = withEvenPrices(
    { name: 'shift', inputs: ['a'], gates, registers, outputs: [{ name: 'y', signal: 2 }] },
    new Float64Array(15),
  );
  const check = (design: StandardCellNetlist, kind: 'setup' | 'hold') =>
    new StandardCellTiming(design, technology, technology.constraints(900, 60), kind);
  expect(check(netlist, 'hold').worstSlackPs).toBeLessThan(-20);
  for (const { prices } of netlist.registers) prices.fill(0);
  netlist.outputs[0].price = 0;
  const pricing = new Pricing(netlist, check(netlist, 'setup'), technology, { area: 1, energy: 0, leakage: 0 });
  const { design } = chooseLocalClocks(pricing, placeCells(netlist, technology, {}), await loadHighs(), {
    goal: 'hold',
    fanout: 1,
    reachUm: 100,
    borrow: false,
  })!;
  expect(check(design, 'hold').worstSlackPs).toBeGreaterThan(0);
  expect(
    deadlockPairs(
      design.registers.map(({ clockedBy }) => clockedBy),
      registerPairs(check(design, 'setup'), check(design, 'hold')).pairs,
    ),
  ).toEqual([[1, 0]]);
});

/** A register that toggles, and the XOR of its output with itself after some buffers. */
function hazard(buffers: number): StandardCellNetlist {
  const chain = range(buffers).map((index) => ({ cell: cell('BUF'), fanins: [index === 0 ? 0 : 1 + index] }));
  return {
    name: 'hazard',
    inputs: [],
    registers: [{ name: 'r', cell: plain, pins: [1] }],
    gates: [{ cell: cell('INV'), fanins: [0] }, ...chain, { cell: cell('XOR2'), fanins: [0, buffers && 1 + buffers] }],
    outputs: [{ name: 'y', signal: 2 + buffers }],
  };
}

test('a wide glitch is paid for, a narrow one is swallowed, and a still design pays for its clock alone', () => {
  const run = (design: StandardCellNetlist, activity = 0.5) =>
    simulateSwitching(timed(design), technology, { activity, cycles: 16, seed: 1 });
  expect([...run(hazard(6)).toggles]).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 2]);
  expect([...run(hazard(0)).toggles]).toEqual([1, 1, 0]);
  const still: StandardCellNetlist = {
    name: 'still',
    inputs: ['a'],
    registers: [{ name: 'r', cell: plain, pins: [0] }],
    gates: [],
    outputs: [{ name: 'y', signal: 1 }],
  };
  expect(new Set(run(still, 0).cyclesFj)).toEqual(new Set([clockEnergyFj(plain, technology)]));
  const timing = timed(still);
  const inner =
    lookUp(plain.inputs[0].ownEnergyFj, timing.meanSlewPs(0), 0) +
    lookUp(plain.clock.outputEnergyFj, timing.clockSlewsPs[0], timing.loadsFf[1]);
  expect(run(still, 1).cyclesFj[3]).toBeCloseTo(
    clockEnergyFj(plain, technology) + inner + ((timing.loadsFf[0] + timing.loadsFf[1]) * 1.2 ** 2) / 2,
  );
});

test("a cone's table is its gates' function, and no row that occurs is a don't-care", () => {
  let dontCares = 0;
  for (const design of range(20).map(randomCells)) {
    for (const { leaves, table, care } of conesOf(design, 15)) {
      dontCares += care.not().countOnes();
      for (let inputs = 0; inputs < 16; inputs++) {
        const values = range(4).map((bit) => (inputs >> bit) & 1);
        const rowOf = (signals: number[]) => signals.reduce((row, signal, place) => row | (values[signal] << place), 0);
        for (const gate of design.gates) values.push(gate.cell.table.get(rowOf(gate.fanins)));
        expect([care.get(rowOf(leaves)), table.get(rowOf(leaves))]).toEqual([1, values[15]]);
      }
    }
  }
  expect(dontCares).toBeGreaterThan(0);
});
