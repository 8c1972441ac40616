import { Command, InvalidArgumentError, Option } from 'commander';
import type { TimingOptions, TimingReport } from '../../flow/timing.js';
import { repeated, topOption, wholeNumber } from '../options.js';
import { type CommonFlags, EXIT, formatTable, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, TimingOptions {
  arrival?: [string, number][];
  top?: string;
}

export function timingCommand(): Command {
  return new Command('timing')
    .argument('<design...>', 'a .th network, or a design to map first')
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
    .addOption(topOption())
    .action(async (files: string[], flags: Flags) => {
      const [{ readDesign }, { analyzeTiming }] = await Promise.all([
        import('../../flow/read.js'),
        import('../../flow/timing.js'),
      ]);
      const { design, warnings } = await readDesign(files, flags);
      printWarnings(warnings);
      const { report, warnings: later } = await analyzeTiming(design, {
        ...flags,
        arrivals: Object.fromEntries(flags.arrival ?? []),
        onProgress: await showProgress(),
      });
      printWarnings(later);
      printResult(flags, report, () => describe(report));
      if (!report.exact) process.exitCode = EXIT.undecided;
    });
}

function arrival(text: string): [string, number] {
  const [, name, time] = /^(.+)=(\d*\.?\d+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Expected a name and a time from 0, such as carry=2.5.');
  return [name, Number(time)];
}

function describe({
  design,
  mapped,
  gates,
  topologicalDelay,
  trueDelay,
  trueDelayAtMost,
  limit,
  sources,
  paths,
}: TimingReport): string[] {
  const delay = trueDelay === trueDelayAtMost ? trueDelay : `from ${trueDelay} to ${trueDelayAtMost}`;
  return [
    `${design}: ${mapped ? 'mapped first, to ' : ''}${gates} gates, topological delay ${topologicalDelay}, true delay ${delay}`,
    ...(limit ? [`Undecided: ${limit}. The paths below are true, but may not be the longest.`] : []),
    ...(paths.length === 0 && !limit ? ['There is no path: every output is constant.'] : []),
    ...paths.flatMap((path, index) => [
      '',
      `Path ${index + 1}: delay ${path.delay}, to ${path.endKind} ${path.end}`,
      `Vector: ${sources.map((name, place) => `${name}=${path.vector[place]}`).join(' ')}`,
      ...formatTable(
        [
          ['Time', 'Value', 'Signal'],
          ...path.signals.map(({ name, value, time }) => [String(time), String(value), name]),
        ],
        (column) => column < 2,
      ),
    ]),
  ];
}
