import { InfeasibleError, InputError } from '../../base/errors.js';
import { isSpellingOf } from '../../base/names.js';
import type { Design } from '../../logic/design.js';

export function withheld(file: string, detail: string): InfeasibleError {
  return new InfeasibleError(`${file} failed its proof, and is withheld: ${detail}. This is a fault in Limen`);
}

/** Runs a reader on Limen's own text. What it refuses is the writer's fault, and not the user's. */
export async function readOwn<Result>(file: string, read: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof InputError ? withheld(file, `it cannot be read back (${error.message})`) : error;
  }
}

export function namesOf(items: readonly { name: string }[]): string[] {
  return items.map(({ name }) => name);
}

/** Writers keep the order of names, so each must be the one in its place, as the format can spell it. */
export function checkSpellings(file: string, kind: string, written: string[], wanted: string[]): void {
  if (written.length !== wanted.length) throw withheld(file, `it has ${written.length} ${kind}, not ${wanted.length}`);
  const wrong = wanted.findIndex((name, place) => !isSpellingOf(written[place], name));
  if (wrong >= 0) throw withheld(file, `"${written[wrong]}" stands in the place of "${wanted[wrong]}"`);
}

/** What was read, with the names of the source's ports. */
export function withPortsOf(source: Design, read: Design): Design {
  const outputs = read.outputs.map(({ literal }, place) => ({ name: source.outputs[place].name, literal }));
  return { ...read, inputs: source.inputs, outputs };
}

/** What was read, with the names of the source's ports and registers, once its own are found to stand for those. */
export function withNamesOf(source: Design, read: Design, file: string): Design {
  checkSpellings(file, 'inputs', read.inputs, source.inputs);
  checkSpellings(file, 'outputs', namesOf(read.outputs), namesOf(source.outputs));
  checkSpellings(file, 'registers', namesOf(read.registers), namesOf(source.registers));
  const registers = read.registers.map((register, place) => ({ ...register, name: source.registers[place].name }));
  return { ...withPortsOf(source, read), registers };
}

/** A proof takes a register without an initial value to start at 0, and so would not miss a 0 that was left out. */
export function checkStartAndEdge(source: Design, renamed: Design, file: string): void {
  const initials = new Map(source.registers.map(({ name, initial }) => [name, initial]));
  const wrong = renamed.registers.find(({ name, initial }) => initial !== (initials.get(name) ?? initial));
  if (wrong) throw withheld(file, `register "${wrong.name}" has lost its initial value`);
  const { clockEdge = 'rising' } = renamed;
  if (renamed.registers.length > 0 && clockEdge !== (source.clockEdge ?? 'rising')) {
    throw withheld(file, `it takes the ${clockEdge} edge of the clock`);
  }
}
