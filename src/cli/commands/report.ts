import { dirname } from 'node:path';
import { Command } from 'commander';
import { baselineOption, nodeOption } from '../options.js';
import type { CommonFlags } from '../terminal.js';

export function reportCommand(): Command {
  return new Command('report')
    .argument('<results>', 'the results.json of a comparison or sweep')
    .option('--out <folder>', 'where they go (default: beside the results)')
    .addOption(baselineOption())
    .addOption(nodeOption())
    .action(async (file: string, flags: CommonFlags & { out?: string; baseline?: string; node?: number }) => {
      const [{ JobStore, readResults }, { publish }] = await Promise.all([
        import('../../experiments/job-store.js'),
        import('../publish.js'),
      ]);
      await publish(
        readResults(file, { baseline: flags.baseline, nodeNm: flags.node }),
        new JobStore(dirname(file)),
        flags.out ?? dirname(file),
        flags,
      );
    });
}
