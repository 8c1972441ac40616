import { Command, InvalidArgumentError, Option } from 'commander';
import { analyzeTiming, type TimingOptions, type TimingReport, type TruePath } from '../../flow/timing.js';
import { type DesignFlags, designOf, readOptionsOf, withDesignOptions } from '../design-input.js';
import { repeated, wholeNumber } from '../options.js';
import { type CommonFlags, EXIT, formatTable, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, DesignFlags, TimingOptions {
  arrival?: [string, number][];
}

export function timingCommand(): Command {
  return withDesignOptions(new Command('timing'))
    .argument('[design...]', 'a .th network, or a design to map first')
    .option('--paths <k>', 'how many paths to find (default: 1)', wholeNumber(1))
    .addOption(
      new Option(
        '--delay <model>',
        "a gate's delay: linear is 1 + 0.35 x fan-in, loaded adds the fan-out (default: linear)",
      ).choices(['linear', 'loaded', 'fanin', 'unit']),
    )
    .option(
      '--arrival <name=time>',
      'when an input or register settles; may be repeated (default: 0)',
      repeated(arrival),
    )
    .option('--conflicts <n>', 'the budget of each SAT call (default: 100000)', wholeNumber(1))
    .option('--fanin <k>', 'the most inputs of a gate, if the design is mapped first (default: 6)', wholeNumber(2, 15))
    .action(timingAction);
}

async function timingAction(files: string[], flags: Flags): Promise<void> {
  const design = await designOf(files, readOptionsOf(flags));
  const arrivals = Object.fromEntries(flags.arrival ?? []);
  const { report, warnings } = await analyzeTiming(design, { ...flags, arrivals, onProgress: await showProgress() });
  printWarnings(warnings);
  printResult(flags, report, () => describe(report));
  if (!report.exact) process.exitCode = EXIT.undecided;
}

function arrival(text: string): [string, number] {
  const [, name, time] = /^(.+)=(\d*\.?\d+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Expected a name and a time from 0, such as carry=2.5.');
  return [name, Number(time)];
}

function describe(report: TimingReport): string[] {
  const { design, trueDelay, trueDelayAtMost, limit, paths } = report;
  const size = `${report.mapped ? 'mapped first, to ' : ''}${report.gates} gates`;
  const delay = trueDelay === trueDelayAtMost ? trueDelay : `from ${trueDelay} to ${trueDelayAtMost}`;
  const lines = [`${design}: ${size}, topological delay ${report.topologicalDelay}, true delay ${delay}`];
  if (limit) lines.push(`Undecided: ${limit}. The paths below are true, but may not be the longest.`);
  else if (paths.length === 0) lines.push('There is no path: every output is constant.');
  return [...lines, ...paths.flatMap((path, index) => describePath(path, index + 1, report.sources))];
}

function describePath({ delay, endKind, end, vector, signals }: TruePath, number: number, sources: string[]): string[] {
  const steps = signals.map(({ name, value, time }) => [String(time), String(value), name]);
  return [
    '',
    `Path ${number}: delay ${delay}, to ${endKind} ${end}`,
    `Vector: ${sources.map((name, place) => `${name}=${vector[place]}`).join(' ')}`,
    ...formatTable([['Time', 'Value', 'Signal'], ...steps], (column) => column < 2),
  ];
}
