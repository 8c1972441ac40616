import { Command, Option } from 'commander';
import type { ArraySize } from '../../fabric/grid.js';
import {
  archOption,
  arraySize,
  CONDITION_FLAGS,
  decimal,
  fraction,
  seedOption,
  setOption,
  type TargetFlags,
  targetOf,
} from '../options.js';
import { type CommonFlags, printResult } from '../terminal.js';

interface Flags extends CommonFlags, TargetFlags, Partial<Record<(typeof CONDITION_FLAGS)[number]['flag'], number>> {
  size: ArraySize;
  seed?: number;
  altered?: number;
  output: string;
}

export function chipCommand(): Command {
  const command = new Command('chip')
    .addOption(archOption().makeOptionMandatory())
    .requiredOption('--size <WxH>', 'cells, without the pad ring', arraySize);
  for (const { flag, description, least, most } of CONDITION_FLAGS) {
    command.option(`--${flag} <value>`, description, decimal(least, most));
  }
  return command
    .addOption(
      new Option('--altered <share>', 'take the mismatch at which this share of cells is altered')
        .argParser(fraction)
        .conflicts('mismatch'),
    )
    .addOption(seedOption())
    .addOption(setOption())
    .requiredOption('-o, --output <file>', 'the defect map')
    .action(async (flags: Flags) => {
      const [{ sampleChip, writeChip }, { NOMINAL_CONDITIONS }, { checkSize }, { writeFiles }] = await Promise.all([
        import('../../fabric/chip.js'),
        import('../../cells/variation.js'),
        import('../../fabric/fabric.js'),
        import('../../formats/files.js'),
      ]);
      checkSize(flags.size);
      const conditions = { ...NOMINAL_CONDITIONS };
      for (const { flag, key } of CONDITION_FLAGS) if (flags[flag] !== undefined) conditions[key] = flags[flag];
      const chip = sampleChip(await targetOf(flags), flags.size, conditions, flags.seed ?? 1, flags.altered);
      writeFiles([[flags.output, writeChip(chip)]]);
      const report = { ...flags.size, conditions: chip.conditions, altered: chip.defects.length, file: flags.output };
      printResult(flags, report, () => [
        `${report.altered} of ${report.width * report.height} cells are altered. Wrote ${flags.output}`,
      ]);
    });
}
