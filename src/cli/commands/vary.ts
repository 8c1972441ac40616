import { join } from 'node:path';
import { Command } from 'commander';
import type { YieldReport, YieldResult } from '../../analysis/variation/yield.js';
import type { Conditions } from '../../cells/variation.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { formatNumber, formatTime } from '../../report/units.js';
import { CONDITION_FLAGS, decimal, fraction, seedOption, wholeNumber, workersOption } from '../options.js';
import { type CommonFlags, formatTable, printResult, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, Partial<Record<(typeof CONDITION_FLAGS)[number]['flag'], number[]>> {
  trials?: number;
  seed?: number;
  importance?: boolean;
  vectors?: string;
  targetYield: number;
  workers?: number;
  out?: string;
}

export function varyCommand(): Command {
  const command = new Command('vary')
    .argument('<bits>', 'a .bit or .fasm file')
    .option('--trials <n>', 'chips to sample (default: 10000, or 1000 with --importance)', wholeNumber(1, 1e7))
    .option('--importance', 'importance sampling, for failures too rare to count');
  for (const { flag, description, least, most } of CONDITION_FLAGS) {
    command.option(`--${flag} <a,b,...>`, description, (text) => text.split(',').map(decimal(least, most)));
  }
  return command
    .option('--vectors <file>', 'for the output error rate (default: 512 random ones)')
    .option('--target-yield <y>', 'what the number of spares should reach', fraction, 0.999)
    .addOption(seedOption())
    .addOption(workersOption())
    .option('--out <folder>', 'also write the report, plots and a map of the array')
    .action(async (file: string, flags: Flags) => {
      const [{ readArray }, { vary }, { sparesNeeded }, { parseVectors }, { readText }] = await Promise.all([
        import('../../flow/read.js'),
        import('../../flow/vary.js'),
        import('../../analysis/variation/spares.js'),
        import('../../formats/vectors.js'),
        import('../../formats/files.js'),
      ]);
      const array = readArray(file);
      const vectors =
        flags.vectors === undefined
          ? undefined
          : parseVectors(readText(flags.vectors), flags.vectors, array.netlist.inputs);
      const points = CONDITION_FLAGS.reduce<Partial<Conditions>[]>(
        (earlier, { flag, key }) =>
          earlier.flatMap((point) => (flags[flag] ?? [undefined]).map((value) => ({ ...point, [key]: value }))),
        [{}],
      );
      const onProgress = await showProgress();
      const results: YieldResult[] = [];
      for (const point of points) {
        results.push(await vary(array, { ...flags, mismatch: undefined, ...point, vectors, onProgress }));
      }

      const tiles = new Set(array.cells.map(({ tile }) => tile)).size;
      const rows = results.map(({ report }) => ({
        ...report,
        spares: report.cellYield > 0 ? sparesNeeded(tiles, report.cellYield, flags.targetYield) : null,
      }));
      const report = {
        format: 1,
        design: array.netlist.name,
        arch: array.bitstream.fabric.target.architecture.name,
        cells: array.cells.length,
        targetYield: flags.targetYield,
        ...rows[0],
        points: rows,
      };
      if (flags.out !== undefined) await save(array, results, report, flags.out);
      printResult(flags, report, () => [
        `${report.design} on ${report.arch}: ${report.cells} cells, ${report.trials} trials, ${report.method} sampling; intervals at 95%`,
        ...describe(rows),
        ...(flags.out === undefined ? [] : [`Wrote variation.json and the plots in ${flags.out}`]),
      ]);
    });
}

function describe(rows: (YieldReport & { spares: number | null })[]): string[] {
  const rate = (value: number): string => (value > 0 && value < 1e-3 ? value.toExponential(1) : formatNumber(value));
  const table = rows.map((row) => {
    const withInterval = (key: keyof YieldReport['intervals'], format = rate): string =>
      `${format(row[key])} (${row.intervals[key].map(format).join(' to ')})`;
    const period = `${formatTime(row.periodPs.mean)} +- ${formatTime(row.periodPs.deviation)}`;
    return [
      ...CONDITION_FLAGS.map(({ key }) => String(row.conditions[key] ?? 'nominal')),
      withInterval('cellFailureRate'),
      withInterval('circuitYield', (value) => value.toFixed(5)),
      withInterval('outputErrorRate'),
      period,
      String(row.spares ?? '-'),
    ];
  });
  const weakest = rows[0].weakestCells
    .slice(0, 5)
    .map(({ tile, failureRate, setting }) => [`  ${tile}`, rate(failureRate), setting]);
  return [
    ...formatTable([
      [
        ...CONDITION_FLAGS.map(({ flag }) => flag),
        'cell failure',
        'circuit yield',
        'output errors',
        'period',
        'spares',
      ],
      ...table,
    ]),
    ...(weakest.length > 0 ? ['Weakest cells, in the first row:', ...formatTable(weakest)] : []),
  ];
}

async function save(array: DecodedArray, results: YieldResult[], report: unknown, folder: string): Promise<void> {
  const [{ variationCharts }, { chartFiles }, { writeFiles }] = await Promise.all([
    import('../../report/variation-charts.js'),
    import('../../report/charts.js'),
    import('../../formats/files.js'),
  ]);
  const files = [
    ...(await chartFiles(await variationCharts(array, results))),
    ['variation.json', `${JSON.stringify(report, null, 2)}\n`] as const,
  ];
  writeFiles(files.map(([name, content]) => [join(folder, name), content]));
}
