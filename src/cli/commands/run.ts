import { Command, Option } from 'commander';
import { nameWithOverrides } from '../../device/overrides.js';
import { PICOSECONDS_PER_NS } from '../../device/units.js';
import { openStages } from '../../experiments/jobs/open-stages.js';
import { designStem } from '../../flow/design-files.js';
import { readChip } from '../../flow/read.js';
import type { RunOptions } from '../../flow/run/options.js';
import { describeProcess } from '../../flow/run/hardware-fields.js';
import type { RunReport } from '../../flow/run/report.js';
import { run } from '../../flow/run/run.js';
import { describeOptions } from '../../flow/run/settings.js';
import { readText, stemOf } from '../../formats/files.js';
import { parsePins } from '../../formats/pins.js';
import { describeApproximation } from '../../report/approximation.js';
import { saveRun } from '../../report/run-folder.js';
import { formatArea, formatEnergy, formatLifetime, formatNumber, formatShare, formatTime } from '../../report/units.js';
import { qualifiedVerdict } from '../../verify/qualification.js';
import { type DesignFlags, designOf, readOptionsOf, withDesignOptions } from '../design-input.js';
import { describeParts, energyLines } from '../energy-lines.js';
import {
  archOption,
  arraySize,
  confidenceOption,
  decimal,
  effortOption,
  errorRateOption,
  fraction,
  goalOption,
  seedOption,
  settingsFrom,
  type ShorthandFlags,
  storeOption,
  streamsOption,
  supplyOption,
  setOption,
  strictOption,
  type TargetFlags,
  targetOf,
  wholeNumber,
} from '../options.js';
import { applyStrict, type CommonFlags, formatTable, printResult, printWarnings, showProgress } from '../terminal.js';
import { withVcdOptions } from '../vector-input.js';

interface Flags extends CommonFlags, DesignFlags, ShorthandFlags, TargetFlags, Omit<RunOptions, 'pins'> {
  out?: string;
  strict?: boolean;
  pins?: string;
  defects?: string;
  pictures: boolean;
}

export function runCommand(): Command {
  const command = withDesignOptions(new Command('run'))
    .argument('[design...]', 'Verilog files, or one netlist')
    .addOption(archOption().makeOptionMandatory())
    .option('--out <folder>', 'where the results go (default: out/DESIGN-ARCH)')
    .addOption(seedOption())
    .option('--size <WxH>', 'tiles, without the pad ring (default: the smallest square)', arraySize)
    .option(
      '--channel-width <n|min>',
      'tracks per channel (default: 1.3 times the least, or more if detours ask)',
      (text) => (text === 'min' ? text : wholeNumber(1)(text)),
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
    .addOption(goalOption())
    .addOption(streamsOption())
    .addOption(supplyOption())
    .addOption(setOption())
    .option('--activity <p>', 'how often an input changes between results (default: 0.2)', fraction)
    .option('--vectors <file>', 'measure energy under this table of vectors or VCD, in place of random inputs');
  return withVcdOptions(command)
    .option('--max-cells <n>', 'refuse a design that needs more (default: 1000000)', wholeNumber(1))
    .option('--no-pictures', 'write no pictures and no page')
    .addOption(storeOption('none'))
    .addOption(strictOption())
    .action(runAction);
}

async function runAction(files: string[], flags: Flags): Promise<void> {
  const target = await targetOf({ arch: flags.arch, set: settingsFrom(flags) });
  const pins = flags.pins === undefined ? [] : parsePins(readText(flags.pins), flags.pins);
  const chip = flags.defects === undefined ? undefined : readChip(flags.defects);
  const design = await designOf(files, readOptionsOf(flags));
  const onWarning = (warning: string): void => printWarnings([warning]);
  const stages =
    flags.store === undefined ? undefined : await openStages(target.device, { folder: flags.store, onWarning });
  const result = await run(design, target, { ...flags, pins, chip, onProgress: await showProgress() }, { stages });
  printWarnings(result.warnings);
  const folder = flags.out ?? `out/${designStem(files, readOptionsOf(flags))}-${stemOf(flags.arch)}`;
  const saved = await saveRun(result, folder, flags);
  printWarnings(saved.warnings);
  printResult(flags, result.report, () => [...summary(result.report), `Wrote ${saved.names.join(', ')} in ${folder}`]);
  applyStrict(flags, result.report.qualifications);
}

type Line = [title: string, text: string];

function summary(report: RunReport): string[] {
  const verdict = qualifiedVerdict(report.verified, report.qualifications);
  const settings: Line = ['made with', `seed ${report.seed}, ${describeOptions(report)}`];
  const lines = formatTable([...logicLines(report), ...arrayLines(report), ...costLines(report), settings]);
  const arch = nameWithOverrides(report.arch, report.overrides);
  return [`${report.design} on ${arch} (${describeProcess(report)}): ${verdict}`, ...lines.map((line) => `  ${line}`)];
}

function logicLines(report: RunReport): Line[] {
  const { cells, depth, retimedDepth, goal, pipeline, approximation, verified, transistors, clockEdge } = report;
  const widest = cells.widest === undefined ? '' : `, at most ${cells.widest} at a time`;
  const streams = pipeline.streams ? `, ${pipeline.streams} streams` : '';
  const warmup = pipeline.warmup > 0 ? `, warm-up ${pipeline.warmup}` : '';
  const retimed = retimedDepth === undefined ? '' : `, retimed to depth ${retimedDepth}`;
  const loop = report.hasLoop ? '; the design has a loop' : '';
  const lines: Line[] = [
    [
      'cells',
      `${cells.total} (${cells.logic} logic, ${cells.buffers} buffers), depth ${depth}${widest}, mapped for ${goal}`,
    ],
    ['pipeline', `latency ${pipeline.latency}, interval ${pipeline.interval}${streams}${warmup}${retimed}${loop}`],
  ];
  if (clockEdge === 'falling') lines.push(['clock', "the design takes the falling edge: invert the array's clock"]);
  if (approximation) lines.push(['error rate', describeApproximation(approximation)]);
  if (approximation && verified === 'approximate') {
    lines.push(['proof', `${approximation.proved ? 'proved' : 'only simulated'} against the approximate design`]);
  }
  if (transistors) {
    lines.push(['weights', `${transistors.logic} unit transistors in logic, ${transistors.buffers} in buffers`]);
  }
  return lines;
}

function arrayLines({ array, tiles, wirelength, defects, fabric }: RunReport): Line[] {
  if (!array) return [];
  const contexts = array.contexts > 1 ? ` in ${array.contexts} contexts` : '';
  const parts = [
    `${array.width}x${array.height}${contexts}`,
    ...(tiles ? [`${tiles.used} tiles in use`] : []),
    ...(array.phases ? [`${array.phases} clock phases`] : []),
  ];
  if (array.channelWidth !== undefined) {
    const least = array.leastChannelWidth === undefined ? '' : ` (least ${array.leastChannelWidth})`;
    parts.push(`channel width ${array.channelWidth}${least}`, `wire length ${wirelength}`, `${array.configBits} bits`);
  }
  if (fabric?.tilePitchUm) parts.push(`pitch ${formatNumber(fabric.tilePitchUm)} um`);
  const lines: Line[] = [['array', parts.join(', ')]];
  if (defects) lines.push(['chip', `${defects.tiles} defective cells, ${defects.used} of them in use`]);
  return lines;
}

function costLines(report: RunReport): Line[] {
  const { assumed, breakdown, periodPs = 0, throughputMhz = 0, areaUm2 = 0, energyFj = 0, criticalPath = [] } = report;
  if (!assumed || !breakdown) return [];
  const { totalThroughputMhz } = report;
  const total = totalThroughputMhz ? ` in each stream, ${formatNumber(totalThroughputMhz)} million in all` : '';
  const assumedShares = [
    `${formatShare(assumed.periodPs.share)} of the period`,
    `${formatShare(assumed.areaUm2.share)} of the area`,
    `${formatShare(assumed.energyFj.share)} of the energy`,
  ];
  return [
    ['period', `${formatTime(periodPs)}, from ${criticalPath.at(0)?.from} to ${criticalPath.at(-1)?.to}`],
    ['throughput', `${formatNumber(throughputMhz)} million results a second${total}`],
    ['area', `${formatArea(areaUm2)}: ${describeParts(breakdown.areaUm2, areaUm2)}`],
    ...energyLines(energyFj, breakdown.energyFj, report),
    ['assumed', assumedShares.join(', ')],
    ...programmingLines(report),
  ];
}

function programmingLines({ programming }: RunReport): Line[] {
  if (!programming) return [];
  const { devices, energyFj, timeNs, writesPerCycle = 0, lifetimeSeconds } = programming;
  const basis = programming.assumed ? ', on assumed figures' : '';
  const time = formatTime(PICOSECONDS_PER_NS * timeNs);
  const written: Line = ['writing', `${devices} devices, ${formatEnergy(energyFj)}, ${time}${basis}`];
  if (lifetimeSeconds === undefined) return [written];
  const wear = `${formatNumber(writesPerCycle)} devices are rewritten in a cycle`;
  return [written, ['lifetime', `${formatLifetime(lifetimeSeconds)} at full speed: ${wear}`]];
}
