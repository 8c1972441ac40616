import { Command, Option } from 'commander';
import { designStem } from '../../flow/design-files.js';
import { hybridize, type HybridOptions } from '../../flow/hybridize.js';
import type { DesignFigures, HybridReport } from '../../hybrid/figures.js';
import { saveHybrid } from '../../report/hybrid-folder.js';
import { formatArea, formatMicrowatts, formatTime } from '../../report/units.js';
import { qualifiedVerdict } from '../../verify/qualification.js';
import { type DesignFlags, designOf, readOptionsOf, withDesignOptions } from '../design-input.js';
import { decimal, effortOption, fraction, seedOption, strictOption, wholeNumber } from '../options.js';
import { applyStrict, type CommonFlags, formatTable, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, DesignFlags, Omit<HybridOptions, 'localClocks'> {
  out?: string;
  strict?: boolean;
  period?: number;
  skew?: number;
  localClocks?: boolean;
  clockGoal?: HybridOptions['localClocks'];
  clockReach?: number;
  pictures: boolean;
}

export function hybridizeCommand(): Command {
  return withDesignOptions(new Command('hybridize'))
    .argument('[design...]', 'Verilog files, or one netlist')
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
    .option('--no-pictures', 'write no pictures')
    .addOption(strictOption())
    .action(hybridizeAction);
}

async function hybridizeAction(sources: string[], flags: Flags): Promise<void> {
  const design = await designOf(sources, readOptionsOf(flags));
  const result = await hybridize(design, {
    ...flags,
    periodPs: flags.period,
    skewPs: flags.skew,
    clockReachUm: flags.clockReach,
    localClocks: flags.localClocks ? (flags.clockGoal ?? 'slack') : undefined,
    onProgress: await showProgress(),
  });
  printWarnings(result.warnings);
  const folder = flags.out ?? `out/${designStem(sources, readOptionsOf(flags))}-hybrid`;
  const saved = await saveHybrid(result, folder, flags);
  printWarnings(saved.warnings);
  printResult(flags, result.report, () => [...summary(result.report), `Wrote ${saved.names.join(', ')} in ${folder}`]);
  applyStrict(flags, result.report.qualifications);
}

function summary(report: HybridReport): string[] {
  const { design, library, verified, qualifications, baseline, hybrid, localClocks } = report;
  const figureRow = (
    title: string,
    valueOf: (figures: DesignFigures) => number,
    format: (value: number) => string,
  ): string[] => {
    const before = valueOf(baseline);
    const after = valueOf(hybrid);
    const change = before > 0 ? `${(100 * (after / before - 1)).toFixed(1)}%` : '';
    return [title, format(before), format(after), change];
  };
  const countRow = (title: string, kind: keyof DesignFigures['cells']): string[] => [
    title,
    String(baseline.cells[kind]),
    String(hybrid.cells[kind]),
    '',
  ];
  const rows = [
    ['', 'baseline', 'hybrid', ''],
    figureRow('area', ({ areaUm2 }) => areaUm2, formatArea),
    figureRow('dynamic power', ({ dynamicUw }) => dynamicUw, formatMicrowatts),
    figureRow('  of the clock', ({ clockUw }) => clockUw, formatMicrowatts),
    figureRow('  deviation', ({ spread }) => spread.deviationUw, formatMicrowatts),
    figureRow('leakage', ({ leakageUw }) => leakageUw, formatMicrowatts),
    countRow('gates', 'gates'),
    countRow('  for hold', 'holdBuffers'),
    countRow('flip-flops', 'flipFlops'),
    countRow('KVFFs', 'kvffs'),
    countRow('PNANDs', 'pnands'),
  ];
  const lines = [
    `${design} in ${library} at ${formatTime(hybrid.periodPs)}: ${qualifiedVerdict(verified, qualifications)}`,
    ...formatTable(rows, (column) => column > 0).map((text) => `  ${text}`),
  ];
  if (report.clockEdge === 'falling') {
    lines.push('the design takes the falling edge: both netlists invert the clock, with a gate that is not priced');
  }
  if (localClocks) {
    const { links, without } = localClocks;
    const figures = `${formatMicrowatts(without.dynamicUw)} and ${formatArea(without.areaUm2)}`;
    lines.push(`${links.length} flip-flops have a local clock; without any, ${figures}`);
  }
  return lines;
}
