// The records of a placement. A point is one word, with x in its low half and y in its high half.
import { Numbers } from '../memory';

export function xOf(point: i32): i32 {
  return point & 0xffff;
}

export function yOf(point: i32): i32 {
  return point >> 16;
}

/** Where a site lies, as `DelayTable.describe` writes it. */
@unmanaged
export class Position {
  point: i32;
  /** A link's place in the delay table is its origin, plus the middle of its reader, less the outlet of its source. */
  middle: i32;
  outlet: i32;
  /** One more than its slot, or 0 where slots do not differ. */
  within: i32;

  @inline
  copyFrom(other: Position): void {
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(other)));
  }
}

/** The points of its terminals follow it in memory, the driver's first. */
@unmanaged
export class NetBox {
  /** The corners of its bounding box. */
  low: i32;
  high: i32;
  /** The length of its tree over half the perimeter of that box. */
  factor: f32;
  terminalCount: i32;

  @inline
  get points(): Numbers<i32> {
    return changetype<Numbers<i32>>(changetype<usize>(this) + offsetof<NetBox>());
  }
}

/** A block's terminal on one net. */
@unmanaged
export class Terminal {
  net: NetBox;
  index: i32;
}

/** A link that matters to the period. Both its blocks have a copy. */
@unmanaged
export class TimedLink {
  source: Block;
  sink: Block;
  /** The delay table, from this link's origin. */
  steps: Numbers<u16>;
  /** The table of penalties, from the rest of the longest path through this link. */
  penalties: Numbers<f32>;
}

/** One cache line. It starts with two positions, which differ only while a move of the block is on trial. */
@unmanaged
export class Block {
  positionNow: v128;
  positionBefore: v128;
  site: i32;
  /** For a cell, the first site of its context; -1 for a port. */
  firstSite: i32;
  isFixed: i32;
  number: i32;
  firstTerminal: Terminal;
  endTerminal: Terminal;
  firstTimed: TimedLink;
  endTimed: TimedLink;

  @inline
  get now(): Position {
    return changetype<Position>(changetype<usize>(this) + offsetof<Block>('positionNow'));
  }

  @inline
  get before(): Position {
    return changetype<Position>(changetype<usize>(this) + offsetof<Block>('positionBefore'));
  }
}
