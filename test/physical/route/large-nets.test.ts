import { expect, test } from 'vitest';
import { listAt, range } from '../../../src/base/arrays.js';
import { loadTarget } from '../../../src/cells/target.js';
import { routingGraphOf } from '../../../src/fabric/fabric.js';
import { place } from '../../../src/physical/place/placer.js';
import { chooseGrid, physicalProblem } from '../../../src/physical/problem.js';
import { routeAtWidth } from '../../../src/physical/route/channel-width.js';
import { parities } from '../../support/meshes.js';

test('a net to 1,600 cells is one tree of real switches, with about a wire for each', () => {
  const target = loadTarget('lut4');
  const netlist = parities(
    2,
    range(1600).map((cell) => [0, 1 + cell]),
  );
  const problem = physicalProblem(netlist, target);
  const placement = place(problem, chooseGrid(netlist, 2), { effort: 'fast' });
  const [pairs] = routeAtWidth(problem, placement, target, 12, { effort: 'fast' }).routes.switches;
  const graph = routingGraphOf(target, placement.grid, 12);

  const drivers = new Map(range(pairs.length / 2).map((pair) => [pairs[2 * pair], pairs[2 * pair + 1]]));
  expect(drivers.size).toBe(pairs.length / 2);
  expect([...drivers].every(([node, driver]) => listAt(graph.fanins, node).includes(driver))).toBe(true);
  const sourceOf = (node: number) => {
    let source = node;
    while (drivers.has(source)) source = drivers.get(source)!;
    return source;
  };
  const net = [...drivers.keys()].filter((node) => sourceOf(node) === graph.firstInputPad + placement.inputPads[0]);
  const reached = net.filter((node) => node >= graph.firstPin).map((pin) => graph.tileOfNode(pin));
  expect(reached.sort()).toEqual([...placement.tiles].sort());
  expect(net.filter((node) => graph.isWire(node)).length).toBeLessThan(1.5 * 1600);
});
