import { maximum, type PackedLists, packLists } from '../../base/arrays.js';
import { type PhysicalProblem, wiresBetween } from '../problem.js';

/**
 * How much longer than half its bounding box's perimeter the tree of a net is, by its number of terminals (after Cheng,
 * 1994).
 */
function treeFactor(terminals: number): number {
  return terminals <= 3
    ? 1
    : terminals <= 50
      ? 0.41 * Math.sqrt(terminals) + 0.29 - 0.008 * (terminals - 3)
      : 2.8 + 0.026 * (terminals - 50);
}

/** Steps of the delay penalty's table in one tile of distance. */
const STEPS_PER_TILE = 4;
/** The most wire that one tile of the critical path is worth. A steeper penalty could not be annealed. */
const STEEPEST = 40;

/**
 * The price of a placement: wire length, plus a penalty on each link that grows as a power of the longest path through
 * it. The penalty is not linearised, so a nanopipeline's one-link paths are priced exactly between timing analyses.
 */
export class PlacementCost {
  /** x and y of each block, side by side. The annealer moves a block here, then asks what that cost. */
  readonly points: Int16Array;
  readonly netCount: number;
  private readonly terminals: PackedLists;
  private readonly netsOf: PackedLists;
  /** Left, right, bottom and top of each net. */
  private readonly boxes: Int16Array;
  private readonly factors: Float32Array;
  private readonly pending: Int32Array;
  private pendingLength = 0;
  /**
   * For each block, pairs of a neighbour and twice the rest of the longest path through their link, plus one if the
   * neighbour drives it.
   */
  private timed: PackedLists;
  private penalties = new Float32Array(0);
  private readonly delaysPs: Float64Array;
  private readonly sideX: number;
  private readonly sideY: number;

  constructor(
    private readonly problem: PhysicalProblem,
    private readonly span: number,
  ) {
    const { sources, sinks, linkCount, linkStart } = problem.timer;
    [this.sideX, this.sideY] = [problem.outputSide.x, problem.outputSide.y];
    const blockCount = linkStart.length - 1;
    const isRead = new Uint8Array(blockCount);
    for (const source of sources) isRead[source] = 1;
    this.terminals = packLists(blockCount, (add) => {
      isRead.forEach((read, block) => read && add(block, block));
      for (let link = 0; link < linkCount; link++) if (sinks[link] !== sources[link]) add(sources[link], sinks[link]);
    });
    const { start, items } = this.terminals;
    this.netsOf = packLists(blockCount, (add) => {
      for (let net = 0; net < blockCount; net++) {
        for (let index = start[net]; index < start[net + 1]; index++) add(items[index], net);
      }
    });
    this.netCount = isRead.reduce((count, read) => count + read, 0);
    this.points = new Int16Array(2 * blockCount);
    this.boxes = new Int16Array(4 * blockCount);
    this.factors = Float32Array.from(isRead, (read, net) => read * treeFactor(start[net + 1] - start[net]));
    // A swap touches the nets of two blocks.
    this.pending = new Int32Array(
      5 *
        2 *
        maximum(
          Array.from(isRead, (_, block) => this.netsOf.start[block + 1] - this.netsOf.start[block]),
          1,
        ),
    );
    this.timed = packLists(blockCount, () => undefined);
    this.delaysPs = new Float64Array(linkCount);
  }

  /** Measures every net afresh, and returns the estimated wire length. */
  measure(): number {
    let length = 0;
    for (let net = 0; net < this.factors.length; net++) {
      if (this.factors[net] === 0) continue;
      this.pendingLength = 0;
      length += this.factors[net] * (this.remeasure(net) + 1);
      this.accept();
    }
    return length;
  }

  /**
   * Times the placement and sets the penalties, so that their slope over all links amounts to `weight`. Returns the
   * period.
   */
  retime(exponent: number, weight: number, reach: number): number {
    const { timer, delays } = this.problem;
    const { sources, sinks, linkCount, pathsPs } = timer;
    const tilePs = Math.max(1, delays.wirePs);
    for (let link = 0; link < linkCount; link++) {
      this.delaysPs[link] = delays.inputPs + tilePs * this.distance(sources[link], sinks[link]);
    }
    const periodPs = timer.analyse(this.delaysPs);
    // What every path pays wherever its cells stand would only blur which of them are critical.
    let floorPs = periodPs - tilePs;
    for (let link = 0; link < linkCount; link++) {
      if (sources[link] >= this.problem.netlist.inputs.length) {
        floorPs = Math.min(floorPs, pathsPs[link] - this.delaysPs[link]);
      }
    }
    floorPs = Math.max(0, floorPs);
    const period = Math.max(1, (periodPs - floorPs) / tilePs);
    let slope = 0;
    const rests = new Float64Array(linkCount);
    for (let link = 0; link < linkCount; link++) {
      const distance = this.distance(sources[link], sinks[link]);
      const path = Math.max(distance, (pathsPs[link] - floorPs) / tilePs);
      slope += (path / period) ** exponent * (distance + 1);
      // A link that stays far from critical wherever it may move in this round is left out.
      rests[link] =
        weight > 0 && ((path + reach) / period) ** exponent > 0.02 && sources[link] !== sinks[link]
          ? path - distance
          : -1;
    }
    this.penalties = new Float32Array(Math.ceil((period + 2 * this.span + 2) * STEPS_PER_TILE));
    for (let step = 1; step < this.penalties.length; step++) {
      this.penalties[step] =
        this.penalties[step - 1] +
        (Math.min(STEEPEST, weight / Math.max(1, slope)) * Math.min(1.3, step / STEPS_PER_TILE / period) ** exponent) /
          STEPS_PER_TILE;
    }
    this.timed = packLists(this.factors.length, (add) => {
      for (let link = 0; link < linkCount; link++) {
        if (rests[link] < 0) continue;
        const rest = Math.round(rests[link] * STEPS_PER_TILE);
        add(sources[link], sinks[link]);
        add(sources[link], 2 * rest);
        add(sinks[link], sources[link]);
        add(sinks[link], 2 * rest + 1);
      }
    });
    return periodPs;
  }

  /** Starts a trial move. */
  begin(): void {
    this.pendingLength = 0;
  }

  /** What it cost to move `block` from the given point to where it now stands. `partner`, if any, took its place. */
  moved(block: number, fromX: number, fromY: number, partner: number): number {
    const { points, boxes, factors, penalties } = this;
    const x = points[2 * block];
    const y = points[2 * block + 1];
    let delta = 0;
    const nets = this.netsOf.items;
    for (let index = this.netsOf.start[block], end = this.netsOf.start[block + 1]; index < end; index++) {
      const net = nets[index];
      const left = boxes[4 * net];
      const right = boxes[4 * net + 1];
      const bottom = boxes[4 * net + 2];
      const top = boxes[4 * net + 3];
      // Only a terminal that leaves an edge inwards can shrink the box.
      const mayShrink =
        (fromX === left && x > left) ||
        (fromX === right && x < right) ||
        (fromY === bottom && y > bottom) ||
        (fromY === top && y < top);
      if (mayShrink) delta += factors[net] * (this.remeasure(net) - (right - left + top - bottom));
      else if (x < left || x > right || y < bottom || y > top) {
        delta +=
          factors[net] *
          (this.propose(net, Math.min(left, x), Math.max(right, x), Math.min(bottom, y), Math.max(top, y)) -
            (right - left + top - bottom));
      }
    }
    const pairs = this.timed.items;
    for (let index = this.timed.start[block], end = this.timed.start[block + 1]; index < end; index += 2) {
      const other = pairs[index];
      if (other === partner) continue;
      // `wiresBetween`, with the output's side moved to the neighbour's end.
      const direction = 2 * (pairs[index + 1] & 1) - 1;
      const otherX = 2 * points[2 * other] + direction * this.sideX;
      const otherY = 2 * points[2 * other + 1] + direction * this.sideY;
      const rest = pairs[index + 1] >> 1;
      delta +=
        penalties[rest + STEPS_PER_TILE * ((Math.abs(2 * x - otherX) + Math.abs(2 * y - otherY) + 1) >> 1)] -
        penalties[rest + STEPS_PER_TILE * ((Math.abs(2 * fromX - otherX) + Math.abs(2 * fromY - otherY) + 1) >> 1)];
    }
    return delta;
  }

  accept(): void {
    const { pending, boxes } = this;
    for (let entry = 0; entry < this.pendingLength; entry += 5) {
      const offset = 4 * pending[entry];
      boxes[offset] = pending[entry + 1];
      boxes[offset + 1] = pending[entry + 2];
      boxes[offset + 2] = pending[entry + 3];
      boxes[offset + 3] = pending[entry + 4];
    }
  }

  /** Some block that shares a net with this one, chosen by two random fractions; the block itself if there is none. */
  neighbour(block: number, netFraction: number, terminalFraction: number): number {
    const { netsOf, terminals } = this;
    const netCount = netsOf.start[block + 1] - netsOf.start[block];
    if (netCount === 0) return block;
    const net = netsOf.items[netsOf.start[block] + ((netFraction * netCount) | 0)];
    if (net !== block) return net;
    return terminals.items[
      terminals.start[net + 1] - 1 - ((terminalFraction * (terminals.start[net + 1] - terminals.start[net] - 1)) | 0)
    ];
  }

  private distance(first: number, second: number): number {
    const { points } = this;
    return wiresBetween(
      points[2 * second] - points[2 * first],
      points[2 * second + 1] - points[2 * first + 1],
      this.problem.outputSide,
    );
  }

  private remeasure(net: number): number {
    const { points } = this;
    const { start, items } = this.terminals;
    let left = points[2 * net];
    let right = left;
    let bottom = points[2 * net + 1];
    let top = bottom;
    for (let index = start[net] + 1, end = start[net + 1]; index < end; index++) {
      const x = points[2 * items[index]];
      const y = points[2 * items[index] + 1];
      // Minimum and maximum without branches, which would be mispredicted half the time.
      left += (x - left) & ((x - left) >> 31);
      right -= (right - x) & ((right - x) >> 31);
      bottom += (y - bottom) & ((y - bottom) >> 31);
      top -= (top - y) & ((top - y) >> 31);
    }
    return this.propose(net, left, right, bottom, top);
  }

  private propose(net: number, left: number, right: number, bottom: number, top: number): number {
    const { pending } = this;
    const entry = this.pendingLength;
    this.pendingLength += 5;
    pending[entry] = net;
    pending[entry + 1] = left;
    pending[entry + 2] = right;
    pending[entry + 3] = bottom;
    pending[entry + 4] = top;
    return right - left + top - bottom;
  }
}
