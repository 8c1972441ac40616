import { serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { timeArray } from '../../src/analysis/cost/critical-path.js';
import { loadTarget } from '../../src/cells/target.js';
import { decode } from '../../src/fabric/decode.js';
import { encode } from '../../src/fabric/encode.js';
import { Fabric } from '../../src/fabric/fabric.js';
import { run } from '../../src/flow/run/run.js';
import { place } from '../../src/physical/place/placer.js';
import { placeRepeaters } from '../../src/physical/place/repeaters.js';
import { chooseGrid, type PhysicalProblem, physicalProblem } from '../../src/physical/problem.js';
import { routeAtWidth } from '../../src/physical/route/channel-width.js';
import { multiplier } from '../support/designs.js';

const options = { effort: 'fast' } as const;

/** All the data of a problem. Its matches hold functions, and its tables fill in their hashes when asked. */
function contentsOf({ netlist, matches, ...rest }: PhysicalProblem): string {
  const cells = netlist.cells.map((cell) => ({ ...cell, table: cell.table.toString() }));
  const connections = matches.map((match) => match.connections);
  return serialize({ ...rest, ...netlist, cells, connections }).toString('hex');
}

test.each(['fptla', 'lut4'])('on %s, no stage changes its input, and a route knows its period', async (name) => {
  const target = loadTarget(name);
  const { netlist } = await run(multiplier(3), target, { ...options, optimize: false, stopAfter: 'place' });
  const problem = physicalProblem(netlist, target);
  const given = contentsOf(problem);

  const placement = place(problem, chooseGrid(netlist, target.architecture.pads.perTile), options);
  const placed = structuredClone(placement);
  placeRepeaters({ problem, placement }, target, options);
  const { routes, channelWidth } = routeAtWidth(problem, placement, target, undefined, options);
  expect(contentsOf(problem)).toBe(given);
  expect(structuredClone(placement)).toEqual(placed);

  const { width, height } = placement.grid;
  const fabric = new Fabric(target, { width, height, channelWidth, contexts: 1 });
  const array = decode(encode(fabric, netlist, placement, routes));
  expect(routes.periodPs).toBeCloseTo(timeArray(array).periodPs, 2);
});
