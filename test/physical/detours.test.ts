import { expect, test } from 'vitest';
import { listAt, range } from '../../src/base/arrays.js';
import { loadTarget, type Target } from '../../src/cells/target.js';
import type { Overrides } from '../../src/device/overrides.js';
import { ElectricalFabric } from '../../src/fabric/electrical/electrical-fabric.js';
import { routingGraphOf } from '../../src/fabric/fabric.js';
import type { RoutingGraph } from '../../src/fabric/routing-graph.js';
import { run } from '../../src/flow/run/run.js';
import { LinkEstimate } from '../../src/physical/link-estimate.js';
import { place } from '../../src/physical/place/placer.js';
import type { Placed } from '../../src/physical/place/repeaters.js';
import { chooseGrid, physicalProblem } from '../../src/physical/problem.js';
import { routeAtWidth } from '../../src/physical/route/channel-width.js';
import { Connections } from '../../src/physical/route/connections.js';
import { repair } from '../../src/physical/route/repair.js';
import { negotiate } from '../../src/physical/route/router.js';
import { multiplier } from '../support/designs.js';

const quick = { optimize: false, effort: 'fast' } as const;
const design = multiplier(3);

async function placedOn(target: Target, seed = 1): Promise<Placed> {
  const { netlist } = await run(design, target, { ...quick, stopAfter: 'map' });
  const problem = physicalProblem(netlist, target);
  return { problem, placement: place(problem, chooseGrid(netlist, 4), { ...quick, seed }) };
}

/** By relaxing every switch until nothing changes. */
function arrivalsFrom(source: number, graph: RoutingGraph, electrical: ElectricalFabric): Float64Array {
  const { start, items } = graph.fanins;
  const arrivalsPs = new Float64Array(graph.nodeCount).fill(Infinity);
  arrivalsPs[source] = electrical.delayPs(source);
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (let node = graph.firstWire; node < graph.nodeCount; node++) {
      for (let index = start[node]; index < start[node + 1]; index++) {
        const arrivalPs = arrivalsPs[items[index]] + electrical.delayPs(node);
        isChanged ||= arrivalPs < arrivalsPs[node];
        arrivalsPs[node] = Math.min(arrivalsPs[node], arrivalPs);
      }
    }
  }
  return arrivalsPs;
}

/** The least delay of each link in an empty array. A link with a weight takes as many pins. */
function fastestLinks({ problem, placement }: Placed, target: Target, width: number): Float64Array {
  const { timer, netlist, matches } = problem;
  const graph = routingGraphOf(target, placement.grid, width);
  const electrical = new ElectricalFabric(graph, target, { contexts: 1 });
  const sources = [...placement.inputPads.map((pad) => graph.firstInputPad + pad), ...placement.tiles];
  const arrivals = sources.map((source) => arrivalsFrom(source, graph, electrical));
  return Float64Array.from(timer.sinks, (block, link) => {
    const arrivalsPs = arrivals[timer.sources[link]];
    const cell = block - netlist.inputs.length;
    if (cell >= matches.length) return arrivalsPs[graph.firstOutputPad + placement.outputPads[cell - matches.length]];
    const masks = matches[cell].connections
      .filter(({ variable }) => variable === link - timer.linkStart[block])
      .map(({ pins }) => pins);
    const delaysPs = masks.map((mask) => {
      const pins = range(graph.pinCount).filter((pin) => (mask >> pin) & 1);
      const sorted = pins.map((pin) => arrivalsPs[graph.pinNode(placement.tiles[cell], pin)]).sort((a, b) => a - b);
      return sorted[masks.filter((other) => other === mask).length - 1];
    });
    return Math.max(...delaysPs);
  });
}

test.each<[string, Overrides]>([
  ['ple3', {}],
  ['fptla', { 'routing.wireLengths': [1, 4] }],
  ['lut4', { 'routing.fcIn': 0.2, 'routing.fcOut': 0.2, 'routing.wireLengths': [2] }],
])('on %s with %j, the placed period is that of the fastest links at the routed width', async (name, overrides) => {
  const target = loadTarget(name, overrides);
  const placed = await placedOn(target);
  for (const wanted of ['min', 20] as const) {
    const { routes, channelWidth } = routeAtWidth(placed.problem, placed.placement, target, wanted, quick);
    const { periodPs } = placed.problem.timer.analyse(fastestLinks(placed, target, channelWidth));
    expect(routes.placedPeriodPs).toBeCloseTo(periodPs, 1);
    expect(routes.periodPs).toBeGreaterThanOrEqual(routes.placedPeriodPs);
  }
});

test.each<[string, number[]]>([
  ['ple4', [1]],
  ['fptla', [1]],
  ['lut4', [3]],
])('on %s with wires of %j, the placer knows the delay of a link where all tracks meet', async (name, lengths) => {
  const target = loadTarget(name, {
    'routing.wireLengths': lengths,
    'routing.fcIn': 1,
    'routing.fcOut': 1,
    'routing.fs': 12,
    'routing.wireDelayPs': 50,
    'routing.extraTileDelayPs': 0,
    'routing.inputDelayPs': 70,
  });
  const placed = await placedOn(target);
  const { grid, inputPads, tiles, outputPads } = placed.placement;
  const points = [
    ...Array.from(inputPads, (pad) => grid.padPoint(pad)),
    ...Array.from(tiles, (tile) => grid.tilePoint(tile)),
    ...Array.from(outputPads, (pad) => grid.padPoint(pad)),
  ];
  const { sources, sinks, linkCount } = placed.problem.timer;
  const estimate = new LinkEstimate(placed.problem, grid);
  const estimatesPs = range(linkCount).map((link) => estimate.linkPs(link, points[sources[link]], points[sinks[link]]));
  const fastestPs = fastestLinks(placed, target, 6);
  expect(estimatesPs).toEqual([...fastestPs]);
  expect(placed.placement.estimatedPeriodPs).toBeCloseTo(placed.problem.timer.analyse(fastestPs).periodPs, -1);
});

test.each<[string, Overrides]>([
  ['ple4-dynamic', {}],
  ['tlg', { 'routing.wireLengths': [1, 2, 4] }],
  ['lut4', { supplyV: 0.9, 'routing.fcIn': 0.25 }],
])("on %s with %j, the router's period is the cost model's", async (name, overrides) => {
  const { report } = await run(design, loadTarget(name, overrides), { ...quick, channelWidth: 'min' });
  expect(report.placedPeriodPs! * report.routedOverPlaced!).toBeCloseTo(report.periodPs!, 6);
});

/** Wires so slow that every detour shows in the period. */
const slowWires = (): Target => loadTarget('ple3', { 'routing.wireDelayPs': 1000 });

test('at the least width the repair wins delay back, and shares no wire', async () => {
  const target = slowWires();
  let gain = 1;
  for (const seed of [1, 2, 3]) {
    const { problem, placement } = await placedOn(target, seed);
    const { channelWidth } = routeAtWidth(problem, placement, target, 'min', quick);
    const graph = routingGraphOf(target, placement.grid, channelWidth);
    const routing = negotiate(
      new Connections(problem, placement, 1),
      graph,
      new ElectricalFabric(graph, target, { contexts: 1 }),
      quick,
    )!;
    const negotiatedPs = routing.time().periodPs;
    const { periodPs, switches } = repair(routing, quick);
    expect(periodPs).toBeLessThanOrEqual(negotiatedPs + 1e-3);
    gain *= negotiatedPs / periodPs;
    const nodes = switches[0].filter((_, index) => index % 2 === 0);
    expect(new Set(nodes).size).toBe(nodes.length);
    expect(nodes.every((node, index) => listAt(graph.fanins, node).includes(switches[0][2 * index + 1]))).toBe(true);
  }
  expect(gain).toBeGreaterThan(1.5);
});

test('the default width grows past detours, which a run at the narrower width warns of', async () => {
  const target = slowWires();
  let widened = 0;
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    if (widened > 0) break;
    const options = { ...quick, seed };
    const { report, routed, warnings } = await run(design, target, options);
    const { channelWidth, leastChannelWidth } = report.array!;
    expect(warnings).toEqual([]);
    expect(report.routedOverPlaced).toBeLessThanOrEqual(1.2);
    const relaxed = 2 * Math.ceil(0.65 * leastChannelWidth!);
    if (channelWidth === relaxed) continue;
    widened++;
    const narrow = await run(design, target, { ...options, channelWidth: relaxed });
    expect(narrow.warnings).toEqual([expect.stringMatching(/detours at channel width \d+ .* as long as placed/)]);
    expect(narrow.report.periodPs).toBeGreaterThan(report.periodPs!);
    expect((await run(design, target, { ...options, channelWidth })).routed!.bitstream.bits).toEqual(
      routed!.bitstream.bits,
    );
  }
  expect(widened).toBeGreaterThan(0);
});
