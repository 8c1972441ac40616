import { range } from '../../base/arrays.js';
import type { InnerGate } from '../family.js';
import type { GateKind } from './gates.js';

export type ElementGate = Omit<InnerGate, 'table'> & { kind: GateKind };

type GateInput = InnerGate['inputs'][number];

/** How to read each kind of thing that a gate's input can be. */
export type InputReader<Value> = Record<'pin' | 'gate' | 'control', (index: number) => Value>;

export function readGateInput<Value>(input: GateInput, read: InputReader<Value>): Value {
  if ('pin' in input) return read.pin(input.pin);
  return 'gate' in input ? read.gate(input.gate) : read.control(input.control);
}

/** An element has a stage, and a clock, for each. */
export const PHASES = 4;

/** Pins and control bits of the first three stages, which are all of PLE3 and half of PLE4. */
export const HALF_PINS = 5;
export const HALF_CONTROLS = 5;

export function pinNames(inputs: 3 | 4): string[] {
  return inputs === 3 ? [...'abcds'] : [...[1, 2].flatMap((half) => [...'abcds'].map((pin) => pin + half)), 'w'];
}

/** The gates of an element (Zheng, 2008, 3.1), each after those that it reads. The last drives the output. */
export function elementGates(inputs: 3 | 4): ElementGate[] {
  const gates: ElementGate[] = [];
  const add = (name: string, kind: GateKind, stage: number, ...sources: InnerGate['inputs']): { gate: number } => {
    gates.push({ name, kind, stage, inputs: sources });
    return { gate: gates.length - 1 };
  };
  const half = (index: number, suffix: string): { gate: number } => {
    const [a, b, c, d, s] = range(HALF_PINS).map((pin) => ({ pin: HALF_PINS * index + pin }));
    const [c1, c2, c3, c4, c5] = range(HALF_CONTROLS).map((bit) => ({ control: HALF_CONTROLS * index + bit }));
    const low = add(`invertLow${suffix}`, 'bufInv', 1, add(`andXor${suffix}`, 'andXor', 0, a, b, c1), c2);
    const high = add(`invertHigh${suffix}`, 'bufInv', 1, add(`xorNor${suffix}`, 'xorNor', 0, c, d, c3), c4);
    const select = add(`invertSelect${suffix}`, 'bufInv', 1, add(`select${suffix}`, 'buf', 0, s), c5);
    return add(`mux${suffix}`, 'mux', 2, low, high, select);
  };
  if (inputs === 3) add('out', 'buf', 3, half(0, ''));
  else {
    // The last select must be held when stage 4 evaluates, so it too passes three stages.
    let delayed: GateInput = { pin: 2 * HALF_PINS };
    for (const stage of range(3)) delayed = add(`delay${stage + 1}`, 'buf', stage, delayed);
    add('out', 'mux', 3, half(0, '1'), half(1, '2'), delayed);
  }
  return gates;
}
