import type { ArrayStimulus } from '../analysis/simulation/frames.js';
import { findResets } from '../analysis/simulation/resets.js';
import type { Bit } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { changeRate, packVectors } from '../formats/workload/packed-vectors.js';
import { readWorkload } from '../formats/workload/read-workload.js';
import type { ActivitySource, VcdOptions, Workload, WorkloadPorts } from '../formats/workload/workload.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import type { Design } from '../logic/design.js';

/** The user's own inputs, under which energy is measured in place of random ones. */
export interface VectorOptions extends VcdOptions {
  /**
   * One vector for each of the design's cycles, from reset: the path of a table of vectors or of a VCD, or the vectors
   * themselves, with a bit for each input.
   */
  vectors?: string | readonly (readonly Bit[])[];
}

/** A stimulus, with what a report says of it. */
export interface DescribedStimulus extends ArrayStimulus {
  source: ActivitySource;
}

function portsOf(circuit: Design | CellNetlist): WorkloadPorts {
  const { inputs, clockEdge } = circuit;
  const ports = { inputs, outputs: circuit.outputs.map(({ name }) => name), clockEdge };
  if ('cells' in circuit) return { ...ports, hasRegisters: circuit.taps.length > 0 };
  return { ...ports, hasRegisters: circuit.registers.length > 0, clockName: circuit.clockName };
}

export function checkRandomInputs({ vectors, activity }: VectorOptions & { activity?: number }): void {
  if (vectors === undefined || activity === undefined) return;
  throw new InputError('--activity is for random inputs, and cannot be used with --vectors');
}

/** Nothing if the options name no vectors. */
export async function loadWorkload(
  circuit: Design | CellNetlist,
  options: VectorOptions,
): Promise<Workload | undefined> {
  const { vectors, vcdScope, vcdClock } = options;
  if (typeof vectors === 'string') return readWorkload(vectors, portsOf(circuit), { vcdScope, vcdClock });
  if ((vcdScope ?? vcdClock) !== undefined) {
    throw new InputError('--vcd-scope and --vcd-clock need --vectors with a VCD');
  }
  return vectors && workloadOf(vectors, circuit.inputs.length);
}

function workloadOf(vectors: readonly (readonly Bit[])[], inputCount: number): Workload {
  return {
    vectors: packVectors(vectors, inputCount),
    source: { kind: 'vectors', vectors: vectors.length },
    warnings: [],
  };
}

export function checkMeasurable({ vectors, source }: Workload): void {
  if (vectors.count >= 2) return;
  const file = source.kind === 'random' ? undefined : source.file;
  throw new InputError('energy needs at least two vectors, since the first only sets the starting point', { file });
}

export function givenStimulus(workload: Workload, seed: number): DescribedStimulus {
  checkMeasurable(workload);
  const { vectors, source } = workload;
  return { vectors, activity: changeRate(vectors), seed, source };
}

export function randomStimulus(design: Design, activity: number, seed: number): DescribedStimulus {
  const resets = findResets(design);
  const names = resets.map(({ name }) => name);
  return { activity, resets, seed, source: { kind: 'random', ...(names.length > 0 && { resets: names }) } };
}
