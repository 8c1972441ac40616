import { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Effort } from '../../base/stage.js';
import {
  baselineOption,
  effortOption,
  fraction,
  nodeOption,
  seedOption,
  setOption,
  timeoutOption,
  topOption,
  wholeNumber,
  workersOption,
} from '../options.js';
import { type CommonFlags, EXIT, showProgress } from '../terminal.js';

interface Flags extends CommonFlags {
  arch: string;
  out: string;
  top?: string;
  seed?: number;
  effort?: Effort;
  activity?: number;
  set?: string[];
  baseline?: string;
  node?: number;
  pipelinedLuts: boolean;
  trials?: number;
  workers?: number;
  timeout?: number;
}

export function compareCommand(): Command {
  return new Command('compare')
    .argument('<design...>', 'one file for each design')
    .option('--arch <a,b,...>', 'shipped names or files', 'lut4,fptla,ple3,rtlg')
    .option('--out <folder>', 'where the results go', 'out/compare')
    .addOption(baselineOption())
    .addOption(nodeOption())
    .option('--no-pipelined-luts', 'leave out the pipelined twin of each LUT architecture')
    .addOption(topOption())
    .addOption(seedOption())
    .addOption(effortOption())
    .option('--activity <p>', 'how often an input changes between results (default: 0.2)', fraction)
    .option('--trials <n>', 'also sample this many chips of each threshold array, for its yield', wholeNumber(1, 1e7))
    .addOption(setOption())
    .addOption(workersOption())
    .addOption(timeoutOption())
    .action(async (files: string[], flags: Flags) => {
      const [{ planJobs }, { executeJobs }, { JobStore }, { compareRows }, { parseOverride }, { stemOf }, { publish }] =
        await Promise.all([
          import('../../experiments/experiment.js'),
          import('../../experiments/execute.js'),
          import('../../experiments/job-store.js'),
          import('../../experiments/comparison.js'),
          import('../../cells/target.js'),
          import('../../formats/files.js'),
          import('../publish.js'),
        ]);
      const set = Object.fromEntries((flags.set ?? []).map(parseOverride));
      const { jobs, settings } = planJobs({
        title: `Comparison of ${files.map(stemOf).join(', ')}`,
        designs: files.map((file) => ({ name: stemOf(file), files: [file], top: flags.top })),
        architectures: flags.arch.split(',').map((arch) => ({ arch: arch.trim(), set })),
        parameters: {},
        seeds: [flags.seed ?? 1],
        options: {
          effort: flags.effort,
          activity: flags.activity,
          vary: flags.trials === undefined ? undefined : { trials: flags.trials },
        },
        pipelinedLuts: flags.pipelinedLuts,
        baseline: flags.baseline,
        nodeNm: flags.node,
        locateOverride: (key) => ({ file: `--set ${key}` }),
      });
      const store = new JobStore(flags.out);
      await executeJobs(jobs, store, {
        workers: flags.workers,
        timeoutSeconds: flags.timeout,
        onProgress: await showProgress(),
      });
      const rows = jobs.map((job) => store.rowOf(job));
      for (const row of rows) if (row.status === 'bad-input') throw new InputError(row.reason);
      await publish(compareRows(rows, settings), store, flags.out, flags);
      if (rows.some(({ status }) => status !== 'done')) {
        process.exitCode = rows.some(({ status }) => status === 'infeasible') ? EXIT.no : EXIT.undecided;
      }
    });
}
