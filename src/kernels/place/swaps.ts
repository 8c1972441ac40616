import { none } from '../memory';
import { drawDirected, drawNearby, drawPad } from './aims';
import { acceptProposals, beginProposals, showPoint, wireChange } from './boxes';
import { allowedTemperatures, roll } from './dice';
import { Block } from './layout';
import { penaltyChange } from './penalties';
import { blockCount, blocks, occupants, positions } from './sites';

/** The host's rules for a cell that would move from one site to another. `other` stands there, or is -1. */
declare function maySwap(block: i32, from: i32, other: i32, to: i32): bool;
/** The host makes a swap of single cells if its tiles allow it for no more than `allowance`. */
declare function seatsSwap(block: i32, to: i32, allowance: f32): bool;

/** Of every eight moves, how many are directed. */
const DIRECTED_EIGHTHS = 3;

let asksHost = false;
let hostSeats = false;
let slotsDiffer: bool = false;
/** About the most by which the host lowers the price of a swap. */
let hostGain: f32 = 0;

export function askBeforeSwaps(): void {
  asksHost = true;
}

export function leaveSeatsToHost(mostGain: f32, haveUnlikeSlots: bool): void {
  asksHost = true;
  hostSeats = true;
  hostGain = mostGain;
  slotsDiffer = haveUnlikeSlots;
}

/**
 * Tries swaps at one temperature, and returns the share of the undirected ones that were accepted. Some block must be
 * free to move.
 */
export function round(moves: i32, temperature: f32, reach: i32): f64 {
  let tried = 1;
  let accepted = 0;
  let turn = 0;
  for (let move = 0; move < moves; move++) {
    // Taking blocks in turn is kinder to the cache than drawing them, and anneals as well.
    let block: Block;
    do {
      block = blocks[turn];
      turn = turn + 1 < blockCount ? turn + 1 : 0;
    } while (block.isFixed);
    const dice = roll();
    const isDirected = i32(dice & 7) < DIRECTED_EIGHTHS;
    const site = drawSite(block, reach, isDirected, dice);
    if (!isWorthTrying(block, site)) continue;
    const isAccepted = trySwap(block, site, temperature * allowedTemperatures(dice));
    tried += i32(!isDirected);
    accepted += i32(!isDirected) & i32(isAccepted);
  }
  return f64(accepted) / f64(tried);
}

function drawSite(block: Block, reach: i32, isDirected: bool, dice: u64): i32 {
  if (block.firstSite < 0) return drawPad(block, reach, dice);
  return isDirected ? drawDirected(block, reach, dice) : drawNearby(block, reach, dice);
}

function isWorthTrying(block: Block, site: i32): bool {
  const other = occupants[site];
  const isCell = block.firstSite >= 0;
  const isEmpty = other === none<Block>();
  if (positions[site].point === block.now.point && (other === block || !isCell || !slotsDiffer)) return false;
  if (!isEmpty && other.isFixed) return false;
  return !asksHost || !isCell || maySwap(block.number, block.site, isEmpty ? -1 : other.number, site);
}

/** Makes the swap if it adds no more than `allowance` to the cost. */
function trySwap(block: Block, site: i32, allowance: f32): bool {
  const other = occupants[site];
  const hasOther = other !== none<Block>();
  block.now.copyFrom(positions[site]);
  showPoint(block);
  if (hasOther) {
    other.now.copyFrom(block.before);
    showPoint(other);
  }

  beginProposals();
  let left = allowance - wireChange(block) - penaltyChange(block, none<Block>());
  if (hasOther) left -= wireChange(other) + penaltyChange(other, block);
  // The host is asked only if the move could still pay, since that takes longer than pricing the wires.
  const isAccepted =
    hostSeats && block.firstSite >= 0 ? left >= -hostGain && seatsSwap(block.number, site, left) : left >= 0;
  if (!isAccepted) {
    takeBack(block);
    if (hasOther) takeBack(other);
    return false;
  }

  acceptProposals();
  occupants[block.site] = other;
  if (hasOther) settle(other, block.site);
  settle(block, site);
  return true;
}

function takeBack(block: Block): void {
  block.now.copyFrom(block.before);
  showPoint(block);
}

function settle(block: Block, site: i32): void {
  block.before.copyFrom(block.now);
  block.site = site;
  occupants[site] = block;
}
