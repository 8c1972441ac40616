import type { Bit } from '../base/arrays.js';
import { reachable } from '../base/graph.js';
import { UniqueNames } from '../base/names.js';
import { type Aig, type Literal, type Logic, nodeOf, wordOf } from './aig.js';
import type { ClockEdge, Netlist } from './netlist.js';
import type { ThresholdNetwork } from './threshold-network.js';

export interface DesignRegister {
  name: string;
  next: Literal;
  /** Absent if the source states none; the register then starts at 0. */
  initial?: Bit;
}

/** The macros and the top module's parameters with which Verilog was read. A number past 53 bits is text. */
export interface VerilogSettings {
  defines?: Record<string, string | number>;
  parameters?: Record<string, string | number>;
}

/** A synchronous circuit with one implicit clock. The graph's inputs are the design's inputs, then its registers. */
export interface Design {
  name: string;
  aig: Aig;
  inputs: string[];
  outputs: { name: string; literal: Literal }[];
  registers: DesignRegister[];
  /** The edge on which the registers take their next values. @default 'rising' */
  clockEdge?: ClockEdge;
  /** The source's clock port, if it has one. It is not among the inputs. */
  clockName?: string;
  /** The registers that have an asynchronous reset in the source, which is sampled on the clock here. */
  sampledResets?: string[];
  /** The gates as the source wrote them, if it is a netlist of narrow gates. */
  asWritten?: () => Netlist | undefined;
  /** The gates, if the design was read as a threshold network. */
  network?: ThresholdNetwork;
  /** Present if the design was read with macros or parameters. */
  verilog?: VerilogSettings;
}

/** The design cut at its registers: the roots are its outputs, then its registers' next values. */
export function logicOf(design: Design): Logic {
  return {
    aig: design.aig,
    roots: [...design.outputs.map(({ literal }) => literal), ...design.registers.map(({ next }) => next)],
  };
}

/** Which nodes the outputs depend on, in any cycle. */
export function liveNodes({ aig, inputs, outputs, registers }: Design): Uint8Array {
  const roots = outputs.map(({ literal }) => nodeOf(literal));
  return reachable(aig.nodeCount, roots, (node) => {
    if (aig.isAnd(node)) return [aig.faninNode(node, 0), aig.faninNode(node, 1)];
    return node > inputs.length ? [nodeOf(registers[node - 1 - inputs.length].next)] : [];
  });
}

/** The design with each register turned into an input, and an output that ends in `_next`. */
export function cutRegisters(design: Design): Design {
  const { name, aig, inputs, outputs, registers } = design;
  const names = new UniqueNames().claimAll([
    ...inputs,
    ...registers.map((register) => register.name),
    ...outputs.map((output) => output.name),
    ...registers.map((register) => `${register.name}_next`),
  ]);
  return {
    name,
    aig,
    inputs: names.slice(0, aig.inputCount),
    outputs: logicOf(design).roots.map((literal, index) => ({ name: names[aig.inputCount + index], literal })),
    registers: [],
  };
}

/** Clocks 32 independent copies of a design, one per bit of a word. */
export class Simulator {
  /** A word per node of the graph, as of the last step. */
  readonly values: Int32Array;
  private readonly state: Int32Array;

  constructor(private readonly design: Design) {
    this.values = new Int32Array(design.aig.nodeCount);
    this.state = Int32Array.from(design.registers, ({ initial }) => -(initial ?? 0));
  }

  /** Applies one cycle's inputs, returns that cycle's outputs, then clocks the registers. */
  step(inputs: ArrayLike<number>): Int32Array {
    const { design, values, state } = this;
    values.set(inputs, 1);
    values.set(state, 1 + design.inputs.length);
    design.aig.simulate(values);
    for (let index = 0; index < state.length; index++) state[index] = wordOf(values, design.registers[index].next);
    const outputs = new Int32Array(design.outputs.length);
    for (let index = 0; index < outputs.length; index++) outputs[index] = wordOf(values, design.outputs[index].literal);
    return outputs;
  }
}
