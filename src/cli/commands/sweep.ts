import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import { findFile } from '../../device/shipped.js';
import { gatherSweep, pendingCount } from '../../experiments/conduct.js';
import { executeJobs, type ExecuteOptions } from '../../experiments/execute.js';
import { planJobs } from '../../experiments/experiment.js';
import { readFlow } from '../../experiments/flow-file.js';
import { JobStore } from '../../experiments/job-store.js';
import { runOnSlurm } from '../../experiments/slurm.js';
import { stemOf } from '../../formats/files.js';
import { repeated, timeoutOption, wholeNumber, workersOption } from '../options.js';
import { publish } from '../publish.js';
import { type CommonFlags, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, Pick<ExecuteOptions, 'workers' | 'shard'> {
  out?: string;
  benchmarks?: string;
  timeout?: number;
  maxJobs?: number;
  slurm?: boolean;
  shards: number;
  sbatch?: string[];
  plugin?: string[];
  limit?: string[];
}

function shard(text: string): ExecuteOptions['shard'] {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(count >= 1 && index <= count)) {
    throw new InvalidArgumentError('Expected a shard and their number, such as 2/8.');
  }
  return { index, count };
}

export function sweepCommand(): Command {
  return new Command('sweep')
    .argument('<flow>', 'a flow file, or a shipped name')
    .option('--out <folder>', 'where the results go (default: out/FLOW)')
    .option('--benchmarks <folder>', 'what $BENCHMARKS stands for in the flow')
    .addOption(workersOption())
    .addOption(timeoutOption())
    .option('--max-jobs <n>', 'refuse a flow that makes more (default: 100000)', wholeNumber(1))
    .addOption(new Option('--shard <i/n>', 'run only this part of the jobs').argParser(shard).conflicts('slurm'))
    .option('--slurm', 'run the shards as a Slurm job array, and gather their results')
    .option('--shards <n>', 'the most tasks in that array', wholeNumber(1, 1000), 8)
    .option(
      '--sbatch <option>',
      'passed to sbatch, such as --sbatch=--partition=long; may be repeated',
      repeated(String),
    )
    .action(sweepAction);
}

async function sweepAction(flow: string, flags: Flags): Promise<void> {
  const experiment = readFlow(flow, flags.benchmarks);
  const plan = planJobs({ ...experiment, maxJobs: flags.maxJobs });
  const folder = flags.out ?? `out/${stemOf(flow)}`;
  const store = new JobStore(folder);
  const timeoutSeconds = flags.timeout ?? experiment.timeoutSeconds;

  let ran: number;
  if (flags.slurm) {
    ran = plan.jobs.filter((job) => store.needs(job, timeoutSeconds)).length;
    if (ran > 0) await submit(flow, folder, Math.min(flags.shards, ran), flags);
  } else {
    ran = await executeJobs(plan.jobs, store, { ...flags, timeoutSeconds, onProgress: await showProgress() });
  }

  const comparison = gatherSweep(plan, store);
  const note = `Ran ${ran} of ${plan.jobs.length} jobs.`;
  const pending = pendingCount(comparison);
  if (flags.shard && pending > 0) {
    printWarnings(store.warnings);
    const gathering = 'the last to finish gathers the results, as does a run without --shard';
    printResult(flags, comparison, () => [`${note} ${pending} are left to other shards; ${gathering}.`]);
    return;
  }
  await publish(comparison, store, folder, flags, [note]);
}

async function submit(flow: string, folder: string, shards: number, flags: Flags): Promise<void> {
  const { workers = 1, benchmarks, timeout, maxJobs, plugin = [], limit = [], sbatch = [] } = flags;
  const option = (name: string, value?: string | number): string[] =>
    value === undefined ? [] : [`--${name}=${value}`];
  const command = [
    process.execPath,
    fileURLToPath(new URL('../main.js', import.meta.url)),
    'sweep',
    resolve(findFile('flows', flow)),
    ...option('out', resolve(folder)),
    ...option('benchmarks', benchmarks && resolve(benchmarks)),
    ...option('workers', workers),
    ...option('timeout', timeout),
    ...option('max-jobs', maxJobs),
    ...plugin.flatMap((file) => option('plugin', resolve(file))),
    ...limit.flatMap((setting) => option('limit', setting)),
  ];
  await runOnSlurm(command, folder, shards, [`--cpus-per-task=${workers}`, ...sbatch], (warning) =>
    printWarnings([warning]),
  );
}
