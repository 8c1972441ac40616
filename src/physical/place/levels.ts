import { range } from '../../base/arrays.js';
import type { Placement } from '../../fabric/encode.js';
import { anneal, type AnnealSchedule, type AnnealSetting, type PlaceResult } from './anneal.js';
import type { AnnealedPlacement } from './annealer.js';
import type { Blocks } from './blocks.js';
import { coarsen, type CoarserLevel, type GroupLevel } from './coarsen.js';
import { Lattice } from './lattice.js';
import { type GroupPlacement, ungroup } from './ungroup.js';

/** Up to this many blocks, one anneal from a random start gives a shorter period. Past it, it no longer sorts them. */
const MOST_FLAT_BLOCKS = 10_000;
/** Groups are joined until there are no more than this, or until a step leaves more than this share of them. */
const MOST_TOP_GROUPS = 800;
const STALLED = 0.7;

/** The delays within a group are not known, so timing presses only half as hard until the cells are apart. */
const PRESSURE = 0.5;
const TOP: AnnealSchedule = { rounds: 50, share: 2, lastTemperature: 0.35, firstPressure: 0, lastPressure: PRESSURE };
const BETWEEN: AnnealSchedule = { ...TOP, rounds: 25, share: 0.4, temperature: 1.2, firstPressure: PRESSURE };
const LAST: AnnealSchedule = { rounds: 50, share: 0.7, temperature: 3, firstPressure: PRESSURE };

/**
 * Anneals blocks that stand at random. A large design is first joined into ever larger groups. The largest find its
 * shape on a coarse lattice, and each finer level starts from the one before and needs only the end of a schedule.
 */
export function annealAfresh(
  setting: AnnealSetting,
  subject: AnnealedPlacement,
  schedule: AnnealSchedule,
): PlaceResult {
  const { problem, random } = setting;
  const { blocks, table, pins, allows, tiles } = subject;
  const count = blocks.contexts.length;
  // A group has no one context, and no one tile that it must or must not stand on.
  const isFree = problem.contexts === 1 && !allows && !tiles?.size;
  let coarse: GroupPlacement | undefined;
  for (const level of isFree && count > MOST_FLAT_BLOCKS ? levelsAbove(blocks, setting) : []) {
    const lattice = new Lattice(subject.lattice.grid, level.weights.length / count);
    const atRandom = (): Placement => ({
      ...subject.start,
      tiles: Int32Array.from(random.shuffle(range(lattice.tileCount)).slice(0, level.weights.length)),
    });
    const start = coarse ? ungroup(problem, coarse, level.blocks, lattice) : atRandom();
    const placement = anneal(setting, { blocks: level.blocks, table, lattice, start, pins }, coarse ? BETWEEN : TOP);
    coarse = { lattice, placement, groups: level.groups };
  }
  if (!coarse) return anneal(setting, subject, schedule);
  const start = ungroup(problem, coarse, blocks, subject.lattice);
  return anneal(setting, { ...subject, start }, { ...LAST, lastTemperature: schedule.lastTemperature });
}

/** The coarsest first. */
function levelsAbove(blocks: Blocks, { problem, random }: AnnealSetting): CoarserLevel[] {
  const levels: CoarserLevel[] = [];
  let level: GroupLevel = { blocks, weights: new Int32Array(blocks.contexts.length).fill(1) };
  while (level.weights.length > MOST_TOP_GROUPS) {
    const coarser = coarsen(problem, level, random);
    if (coarser.weights.length > STALLED * level.weights.length) break;
    levels.unshift(coarser);
    level = coarser;
  }
  return levels;
}
