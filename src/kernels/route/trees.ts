import { Records } from '../memory';
import { nodes } from './nodes';

/** One node of a net. */
@unmanaged
export class Twig {
  /** Up to the node's end, the source's driver included. */
  delayPs: f64;
  node: i32;
  parent: i32;
}

/** The nodes of a net, each after its parent, the source first. */
@unmanaged
export class RouteTree {
  twigs: Records<Twig>;
  length: i32;
  private room: i32;

  static from(source: i32): RouteTree {
    const tree = Records.of<RouteTree>(1)[0];
    tree.restart(source);
    return tree;
  }

  /** Leaves nothing but a source. */
  restart(source: i32): void {
    this.reserve(1);
    this.length = 1;
    this.twigs[0].node = source;
    this.twigs[0].parent = -1;
    this.twigs[0].delayPs = nodes[source].delayPs;
  }

  reserve(length: i32): void {
    if (length <= this.room) return;
    this.room = max(length, 2 * this.room);
    const larger = Records.of<Twig>(this.room);
    larger.copyFrom(this.twigs, this.length);
    this.twigs = larger;
  }

  copyFrom(other: RouteTree): void {
    this.reserve(other.length);
    this.twigs.copyFrom(other.twigs, other.length);
    this.length = other.length;
  }
}

export const UNREACHED = -1;
export const ANY_WAY = -1;

/** Where a connection may end: any of the pins in a mask, counted from a first node. */
@unmanaged
export class Sink {
  /** Its tile, as a reach. */
  goal: u64;
  firstNode: i32;
  pins: i32;
  link: i32;
  /** The only node from which the pin may be entered, or `ANY_WAY`. */
  via: i32;
  /** Its pin's index in the net's tree, and in the saved one; or `UNREACHED`. */
  end: i32;
  savedEnd: i32;
}

@unmanaged
export class Net {
  tree: RouteTree;
  saved: RouteTree;
  sinks: Records<Sink>;
  sinkCount: i32;
}
