import { dirname } from 'node:path';
import { Command } from 'commander';
import { JobStore } from '../../experiments/jobs/job-store.js';
import { readResults } from '../../experiments/results-file.js';
import { baselineOption, nodeOption } from '../options.js';
import { publish } from '../publish.js';
import type { CommonFlags } from '../terminal.js';

interface Flags extends CommonFlags {
  out?: string;
  baseline?: string;
  node?: number;
}

export function reportCommand(): Command {
  return new Command('report')
    .argument('<results>', 'the results.json of a comparison or sweep')
    .option('--out <folder>', 'where they go (default: beside the results)')
    .addOption(baselineOption())
    .addOption(nodeOption())
    .action(reportAction);
}

async function reportAction(file: string, flags: Flags): Promise<void> {
  const comparison = readResults(file, { baseline: flags.baseline, nodeNm: flags.node });
  await publish(comparison, new JobStore(dirname(file)), flags.out ?? dirname(file), flags);
}
