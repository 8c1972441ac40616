import { Aig } from '../logic/aig.js';
import { range } from '../base/arrays.js';
import { type Design, logicOf } from '../logic/design.js';
import { InputError, listNames } from '../base/errors.js';

/** For each port of the reference, the position of its partner. */
export interface PortPairing {
  inputs: number[];
  outputs: number[];
  warnings: string[];
}

/** Pairs ports by name, or by position where the two sides name them differently. */
export function pairPorts(reference: Design, other: Design): PortPairing {
  const warnings: string[] = [];
  const pair = (kind: string, ours: string[], theirs: string[]): number[] => {
    const positions = new Map(theirs.map((name, index) => [name, index]));
    const known = new Set(ours);
    const unpaired = [...ours.filter((name) => !positions.has(name)), ...theirs.filter((name) => !known.has(name))];
    if (ours.length !== theirs.length) {
      throw new InputError(
        `the two have ${ours.length} and ${theirs.length} ${kind}; only one has ${listNames(unpaired)}`,
      );
    }
    if (unpaired.length === 0) return ours.map((name) => positions.get(name) as number);
    warnings.push(
      `the ${kind} are named differently (${listNames(unpaired, 3)}): those without a namesake are paired in order`,
    );
    const leftOver = range(theirs.length)
      .filter((index) => !known.has(theirs[index]))
      .reverse();
    return ours.map((name) => positions.get(name) ?? (leftOver.pop() as number));
  };
  const outputNames = (design: Design): string[] => design.outputs.map(({ name }) => name);
  return {
    inputs: pair('inputs', reference.inputs, other.inputs),
    outputs: pair('outputs', outputNames(reference), outputNames(other)),
    warnings,
  };
}

/** The design with its ports in the reference's order. */
export function reorderPorts(design: Design, pairing: PortPairing): Design {
  const aig = new Aig(design.aig.inputCount);
  const inputs = aig.inputs();
  for (const [index, position] of pairing.inputs.entries()) inputs[position] = aig.input(index);
  const roots = aig.copyFrom(design.aig, inputs, logicOf(design).roots);
  return {
    name: design.name,
    aig,
    inputs: pairing.inputs.map((position) => design.inputs[position]),
    outputs: pairing.outputs.map((position) => ({ name: design.outputs[position].name, literal: roots[position] })),
    registers: design.registers.map((register, index) => ({ ...register, next: roots[design.outputs.length + index] })),
  };
}
