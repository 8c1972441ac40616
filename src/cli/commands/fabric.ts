import { Command } from 'commander';
import type { ArraySize } from '../../fabric/grid.js';
import { archOption, arraySize, setOption, type TargetFlags, targetOf, wholeNumber } from '../options.js';
import { type CommonFlags, printResult } from '../terminal.js';

interface Flags extends CommonFlags, TargetFlags {
  size: ArraySize;
  channelWidth: number;
  contexts: number;
  output: string;
}

export function fabricCommand(): Command {
  return new Command('fabric')
    .addOption(archOption().makeOptionMandatory())
    .requiredOption('--size <WxH>', 'cells, without the pad ring', arraySize)
    .requiredOption('--channel-width <n>', 'tracks per channel', wholeNumber(1))
    .option('--contexts <n>', 'configurations that the array cycles through', wholeNumber(1), 1)
    .addOption(setOption())
    .requiredOption('-o, --output <file>', 'the Verilog file')
    .action(async (flags: Flags) => {
      const [{ Fabric }, { writeFabricVerilog }, { writeFiles }] = await Promise.all([
        import('../../fabric/fabric.js'),
        import('../../fabric/verilog.js'),
        import('../../formats/files.js'),
      ]);
      const fabric = new Fabric(await targetOf(flags), {
        ...flags.size,
        channelWidth: flags.channelWidth,
        contexts: flags.contexts,
      });
      writeFiles([[flags.output, writeFabricVerilog(fabric)]]);
      const report = {
        arch: fabric.target.architecture.name,
        array: { ...fabric.shape, configBits: fabric.bitCount, pads: fabric.grid.padCount },
        file: flags.output,
      };
      printResult(flags, report, () => [
        `${report.arch}: ${fabric.bitCount} configuration bits, ${fabric.grid.padCount} pads. Wrote ${flags.output}`,
      ]);
    });
}
