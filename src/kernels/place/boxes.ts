// Wire length by bounding boxes. Each net keeps its terminals' points in a row, so that SIMD takes four at a time.
import { after, allocate, none, Numbers, Records } from '../memory';
import { Block, NetBox, Terminal, xOf, yOf } from './layout';
import { blockCount, blocks, numbered } from './sites';

/** Points are scanned in groups of this many, so that most nets take one turn of the loop. */
const GROUP = 8;
const POINT_BYTES = 4;
const VECTOR_BYTES = 16;
/** Fills a group. It is the greatest number without a sign and below all coordinates with one, so it moves no edge. */
const NO_POINT = -1;
/** A larger net is scanned only if the move touches an edge of its box. */
const LARGE_NET = 24;

/** A box that the move on trial would give a net. */
@unmanaged
class Proposal {
  net: NetBox;
  low: i32;
  high: i32;
}

let nets = none<Numbers<NetBox>>();
let netCount = 0;
let firstProposal = none<Proposal>();
let endProposal = none<Proposal>();

/** Net `n` joins the blocks from `members[start[n]]` up to `members[start[n + 1]]`. They are laid out in `order`. */
export function setNets(
  count: i32,
  order: Numbers<i32>,
  start: Numbers<i32>,
  members: Numbers<i32>,
  factors: Numbers<f32>,
): void {
  const counts = Numbers.of<i32>(blockCount);
  for (let index = 0; index < start[count]; index++) counts[members[index]]++;
  const terminals = Records.of<Terminal>(start[count]);
  let most = 1;
  for (let turn = 0, taken = 0; turn < blockCount; turn++) {
    const block = blocks[turn];
    block.firstTerminal = terminals[taken];
    block.endTerminal = terminals[taken];
    taken += counts[block.number];
    most = max(most, counts[block.number]);
  }
  // A swap touches the nets of two blocks.
  firstProposal = Records.of<Proposal>(2 * most)[0];

  nets = Numbers.of<NetBox>(count);
  for (let place = 0; place < count; place++) {
    const signal = order[place];
    const terminalCount = start[signal + 1] - start[signal];
    if (terminalCount === 0) continue;
    const net = newNet(terminalCount, factors[signal]);
    for (let index = 0; index < terminalCount; index++) join(net, index, numbered[members[start[signal] + index]]);
    nets[netCount] = net;
    netCount++;
    beginProposals();
    propose(net);
    acceptProposals();
  }
}

function newNet(terminalCount: i32, factor: f32): NetBox {
  const room = GROUP * ((terminalCount + GROUP - 1) / GROUP);
  const net = changetype<NetBox>(allocate(u32(offsetof<NetBox>()) + room * POINT_BYTES, 1));
  net.terminalCount = terminalCount;
  net.factor = factor;
  for (let index = terminalCount; index < room; index++) net.points[index] = NO_POINT;
  return net;
}

function join(net: NetBox, index: i32, block: Block): void {
  net.points[index] = block.now.point;
  block.endTerminal.net = net;
  block.endTerminal.index = index;
  block.endTerminal = after(block.endTerminal);
}

/** In tile lengths. With `hasFeedback`, a net within one tile takes no wire. */
export function wirelength(hasFeedback: bool): f64 {
  let length: f64 = 0;
  for (let index = 0; index < netCount; index++) {
    const net = nets[index];
    const span = spanOf(net.low, net.high);
    if (span > 0 || !hasFeedback) length += f64(net.factor) * f64(span + 1);
  }
  return length;
}

/** Tells a block's nets where it now stands. */
export function showPoint(block: Block): void {
  const point = block.now.point;
  const end = block.endTerminal;
  for (let terminal = block.firstTerminal; terminal !== end; terminal = after(terminal)) {
    terminal.net.points[terminal.index] = point;
  }
}

export function beginProposals(): void {
  endProposal = firstProposal;
}

/** What a block's move adds to the wire length. All the points of the move must have been shown. */
export function wireChange(block: Block): f32 {
  const end = block.endTerminal;
  let change: f32 = 0;
  for (let terminal = block.firstTerminal; terminal !== end; terminal = after(terminal)) {
    const net = terminal.net;
    if (net.terminalCount > LARGE_NET && isInside(net, block.before.point) && isInside(net, block.now.point)) continue;
    change += net.factor * f32(propose(net) - spanOf(net.low, net.high));
  }
  return change;
}

export function acceptProposals(): void {
  for (let proposal = firstProposal; proposal !== endProposal; proposal = after(proposal)) {
    proposal.net.low = proposal.low;
    proposal.net.high = proposal.high;
  }
}

function isInside(net: NetBox, point: i32): bool {
  const x = xOf(point);
  const y = yOf(point);
  return min(min(x - xOf(net.low), xOf(net.high) - x), min(y - yOf(net.low), yOf(net.high) - y)) > 0;
}

function spanOf(low: i32, high: i32): i32 {
  return xOf(high - low) + yOf(high - low);
}

/** Finds the box round a net's points, and returns half its perimeter. */
function propose(net: NetBox): i32 {
  let address = changetype<usize>(net.points);
  const end = address + net.terminalCount * POINT_BYTES;
  let lows = i32x4.splat(NO_POINT);
  let highs = lows;
  do {
    const first = v128.load(address);
    const second = v128.load(address + VECTOR_BYTES);
    lows = i16x8.min_u(lows, i16x8.min_u(first, second));
    highs = i16x8.max_s(highs, i16x8.max_s(first, second));
    address += GROUP * POINT_BYTES;
  } while (address < end);
  lows = i16x8.min_u(lows, i32x4.shuffle(lows, lows, 2, 3, 0, 1));
  highs = i16x8.max_s(highs, i32x4.shuffle(highs, highs, 2, 3, 0, 1));
  const low = i32x4.extract_lane(i16x8.min_u(lows, i32x4.shuffle(lows, lows, 1, 0, 3, 2)), 0);
  const high = i32x4.extract_lane(i16x8.max_s(highs, i32x4.shuffle(highs, highs, 1, 0, 3, 2)), 0);

  const proposal = endProposal;
  proposal.net = net;
  proposal.low = low;
  proposal.high = high;
  endProposal = after(proposal);
  return spanOf(low, high);
}
