import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import type { HybridOptions } from '../../flow/hybridize.js';
import type { DesignFigures, HybridReport } from '../../hybrid/figures.js';
import { formatArea, formatPower, formatTime } from '../../report/units.js';
import { decimal, effortOption, fraction, seedOption, topOption, wholeNumber } from '../options.js';
import { type CommonFlags, formatTable, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, Omit<HybridOptions, 'localClocks'> {
  out?: string;
  top?: string;
  period?: number;
  skew?: number;
  localClocks?: boolean;
  clockGoal?: HybridOptions['localClocks'];
  clockReach?: number;
  pictures: boolean;
}

const PICTURES = ['hybrid.svg', 'hybrid.png'];

export function hybridizeCommand(): Command {
  return new Command('hybridize')
    .argument('<design...>', 'Verilog files, or one netlist')
    .option('--liberty <file>', 'the cell library (default: the shipped 65 nm one)')
    .option('--out <folder>', 'where the results go (default: out/DESIGN-hybrid)')
    .option('--period <ps>', "the clock period (default: the baseline's least)", decimal(1, 1e7))
    .addOption(new Option('--cost <what>', 'what to make small (default: power)').choices(['power', 'area']))
    .option('--kvff-only', 'use no PNANDs')
    .option('--local-clocks', 'let flip-flops clock each other')
    .addOption(
      new Option('--clock-goal <goal>', 'what local clocks are for (default: slack)')
        .choices(['slack', 'hold'])
        .implies({ localClocks: true }),
    )
    .option('--clock-fanout <n>', 'the most flip-flops that one may clock (default: 4)', wholeNumber(1, 16))
    .option('--clock-reach <um>', 'the longest local clock wire (default: 25 cells)', decimal(0, 1e6))
    .option('--skew <ps>', "added to every hold time (default: a quarter of a flip-flop's delay)", decimal(0, 1e5))
    .option('--activity <p>', 'how often an input changes between cycles (default: 0.2)', fraction)
    .option('--cycles <n>', 'simulated for power (default: 256)', wholeNumber(2, 1e5))
    .addOption(effortOption())
    .addOption(seedOption())
    .addOption(topOption())
    .option('--no-pictures', 'write no pictures')
    .action(async (sources: string[], flags: Flags) => {
      const [
        { readDesign },
        { hybridize },
        { hybridFiles, placementRows },
        { stemOf, writeFiles },
        { cyclePowersUw },
        { writeCsv },
        { hybridPicture },
        { pictureFor },
      ] = await Promise.all([
        import('../../flow/read.js'),
        import('../../flow/hybridize.js'),
        import('../../flow/hybrid-files.js'),
        import('../../formats/files.js'),
        import('../../hybrid/figures.js'),
        import('../../report/csv.js'),
        import('../../report/hybrid-picture.js'),
        import('../../report/svg.js'),
      ]);
      const { design, warnings } = await readDesign(sources, flags);
      printWarnings(warnings);
      const localClocks = flags.localClocks ? (flags.clockGoal ?? 'slack') : undefined;
      const result = await hybridize(design, {
        ...flags,
        periodPs: flags.period,
        skewPs: flags.skew,
        clockReachUm: flags.clockReach,
        localClocks,
        onProgress: await showProgress(),
      });
      printWarnings(result.warnings);
      const { report } = result;
      const [baseline, hybrid] = [result.baseline, result.hybrid].map((side) =>
        cyclePowersUw(side, report.hybrid.periodPs),
      );
      const files = new Map<string, string | Uint8Array>(hybridFiles(result));
      files
        .set('placement.csv', writeCsv(placementRows(result)))
        .set(
          'power.csv',
          writeCsv(baseline.map((baselineUw, cycle) => ({ cycle, baselineUw, hybridUw: hybrid[cycle] }))),
        );
      for (const name of flags.pictures ? PICTURES : []) {
        files.set(
          name,
          await pictureFor(name, hybridPicture(report, result.hybrid.netlist, result.placement, { baseline, hybrid })),
        );
      }
      files.set('report.json', `${JSON.stringify(report, null, 2)}\n`);
      const folder = flags.out ?? `out/${stemOf(sources[0])}-hybrid`;
      writeFiles([...files].map(([name, content]) => [join(folder, name), content]));
      for (const name of flags.pictures ? [] : PICTURES) rmSync(join(folder, name), { force: true });
      printResult(flags, report, () => [...summary(report), `Wrote ${[...files.keys()].join(', ')} in ${folder}`]);
    });
}

function summary({ design, library, verified, baseline, hybrid, localClocks }: HybridReport): string[] {
  const power = (microwatts: number): string => formatPower(1000 * microwatts);
  const line = (
    title: string,
    valueOf: (figures: DesignFigures) => number,
    format?: (value: number) => string,
  ): string[] => {
    const [before, after] = [baseline, hybrid].map(valueOf);
    return [
      title,
      ...[before, after].map(format ?? String),
      format && before > 0 ? `${(100 * (after / before - 1)).toFixed(1)}%` : '',
    ];
  };
  const rows = [
    ['', 'baseline', 'hybrid', ''],
    line('area', ({ areaUm2 }) => areaUm2, formatArea),
    line('dynamic power', ({ dynamicUw }) => dynamicUw, power),
    line('  of the clock', ({ clockUw }) => clockUw, power),
    line('  deviation', ({ spread }) => spread.deviationUw, power),
    line('leakage', ({ leakageUw }) => leakageUw, power),
    ...(['gates', 'holdBuffers', 'flipFlops', 'kvffs', 'pnands'] as const).map((kind, index) =>
      line(['gates', '  for hold', 'flip-flops', 'KVFFs', 'PNANDs'][index], ({ cells }) => cells[kind]),
    ),
  ];
  const clocks = localClocks
    ? [
        `${localClocks.links.length} flip-flops have a local clock; without any, ${power(localClocks.without.dynamicUw)} and ${formatArea(localClocks.without.areaUm2)}`,
      ]
    : [];
  return [
    `${design} in ${library} at ${formatTime(hybrid.periodPs)}: ${verified}`,
    ...formatTable(rows, (column) => column > 0).map((text) => `  ${text}`),
    ...clocks,
  ];
}
