import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { loadTarget } from '../../../src/cells/target.js';
import { serializeBitstream } from '../../../src/fabric/bitstream.js';
import { run } from '../../../src/flow/run/run.js';
import { blif, multiplier } from '../../support/designs.js';

const design = multiplier(4);
const quick = { optimize: false, effort: 'fast' } as const;

test.each([1, 2, 3])(
  'seed %i: each reported width routes again, to the same bytes, and two tracks fewer do not',
  async (seed) => {
    const target = loadTarget('fptla');
    const first = await run(design, target, { ...quick, seed });
    const { channelWidth, leastChannelWidth } = first.report.array!;
    const again = await run(design, target, { ...quick, seed, channelWidth });
    expect(serializeBitstream(again.routed!.bitstream)).toEqual(serializeBitstream(first.routed!.bitstream));
    expect((await run(design, target, { ...quick, seed, channelWidth: leastChannelWidth })).report.verified).toBe(
      'proved',
    );
    await expect(run(design, target, { ...quick, seed, channelWidth: leastChannelWidth! - 2 })).rejects.toThrow(
      /does not route.*--channel-width \d+ would/,
    );
  },
);

test.each([
  { 'routing.wireLengths': [1, 2, 4] },
  { 'routing.wireLengths': [4], 'routing.fs': 6 },
  { 'routing.switchPattern': 'subset', 'routing.fcIn': 1 },
  { 'routing.switchPattern': 'universal', 'pads.perTile': 1 },
  { 'routing.fcIn': 0.15, 'routing.fcOut': 0.1 },
])('routes with %j', async (overrides) => {
  expect(
    (await run(design, loadTarget('lut4', overrides), { ...quick, size: { width: 13, height: 6 } })).report.verified,
  ).toBe('proved');
});

test('LUTs pipeline in any number of stages, and the best count has the least energy-delay product', async () => {
  const reports = [];
  for (const stages of [1, 2, 3, 20, 'best'])
    reports.push((await run(design, loadTarget('lut4', { 'pipelining.stages': stages }), quick)).report);
  expect(reports.slice(0, 4).map(({ pipeline, verified }) => [pipeline.latency, verified])).toEqual(
    [0, 1, 2, 19].map((latency) => [latency, 'proved']),
  );
  expect(reports[2].periodPs).toBeLessThan(0.6 * reports[0].periodPs!);
  const products = reports.map(({ energyFj, periodPs }) => energyFj! * periodPs!);
  expect(products[4]).toBe(Math.min(...products));
});

test('pins are kept, and bad ones refused', async () => {
  const target = loadTarget('lut4');
  const { report } = await run(design, target, {
    ...quick,
    pins: [
      { name: 'i3', pad: 17 },
      { name: 'p0', pad: 150 },
    ],
  });
  expect([report.pins?.inputs.i3, report.pins?.outputs.p0]).toEqual([17, 150]);
  await expect(
    run(design, target, {
      pins: [
        { name: 'i3', pad: 1 },
        { name: 'p0', pad: 1 },
      ],
    }),
  ).rejects.toThrow(/both/);
  await expect(run(design, target, { pins: [{ name: 'i33', pad: 1 }] })).rejects.toThrow(/did you mean "i3"/);
});

test('a design that does not fit says what would', () =>
  expect(run(design, loadTarget('lut4'), { ...quick, size: { width: 2, height: 2 } })).rejects.toThrow(
    /--size \d+x\d+ would/,
  ));

test('a cell family that sets a wrong bit gets no result', async () => {
  const target = loadTarget('lut4');
  const match: typeof target.cell.match = (table) => target.cell.match(table.variables === 4 ? table.not() : table);
  await expect(run(design, { ...target, cell: { ...target.cell, match } }, quick)).rejects.toThrow(/failed its proof/);
});

test('an aborted run stops', () =>
  expect(run(design, loadTarget('lut4'), { signal: AbortSignal.abort() })).rejects.toThrow(/abort/));

test('200 seeds of a small design all end, route and prove', async () => {
  const counter = blif(
    '.model c\n.inputs up\n.outputs high\n.latch a low 0\n.latch b high 1\n.names up low a\n01 1\n10 1\n.names up low high b\n110 1\n0-1 1\n-01 1\n',
  );
  const target = loadTarget('lut4');
  for (const seed of range(200))
    expect((await run(counter, target, { ...quick, seed })).report.verified, `seed ${seed}`).toBe('proved');
});

test('timing and repeaters shorten a nanopipeline, and its twin buffers are proved', async () => {
  const options = { ...quick, size: { width: 26, height: 26 }, channelWidth: 20 };
  const [plain, timed] = [
    await run(multiplier(6), loadTarget('fptla'), { ...options, timingWeight: 0 }),
    await run(multiplier(6), loadTarget('fptla'), { ...options, repeaters: false }),
  ].map(({ report }) => report);
  expect(timed.periodPs).toBeLessThan(plain.periodPs!);
  // Twins stay only where they shorten the period, which depends on the placement.
  let repeated = timed;
  for (let seed = 2; seed < 10 && repeated.cells.total === timed.cells.total; seed++) {
    repeated = (await run(multiplier(6), loadTarget('fptla'), { ...options, seed })).report;
  }
  expect(repeated.cells.logic).toBe(timed.cells.logic);
  expect(repeated.cells.buffers).toBeGreaterThan(timed.cells.buffers);
  expect(repeated.cells.total).toBeLessThanOrEqual(Math.ceil(1.02 * timed.cells.total));
  expect(repeated.verified).toBe('proved');
});
