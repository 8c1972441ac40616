import type { Bit } from '../base/arrays.js';
import { type Literal, nodeOf, wordOf } from '../logic/aig.js';
import { type Design, Simulator } from '../logic/design.js';

/** A literal of a design, in one cycle after its start. */
export interface Probe {
  literal: Literal;
  cycle: number;
}

/** The value at each probe, or nothing where a path leads to it from an input that no known 0 cuts off. */
export function settledValues(design: Design, probes: readonly Probe[]): (Bit | undefined)[] {
  const { aig, inputs, registers } = design;
  const simulator = new Simulator(design);
  const noInputs = new Int32Array(inputs.length);
  const touched = new Uint8Array(aig.nodeCount).fill(1, 1, 1 + inputs.length);
  const isKnownLow = (literal: Literal): boolean =>
    !touched[nodeOf(literal)] && wordOf(simulator.values, literal) === 0;
  const step = (): void => {
    simulator.step(noInputs);
    for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
      const left = aig.fanin(node, 0);
      const right = aig.fanin(node, 1);
      touched[node] = isKnownLow(left) || isKnownLow(right) ? 0 : touched[nodeOf(left)] | touched[nodeOf(right)];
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
