import { type PackedLists, packLists, range, sum } from '../../base/arrays.js';
import type { Random } from '../../base/random.js';
import type { PhysicalProblem } from '../problem.js';
import { type Blocks, blocksOfClusters } from './blocks.js';
import { terminalsOf } from './nets.js';

/** A larger net says little of which two of its blocks belong together, and would take quadratic time. */
const LARGEST_NET = 24;
/** A group may be this many times as heavy as the mean that is aimed at. */
const MOST_OVERWEIGHT = 1.5;
const ALONE = -1;

/** Blocks that each stand for some of those of a finer level. The ports stay single. */
export interface GroupLevel {
  blocks: Blocks;
  /** How many of the finest blocks each group holds. */
  weights: Int32Array;
}

export interface CoarserLevel extends GroupLevel {
  /** The group of each of the finer level's. */
  groups: Int32Array;
}

/** About a quarter as many groups, by joining pairs twice. */
export function coarsen(problem: PhysicalProblem, level: GroupLevel, random: Random): CoarserLevel {
  const halved = joinPairs(problem, level, random);
  const quartered = joinPairs(problem, halved, random);
  return { ...quartered, groups: halved.groups.map((group) => quartered.groups[group]) };
}

function netsOfBlocks({ start, items }: PackedLists, blockCount: number): PackedLists {
  return packLists(blockCount, (add) => {
    for (let net = 0; net + 1 < start.length; net++) {
      for (let index = start[net]; index < start[net + 1]; index++) add(items[index], net);
    }
  });
}

/** Each block in turn joins the neighbour, or the neighbour's group, with which it shares most for their weight. */
function joinPairs(problem: PhysicalProblem, { blocks, weights }: GroupLevel, random: Random): CoarserLevel {
  const { netlist } = problem;
  const firstCell = netlist.inputs.length;
  const ties = new Ties(terminalsOf(problem, blocks), blocks.count);
  const heaviest = (2 * MOST_OVERWEIGHT * sum(weights)) / weights.length;
  const groups = new Int32Array(weights.length).fill(ALONE);
  const groupWeights: number[] = [];
  const weightWith = (cell: number): number => (groups[cell] === ALONE ? weights[cell] : groupWeights[groups[cell]]);
  for (const cell of random.shuffle(range(weights.length))) {
    if (groups[cell] !== ALONE) continue;
    let partner = cell;
    let bestScore = 0;
    ties.visit(firstCell + cell, (block, strength) => {
      const other = block - firstCell;
      if (other < 0 || other >= weights.length) return;
      const together = weights[cell] + weightWith(other);
      if (together > heaviest || strength / together <= bestScore) return;
      partner = other;
      bestScore = strength / together;
    });
    if (groups[partner] === ALONE) groups[partner] = groupWeights.push(weights[partner]) - 1;
    groups[cell] = groups[partner];
    if (partner !== cell) groupWeights[groups[cell]] += weights[cell];
  }
  const clusters = blocks.owners
    .slice(firstCell, firstCell + netlist.cells.length)
    .map((own) => groups[own - firstCell]);
  const contexts = groupWeights.map(() => 0);
  return { blocks: blocksOfClusters(netlist, { clusters, contexts }), weights: Int32Array.from(groupWeights), groups };
}

/** How strongly blocks are tied to each other. A net shares one unit among the others of each of its blocks. */
export class Ties {
  private readonly nets: PackedLists;
  private readonly strengths: Float32Array;
  private readonly met: Int32Array;

  constructor(
    private readonly terminals: PackedLists,
    blockCount: number,
  ) {
    this.nets = netsOfBlocks(terminals, blockCount);
    this.strengths = new Float32Array(blockCount);
    this.met = new Int32Array(blockCount);
  }

  /** Calls back once for each neighbour. */
  visit(block: number, each: (neighbour: number, strength: number) => void): void {
    const { nets, strengths, met } = this;
    const { start, items } = this.terminals;
    let count = 0;
    for (let own = nets.start[block]; own < nets.start[block + 1]; own++) {
      const net = nets.items[own];
      const size = start[net + 1] - start[net];
      if (size > LARGEST_NET) continue;
      for (let index = start[net]; index < start[net + 1]; index++) {
        const other = items[index];
        if (other === block) continue;
        if (strengths[other] === 0) met[count++] = other;
        strengths[other] += 1 / (size - 1);
      }
    }
    for (let index = 0; index < count; index++) {
      each(met[index], strengths[met[index]]);
      strengths[met[index]] = 0;
    }
  }
}
