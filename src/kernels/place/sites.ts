// Which block stands where. Sites are numbered: the pads, then the tiles or slots of each context.
import { none, Numbers, Records } from '../memory';
import { Block, Position } from './layout';

/** In the order in which they take their turns, and by the host's numbers. */
export let blocks = none<Records<Block>>();
export let numbered = none<Numbers<Block>>();
export let blockCount = 0;
export let positions = none<Records<Position>>();
export let occupants = none<Numbers<Block>>();

export function setSites(siteCount: i32, sitePositions: Records<Position>): void {
  positions = sitePositions;
  occupants = Numbers.of<Block>(siteCount);
}

/** `order` has the blocks' numbers. Those that stand near each other should follow each other. */
export function setBlocks(
  count: i32,
  order: Numbers<i32>,
  sites: Numbers<i32>,
  firstSites: Numbers<i32>,
  isFixed: Numbers<u8>,
): void {
  blockCount = count;
  blocks = Records.of<Block>(count);
  numbered = Numbers.of<Block>(count);
  for (let turn = 0; turn < count; turn++) {
    const number = order[turn];
    const block = blocks[turn];
    numbered[number] = block;
    block.number = number;
    block.site = sites[number];
    block.firstSite = firstSites[number];
    block.isFixed = isFixed[number];
    block.now.copyFrom(positions[block.site]);
    block.before.copyFrom(block.now);
    occupants[block.site] = block;
  }
}

export function writeSites(sites: Numbers<i32>): void {
  for (let number = 0; number < blockCount; number++) sites[number] = numbered[number].site;
}
