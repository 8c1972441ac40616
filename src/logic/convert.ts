// Between a design, which is one graph, and the netlists that keep their gates apart.
import { range } from '../base/arrays.js';
import { Aig, isInverted, type Literal, nodeOf, TRUE } from './aig.js';
import type { CellNetlist } from './cell-netlist.js';
import { clockedNetlist } from './clocked-netlist.js';
import type { Design } from './design.js';
import { firstGate, type Netlist } from './netlist.js';
import { addCircuit, tableCircuit } from './table-circuit.js';
import { MOST_COFACTORS, networkToAig, type ThresholdGate, type ThresholdNetwork } from './threshold-network.js';

/** The netlist as a design, and the literal of each of its signals. */
export function netlistToDesign(netlist: Netlist): { design: Design; literals: Literal[] } {
  const aig = new Aig(firstGate(netlist));
  const literals = aig.inputs();
  for (const { fanins, table } of netlist.gates) {
    const inputs = fanins.map((fanin) => literals[fanin]);
    literals.push(addCircuit(aig, tableCircuit(table), inputs));
  }
  const design: Design = {
    name: netlist.name,
    clockEdge: netlist.clockEdge,
    aig,
    inputs: netlist.inputs,
    outputs: netlist.outputs.map(({ name, signal }) => ({ name, literal: literals[signal] })),
    registers: netlist.registers.map((register) => ({ ...register, next: literals[register.next] })),
  };
  return { design, literals };
}

/** An array as it is clocked, register by register, and the literal of each of its signals. */
export function arrayToDesign(array: CellNetlist): { design: Design; literals: Int32Array } {
  const { netlist, signals } = clockedNetlist(array);
  const { design, literals } = netlistToDesign(netlist);
  return { design, literals: signals.map((signal) => literals[signal]) };
}

export function networkToDesign(network: ThresholdNetwork, mostCofactors = MOST_COFACTORS): Design {
  const { aig, literals } = networkToAig(network, mostCofactors);
  return {
    name: network.name,
    clockEdge: network.clockEdge,
    aig,
    inputs: network.inputs,
    outputs: network.outputs.map(({ name, signal }) => ({ name, literal: literals[signal] })),
    registers: network.registers.map((register) => ({ ...register, next: literals[register.next] })),
    network,
  };
}

/** A design as a network of two-input ANDs, unless it was read as a threshold network. */
export function designToNetwork(design: Design): ThresholdNetwork {
  if (design.network) return design.network;
  const { aig } = design;
  // The network has no signal for the constant node.
  const nodeSignal = (literal: Literal): number => nodeOf(literal) - 1;
  const andOf = (literals: Literal[]): ThresholdGate => ({
    fanins: literals.map(nodeSignal),
    weights: literals.map((literal) => (isInverted(literal) ? -1 : 1)),
    threshold: literals.filter((literal) => !isInverted(literal)).length,
  });
  const gates = range(aig.nodeCount)
    .filter((node) => aig.isAnd(node))
    .map((node) => andOf([aig.fanin(node, 0), aig.fanin(node, 1)]));
  /** Adds a gate if the literal is inverted or constant. */
  const signalOf = (literal: Literal): number => {
    const isConstant = literal <= TRUE;
    if (!isConstant && !isInverted(literal)) return nodeSignal(literal);
    gates.push(isConstant ? { fanins: [], weights: [], threshold: literal === TRUE ? 0 : 1 } : andOf([literal]));
    return aig.inputCount + gates.length - 1;
  };
  return {
    name: design.name,
    clockEdge: design.clockEdge,
    inputs: design.inputs,
    outputs: design.outputs.map(({ name, literal }) => ({ name, signal: signalOf(literal) })),
    registers: design.registers.map((register) => ({ ...register, next: signalOf(register.next) })),
    gates,
  };
}
