import { range } from '../../base/arrays.js';
import type { Placement } from '../../fabric/encode.js';
import type { RoutingGraph } from '../../fabric/routing-graph.js';
import type { PhysicalProblem } from '../problem.js';

/**
 * The outputs by which a cell's net may leave its tile. Behind a full crossbar the slots of one entry differ only in
 * their outputs. So the router takes any of those, and the cell then moves to the slot that owns it.
 */
export class Outlets {
  private readonly swapsSlots: boolean;

  constructor(
    private readonly problem: PhysicalProblem,
    private readonly graph: RoutingGraph,
  ) {
    const isFullCrossbar = graph.tile.hasCrossbar && problem.choices?.hasLikeSlots === true;
    // A folded array reads a slot in the next context, by routes that this one knows nothing of.
    this.swapsSlots = isFullCrossbar && graph.hasFixedOutputs && problem.contexts === 1;
  }

  of(site: number): number[] {
    const { graph } = this;
    const { tile, slot = 0 } = graph.seatOf(site);
    if (!graph.tile.hasOutputStage) return [];
    const outputs = graph.hasFixedOutputs ? this.slotsLike(tile, slot) : range(graph.tile.outputs);
    return outputs.map((output) => graph.outputNode(tile, output));
  }

  /** The slot of each cell, given the routes as pairs of a multiplexer and the node that it passes on. */
  finalSlots({ tiles, slots }: Placement, switches: Int32Array): Int32Array | undefined {
    if (!this.swapsSlots || !slots) return undefined;
    const { graph } = this;
    const taken = new Map<number, number>();
    for (let index = 0; index < switches.length; index += 2) {
      if (graph.isTileOutput(switches[index])) taken.set(switches[index + 1], switches[index]);
    }
    const final = slots.map((slot, cell) => {
      const output = taken.get(graph.siteAt(tiles[cell], slot));
      return output === undefined ? -1 : output - graph.outputNode(tiles[cell], 0);
    });
    const occupied = new Set([...final].flatMap((slot, cell) => (slot < 0 ? [] : [graph.siteAt(tiles[cell], slot)])));
    return final.map((slot, cell) => {
      if (slot >= 0) return slot;
      const tile = tiles[cell];
      const free = this.slotsLike(tile, slots[cell]).find(
        (other) => !occupied.has(graph.siteAt(tile, other)),
      ) as number;
      occupied.add(graph.siteAt(tile, free));
      return free;
    });
  }

  /** For the output and the pins of each cell that has moved, the node that takes its place. */
  movedNodes({ tiles, slots }: Placement, final: Int32Array | undefined): Map<number, number> {
    const { graph } = this;
    const moved = new Map<number, number>();
    final?.forEach((slot, cell) => {
      const from = { tile: tiles[cell], slot: slots?.[cell] };
      const to = { tile: tiles[cell], slot };
      moved.set(graph.siteOf(from), graph.siteOf(to));
      for (const pin of range(graph.tile.slots[slot].pins.length)) {
        moved.set(graph.firstPinOf(from) + pin, graph.firstPinOf(to) + pin);
      }
    });
    return moved;
  }

  private slotsLike(tile: number, slot: number): number[] {
    const { slots } = this.graph.tile;
    const isSound = (other: number): boolean => !this.problem.restricted?.has(this.graph.siteAt(tile, other));
    if (!this.swapsSlots || !isSound(slot)) return [slot];
    return range(slots.length).filter((other) => slots[other].entry === slots[slot].entry && isSound(other));
  }
}
