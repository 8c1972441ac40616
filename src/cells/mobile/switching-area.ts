import { range } from '../../base/arrays.js';
import { type ElementGate, type InputReader, readGateInput } from './element.js';
import { type GateKind, type RtdStack, switchingArea, switchingLead } from './gates.js';

/**
 * The mean area of the diodes that switch in a cycle, in unit areas. `pinOnes` has the share of cycles in which each
 * pin is high. The inputs of a gate are taken to be independent.
 */
export function expectedSwitchingArea(
  gates: readonly ElementGate[],
  stacks: Record<GateKind, RtdStack>,
  control: ArrayLike<number>,
  pinOnes: readonly number[],
): number {
  const gateOnes: number[] = [];
  const shares: InputReader<number> = {
    pin: (pin) => pinOnes[pin],
    gate: (gate) => gateOnes[gate],
    control: (bit) => control[bit],
  };
  let area = 0;
  for (const { kind, inputs } of gates) {
    const inputOnes = inputs.map((input) => readGateInput(input, shares));
    let ones = 0;
    for (const row of range(2 ** inputs.length)) {
      const chance = inputOnes.reduce((all, high, input) => all * ((row >> input) & 1 ? high : 1 - high), 1);
      if (chance === 0) continue;
      area += chance * switchingArea(stacks[kind], row);
      if (switchingLead(stacks[kind], row) > 0) ones += chance;
    }
    gateOnes.push(ones);
  }
  return area;
}
