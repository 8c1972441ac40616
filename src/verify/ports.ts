import { InputError, listNames } from '../base/errors.js';
import { Aig, FALSE, nodeOf } from '../logic/aig.js';
import { type Design, liveNodes, logicOf } from '../logic/design.js';
import type { Qualification } from './qualification.js';

/** For each port of the reference, the position of its partner. */
export interface PortPairing {
  /** `NO_PARTNER` for a clock that only the reference lists. */
  inputs: number[];
  outputs: number[];
  qualifications: Qualification[];
}

const NO_PARTNER = -1;
const CLOCK_NAME = /cl(oc)?k|^ck$/i;

/** Pairs ports by name, or by position where the two sides name them differently. */
export function pairPorts(reference: Design, other: Design): PortPairing {
  const qualifications: Qualification[] = [];
  const pair = (kind: string, ours: string[], theirs: string[]): Map<string, string> => {
    const ourLoners = without(ours, theirs);
    const theirLoners = without(theirs, ours);
    const loners = [...ourLoners, ...theirLoners];
    if (ours.length !== theirs.length) {
      throw new InputError(
        `the two have ${ours.length} and ${theirs.length} ${kind}; only one has ${listNames(loners)}`,
      );
    }
    if (loners.length > 0) {
      const finding = `the ${kind} are named differently (${listNames(loners, 3)})`;
      const detail = `${finding}: those without a namesake are paired in order`;
      qualifications.push({ kind: 'ports-by-position', detail });
    }
    const renamed = new Map(ourLoners.map((name, index) => [name, theirLoners[index]]));
    return new Map(ours.map((name) => [name, renamed.get(name) ?? name]));
  };
  const positions = (ours: string[], theirs: string[], partners: Map<string, string>): number[] => {
    const places = new Map<string | undefined, number>(theirs.map((name, index) => [name, index]));
    return ours.map((name) => places.get(partners.get(name)) ?? NO_PARTNER);
  };
  const ourOutputs = reference.outputs.map(({ name }) => name);
  const theirOutputs = other.outputs.map(({ name }) => name);
  const inputPartners = pair('inputs', dataInputs(reference, other), dataInputs(other, reference));
  return {
    inputs: positions(reference.inputs, other.inputs, inputPartners),
    outputs: positions(ourOutputs, theirOutputs, pair('outputs', ourOutputs, theirOutputs)),
    qualifications,
  };
}

function without(names: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return names.filter((name) => !known.has(name));
}

/** A design's inputs, less a clock that the other side does not list and that no output depends on. */
function dataInputs(design: Design, other: Design): string[] {
  if (design.inputs.length !== other.inputs.length + 1) return design.inputs;
  const live = liveNodes(design);
  const unread = without(
    design.inputs.filter((_, input) => !live[nodeOf(design.aig.input(input))]),
    other.inputs,
  );
  const named = unread.find((name) => name === other.clockName) ?? unread.find((name) => CLOCK_NAME.test(name));
  // A format without names leaves only the count to go by.
  const isOnlyCandidate =
    unread.length === 1 && other.clockName !== undefined && without(other.inputs, design.inputs).length > 0;
  const clock = named ?? (isOnlyCandidate ? unread[0] : undefined);
  return design.inputs.filter((name) => name !== clock);
}

/** The design with its ports in the reference's order. An input without a partner is read by nothing, and stays 0. */
export function reorderPorts(design: Design, pairing: PortPairing): Design {
  const aig = new Aig(pairing.inputs.length + design.registers.length);
  const inputs = design.inputs.map(() => FALSE);
  for (const [index, position] of pairing.inputs.entries()) {
    if (position !== NO_PARTNER) inputs[position] = aig.input(index);
  }
  const state = aig.inputs().slice(pairing.inputs.length);
  const roots = aig.copyFrom(design.aig, [...inputs, ...state], logicOf(design).roots);
  return {
    name: design.name,
    aig,
    inputs: pairing.inputs.map((position) => design.inputs[position] ?? 'clock'),
    outputs: pairing.outputs.map((position) => ({ name: design.outputs[position].name, literal: roots[position] })),
    registers: design.registers.map((register, index) => ({ ...register, next: roots[design.outputs.length + index] })),
  };
}
