import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { ExecuteOptions } from '../../experiments/execute.js';
import { repeated, timeoutOption, wholeNumber, workersOption } from '../options.js';
import { type CommonFlags, printResult, showProgress } from '../terminal.js';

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
    .action(async (flow: string, flags: Flags) => {
      const [{ readFlow }, { planJobs }, { executeJobs }, { JobStore }, { compareRows }, { stemOf }] =
        await Promise.all([
          import('../../experiments/flow-file.js'),
          import('../../experiments/experiment.js'),
          import('../../experiments/execute.js'),
          import('../../experiments/job-store.js'),
          import('../../experiments/comparison.js'),
          import('../../formats/files.js'),
        ]);
      const experiment = readFlow(flow, flags.benchmarks);
      const { jobs, settings } = planJobs({ ...experiment, maxJobs: flags.maxJobs });
      const folder = flags.out ?? `out/${stemOf(flow)}`;
      const store = new JobStore(folder);
      const timeoutSeconds = flags.timeout ?? experiment.timeoutSeconds;
      let ran = jobs.filter((job) => store.needs(job, timeoutSeconds)).length;
      if (!flags.slurm) {
        ran = await executeJobs(jobs, store, { ...flags, timeoutSeconds, onProgress: await showProgress() });
      } else if (ran > 0) await submit(flow, folder, Math.min(flags.shards, ran), flags);

      // Times differ from run to run; without them, equal sweeps give equal files.
      const comparison = compareRows(
        jobs.map((job) => ({ ...store.rowOf(job), cpuSeconds: undefined })),
        settings,
      );
      const note = `Ran ${ran} of ${jobs.length} jobs.`;
      const pending = comparison.rows.filter(({ status }) => status === 'pending').length;
      if (flags.shard && pending > 0) {
        return printResult(flags, comparison, () => [
          `${note} ${pending} are left to other shards; the last to finish gathers the results, as does a run without --shard.`,
        ]);
      }
      await (await import('../publish.js')).publish(comparison, store, folder, flags, [note]);
    });
}

async function submit(flow: string, folder: string, shards: number, flags: Flags): Promise<void> {
  const [{ runOnSlurm }, { findFile }] = await Promise.all([
    import('../../experiments/slurm.js'),
    import('../../device/shipped.js'),
  ]);
  const passed = {
    out: resolve(folder),
    benchmarks: flags.benchmarks && resolve(flags.benchmarks),
    workers: flags.workers ?? 1,
    timeout: flags.timeout,
    'max-jobs': flags.maxJobs,
  };
  const options = [
    ...Object.entries(passed),
    ...(flags.plugin ?? []).map((file) => ['plugin', resolve(file)]),
    ...(flags.limit ?? []).map((setting) => ['limit', setting]),
  ].flatMap(([name, value]) => (value === undefined ? [] : [`--${name}=${value}`]));
  const command = [
    process.execPath,
    fileURLToPath(new URL('../main.js', import.meta.url)),
    'sweep',
    resolve(findFile('flows', flow)),
    ...options,
  ];
  await runOnSlurm(command, folder, shards, [`--cpus-per-task=${passed.workers}`, ...(flags.sbatch ?? [])]);
}
