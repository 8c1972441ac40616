import { Command } from 'commander';
import { serializeBitstream, writeMemory } from '../../fabric/bitstream.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { fasmBytes } from '../../fabric/fasm.js';
import { physicalNetlist } from '../../fabric/physical-netlist.js';
import { readArray } from '../../flow/read.js';
import { writeBlif } from '../../formats/netlists/blif-writer.js';
import { writeVerilog } from '../../formats/verilog/writer.js';
import type { FileContent } from '../../formats/write-files.js';
import { formatFor, type OutputFormat, saveOutputs } from '../outputs.js';
import { type CommonFlags, printResult } from '../terminal.js';

/** The first is the default. */
const WRITERS = {
  BLIF: (array) => writeBlif(physicalNetlist(array)),
  Verilog: (array) => writeVerilog(physicalNetlist(array)),
  FASM: ({ bitstream }) => fasmBytes(bitstream),
  'a bitstream': ({ bitstream }) => serializeBitstream(bitstream),
  'a list of bits': ({ bitstream }) => writeMemory(bitstream),
} satisfies Partial<Record<OutputFormat, (array: DecodedArray) => FileContent>>;

export function decodeCommand(): Command {
  return new Command('decode')
    .argument('<bits>', 'a .bit or .fasm file')
    .requiredOption('-o, --output <file>', 'BLIF; or .v, .fasm, .bit or .mem by its extension')
    .action(decodeAction);
}

function decodeAction(file: string, flags: CommonFlags & { output: string }): void {
  const array = readArray(file);
  const format = formatFor(flags.output, Object.keys(WRITERS) as (keyof typeof WRITERS)[]);
  saveOutputs([{ file: flags.output, format, content: WRITERS[format](array) }]);

  const { design, fabric, pipeline, inputs, outputs } = array.bitstream;
  const arch = fabric.target.architecture.name;
  const cells = array.cells.length;
  const report = { design, arch, inputs: inputs.length, outputs: outputs.length, cells, pipeline, file: flags.output };
  const timing = `latency ${pipeline.latency}, interval ${pipeline.interval}`;
  printResult(flags, report, () => [`${design} on ${arch}: ${cells} cells, ${timing}. Wrote ${flags.output}`]);
}
