// Between a design, which is one graph, and the netlists that keep their gates apart.
import { Aig, type Literal, TRUE } from './aig.js';
import { range } from '../base/arrays.js';
import { tableToAig } from './cover.js';
import type { Design } from './design.js';
import { firstGate, type Netlist } from './netlist.js';
import { MOST_COFACTORS, networkToAig, type ThresholdGate, type ThresholdNetwork } from './threshold-network.js';

/** The netlist as a design, and the literal of each of its signals. */
export function netlistToDesign(netlist: Netlist): { design: Design; literals: Literal[] } {
  const aig = new Aig(firstGate(netlist));
  const literals = aig.inputs();
  // Few functions recur many times, so each is decomposed once.
  const templates = new Map<string, { graph: Aig; root: Literal }>();
  for (const { fanins, table } of netlist.gates) {
    let template = templates.get(table.key);
    if (!template) {
      const graph = new Aig(table.variables);
      templates.set(table.key, (template = { graph, root: tableToAig(graph, table, graph.inputs()) }));
    }
    literals.push(
      aig.copyFrom(
        template.graph,
        fanins.map((fanin) => literals[fanin]),
        [template.root],
      )[0],
    );
  }
  const design: Design = {
    name: netlist.name,
    aig,
    inputs: netlist.inputs,
    outputs: netlist.outputs.map(({ name, signal }) => ({ name, literal: literals[signal] })),
    registers: netlist.registers.map((register) => ({ ...register, next: literals[register.next] })),
  };
  return { design, literals };
}

export function networkToDesign(network: ThresholdNetwork, mostCofactors = MOST_COFACTORS): Design {
  const { aig, literals } = networkToAig(network, mostCofactors);
  return {
    name: network.name,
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
  const gateOf = (literals: Literal[]): ThresholdGate => ({
    fanins: literals.map((literal) => (literal >> 1) - 1),
    weights: literals.map((literal) => (literal & 1 ? -1 : 1)),
    threshold: literals.filter((literal) => !(literal & 1)).length,
  });
  const gates = range(aig.nodeCount)
    .slice(aig.inputCount + 1)
    .map((node) => gateOf([aig.fanins[2 * node], aig.fanins[2 * node + 1]]));
  const signalOf = (literal: Literal): number => {
    if (literal > TRUE && !(literal & 1)) return (literal >> 1) - 1;
    return (
      aig.inputCount +
      gates.push(literal > TRUE ? gateOf([literal]) : { fanins: [], weights: [], threshold: 1 - literal }) -
      1
    );
  };
  return {
    name: design.name,
    inputs: design.inputs,
    outputs: design.outputs.map(({ name, literal }) => ({ name, signal: signalOf(literal) })),
    registers: design.registers.map((register) => ({ ...register, next: signalOf(register.next) })),
    gates,
  };
}
