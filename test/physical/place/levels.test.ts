import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { loadTarget } from '../../../src/cells/target.js';
import { Grid } from '../../../src/fabric/grid.js';
import { Lattice } from '../../../src/physical/place/lattice.js';
import { place } from '../../../src/physical/place/placer.js';
import { spread } from '../../../src/physical/place/spread.js';
import { chooseGrid, physicalProblem } from '../../../src/physical/problem.js';
import { mesh } from '../../support/meshes.js';

const sides = fc.integer({ min: 1, max: 12 });
const seeded = { seed: 1, numRuns: 200 };

test('blocks get tiles of their own however they crowd, and their wish if no other has it', () => {
  const property = fc.property(sides, sides, fc.nat(), (width, height, seed) => {
    const random = new Random(seed);
    const wished = random.shuffle(range(width * height)).slice(random.below(width * height));
    const xs = Float32Array.from(wished, (tile) => (tile % width) + 0.5);
    const ys = Float32Array.from(wished, (tile) => Math.floor(tile / width) + 0.5);
    expect([...spread([xs, ys], { width, height })]).toEqual(wished);

    const crowded = spread([xs.map(() => random.below(3) - 1), ys.map((y) => 3 * y)], { width, height });
    expect(new Set(crowded).size).toBe(wished.length);
    expect(crowded.every((tile) => tile >= 0 && tile < width * height)).toBe(true);
  });
  fc.assert(property, seeded);
});

test('a lattice has its share of the tiles, and finds each again by its point', () => {
  const long = fc.integer({ min: 1, max: 200 });
  const property = fc.property(
    long,
    sides,
    fc.boolean(),
    fc.integer({ min: 1, max: 100 }),
    (one, other, flip, percent) => {
      const grid = new Grid(flip ? { width: one, height: other } : { width: other, height: one }, 1);
      const lattice = new Lattice(grid, percent / 100);
      expect(lattice.tileCount + 1e-9).toBeGreaterThanOrEqual((grid.tileCount * percent) / 100);
      const points = range(lattice.tileCount).map((tile) => lattice.tilePoint(tile));
      const found = points.map(({ x, y }) => (lattice.rows[y] - 1) * lattice.width + lattice.columns[x] - 1);
      expect(found).toEqual(range(lattice.tileCount));
    },
  );
  fc.assert(property, seeded);
});

test.each([undefined, { width: 240, height: 130 }])('a shuffled mesh of 12,100 cells is sorted, at size %j', (size) => {
  const netlist = mesh(110);
  const grid = chooseGrid(netlist, 2, size);
  const pins = new Map([['i0', 5]]);
  const placement = place(physicalProblem(netlist, loadTarget('lut4')), grid, { effort: 'fast', pins });
  expect(new Set(placement.tiles).size).toBe(netlist.cells.length);
  expect(placement.inputPads[0]).toBe(5);
  // In the mesh's own order a net takes three tiles of wire, and at random over a hundred.
  expect(placement.estimatedWirelength / netlist.cells.length).toBeLessThan(6);
});
