import { InputError, listNames } from '../base/errors.js';
import { isTarget, type Target } from '../cells/target.js';
import { isSection } from '../device/overrides.js';
import type { Bitstream } from '../fabric/bitstream.js';
import { decode, type DecodedArray } from '../fabric/decode.js';
import { Fabric } from '../fabric/fabric.js';
import type { RunResult } from '../flow/run/run.js';
import type { SynthesisResult } from '../flow/synthesize.js';
import { Aig } from '../logic/aig.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { networkToDesign } from '../logic/convert.js';
import type { Design } from '../logic/design.js';
import type { ThresholdNetwork } from '../logic/threshold-network.js';
import { wrongArgument } from './arguments.js';

/** A configured array: the result of a whole run, a bitstream, or what `decode` makes of one. */
export type ArraySource = RunResult | Bitstream | DecodedArray;

/** Anything that computes: a design, a threshold network, the cells of an array, or a configured array. */
export type CircuitSource = Design | ThresholdNetwork | SynthesisResult | CellNetlist | ArraySource;

const isDesign = (value: unknown): value is Design => isSection(value) && value.aig instanceof Aig;
const isBitstream = (value: unknown): value is Bitstream => isSection(value) && value.fabric instanceof Fabric;
const isDecoded = (value: unknown): value is DecodedArray =>
  isSection(value) && isBitstream(value.bitstream) && isCells(value.netlist);
const isCells = (value: unknown): value is CellNetlist =>
  isSection(value) && Array.isArray(value.cells) && Array.isArray(value.taps);
const isRun = (value: unknown): value is RunResult =>
  isSection(value) && isSection(value.report) && isCells(value.netlist);

function isNetwork(value: unknown): value is ThresholdNetwork {
  const hasWeights = (gate: unknown): boolean => isSection(gate) && Array.isArray(gate.weights);
  return isSection(value) && Array.isArray(value.inputs) && Array.isArray(value.gates) && value.gates.every(hasWeights);
}

function refusal(caller: string, name: string, expected: string, value: unknown): InputError {
  if (!isSection(value) || !isDesign(value.design)) return wrongArgument(caller, name, expected, value);
  return new InputError(
    `${caller}: "${name}" should be ${expected}, but is the result of readDesign; pass its "design"`,
  );
}

export function asDesign(caller: string, value: unknown): Design {
  if (isDesign(value)) return value;
  throw refusal(caller, 'design', 'a design from readDesign or buildDesign', value);
}

export function asTarget(caller: string, value: unknown): Target {
  if (isTarget(value)) return value;
  throw wrongArgument(caller, 'target', 'a target from loadTarget', value);
}

export function asRun(caller: string, value: unknown): RunResult {
  if (isRun(value)) return value;
  throw wrongArgument(caller, 'result', 'the result of run', value);
}

/** The threshold network that a value is, or that a synthesis made. */
export function networkIn(value: unknown): ThresholdNetwork | undefined {
  if (isNetwork(value)) return value;
  return isSection(value) && isSection(value.report) && isNetwork(value.network) ? value.network : undefined;
}

export function isConfigured(value: unknown): boolean {
  return isBitstream(value) || isDecoded(value) || (isRun(value) && value.routed !== undefined);
}

export function asBitstream(caller: string, value: unknown): Bitstream {
  return isBitstream(value) ? value : asArray(caller, value).bitstream;
}

export function asArray(caller: string, value: unknown): DecodedArray {
  if (isDecoded(value)) return value;
  if (isBitstream(value)) return decode(value);
  if (!isRun(value)) throw refusal(caller, 'array', 'the result of run, a bitstream or a decoded array', value);
  if (!value.routed) throw new InputError(`${caller}: this run stopped early, and has no bitstream`);
  return value.routed.array;
}

/** A circuit in one of the two forms that the prover and the simulators take. */
export function asCircuit(caller: string, value: unknown, name = 'circuit'): Design | CellNetlist {
  if (isDesign(value) || isCells(value)) return value;
  if (isConfigured(value)) return asArray(caller, value).netlist;
  if (isRun(value)) return value.netlist;
  const network = networkIn(value);
  if (network) return networkToDesign(network);
  throw refusal(caller, name, 'a design, a threshold network, the result of run or a bitstream', value);
}

/** Refuses a vector that has not one bit for each input. */
export function checkVectors(caller: string, vectors: unknown, inputs: readonly string[]): void {
  if (!Array.isArray(vectors)) throw wrongArgument(caller, 'vectors', 'a list of vectors', vectors);
  const isBit = (bit: unknown): boolean => bit === 0 || bit === 1 || typeof bit === 'boolean';
  const isVector = (vector: unknown): boolean => {
    const isList = Array.isArray(vector) || ArrayBuffer.isView(vector);
    return isList && (vector as unknown[]).length === inputs.length && (vector as unknown[]).every(isBit);
  };
  const wrong = vectors.findIndex((vector) => !isVector(vector));
  if (wrong < 0) return;
  const expected = `a list of ${inputs.length} bits, each 0 or 1, for ${listNames(inputs)}`;
  throw wrongArgument(caller, `vectors[${wrong}]`, expected, vectors[wrong]);
}
