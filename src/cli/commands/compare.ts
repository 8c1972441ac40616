import { Command } from 'commander';
import type { Effort } from '../../base/stage.js';
import { parseOverride } from '../../device/overrides.js';
import { compareDesigns, DEFAULT_ARCHITECTURES } from '../../experiments/conduct.js';
import { comparedEntries } from '../../experiments/design-variants.js';
import { JobStore } from '../../experiments/jobs/job-store.js';
import type { VcdOptions } from '../../formats/workload/workload.js';
import { type DesignFlags, readOptionsOf, withDesignOptions } from '../design-input.js';
import {
  baselineOption,
  effortOption,
  fraction,
  goalOption,
  nodeOption,
  noStoreOption,
  repeated,
  seedOption,
  setOption,
  settingsFrom,
  type ShorthandFlags,
  storeOption,
  streamsOption,
  supplyOption,
  timeoutOption,
  wholeNumber,
  workersOption,
} from '../options.js';
import { publish } from '../publish.js';
import { type CommonFlags, EXIT, printWarnings, showProgress } from '../terminal.js';
import { withVcdOptions } from '../vector-input.js';

interface Flags extends CommonFlags, DesignFlags, ShorthandFlags, VcdOptions {
  arch: string;
  out: string;
  seed?: number;
  effort?: Effort;
  activity?: number;
  vectors?: string[];
  set?: string[];
  baseline?: string;
  node?: number;
  pipelinedLuts: boolean;
  trials?: number;
  workers?: number;
  timeout?: number;
  store?: string | false;
}

export function compareCommand(): Command {
  const command = withDesignOptions(new Command('compare'))
    .argument('[design...]', 'one file, or one .f file list, for each design')
    .option('--arch <a,b,...>', 'shipped names or files', DEFAULT_ARCHITECTURES.join(','))
    .option('--out <folder>', 'where the results go', 'out/compare')
    .addOption(baselineOption())
    .addOption(nodeOption())
    .option('--no-pipelined-luts', 'leave out the pipelined twin of each LUT architecture')
    .addOption(seedOption())
    .addOption(effortOption())
    .option('--activity <p>', 'how often an input changes between results (default: 0.2)', fraction)
    .option(
      '--vectors <file>',
      'a table or a VCD to measure energy under; once, or once for each design',
      repeated(String),
    );
  return withVcdOptions(command)
    .option('--trials <n>', 'also sample this many chips of each threshold array, for its yield', wholeNumber(1, 1e7))
    .addOption(goalOption())
    .addOption(streamsOption())
    .addOption(supplyOption())
    .addOption(setOption())
    .addOption(workersOption())
    .addOption(timeoutOption())
    .addOption(storeOption('OUT/stages'))
    .addOption(noStoreOption())
    .action(compareAction);
}

async function compareAction(files: string[], flags: Flags): Promise<void> {
  const { seed, effort, activity, vectors, vcdScope, vcdClock, baseline, pipelinedLuts, trials } = flags;
  const designs = comparedEntries(
    files.map((file) => [file]),
    readOptionsOf(flags),
  );
  const settings = {
    architectures: flags.arch.split(',').map((arch) => arch.trim()),
    set: Object.fromEntries(settingsFrom(flags).map(parseOverride)),
    seed,
    effort,
    activity,
    vectors,
    vcdScope,
    vcdClock,
    baseline,
    pipelinedLuts,
    nodeNm: flags.node,
    vary: trials === undefined ? undefined : { trials },
  };
  const store = new JobStore(flags.out, printWarnings);
  const execution = {
    workers: flags.workers,
    timeoutSeconds: flags.timeout,
    store: flags.store,
    onProgress: await showProgress(),
  };
  const comparison = await compareDesigns(designs, settings, store, execution);
  await publish(comparison, store, flags.out, flags);

  const statuses = comparison.rows.map(({ status }) => status);
  if (statuses.includes('infeasible')) process.exitCode = EXIT.no;
  else if (statuses.some((status) => status !== 'done')) process.exitCode = EXIT.undecided;
}
