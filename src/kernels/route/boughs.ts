// Twigs that follow each other in a tree lie close together. So a search looks at a whole run of them, a bough, before
// it looks at each, and a net with thousands of sinks does not take quadratic time.
import { none, Records } from '../memory';
import { firstPin, isTileOutput, nodes } from './nodes';
import { Twig } from './trees';
import { EVERYWHERE, joinedReach, NOWHERE } from './way-left';

export const BOUGH_BITS = 5;

@unmanaged
export class Bough {
  /** Holds the reach of each of its twigs. */
  reach: u64;
  earliestPs: f64;
}

/** Those of the tree that is being grown. */
export let boughs = none<Records<Bough>>();
let room = 0;

/** Twigs must be added in order. */
export function addToBough(twig: Twig, index: i32): void {
  const number = index >> BOUGH_BITS;
  if (number << BOUGH_BITS === index) startBough(number);
  if (twig.node >= firstPin) return;
  const bough = boughs[number];
  const isWayOut = index === 0 || isTileOutput(twig.node);
  bough.reach = joinedReach(bough.reach, isWayOut ? EVERYWHERE : nodes[twig.node].reach);
  if (twig.delayPs < bough.earliestPs) bough.earliestPs = twig.delayPs;
}

function startBough(number: i32): void {
  if (number === room) {
    room = 2 * room + 1;
    const larger = Records.of<Bough>(room);
    larger.copyFrom(boughs, number);
    boughs = larger;
  }
  boughs[number].reach = NOWHERE;
  boughs[number].earliestPs = f32.MAX_VALUE;
}
