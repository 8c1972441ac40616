import { Command } from 'commander';
import { sparesNeeded } from '../../analysis/variation/spares.js';
import { varyingCells, type YieldReport, type YieldResult } from '../../analysis/variation/yield.js';
import { combinations } from '../../base/arrays.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { readArray } from '../../flow/read.js';
import { vary } from '../../flow/vary.js';
import { writeFolder, writeJson } from '../../formats/write-files.js';
import { formatNumber, formatTime } from '../../report/units.js';
import { CONDITION_FLAGS, decimal, fraction, seedOption, wholeNumber, workersOption } from '../options.js';
import { type CommonFlags, formatTable, printResult, printWarnings, showProgress } from '../terminal.js';
import { givenVectors, type VectorFlags, withVcdOptions } from '../vector-input.js';

interface Flags extends CommonFlags, VectorFlags, Partial<Record<(typeof CONDITION_FLAGS)[number]['flag'], number[]>> {
  trials?: number;
  seed?: number;
  importance?: boolean;
  targetYield: number;
  workers?: number;
  out?: string;
}

/** The result for one combination of conditions. */
type Point = YieldReport & { spares: number | null };

const HEADINGS = [
  ...CONDITION_FLAGS.map(({ flag }) => flag),
  'cell failure',
  'circuit yield',
  'output errors',
  'period',
  'spares',
];
const MOST_WEAK_CELLS_SHOWN = 5;
/** Smaller rates are written with an exponent. */
const LEAST_PLAIN_RATE = 1e-3;

export function varyCommand(): Command {
  const command = new Command('vary')
    .argument('<bits>', 'a .bit or .fasm file')
    .option('--trials <n>', 'chips to sample (default: 10000, or 1000 with --importance)', wholeNumber(1, 1e7))
    .option('--importance', 'importance sampling, for failures too rare to count');
  for (const { flag, description, least, most } of CONDITION_FLAGS) {
    command.option(`--${flag} <a,b,...>`, description, (text) => text.split(',').map(decimal(least, most)));
  }
  command.option('--vectors <file>', 'a table or a VCD, for the output error rate (default: 512 random vectors)');
  return withVcdOptions(command)
    .option('--target-yield <y>', 'what the number of spares should reach', fraction, 0.999)
    .addOption(seedOption())
    .addOption(workersOption('threads that sample chips (default: all cores, if the work would take several seconds)'))
    .option('--out <folder>', 'also write the report, plots and a map of the array')
    .action(varyAction);
}

async function varyAction(file: string, flags: Flags): Promise<void> {
  const { targetYield, out } = flags;
  const array = readArray(file);
  const vectors = await givenVectors(array.netlist, flags);
  const swept = Object.fromEntries(CONDITION_FLAGS.map(({ flag, key }) => [key, flags[flag] ?? [undefined]]));
  const onProgress = await showProgress();
  const results: YieldResult[] = [];
  for (const conditions of combinations<number | undefined>(swept)) {
    results.push(await vary(array, { ...flags, mismatch: undefined, ...conditions, vectors, onProgress }));
  }

  const sites = new Set(varyingCells(array).map((cell) => array.bitstream.fabric.graph.siteOf(cell))).size;
  const points = results.map(({ report }): Point => ({
    ...report,
    spares: report.cellYield > 0 ? sparesNeeded(sites, report.cellYield, targetYield) : null,
  }));
  const design = array.netlist.name;
  const arch = array.bitstream.fabric.target.architecture.name;
  const report = { format: 1, design, arch, cells: array.cells.length, targetYield, ...points[0], points };
  if (out !== undefined) await save(array, results, report, out);
  printResult(flags, report, () => [
    `${design} on ${arch}: ${report.cells} cells, ${report.trials} trials, ${report.method} sampling; intervals at 95%`,
    ...formatTable([HEADINGS, ...points.map(tableRow)]),
    ...describeWeakest(points[0]),
    ...(out === undefined ? [] : [`Wrote variation.json and the plots in ${out}`]),
  ]);
}

function formatRate(value: number): string {
  return value > 0 && value < LEAST_PLAIN_RATE ? value.toExponential(1) : formatNumber(value);
}

function tableRow(point: Point): string[] {
  const withInterval = (key: keyof YieldReport['intervals'], format: (value: number) => string): string =>
    `${format(point[key])} (${point.intervals[key].map(format).join(' to ')})`;
  return [
    ...CONDITION_FLAGS.map(({ key }) => String(point.conditions[key] ?? 'nominal')),
    withInterval('cellFailureRate', formatRate),
    withInterval('circuitYield', (value) => value.toFixed(5)),
    withInterval('outputErrorRate', formatRate),
    `${formatTime(point.periodPs.mean)} +- ${formatTime(point.periodPs.deviation)}`,
    String(point.spares ?? '-'),
  ];
}

function describeWeakest({ weakestCells }: Point): string[] {
  const shown = weakestCells.slice(0, MOST_WEAK_CELLS_SHOWN);
  const rows = shown.map(({ tile, failureRate, setting }) => [`  ${tile}`, formatRate(failureRate), setting]);
  return rows.length > 0 ? ['Weakest cells, in the first row:', ...formatTable(rows)] : [];
}

async function save(array: DecodedArray, results: YieldResult[], report: unknown, folder: string): Promise<void> {
  const { chartFiles } = await import('../../report/pictures/charts.js');
  const { variationCharts } = await import('../../report/pictures/variation-charts.js');
  const files = new Map(await chartFiles(await variationCharts(array, results)));
  files.set('variation.json', writeJson(report));
  // Only a run over several conditions has this plot.
  printWarnings(writeFolder(folder, files, (name) => /^failure-rate\.(svg|png)$/.test(name)));
}
