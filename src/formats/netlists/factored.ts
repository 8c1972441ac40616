import { Aig } from '../../logic/aig.js';
import { range } from '../../base/arrays.js';
import { firstGate, type Gate, type Netlist } from '../../logic/netlist.js';
import { networkToAig, type ThresholdNetwork, thresholdToAig, weightsToTable } from '../../logic/threshold-network.js';
import { TruthTable } from '../../logic/truth-table.js';

/** Up to here a gate's sum of products is short, and it is written as one. */
const WIDEST_WHOLE_GATE = 6;

/** A threshold network as Boolean gates. A wide gate becomes the two-input ANDs of its factored form. */
export function factoredNetlist(network: ThresholdNetwork): Netlist {
  const first = firstGate(network);
  const signals = range(first);
  const { literals } = networkToAig(network);
  const gates: Gate[] = [];
  const add = (gate: Gate): number => first + gates.push(gate) - 1;
  const ands = range(4).map((only) => TruthTable.fromRows(2, (row) => (row ^ only) === 3));
  for (const gate of network.gates) {
    const fanins = gate.fanins.map((fanin) => signals[fanin]);
    if (fanins.length <= WIDEST_WHOLE_GATE) {
      signals.push(add({ name: gate.name, fanins, table: weightsToTable(gate) }));
      continue;
    }
    // The fan-ins keep the order of their literals, so that this is the very graph that reading the network gives.
    const sorted = gate.fanins.toSorted((left, right) => literals[left] - literals[right]);
    const aig = new Aig(fanins.length);
    const root = thresholdToAig(
      aig,
      gate,
      gate.fanins.map((fanin) => aig.input(sorted.indexOf(fanin))),
    );
    const local = [-1, ...sorted.map((fanin) => signals[fanin])];
    const used = aig.cone([root]);
    for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
      const left = aig.fanins[2 * node];
      const right = aig.fanins[2 * node + 1];
      local.push(
        used[node]
          ? add({ fanins: [local[left >> 1], local[right >> 1]], table: ands[(left & 1) | ((right & 1) << 1)] })
          : -1,
      );
    }
    const isConstant = root >> 1 === 0;
    signals.push(
      add({
        name: gate.name,
        fanins: isConstant ? [] : [local[root >> 1]],
        table: TruthTable.fromRows(isConstant ? 0 : 1, (row) => row ^ (root & 1)),
      }),
    );
  }
  return {
    ...network,
    gates,
    registers: network.registers.map((register) => ({ ...register, next: signals[register.next] })),
    outputs: network.outputs.map(({ name, signal }) => ({ name, signal: signals[signal] })),
  };
}
