import { z } from 'zod';
import { padWaveform } from '../analysis/simulation/waveform.js';
import type { Bit } from '../base/arrays.js';
import type { Target } from '../cells/target.js';
import { serializeBitstream, writeMemory } from '../fabric/bitstream.js';
import { Fabric, statedPhases } from '../fabric/fabric.js';
import { writeFasm } from '../fabric/fasm.js';
import { physicalNetlist } from '../fabric/physical-netlist.js';
import { writeFabricVerilog } from '../fabric/verilog.js';
import type { RunResult } from '../flow/run/run.js';
import type { SynthesisResult } from '../flow/synthesize.js';
import { writeBlif } from '../formats/netlists/blif-writer.js';
import { factoredNetlist } from '../formats/netlists/factored.js';
import { writeThreshold } from '../formats/netlists/th.js';
import { writeVcd } from '../formats/vcd.js';
import { writeVerilog } from '../formats/verilog/writer.js';
import { clockedNetlist } from '../logic/clocked-netlist.js';
import { designToNetwork } from '../logic/convert.js';
import type { Netlist } from '../logic/netlist.js';
import type { ThresholdNetwork } from '../logic/threshold-network.js';
import { type FolderOptions, saveRun } from '../report/run-folder.js';
import {
  checkArgument,
  countSchema,
  type OptionSchemas,
  pathSchema,
  sizeSchema,
  strictOptions,
  wrongArgument,
} from './arguments.js';
import {
  type ArraySource,
  asArray,
  asBitstream,
  asCircuit,
  asRun,
  asTarget,
  checkVectors,
  type CircuitSource,
  isConfigured,
  networkIn,
} from './circuits.js';
import { FILE_WARNING_SCHEMAS, type FileWarningOptions, passOnWarnings } from './file-warnings.js';

/** The shape of a blank array. */
export interface FabricOptions {
  /** Cells, without the pad ring. */
  size: { width: number; height: number };
  channelWidth: number;
  /** The configurations that the array cycles through. @default 1 */
  contexts?: number;
  /** The clock phases. By default the architecture's number, or 1. */
  phases?: number;
}

/** The options of `saveRun`. */
export interface SaveOptions extends FolderOptions, FileWarningOptions {}

const FABRIC_SCHEMAS: OptionSchemas<FabricOptions> = {
  size: sizeSchema,
  channelWidth: countSchema,
  contexts: countSchema,
  phases: countSchema,
};
const SAVE_SCHEMAS: OptionSchemas<SaveOptions> = { ...FILE_WARNING_SCHEMAS, pictures: z.boolean() };

/** An array is written as it is clocked, as `limen decode` does; a network as `limen synth` writes it. */
function gatesOf(caller: string, source: CircuitSource): Netlist {
  if (isConfigured(source)) return physicalNetlist(asArray(caller, source));
  const circuit = asCircuit(caller, source);
  if ('cells' in circuit) return clockedNetlist(circuit).netlist;
  return factoredNetlist(designToNetwork(circuit));
}

/**
 * The bytes of a `.bit` file.
 * @group Writing
 */
export function checkedSerializeBitstream(array: ArraySource): Uint8Array {
  return serializeBitstream(asBitstream('serializeBitstream', array));
}

/**
 * A configuration as FASM text.
 * @group Writing
 */
export function checkedWriteFasm(array: ArraySource): string {
  return writeFasm(asBitstream('writeFasm', array));
}

/**
 * The configuration bits alone, one on each line, for `$readmemb`.
 * @group Writing
 */
export function checkedWriteMemory(array: ArraySource): string {
  return new TextDecoder().decode(writeMemory(asBitstream('writeMemory', array)));
}

/**
 * A circuit as BLIF. An array is written as it is clocked, with a latch for each cell that registers its output.
 * @group Writing
 */
export function checkedWriteBlif(circuit: CircuitSource): string {
  return writeBlif(gatesOf('writeBlif', circuit));
}

/**
 * A circuit as a Verilog module with one-bit ports. An array is written as it is clocked.
 * @group Writing
 */
export function checkedWriteVerilog(circuit: CircuitSource): string {
  return writeVerilog(gatesOf('writeVerilog', circuit));
}

/**
 * A threshold network as `.th` text.
 * @group Writing
 */
export function checkedWriteThreshold(network: ThresholdNetwork | SynthesisResult): string {
  const found = networkIn(network);
  if (!found) throw wrongArgument('writeThreshold', 'network', 'a threshold network from synthesize', network);
  return writeThreshold(found);
}

/**
 * The blank array as Verilog, as `limen fabric` writes it.
 * @group Writing
 */
export function checkedWriteFabricVerilog(target: Target, options: FabricOptions): string {
  const caller = 'writeFabricVerilog';
  const { size, channelWidth, contexts = 1, phases } = strictOptions(caller, FABRIC_SCHEMAS, options);
  checkArgument(caller, 'size', sizeSchema, size);
  checkArgument(caller, 'channelWidth', countSchema, channelWidth);
  const checked = asTarget(caller, target);
  const clocking = { contexts, phases: phases ?? statedPhases(checked) };
  return writeFabricVerilog(new Fabric(checked, { width: size.width, height: size.height, channelWidth, ...clocking }));
}

/**
 * The pads of an array in every array cycle under the given vectors, as a VCD waveform.
 * @group Writing
 */
export function checkedWriteVcd(array: ArraySource, vectors: readonly (readonly Bit[])[]): string {
  const decoded = asArray('writeVcd', array);
  checkVectors('writeVcd', vectors, decoded.netlist.inputs);
  return writeVcd(padWaveform(decoded, vectors));
}

/**
 * Writes the folder that `limen run` writes, and returns the names of its files. A file in the way that Limen did not
 * write, that was edited since or that this program has read is kept under a backup name.
 * @group Writing
 */
export async function checkedSaveRun(result: RunResult, folder: string, options?: SaveOptions): Promise<string[]> {
  checkArgument('saveRun', 'folder', pathSchema, folder);
  const run = asRun('saveRun', result);
  const { onWarning, ...folderOptions } = strictOptions('saveRun', SAVE_SCHEMAS, options);
  const { names, warnings } = await saveRun(run, folder, folderOptions);
  passOnWarnings(warnings, onWarning);
  return names;
}
