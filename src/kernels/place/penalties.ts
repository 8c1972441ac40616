// The price of long links. The host times the placement between rounds, and says which links matter and how much.
import { after, none, Numbers, Records } from '../memory';
import { Block, Position, TimedLink } from './layout';
import { blockCount, blocks, numbered } from './sites';

@unmanaged
class Link {
  source: Block;
  sink: Block;
  steps: Numbers<u16>;
}

let links = none<Records<Link>>();
let linkCount = 0;
/** By the `within` of the source and then of the reader. Absent if the tile has no feedback. */
let fedBack = none<Numbers<u8>>();
let slotBits = 0;

export function setFeedback(table: Numbers<u8>, bits: i32): void {
  fedBack = table;
  slotBits = bits;
}

export function setLinks(
  count: i32,
  sources: Numbers<i32>,
  sinks: Numbers<i32>,
  origins: Numbers<i32>,
  steps: Numbers<u16>,
): void {
  linkCount = count;
  links = Records.of<Link>(count);
  const counts = Numbers.of<i32>(blockCount);
  for (let index = 0; index < count; index++) {
    const link = links[index];
    link.source = numbered[sources[index]];
    link.sink = numbered[sinks[index]];
    link.steps = steps.from(origins[index]);
    if (link.source === link.sink) continue;
    counts[sources[index]]++;
    counts[sinks[index]]++;
  }
  const timed = Records.of<TimedLink>(2 * count);
  for (let turn = 0, taken = 0; turn < blockCount; turn++) {
    const block = blocks[turn];
    block.firstTimed = timed[taken];
    block.endTimed = timed[taken];
    taken += counts[block.number];
  }
}

/** The delay of each link's wires, in steps. */
export function writeSteps(steps: Numbers<u16>): void {
  for (let index = 0; index < linkCount; index++) {
    const link = links[index];
    steps[index] = u16(stepsBetween(link.steps, link.source.now, link.sink.now));
  }
}

/** `rests` has, for each link, the rest of the longest path through it in steps, or -1 to leave the link out. */
export function setPenalties(rests: Numbers<i32>, penalties: Numbers<f32>): void {
  for (let turn = 0; turn < blockCount; turn++) blocks[turn].endTimed = blocks[turn].firstTimed;
  for (let index = 0; index < linkCount; index++) {
    const link = links[index];
    if (rests[index] < 0 || link.source === link.sink) continue;
    addTimed(link.source, link, penalties.from(rests[index]));
    addTimed(link.sink, link, penalties.from(rests[index]));
  }
}

function addTimed(block: Block, link: Link, penalties: Numbers<f32>): void {
  const timed = block.endTimed;
  timed.source = link.source;
  timed.sink = link.sink;
  timed.steps = link.steps;
  timed.penalties = penalties;
  block.endTimed = after(timed);
}

/** What a block's move adds to the penalties of its links, but for those to `priced`. */
export function penaltyChange(block: Block, priced: Block): f32 {
  const end = block.endTimed;
  let change: f32 = 0;
  for (let link = block.firstTimed; link !== end; link = after(link)) {
    const source = link.source;
    const sink = link.sink;
    if (source === priced || sink === priced) continue;
    const now = stepsBetween(link.steps, source.now, sink.now);
    const before = stepsBetween(link.steps, source.before, sink.before);
    change += link.penalties[now] - link.penalties[before];
  }
  return change;
}

function stepsBetween(steps: Numbers<u16>, from: Position, to: Position): i32 {
  const overWires = i32(steps[to.middle - from.outlet]);
  if (fedBack === none<Numbers<u8>>()) return overWires;
  const isFedBack = i32(from.point === to.point) & fedBack[(from.within << slotBits) + to.within];
  return overWires & (isFedBack - 1);
}
