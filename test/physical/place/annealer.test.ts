import { expect, test } from 'vitest';
import { range, sum } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { loadTarget } from '../../../src/cells/target.js';
import type { Placement } from '../../../src/fabric/encode.js';
import type { Grid } from '../../../src/fabric/grid.js';
import { placesOf } from '../../../src/physical/link-estimate.js';
import { PlacementAnnealer } from '../../../src/physical/place/annealer.js';
import { blocksOfCells } from '../../../src/physical/place/blocks.js';
import { DelayTable } from '../../../src/physical/place/delay-table.js';
import { randomPlacement } from '../../../src/physical/place/first-placement.js';
import { Lattice } from '../../../src/physical/place/lattice.js';
import { treeFactor } from '../../../src/physical/place/nets.js';
import { place } from '../../../src/physical/place/placer.js';
import { chooseGrid, type PhysicalProblem, physicalProblem } from '../../../src/physical/problem.js';
import { parities } from '../../support/meshes.js';

const INPUTS = 6;

/** Nets of every size from two terminals to over fifty. */
function tangle(seed: number): PhysicalProblem {
  const random = new Random(seed);
  const fanins = range(150).map((cell) => [
    ...new Set(range(4).map(() => random.below(1 + random.below(INPUTS + cell)))),
  ]);
  return physicalProblem(parities(INPUTS, fanins), loadTarget('lut4'));
}

function boxLength({ timer }: PhysicalProblem, grid: Grid, placement: Placement): number {
  const places = placesOf(grid, placement);
  const lengths = places.map((driver, signal) => {
    const readers = [...timer.sinks].filter((_, link) => timer.sources[link] === signal);
    const points = [driver, ...readers.map((reader) => places[reader])];
    const extent = (values: number[]) => Math.max(...values) - Math.min(...values);
    const span = extent(points.map(({ x }) => x)) + extent(points.map(({ y }) => y));
    return readers.length === 0 ? 0 : treeFactor(points.length) * (span + 1);
  });
  return sum(lengths);
}

test.each([1, 2, 3])('the boxes stay exact through a hot anneal, and a cold one never adds wire (seed %i)', (seed) => {
  const problem = tangle(seed);
  const grid = chooseGrid(problem.netlist, 2, { width: 15, height: 12 });
  const random = new Random(seed);
  const blocks = blocksOfCells(problem.netlist);
  const start = randomPlacement(problem, blocks, grid, random, {});
  const subject = { blocks, table: new DelayTable(problem, grid), lattice: new Lattice(grid), start };
  const annealer = new PlacementAnnealer(problem, random, subject);
  const lengths = [8, 3, 1, ...range(20).map(() => 0)].map((temperature) => {
    annealer.round(temperature > 0 ? 5000 : 50, temperature, 3);
    const placement = annealer.placement();
    expect(new Set(placement.tiles).size).toBe(150);
    expect(new Set([...placement.inputPads, ...placement.outputPads]).size).toBe(INPUTS + 1);
    const length = boxLength(problem, grid, placement);
    expect(annealer.cost.measure()).toBeCloseTo(length, 2);
    return length;
  });
  for (let round = 3; round < lengths.length; round++) expect(lengths[round]).toBeLessThan(lengths[round - 1] + 1e-3);
  expect(lengths.at(-1)).toBeLessThan(lengths[2]);
});

test('the penalties shorten the period, and fixed cells and ports stay', () => {
  const problem = tangle(4);
  const grid = chooseGrid(problem.netlist, 2);
  const fixed = { pins: new Map([['i2', 7]]), tiles: new Map([[100, 33]]) };
  const timed = place(problem, grid, fixed);
  expect([timed.inputPads[2], timed.tiles[100]]).toEqual([7, 33]);
  expect(timed.estimatedPeriodPs).toBeLessThan(0.9 * place(problem, grid, { timingWeight: 0 }).estimatedPeriodPs);
  expect(place(problem, grid, fixed)).toEqual(timed);
});
