import { range } from '../../base/arrays.js';
import { Aig, FALSE, isInverted, type Literal, nodeOf, TRUE } from '../../logic/aig.js';
import { firstGate, type Gate, type Netlist } from '../../logic/netlist.js';
import { networkToAig, type ThresholdNetwork, thresholdToAig, weightsToTable } from '../../logic/threshold-network.js';
import { IDENTITY, TruthTable } from '../../logic/truth-table.js';

/** Up to here a gate's sum of products is short, and it is written as one. */
const WIDEST_WHOLE_GATE = 6;
const NO_SIGNAL = -1;
/** The two-input ANDs, by a bit for each input that is inverted. */
const ANDS = range(4).map((inverted) => TruthTable.fromRows(2, (row) => (row ^ inverted) === 0b11));

/** A threshold network as Boolean gates. A wide gate becomes the two-input ANDs of its factored form. */
export function factoredNetlist(network: ThresholdNetwork): Netlist {
  const first = firstGate(network);
  const signals = range(first);
  const { literals } = networkToAig(network);
  const gates: Gate[] = [];
  const add = (gate: Gate): number => {
    gates.push(gate);
    return first + gates.length - 1;
  };
  for (const gate of network.gates) {
    if (gate.fanins.length <= WIDEST_WHOLE_GATE) {
      const fanins = gate.fanins.map((fanin) => signals[fanin]);
      signals.push(add({ name: gate.name, fanins, table: weightsToTable(gate) }));
      continue;
    }
    // The fan-ins keep the order of their literals, so that this is the very graph that reading the network gives.
    const sorted = gate.fanins.toSorted((left, right) => literals[left] - literals[right]);
    const aig = new Aig(sorted.length);
    const leaves = gate.fanins.map((fanin) => aig.input(sorted.indexOf(fanin)));
    const root = thresholdToAig(aig, gate, leaves);
    const inputs = sorted.map((fanin) => signals[fanin]);
    signals.push(add({ name: gate.name, ...addCone(aig, root, inputs, add) }));
  }
  return {
    ...network,
    gates,
    registers: network.registers.map((register) => ({ ...register, next: signals[register.next] })),
    outputs: network.outputs.map(({ name, signal }) => ({ name, signal: signals[signal] })),
  };
}

/**
 * Adds a gate for each AND below the root. Returns the buffer, inverter or constant that completes it, not yet added.
 */
function addCone(aig: Aig, root: Literal, inputs: number[], add: (gate: Gate) => number): Gate {
  const signals = [NO_SIGNAL, ...inputs];
  const used = aig.cone([root]);
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    const left = aig.fanins[2 * node];
    const right = aig.fanins[2 * node + 1];
    const fanins = [signals[nodeOf(left)], signals[nodeOf(right)]];
    const table = ANDS[Number(isInverted(left)) + 2 * Number(isInverted(right))];
    signals.push(used[node] ? add({ fanins, table }) : NO_SIGNAL);
  }
  if (root === FALSE || root === TRUE) return { fanins: [], table: TruthTable.constant(0, root === TRUE) };
  return { fanins: [signals[nodeOf(root)]], table: isInverted(root) ? IDENTITY.not() : IDENTITY };
}
