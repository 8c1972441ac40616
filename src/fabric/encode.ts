import type { CellSetting } from '../cells/family.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import type { Bitstream } from './bitstream.js';
import type { Fabric } from './fabric.js';
import { INITIAL_BIT, REGISTERED_BIT, USED_BIT } from './slot-layout.js';
import type { Seat } from './tile-nodes.js';

export interface Placement {
  /** The tile of each cell. */
  tiles: Int32Array;
  /** Its slot there. By default the first. */
  slots?: Int32Array;
  inputPads: Int32Array;
  outputPads: Int32Array;
}

export interface Routes {
  /** For each context, pairs of a multiplexer and the node that it passes on. */
  switches: Int32Array[];
  /** For each cell, as its pins were chosen. */
  settings: CellSetting[];
  /** The slot of each cell, if the router has chosen among slots that are alike. */
  slots?: Int32Array;
}

export function encode(fabric: Fabric, netlist: CellNetlist, placement: Placement, routes: Routes): Bitstream {
  const { graph } = fabric;
  const bits = new Uint8Array(fabric.bitCount);
  const slots = routes.slots ?? placement.slots;
  const seats = netlist.cells.map((_, cell) => graph.seatOf(graph.siteAt(placement.tiles[cell], slots?.[cell])));
  netlist.cells.forEach(({ registered, initial, context = 0, phase = 0 }, cell) => {
    const seat = seats[cell];
    const start = fabric.slotStart(context, seat);
    const { controlOffset } = fabric.layoutOf(seat);
    const { control, ties } = routes.settings[cell];
    bits[start + USED_BIT] = 1;
    if (INITIAL_BIT < controlOffset) bits[start + INITIAL_BIT] = initial;
    if (REGISTERED_BIT < controlOffset) bits[start + REGISTERED_BIT] = Number(registered);
    bits.set(control, start + controlOffset);
    fabric.writePhase(bits, seat, phase);
    ties.forEach((tie, pin) => fabric.writeSelection(bits, context, graph.firstPinOf(seat) + pin, tie));
  });
  const { start, items } = graph.fanins;
  routes.switches.forEach((pairs, context) => {
    for (let index = 0; index < pairs.length; index += 2) {
      const node = pairs[index];
      const place = items.indexOf(pairs[index + 1], start[node]) - start[node];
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
    ...tapHints(netlist, seats),
    bits,
  };
}

function tapHints(
  { inputs, taps }: CellNetlist,
  seats: readonly Seat[],
): Pick<Bitstream, 'registers' | 'inputRegisters'> {
  const registers = taps
    .filter(({ signal }) => signal >= inputs.length)
    .map(({ name, signal, ...timing }) => ({ name, ...seats[signal - inputs.length], ...timing }));
  const inputRegisters = taps
    .filter(({ signal }) => signal < inputs.length)
    .map(({ name, signal, ...timing }) => ({ name, input: signal, ...timing }));
  return { registers, ...(inputRegisters.length > 0 && { inputRegisters }) };
}
