import { Command } from 'commander';
import { type Bitstream, serializeBitstream, writeMemory } from '../../fabric/bitstream.js';
import { writeFasm } from '../../fabric/fasm.js';
import { physicalNetlist } from '../../fabric/physical-netlist.js';
import { readArray } from '../../flow/read.js';
import { extensionOf } from '../../formats/files.js';
import { writeBlif } from '../../formats/netlists/blif-writer.js';
import { type FileContent, writeFiles } from '../../formats/write-files.js';
import { type CommonFlags, printResult } from '../terminal.js';

const BITSTREAM_WRITERS = new Map<string, (bitstream: Bitstream) => FileContent>([
  ['.fasm', writeFasm],
  ['.bit', serializeBitstream],
  ['.mem', writeMemory],
]);

export function decodeCommand(): Command {
  return new Command('decode')
    .argument('<bits>', 'a .bit or .fasm file')
    .requiredOption('-o, --output <file>', 'BLIF; or .fasm, .bit or .mem by its extension')
    .action(decodeAction);
}

function decodeAction(file: string, flags: CommonFlags & { output: string }): void {
  const array = readArray(file);
  const convert = BITSTREAM_WRITERS.get(extensionOf(flags.output));
  writeFiles([[flags.output, convert ? convert(array.bitstream) : writeBlif(physicalNetlist(array))]]);

  const { design, fabric, pipeline, inputs, outputs } = array.bitstream;
  const arch = fabric.target.architecture.name;
  const cells = array.cells.length;
  const report = { design, arch, inputs: inputs.length, outputs: outputs.length, cells, pipeline, file: flags.output };
  const timing = `latency ${pipeline.latency}, interval ${pipeline.interval}`;
  printResult(flags, report, () => [`${design} on ${arch}: ${cells} cells, ${timing}. Wrote ${flags.output}`]);
}
