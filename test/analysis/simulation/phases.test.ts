import { expect, test } from 'vitest';
import { simulatePhases } from '../../../src/analysis/simulation/phases.js';
import { randomVectors, simulateVectors } from '../../../src/analysis/simulation/simulate.js';
import { loadTarget } from '../../../src/cells/target.js';
import { decode } from '../../../src/fabric/decode.js';
import { encode } from '../../../src/fabric/encode.js';
import { Fabric } from '../../../src/fabric/fabric.js';
import { run } from '../../../src/flow/run/run.js';
import type { Design } from '../../../src/logic/design.js';
import { isBuffer } from '../../../src/logic/netlist.js';
import { routeAtWidth } from '../../../src/physical/route/channel-width.js';
import { place } from '../../../src/physical/place/placer.js';
import { chooseGrid, physicalProblem } from '../../../src/physical/problem.js';
import { multiplier, randomDesign } from '../../support/designs.js';

const build = (design: Design, name: string, overrides = {}) =>
  run(design, loadTarget(name, overrides), { optimize: false, effort: 'fast' });
const vectors = randomVectors(6, 12, 1);

test.each(['ple3', 'ple4', 'ple3-dynamic', 'ple4-dynamic'])(
  '%s: quarters agree with cycles, without a violation',
  async (name) => {
    for (const design of [
      multiplier(3),
      ...[1, 2, 3].flatMap((seed) => [randomDesign(seed, 'looped'), randomDesign(seed, 'pipeline')]),
    ]) {
      const { array } = (await build(design, name)).routed!;
      const stimulus = randomVectors(design.inputs.length, 20, 2);
      expect(simulatePhases(array, stimulus)).toEqual({
        results: simulateVectors(array.netlist, stimulus),
        violations: [],
      });
    }
  },
);

test('a wrong clock phase, and a missing buffer inside an element, are placed and timed', async () => {
  const { array } = (await build(multiplier(3), 'ple3')).routed!;
  const tile = array.netlist.cells[0].name!;
  expect(simulatePhases(array, vectors, { clockShifts: new Map([[`${tile}.mux`, 1]]) }).violations[0]).toMatchObject({
    kind: 'input',
    place: `${tile}.mux`,
    quarter: 3,
    cause: expect.stringContaining('reset phase'),
  });
  expect(simulatePhases(array, vectors, { omitted: ['out'] }).violations[0]).toMatchObject({
    kind: 'input',
    quarter: 0,
    cause: expect.stringMatching(/mux, which is in its reset/),
  });
});

test('a missing buffer between elements is caught', async () => {
  const target = loadTarget('ple3');
  const { netlist } = await build(multiplier(3), 'ple3');
  const reader = netlist.cells.findLast(
    (cell) => isBuffer(cell) && netlist.cells[cell.fanins[0] - 6] && isBuffer(netlist.cells[cell.fanins[0] - 6]),
  )!;
  reader.fanins = netlist.cells[reader.fanins[0] - 6].fanins;
  const problem = physicalProblem(netlist, target);
  const placement = place(problem, chooseGrid(netlist, 4), { effort: 'fast' });
  const fabric = new Fabric(target, { ...placement.grid, channelWidth: 20, contexts: 1 });
  const array = decode(encode(fabric, netlist, placement, routeAtWidth(problem, placement, target, 20, {}).routes));
  expect(simulatePhases(array, vectors).violations).toMatchObject([
    { kind: 'wave', place: expect.stringMatching(/^X\d+Y\d+$/) },
  ]);
});

test('a stage may be rewritten in any of its three idle quarters, and no later', async () => {
  const { array } = (await build(multiplier(3), 'ple3-dynamic')).routed!;
  const causes = [0, 1, 2, 3, 4].map(
    (rewriteDelay) => simulatePhases(array, vectors, { rewriteDelay }).violations[0]?.cause,
  );
  expect(causes).toEqual([
    undefined,
    undefined,
    undefined,
    'its stage is being rewritten',
    'its stage still holds the context before',
  ]);
});

test('contexts trade against array size, and their memory is counted', async () => {
  const reports = [];
  for (const contexts of [1, 2, 4, 16])
    reports.push((await build(multiplier(5), 'ple3-dynamic', { 'reconfiguration.contexts': contexts })).report);
  expect(reports.map(({ pipeline, verified }) => [pipeline.interval, verified])).toEqual(
    [1, 2, 4, 16].map((interval) => [interval, 'proved']),
  );
  const widest = reports.map(({ cells }) => cells.widest ?? cells.total);
  expect(widest).toEqual([...new Set(widest)].sort((first, second) => second - first));
  expect(reports[3].breakdown!.areaUm2.memory).toBeCloseTo(reports[3].array!.configBits! * (1.17 + 0.39));
});

test('the period is four phases, each a gate and the longest wire', async () => {
  const { report } = await build(multiplier(3), 'ple3');
  expect(report.periodPs).toBeGreaterThanOrEqual(4 * (250 + 59.5 + 51));
  expect([0, 250]).toContain(Math.round(report.periodPs! / 4 - report.criticalPath![0].routingPs) + 0);
});
