import { z } from 'zod';
import { randomVectors, simulateVectors } from '../analysis/simulation/simulate.js';
import type { Bit } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import { checkArgument, overridesSchema, wrongArgument } from './arguments.js';
import { asCircuit, checkVectors, type CircuitSource } from './circuits.js';

/** A value for each port in one cycle. The ports `a[0]`, `a[1]`, ... are one unsigned number, `a`. */
export type PortValues = Record<string, number | bigint>;

/** Wider values do not fit a number, and come back as bigints. */
const WIDEST_NUMBER = 53;

/** The ports of one name: for each, its place in a vector and its bit in the value. */
type Bus = { place: number; bit: bigint }[];

/**
 * Runs a circuit from reset. There is one vector for each of the design's cycles, with a bit for each input in order;
 * the outputs that belong to each come back the same way.
 * @group Simulation
 */
export function checkedSimulateVectors(circuit: CircuitSource, vectors: readonly (readonly Bit[])[]): Bit[][] {
  const subject = asCircuit('simulateVectors', circuit);
  checkVectors('simulateVectors', vectors, subject.inputs);
  return simulateVectors(subject, vectors);
}

/**
 * Runs a circuit from reset, with its ports by name: `simulate(result, [{ a: 3, b: 4 }])` gives `[{ sum: 7 }]`.
 * @group Simulation
 */
export function simulate(circuit: CircuitSource, cycles: readonly PortValues[]): PortValues[] {
  const subject = asCircuit('simulate', circuit);
  checkArgument('simulate', 'cycles', z.array(overridesSchema), cycles);
  const inputs = busesOf(subject.inputs);
  const outputs = busesOf(subject.outputs.map(({ name }) => name));
  const vectors = cycles.map((values, cycle) => vectorOf(values, inputs, `cycles[${cycle}]`));
  return simulateVectors(subject, vectors).map((vector) => valuesOf(vector, outputs));
}

/**
 * The vectors that `limen sim --random` applies.
 * @group Simulation
 */
export function checkedRandomVectors(inputCount: number, count: number, seed = 1): Bit[][] {
  checkArgument('randomVectors', 'inputCount', z.int().min(0), inputCount);
  checkArgument('randomVectors', 'count', z.int().min(0), count);
  checkArgument('randomVectors', 'seed', z.number(), seed);
  return randomVectors(inputCount, count, seed);
}

/** The lowest index of a bus is its least bit. A port keeps its index if the bare name is a port's too. */
function busesOf(ports: readonly string[]): Map<string, Bus> {
  const names = new Set(ports);
  const buses = new Map<string, Bus>();
  for (const [place, port] of ports.entries()) {
    const [, stem, index] = /^(.+)\[(0|-?[1-9]\d{0,5})\]$/s.exec(port) ?? [];
    const isMember = stem !== undefined && !names.has(stem);
    const name = isMember ? stem : port;
    if (!buses.has(name)) buses.set(name, []);
    buses.get(name)?.push({ place, bit: isMember ? BigInt(index) : 0n });
  }
  for (const bus of buses.values()) {
    const lowest = bus.reduce((least, { bit }) => (bit < least ? bit : least), bus[0].bit);
    for (const member of bus) member.bit -= lowest;
  }
  return buses;
}

function vectorOf(values: PortValues, buses: Map<string, Bus>, place: string): Bit[] {
  const unknown = Object.keys(values).find((name) => !buses.has(name));
  if (unknown !== undefined) {
    throw new InputError(`simulate: ${place}: there is no input "${unknown}"${suggestion(unknown, buses.keys())}`);
  }
  const vector: Bit[] = [];
  for (const [name, bus] of buses) {
    const given = values[name];
    const mask = bus.reduce((bits, { bit }) => bits | (1n << bit), 0n);
    const isWhole = typeof given === 'bigint' || Number.isSafeInteger(given);
    if (!isWhole || (BigInt(given) & ~mask) !== 0n) {
      throw wrongArgument('simulate', `${place}.${name}`, `a whole number from 0 to ${mask}`, given);
    }
    for (const member of bus) vector[member.place] = Number((BigInt(given) >> member.bit) & 1n) as Bit;
  }
  return vector;
}

function valuesOf(vector: readonly Bit[], buses: Map<string, Bus>): PortValues {
  const valueOf = (bus: Bus): number | bigint => {
    const value = bus.reduce((bits, { place, bit }) => bits | (BigInt(vector[place]) << bit), 0n);
    return bus.every(({ bit }) => bit < WIDEST_NUMBER) ? Number(value) : value;
  };
  return Object.fromEntries([...buses].map(([name, bus]) => [name, valueOf(bus)]));
}
