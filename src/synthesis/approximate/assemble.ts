import { range } from '../../base/arrays.js';
import { firstGate, levelsOf } from '../../logic/netlist.js';
import type { ThresholdGate, ThresholdNetwork } from '../../logic/threshold-network.js';
import { type GateSlots, gateSlots } from '../network-editor.js';
import { renumbered } from '../renumber.js';
import { isPlainWire } from './reduce.js';

/** The network with the gates in `slots`, taken in `order`, and without plain wires. Ports and registers all stay. */
export function assemble(
  network: ThresholdNetwork,
  slots: GateSlots,
  order: readonly number[] = range(slots.length),
): ThresholdNetwork {
  const first = firstGate(network);
  const numbers = range(slots.length);
  const gates: ThresholdGate[] = [];
  for (const signal of order) {
    const gate = slots[signal];
    if (!gate) continue;
    if (isPlainWire(gate)) {
      numbers[signal] = numbers[gate.fanins[0]];
      continue;
    }
    const { name } = network.gates[signal - first];
    numbers[signal] = first + gates.length;
    gates.push(name === undefined ? gate : { ...gate, name });
  }
  return renumbered(network, gates, numbers);
}

/** In this order any earlier signal can stand in for a gate without deepening its readers. */
export function sortByLevel(network: ThresholdNetwork): ThresholdNetwork {
  const levels = levelsOf(network, 0);
  const order = range(levels.length).sort((first, second) => levels[first] - levels[second]);
  return assemble(network, gateSlots(network), order);
}
