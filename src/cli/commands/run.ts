import { Command, Option } from 'commander';
import type { RunReport } from '../../flow/run/report.js';
import type { RunOptions } from '../../flow/run/run.js';
import { describeApproximation } from '../../report/approximation.js';
import { formatArea, formatEnergy, formatShare, formatTime } from '../../report/units.js';
import {
  archOption,
  arraySize,
  confidenceOption,
  decimal,
  effortOption,
  errorRateOption,
  fraction,
  seedOption,
  setOption,
  type TargetFlags,
  targetOf,
  topOption,
  wholeNumber,
} from '../options.js';
import { type CommonFlags, formatTable, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, TargetFlags, Omit<RunOptions, 'pins'> {
  out?: string;
  top?: string;
  pins?: string;
  defects?: string;
  pictures: boolean;
}

export function runCommand(): Command {
  return new Command('run')
    .argument('<design...>', 'Verilog files, or one netlist')
    .addOption(archOption().makeOptionMandatory())
    .option('--out <folder>', 'where the results go (default: out/DESIGN-ARCH)')
    .addOption(topOption())
    .addOption(seedOption())
    .option('--size <WxH>', 'cells, without the pad ring (default: the smallest square)', arraySize)
    .option('--channel-width <n|min>', 'tracks per channel (default: 1.3 times the least)', (text) =>
      text === 'min' ? text : wholeNumber(1)(text),
    )
    .addOption(effortOption())
    .addOption(errorRateOption())
    .addOption(confidenceOption())
    .option('--no-optimize', 'keep a netlist of LUTs as it is')
    .addOption(new Option('--stop-after <stage>', 'end early').choices(['map', 'place']))
    .option('--timing-weight <x>', "delay's weight against wire length in placement (default: 0.6)", decimal(0, 100))
    .option('--no-repeaters', 'add no buffers to shorten the period of a nanopipeline')
    .option('--pins <file>', 'fix ports to pads')
    .option('--defects <file>', "place round a chip's defects, and prove against them")
    .option('--no-use-altered', 'avoid altered cells even where they would work')
    .addOption(setOption())
    .option('--activity <p>', 'how often an input changes between results (default: 0.2)', fraction)
    .option('--max-cells <n>', 'refuse a design that needs more (default: 1000000)', wholeNumber(1))
    .option('--no-pictures', 'write no pictures and no page')
    .action(async (files: string[], flags: Flags) => {
      const [{ readChip, readDesign }, { run }, { readText, stemOf }, { parsePins }, { saveRun }] = await Promise.all([
        import('../../flow/read.js'),
        import('../../flow/run/run.js'),
        import('../../formats/files.js'),
        import('../../formats/pins.js'),
        import('../save-run.js'),
      ]);
      const target = await targetOf(flags);
      const pins = flags.pins === undefined ? [] : parsePins(readText(flags.pins), flags.pins);
      const chip = flags.defects === undefined ? undefined : readChip(flags.defects);
      const { design, warnings } = await readDesign(files, flags);
      printWarnings(warnings);
      const result = await run(design, target, { ...flags, pins, chip, onProgress: await showProgress() });
      printWarnings(result.warnings);
      const folder = flags.out ?? `out/${stemOf(files[0])}-${stemOf(flags.arch)}`;
      const written = await saveRun(result, folder, flags.pictures);
      printResult(flags, result.report, () => [...summary(result.report), `Wrote ${written.join(', ')} in ${folder}`]);
    });
}

function summary(report: RunReport): string[] {
  const { cells, pipeline, array, assumed, breakdown, approximation } = report;
  const rows = [
    [
      'cells',
      `${cells.total} (${cells.logic} logic, ${cells.buffers} buffers), depth ${report.depth}${cells.widest === undefined ? '' : `, at most ${cells.widest} at a time`}`,
    ],
    [
      'pipeline',
      `latency ${pipeline.latency}, interval ${pipeline.interval}${pipeline.warmup > 0 ? `, warm-up ${pipeline.warmup}` : ''}`,
    ],
  ];
  if (approximation) rows.push(['error rate', describeApproximation(approximation)]);
  if (approximation && report.verified === 'approximate') {
    rows.push(['proof', `${approximation.proved ? 'proved' : 'only simulated'} against the approximate design`]);
  }
  if (report.transistors) {
    rows.push([
      'weights',
      `${report.transistors.logic} unit transistors in logic, ${report.transistors.buffers} in buffers`,
    ]);
  }
  if (array) {
    const least = array.leastChannelWidth === undefined ? '' : ` (least ${array.leastChannelWidth})`;
    const routing =
      array.channelWidth === undefined
        ? ''
        : `, channel width ${array.channelWidth}${least}, wire length ${report.wirelength}, ${array.configBits} bits`;
    rows.push([
      'array',
      `${array.width}x${array.height}${array.contexts > 1 ? ` in ${array.contexts} contexts` : ''}${routing}`,
    ]);
  }
  if (report.defects) {
    rows.push(['chip', `${report.defects.tiles} defective tiles, ${report.defects.used} of them in use`]);
  }
  if (assumed && breakdown) {
    const { periodPs = 0, areaUm2 = 0, energyFj = 0, criticalPath = [] } = report;
    const parts = (values: Record<string, number>, total: number): string =>
      Object.entries(values)
        .filter(([, value]) => value >= 0.005 * total)
        .map(([part, value]) => `${part} ${formatShare(value / total)}`)
        .join(', ');
    rows.push(
      ['period', `${formatTime(periodPs)}, from ${criticalPath.at(0)?.from} to ${criticalPath.at(-1)?.to}`],
      ['area', `${formatArea(areaUm2)}: ${parts(breakdown.areaUm2, areaUm2)}`],
      ['energy', `${formatEnergy(energyFj)} per result: ${parts(breakdown.energyFj, energyFj)}`],
      [
        'assumed',
        `${formatShare(assumed.periodPs.share)} of the period, ${formatShare(assumed.areaUm2.share)} of the area, ${formatShare(assumed.energyFj.share)} of the energy`,
      ],
    );
  }
  return [
    `${report.design} on ${report.arch} (${report.process}): ${report.verified}`,
    ...formatTable(rows).map((line) => `  ${line}`),
  ];
}
