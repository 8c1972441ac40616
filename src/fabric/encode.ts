import { listAt } from '../base/arrays.js';
import type { CellSetting } from '../cells/family.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import type { Bitstream } from './bitstream.js';
import { type Fabric, INITIAL_BIT, REGISTERED_BIT, USED_BIT } from './fabric.js';

export interface Placement {
  /** The tile of each cell. */
  tiles: Int32Array;
  inputPads: Int32Array;
  outputPads: Int32Array;
}

export interface Routes {
  /** For each context, pairs of a multiplexer and the node that it passes on. */
  switches: Int32Array[];
  /** For each cell, as its pins were chosen. */
  settings: CellSetting[];
}

export function encode(fabric: Fabric, netlist: CellNetlist, placement: Placement, routes: Routes): Bitstream {
  const { graph } = fabric;
  const bits = new Uint8Array(fabric.bitCount);
  netlist.cells.forEach(({ registered, initial, context = 0, phase = 0 }, cell) => {
    const tile = placement.tiles[cell];
    const start = fabric.tileStart(context, tile);
    const { control, ties } = routes.settings[cell];
    bits[start + USED_BIT] = 1;
    bits[start + INITIAL_BIT] = initial;
    if (fabric.target.cell.register === 'optional') bits[start + REGISTERED_BIT] = Number(registered);
    bits.set(control, start + fabric.controlOffset);
    fabric.writePhase(bits, tile, phase);
    ties.forEach((tie, pin) => fabric.writeSelection(bits, context, graph.pinNode(tile, pin), tie));
  });
  routes.switches.forEach((pairs, context) => {
    for (let index = 0; index < pairs.length; index += 2) {
      const node = pairs[index];
      const place = listAt(graph.fanins, node).indexOf(pairs[index + 1]);
      fabric.writeSelection(bits, context, node, fabric.constantsOf(node) + place);
    }
  });
  return {
    design: netlist.name,
    fabric,
    inputs: netlist.inputs.map((name, index) => ({ name, pad: placement.inputPads[index] })),
    outputs: netlist.outputs.map(({ name }, index) => ({ name, pad: placement.outputPads[index] })),
    pipeline: netlist.pipeline,
    clockEdge: netlist.clockEdge,
    ...tapHints(netlist, placement.tiles),
    bits,
  };
}

function tapHints(
  { inputs, taps }: CellNetlist,
  tiles: ArrayLike<number>,
): Pick<Bitstream, 'registers' | 'inputRegisters'> {
  const registers = taps
    .filter(({ signal }) => signal >= inputs.length)
    .map(({ name, signal, ...timing }) => ({ name, tile: tiles[signal - inputs.length], ...timing }));
  const inputRegisters = taps
    .filter(({ signal }) => signal < inputs.length)
    .map(({ name, signal, ...timing }) => ({ name, input: signal, ...timing }));
  return { registers, ...(inputRegisters.length > 0 && { inputRegisters }) };
}
