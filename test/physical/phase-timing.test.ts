import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range, sum } from '../../src/base/arrays.js';
import { InfeasibleError } from '../../src/base/errors.js';
import { padWaveform } from '../../src/analysis/simulation/waveform.js';
import { loadTarget } from '../../src/cells/target.js';
import { run } from '../../src/flow/run/run.js';
import { writeVcd } from '../../src/formats/vcd.js';
import type { CellNetlist } from '../../src/logic/cell-netlist.js';
import { IDENTITY } from '../../src/logic/truth-table.js';
import { edgesOf } from '../../src/physical/phase-timing.js';
import { Timer } from '../../src/physical/timing.js';
import { arrayPicture } from '../../src/report/pictures/array-picture.js';
import { blif } from '../support/designs.js';

/** An input, through buffers in the given phases, to an output that is read in the cycle after the last. */
function chainTimer(cellPhases: number[], phases: number, isUnequal: boolean) {
  const netlist: CellNetlist = {
    name: 'chain',
    inputs: ['a'],
    cells: cellPhases.map((phase, cell) => ({ fanins: [cell], table: IDENTITY, registered: true, initial: 0, phase })),
    outputs: [{ name: 'y', signal: cellPhases.length }],
    pipeline: { latency: cellPhases.at(-1)! + 1, interval: phases, warmup: 0 },
    phases,
    taps: [],
  };
  const figures = cellPhases.map(() => ({ delayPs: 20, setupPs: 30, clockToOutputPs: 100 }));
  return new Timer(netlist, figures, { isUnequal, skewPs: 10, holdPs: 45 });
}

test('phases by hand', () => {
  // The links have phase 0; phases 1 and 2; all three, on one network; and phase 0.
  const delaysPs = Float64Array.of(200, 540, 300, 150);
  const equal = chainTimer([0, 2, 2], 3, false);
  expect([...equal.phases!.spans]).toEqual([1, 2, 3, 1]);
  expect(equal.analyse(delaysPs).phaseLengthsPs).toEqual([350, 350, 350]);
  expect([...equal.analyse(delaysPs).pathsPs]).toEqual([260, 350, -250, 260]);
  const unequal = chainTimer([0, 2, 2], 3, true).analyse(delaysPs);
  expect(unequal).toMatchObject({ phaseLengthsPs: [260, 350, 350], periodPs: 320 });

  const edgesPs = edgesOf([260, 350, 350]);
  expect(equal.phases!.holdSlackPs(2, 130, edgesPs)).toBe(130 - 45);
  expect(equal.phases!.holdSlackPs(1, 130, edgesPs)).toBe(260 + 130 - 10 - 45);
});

test('every value arrives before the edge of its reader, when the clock is stepped phase by phase', () => {
  const links = fc.array(fc.record({ phase: fc.nat(4), delayPs: fc.nat(2000) }), { minLength: 2, maxLength: 12 });
  fc.assert(
    fc.property(links, (cells) => {
      const delaysPs = Float64Array.from([...cells.map(({ delayPs }) => delayPs), 0]);
      const [equal, unequal] = [false, true].map((isUnequal) =>
        chainTimer(
          cells.map(({ phase }) => phase),
          5,
          isUnequal,
        ).analyse(delaysPs),
      );
      expect(unequal.periodPs).toBeLessThanOrEqual(equal.periodPs + 1e-9);
      for (const { phaseLengthsPs } of [equal, unequal]) {
        for (const index of range(cells.length).slice(1)) {
          let phase = cells[index - 1].phase;
          let elapsedPs = 0;
          do elapsedPs += phaseLengthsPs![(phase = (phase + 1) % 5)];
          while (phase !== cells[index].phase);
          expect(elapsedPs + 1e-6).toBeGreaterThanOrEqual(150 + cells[index].delayPs);
        }
      }
    }),
    { seed: 1 },
  );
});

const xor = (first: string, second: string, result: string) => `.names ${first} ${second} ${result}\n10 1\n01 1\n`;
const design = blif(`.model m\n.inputs a b\n.outputs y\n${xor('q', 'a', 't')}${xor('t', 'b', 'y')}.latch y q 0\n`);
const build = (overrides = {}) =>
  run(design, loadTarget('fptla-phased', overrides), { effort: 'fast', optimize: false });

test('a phased array clocks each cell once, and pays for its generator, selectors and bits', async () => {
  const still = { effort: 'fast', optimize: false, activity: 0 } as const;
  const { report, routed } = await run(design, loadTarget('fptla-phased'), still);
  const phases = report.array!.phases!;
  const { target, grid, shape } = routed!.bitstream.fabric;
  const { logic, buffers } = report.breakdown!.energyFj;
  const clockingFj =
    report.cells.total * target.cell.figures(target.device.cell, routed!.array.cells[0].control).clockEnergyFj;
  expect(phases).toBe(report.pipeline.interval);
  expect(logic + buffers).toBeGreaterThanOrEqual(clockingFj - 1e-9);
  expect(logic + buffers).toBeLessThan(2 * clockingFj);

  const size = { size: grid, channelWidth: shape.channelWidth };
  const free = { 'process.clock.generatorEnergyFj': 0, 'process.clock.generatorAreaUm2': 0 };
  const without = (await run(design, loadTarget('fptla-phased', free), { ...still, ...size })).report;
  expect(report.breakdown!.areaUm2.clock - without.breakdown!.areaUm2.clock).toBeCloseTo(9 * phases, -1);
  expect(report.breakdown!.energyFj.clock - without.breakdown!.energyFj.clock).toBeGreaterThanOrEqual(25 * phases);
  expect(report.breakdown!.areaUm2.memory).toBeCloseTo(1.17 * report.array!.configBits!);
});

test('unequal phases show in the report, the waveform and the picture', async () => {
  const { report, routed } = await build({ 'clocking.unequalPhases': true });
  const lengthsPs = report.phaseLengthsPs!;
  expect(sum(lengthsPs) / lengthsPs.length).toBeCloseTo(report.periodPs!);
  expect(report.holdSlackPs).toBeGreaterThan(0);
  const waveform = padWaveform(routed!.array, [
    [0, 1],
    [1, 1],
  ]);
  expect(waveform.names.slice(0, 3)).toEqual(['clk', 'phase0', 'phase1']);
  expect(writeVcd(waveform)).toContain(`#${Math.round(lengthsPs[0])}\n1s0\n0s1\n1s2\n`);
  const fills = arrayPicture(routed!.array, routed!.cost).match(/<path [^>]*fill="hsl\(\d+/g)!;
  expect(new Set(fills.map((path) => path.split('hsl(')[1])).size).toBe(lengthsPs.length);
});

test('an array that misses a hold time is withheld', async () => {
  await expect(build({ 'process.clock.holdPs': 5000, 'clocking.phases': 2 })).rejects.toThrow(InfeasibleError);
});
