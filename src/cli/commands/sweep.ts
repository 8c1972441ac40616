import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import { entryUrl } from '../../base/own-files.js';
import { labelOf } from '../../experiments/comparison.js';
import { gatherSweep, pendingCount } from '../../experiments/conduct.js';
import { readFlow } from '../../experiments/flow-file.js';
import { executeJobs, type ExecuteOptions, jobsOfShard } from '../../experiments/jobs/execute.js';
import { JobStore } from '../../experiments/jobs/job-store.js';
import { type Plan, planJobs } from '../../experiments/jobs/plan.js';
import { readSubmission, sweepOnSlurm } from '../../experiments/slurm-sweep.js';
import { stemOf } from '../../formats/files.js';
import { noStoreOption, repeated, storeOption, timeoutOption, wholeNumber, workersOption } from '../options.js';
import { publish } from '../publish.js';
import {
  type CommonFlags,
  endProgress,
  EXIT,
  printError,
  printResult,
  printWarnings,
  showProgress,
} from '../terminal.js';

interface Flags extends CommonFlags, Pick<ExecuteOptions, 'workers' | 'shard' | 'store'> {
  out?: string;
  benchmarks?: string;
  timeout?: number;
  maxJobs?: number;
  slurm?: boolean;
  submitted?: boolean;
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
    .addOption(storeOption('OUT/stages'))
    .addOption(noStoreOption())
    .option('--max-jobs <n>', 'refuse a flow that makes more (default: 100000)', wholeNumber(1))
    .addOption(new Option('--shard <i/n>', 'run only this part of the jobs').argParser(shard).conflicts('slurm'))
    .option('--slurm', 'run the shards as a Slurm job array, and gather their results')
    .option('--shards <n>', 'the most tasks in that array', wholeNumber(1, 1000), 8)
    .option(
      '--sbatch <option>',
      'passed to sbatch, such as --sbatch=--partition=long; may be repeated',
      repeated(String),
    )
    .addOption(new Option('--submitted', 'the file holds the jobs that --slurm hands to its tasks').hideHelp())
    .action(sweepAction);
}

async function sweepAction(flow: string, flags: Flags): Promise<void> {
  const folder = flags.out ?? `out/${stemOf(flow)}`;
  const store = new JobStore(folder, printWarnings);
  if (flags.submitted) return runSlurmTask(flow, store, flags);

  const experiment = readFlow(flow, flags.benchmarks);
  const timeoutSeconds = flags.timeout ?? experiment.timeoutSeconds;
  const control = { ...flags, timeoutSeconds, onProgress: await showProgress() };
  const plan = await planJobs({ ...experiment, maxJobs: flags.maxJobs }, store, control);
  if (flags.slurm) return submit(plan, store, folder, { ...flags, timeout: timeoutSeconds });

  const note = ranNote(await executeJobs(plan.jobs, store, control), plan);
  const comparison = gatherSweep(plan, store);
  const pending = pendingCount(comparison);
  if (flags.shard && pending > 0) {
    const gathering = 'the last to finish gathers the results, as does a run without --shard';
    printResult(flags, comparison, () => [`${note} ${pending} are left to other shards; ${gathering}.`]);
    return;
  }
  await publish(comparison, store, folder, flags, [note]);
}

function ranNote(ran: number, { jobs }: Plan): string {
  return `Ran ${ran} of ${jobs.length} jobs.`;
}

async function submit(plan: Plan, store: JobStore, folder: string, flags: Flags): Promise<void> {
  const { workers = 1, shards, timeout, plugin = [], limit = [], sbatch = [] } = flags;
  const commandFor = (submission: string): string[] => [
    process.execPath,
    fileURLToPath(entryUrl('cli/main')),
    'sweep',
    submission,
    '--submitted',
    `--out=${resolve(folder)}`,
    `--workers=${workers}`,
    ...(timeout === undefined ? [] : [`--timeout=${timeout}`]),
    ...storeArguments(flags),
    ...plugin.map((file) => `--plugin=${resolve(file)}`),
    ...limit.map((setting) => `--limit=${setting}`),
  ];
  const sbatchOptions = [`--cpus-per-task=${workers}`, ...sbatch];
  endProgress();
  const result = await sweepOnSlurm(plan, store, {
    folder,
    shards,
    timeoutSeconds: timeout,
    sbatchOptions,
    commandFor,
    onWarning: (warning) => printWarnings([warning]),
  });
  if (result.hasFailed) process.exitCode = EXIT.undecided;
  const notes = [ranNote(result.ran, plan), ...result.notes];
  await publish(gatherSweep(plan, store, result.lost), store, folder, flags, notes);
}

function storeArguments({ store }: Flags): string[] {
  if (store === undefined) return [];
  return [store === false ? '--no-store' : `--store=${resolve(store)}`];
}

/** A crash fails the task, so that Slurm's own records show it. */
async function runSlurmTask(submission: string, store: JobStore, flags: Flags): Promise<void> {
  const jobs = jobsOfShard(readSubmission(submission), flags.shard);
  const control = {
    workers: flags.workers,
    timeoutSeconds: flags.timeout,
    store: flags.store,
    onProgress: await showProgress(),
  };
  const ran = await executeJobs(jobs, store, control);
  printResult(flags, { ran }, () => [`Ran ${ran} of this task's ${jobs.length} jobs.`]);
  for (const row of jobs.map((job) => store.rowOf(job))) {
    if (row.status !== 'crashed') continue;
    printError(`${row.design} on ${labelOf(row)}: ${row.reason}`);
    process.exitCode = EXIT.undecided;
  }
}
