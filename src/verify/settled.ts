import type { Bit } from '../base/arrays.js';
import { type Literal, nodeOf, wordOf } from '../logic/aig.js';
import { type Design, Simulator } from '../logic/design.js';

/** A literal of a design, in one cycle after its start. */
export interface Probe {
  literal: Literal;
  cycle: number;
}

/** The value at each probe, or nothing where a path leads to it from an input. */
export function settledValues(design: Design, probes: readonly Probe[]): (Bit | undefined)[] {
  const { aig, inputs, registers } = design;
  const simulator = new Simulator(design);
  const noInputs = new Int32Array(inputs.length);
  const touched = new Uint8Array(aig.nodeCount).fill(1, 1, 1 + inputs.length);
  const step = (): void => {
    simulator.step(noInputs);
    for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
      touched[node] = touched[aig.faninNode(node, 0)] | touched[aig.faninNode(node, 1)];
    }
  };
  const values = new Array<Bit | undefined>(probes.length);
  const inOrder = [...probes.entries()].sort(([, first], [, second]) => first.cycle - second.cycle);
  let reached = -1;
  for (const [index, { literal, cycle }] of inOrder) {
    for (; reached < cycle; reached++) {
      if (reached >= 0) {
        touched.set(
          registers.map(({ next }) => touched[nodeOf(next)]),
          1 + inputs.length,
        );
      }
      step();
    }
    if (!touched[nodeOf(literal)]) values[index] = (wordOf(simulator.values, literal) & 1) as Bit;
  }
  return values;
}
