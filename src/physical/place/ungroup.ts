import type { Placement } from '../../fabric/encode.js';
import type { PhysicalProblem } from '../problem.js';
import type { Blocks } from './blocks.js';
import { Ties } from './coarsen.js';
import type { Lattice } from './lattice.js';
import { terminalsOf } from './nets.js';
import { spread, type Wishes } from './spread.js';

/** How far a block leans from its group's place towards the middle of its neighbours. */
const LEAN = 0.5;

/** A placement of groups, on a coarse lattice. */
export interface GroupPlacement {
  lattice: Lattice;
  placement: Placement;
  /** The group of each block of the finer level. */
  groups: Int32Array;
}

/** A legal placement of a finer level, in which each block is near its group, on the side of its neighbours. */
export function ungroup(problem: PhysicalProblem, coarse: GroupPlacement, blocks: Blocks, lattice: Lattice): Placement {
  const { grid } = lattice;
  const { inputPads, tiles, outputPads } = coarse.placement;
  const groupPoints = Array.from(tiles, (tile) => coarse.lattice.tilePoint(tile));
  const points = [
    ...Array.from(inputPads, (pad) => grid.padPoint(pad)),
    ...Array.from(coarse.groups, (group) => groupPoints[group]),
    ...Array.from(outputPads, (pad) => grid.padPoint(pad)),
  ];
  const ties = new Ties(terminalsOf(problem, blocks), blocks.count);
  const count = coarse.groups.length;
  const wishes: Wishes = [new Float32Array(count), new Float32Array(count)];
  for (let cell = 0; cell < count; cell++) {
    const { x, y } = points[inputPads.length + cell];
    const pull = { x: 0, y: 0, strength: 0 };
    ties.visit(inputPads.length + cell, (neighbour, strength) => {
      pull.x += strength * (points[neighbour].x - x);
      pull.y += strength * (points[neighbour].y - y);
      pull.strength += strength;
    });
    const lean = LEAN / (pull.strength || 1);
    wishes[0][cell] = ((x - 0.5 + lean * pull.x) * lattice.width) / grid.width;
    wishes[1][cell] = ((y - 0.5 + lean * pull.y) * lattice.height) / grid.height;
  }
  return { inputPads, tiles: spread(wishes, lattice), outputPads };
}
