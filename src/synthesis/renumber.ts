import type { Netlist } from '../logic/netlist.js';

/** A netlist with the names of `frame` and these gates. Its outputs and registers read `numberOf` their old signals. */
export function withGates<Node extends { fanins: number[] }>(
  frame: Omit<Netlist, 'gates'>,
  gates: Node[],
  numberOf: (signal: number) => number,
): Netlist<Node> {
  return {
    ...frame,
    gates,
    outputs: frame.outputs.map(({ name, signal }) => ({ name, signal: numberOf(signal) })),
    registers: frame.registers.map((register) => ({ ...register, next: numberOf(register.next) })),
  };
}

/** The same, for gates whose fan-ins still have their old numbers. */
export function renumbered<Node extends { fanins: number[] }>(
  frame: Omit<Netlist, 'gates'>,
  gates: readonly Node[],
  numbers: readonly number[],
): Netlist<Node> {
  const numberOf = (signal: number): number => numbers[signal];
  return withGates(
    frame,
    gates.map((gate) => ({ ...gate, fanins: gate.fanins.map(numberOf) })),
    numberOf,
  );
}
