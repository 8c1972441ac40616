import { range } from '../../base/arrays.js';
import type { DecodedArray } from '../../fabric/decode.js';
import type { Activity, Toggles } from '../simulation/activity.js';

/** What an array does, counted in units that no price affects. Rates are per array cycle. */
export interface Usage {
  wirelength: number;
  toggles: Toggles;
  pinOnes: Activity['pinOnes'];
  /** Configuration bits that differ from the context before. */
  bitToggles: number;
}

export function countUsage(array: DecodedArray, { settled, glitches, pinOnes }: Activity): Usage {
  const both = (part: keyof Toggles): Float64Array => settled[part].map((rate, index) => rate + glitches[part][index]);
  return {
    wirelength: wirelengthOf(array),
    toggles: { nodes: both('nodes'), cellPins: both('cellPins') },
    pinOnes,
    bitToggles: bitTogglesOf(array),
  };
}

/** Over all contexts. */
function wirelengthOf({ bitstream, cells, outputs }: DecodedArray): number {
  const { graph } = bitstream.fabric;
  const counted = range(outputs.length).map(() => new Uint8Array(graph.firstTileInput));
  let wirelength = 0;
  const count = (context: number, wires: readonly number[]): void => {
    for (const wire of wires) {
      // The rest of the way is shared with a route that has been counted.
      if (counted[context][wire]) break;
      counted[context][wire] = 1;
      wirelength += graph.wireLength(wire);
    }
  };
  for (const { context, pins } of cells) for (const { wires } of pins) count(context, wires);
  for (const [context, connections] of outputs.entries()) for (const { wires } of connections) count(context, wires);
  return wirelength;
}

function bitTogglesOf({ bitstream: { bits, fabric } }: DecodedArray): number {
  const { shape, bitsPerContext } = fabric;
  if (shape.contexts === 1) return 0;
  let toggles = 0;
  for (let bit = 0; bit < bits.length; bit++) toggles += bits[bit] ^ bits[(bit + bitsPerContext) % bits.length];
  return toggles / shape.contexts;
}
