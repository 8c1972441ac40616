import { expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { tileOf } from '../../src/cells/tile.js';
import type { Overrides } from '../../src/device/overrides.js';
import { routingGraphOf } from '../../src/fabric/fabric.js';
import { wireArray } from '../../src/fabric/switches.js';

const SIZE = { width: 3, height: 2 };
const graphOf = (name: string, overrides: Overrides = {}) => routingGraphOf(loadTarget(name, overrides), SIZE, 8);

test('arrays that differ only in their figures share their switches', () => {
  expect(graphOf('lut4x4', { 'routing.wireDelayPs': 9 }).fanins).toBe(graphOf('lut4x4').fanins);
});

test.each<Overrides>([
  { 'routing.fcIn': 1 },
  { 'routing.fcOut': 1 },
  { 'routing.fs': 6 },
  { 'routing.switchPattern': 'subset' },
  { 'routing.wireLengths': [1, 2] },
  { 'pads.perTile': 7 },
  { 'pads.fcIn': 0.7 },
  { 'cell.inputs': 5 },
  { 'tile.inputs': 9 },
  { 'tile.outputs': 3 },
  { 'tile.crossbar': 0.5 },
  { 'tile.feedback': 0.5 },
  { 'tile.directLinks.sides': ['west'] },
])('with %j, an array gets its own', (overrides) => {
  const plain = graphOf('lut4x4');
  const target = loadTarget('lut4x4', overrides);
  const { grid, fanins, wireData } = routingGraphOf(target, SIZE, 8);
  expect(fanins).not.toEqual(plain.fanins);
  expect({ fanins, wireData }).toEqual(wireArray(grid, 8, tileOf(target), target.architecture));
});
