// Where a block is to move. Each choice has its own bits of two random words.
import { none, Numbers, Records } from '../memory';
import { pick, roll } from './dice';
import { Block, Terminal, xOf, yOf } from './layout';

/** How many sites from its aim a directed move may land. */
const DIRECTED_REACH = 2;

/** Of the move's word. */
const ROUND_X_BIT = 3;
const ROUND_Y_BIT = 4;
const JOIN_BIT = 5;
const ACROSS_BITS = 6;
const UP_BITS = 21;
const SLOT_BITS = 36;
/** Of the word that draws a neighbour. */
const NET_BITS = 0;
const READER_BITS = 16;

/** The sites of a context stand in these columns and rows. A coarse anneal has fewer than the array. */
let width = 0;
let height = 0;
/** Of each x and y in the array, pads included, counted from 1. */
let columns = none<Numbers<i32>>();
let rows = none<Numbers<i32>>();
let ringLength = 0;
/** How many tiles of the ring lie along one site. */
let ringStride = 1;
let sitesPerTile = 1;
let padsPerTile = 0;
let openPads = 0;
let movesCells = false;

/** `open` of each tile's `pads` may be moved to. */
export function setRing(tiles: i32, stride: i32, pads: i32, open: i32): void {
  ringLength = tiles;
  ringStride = stride;
  padsPerTile = pads;
  openPads = open;
}

/** `slots` is 0 unless single cells move between the slots of tiles. */
export function setLattice(across: i32, up: i32, ofX: Numbers<i32>, ofY: Numbers<i32>, slots: i32): void {
  width = across;
  height = up;
  columns = ofX;
  rows = ofY;
  movesCells = slots > 0;
  sitesPerTile = max(1, slots);
}

/** An open pad some way along the ring from a port's own. */
export function drawPad(port: Block, reach: i32, dice: u64): i32 {
  const spread = min(ringLength, 2 * reach * ringStride + 1);
  const there = (port.site / padsPerTile + ringLength - spread + pick(dice, ACROSS_BITS, 2 * spread + 1)) % ringLength;
  return there * padsPerTile + pick(dice, SLOT_BITS, openPads);
}

export function drawNearby(cell: Block, reach: i32, dice: u64): i32 {
  return siteNear(cell, xOf(cell.now.point), yOf(cell.now.point), reach, dice);
}

/** Halfway between two neighbours is likelier to be better than anywhere at random. */
export function drawDirected(cell: Block, reach: i32, dice: u64): i32 {
  const neighbours = roll();
  const first = neighbourOf(cell, neighbours);
  // A single cell gains most by joining a neighbour in its tile.
  const joins = movesCells && bitOf(dice, JOIN_BIT) === 1;
  const second = joins ? first : neighbourOf(cell, neighbours >> 32);
  const x = (xOf(first) + xOf(second) + bitOf(dice, ROUND_X_BIT)) >> 1;
  const y = (yOf(first) + yOf(second) + bitOf(dice, ROUND_Y_BIT)) >> 1;
  const radius = joins ? 0 : min(reach, DIRECTED_REACH);
  return siteNear(cell, x, y, radius, dice);
}

function bitOf(dice: u64, place: u64): i32 {
  return i32(dice >> place) & 1;
}

function siteNear(cell: Block, aimX: i32, aimY: i32, radius: i32, dice: u64): i32 {
  const centreX = columns[aimX];
  const centreY = rows[aimY];
  const left = max(1, centreX - radius);
  const bottom = max(1, centreY - radius);
  const x = left + pick(dice, ACROSS_BITS, min(width, centreX + radius) - left + 1);
  const y = bottom + pick(dice, UP_BITS, min(height, centreY + radius) - bottom + 1);
  return cell.firstSite + ((y - 1) * width + x - 1) * sitesPerTile + pick(dice, SLOT_BITS, sitesPerTile);
}

/** The point of a block that drives this one or reads it; its own if there is none. */
function neighbourOf(block: Block, dice: u64): i32 {
  const first = changetype<usize>(block.firstTerminal);
  const count = i32((changetype<usize>(block.endTerminal) - first) / offsetof<Terminal>());
  if (count === 0) return block.now.point;
  const terminal = changetype<Records<Terminal>>(first)[pick(dice, NET_BITS, count)];
  const last = terminal.net.terminalCount - 1;
  return terminal.net.points[select(0, last - pick(dice, READER_BITS, last), terminal.index > 0)];
}
