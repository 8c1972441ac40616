import type { CellNetlist } from '../logic/cell-netlist.js';
import type { Design } from '../logic/design.js';
import { asInterleaved, interleaveDesign } from '../logic/streams.js';
import { type Imbalance, liftSide } from './lift.js';

type Side = Design | CellNetlist;

export type Interleaved = { sides: Side[]; streams: number } | { imbalance: Imbalance };

function streamsOf(side: Side): number {
  return ('cells' in side && side.pipeline.streams) || 1;
}

/**
 * Makes both sides run equally many streams in turn, each side as one circuit. If those are equal, every stream
 * computes the design from its initial state, whatever the others are given.
 */
export function withEqualStreams(sides: readonly Side[]): Interleaved {
  const streams = [...new Set(sides.map(streamsOf))].reduce((product, count) => product * count);
  const results: Side[] = [];
  for (const side of sides) {
    if ('cells' in side && streamsOf(side) === streams) {
      results.push(asInterleaved(side));
      continue;
    }
    const lifted = liftSide(side);
    if ('imbalance' in lifted) return lifted;
    results.push(interleaveDesign({ ...lifted.design, clockEdge: side.clockEdge }, streams / streamsOf(side)));
  }
  return { sides: results, streams };
}
