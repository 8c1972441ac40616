import { Command } from 'commander';
import { type CommonFlags, printResult } from '../terminal.js';

export function decodeCommand(): Command {
  return new Command('decode')
    .argument('<bits>', 'a .bit or .fasm file')
    .requiredOption('-o, --output <file>', 'BLIF; or .fasm, .bit or .mem by its extension')
    .action(async (file: string, flags: CommonFlags & { output: string }) => {
      const [
        { readArray },
        { extensionOf, writeFiles },
        { serializeBitstream, writeMemory },
        { writeFasm },
        { writeBlif },
        { physicalNetlist },
      ] = await Promise.all([
        import('../../flow/read.js'),
        import('../../formats/files.js'),
        import('../../fabric/bitstream.js'),
        import('../../fabric/fasm.js'),
        import('../../formats/netlists/blif-writer.js'),
        import('../../fabric/physical-netlist.js'),
      ]);
      const array = readArray(file);
      const { design, fabric, pipeline, inputs, outputs } = array.bitstream;
      const writer = new Map<string, (bitstream: typeof array.bitstream) => string | Uint8Array>([
        ['.fasm', writeFasm],
        ['.bit', serializeBitstream],
        ['.mem', writeMemory],
      ]).get(extensionOf(flags.output));
      writeFiles([[flags.output, writer ? writer(array.bitstream) : writeBlif(physicalNetlist(array))]]);
      const report = {
        design,
        arch: fabric.target.architecture.name,
        inputs: inputs.length,
        outputs: outputs.length,
        cells: array.cells.length,
        pipeline,
        file: flags.output,
      };
      printResult(flags, report, () => [
        `${design} on ${report.arch}: ${report.cells} cells, latency ${pipeline.latency}, interval ${pipeline.interval}. Wrote ${flags.output}`,
      ]);
    });
}
