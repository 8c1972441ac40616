import { Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { type SynthesisOptions, type SynthesisResult, synthesize } from '../../flow/synthesize.js';
import { extensionOf } from '../../formats/files.js';
import { writeBlif } from '../../formats/netlists/blif-writer.js';
import { factoredNetlist } from '../../formats/netlists/factored.js';
import { writeThreshold } from '../../formats/netlists/th.js';
import { writeVerilog } from '../../formats/verilog/writer.js';
import { writeFiles } from '../../formats/write-files.js';
import type { ThresholdNetwork } from '../../logic/threshold-network.js';
import { describeApproximation } from '../../report/approximation.js';
import { designOf } from '../design-input.js';
import { confidenceOption, decimal, effortOption, errorRateOption, topOption, wholeNumber } from '../options.js';
import { type CommonFlags, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, SynthesisOptions {
  output: string;
  top?: string;
}

const WRITERS = new Map<string, (network: ThresholdNetwork) => string>([
  ['.th', writeThreshold],
  ['.blif', (network) => writeBlif(factoredNetlist(network))],
  ['.v', (network) => writeVerilog(factoredNetlist(network))],
]);

export function synthCommand(): Command {
  return new Command('synth')
    .argument('<design...>', 'Verilog files, or one netlist')
    .requiredOption('-o, --output <file>', '.th, .blif or .v')
    .option('--fanin <k>', 'the most inputs of a gate (default: 6)', wholeNumber(2, 256))
    .addOption(
      new Option('--cost <what>', 'what to make small (default: gates)').choices(['gates', 'weights', 'wires']),
    )
    .addOption(
      new Option('--goal <goal>', 'depth takes the fewest levels first (default: area)').choices(['area', 'depth']),
    )
    .option('--depth <n>', 'the most levels, with --goal area', wholeNumber(1))
    .option(
      '--passes <a,b,...>',
      'collapse, rewire, redundancy, dont-cares, phases, extract, resub, or none (default: a script for the cost)',
      (text) =>
        text
          .split(',')
          .map((name) => name.trim())
          .filter((name) => name !== 'none'),
    )
    .option('--inverter-cost <x>', 'count weights in positive form, and this much for an inverter', decimal(0, 1e6))
    .addOption(errorRateOption())
    .addOption(confidenceOption())
    .option('--order <k>', '2 allows products of two inputs (default: 1)', wholeNumber(1, 2))
    .option('--majority', 'only gates that one majority of --fanin inputs makes')
    .option('--no-optimize', 'leave ABC out, and keep a threshold network as it is')
    .addOption(effortOption())
    .addOption(topOption())
    .action(synthAction);
}

async function synthAction(files: string[], flags: Flags): Promise<void> {
  const extension = extensionOf(flags.output);
  const write = WRITERS.get(extension);
  if (!write) throw new InputError('the output must end in .th, .blif or .v', { file: flags.output });
  const design = await designOf(files, flags);
  const { network, report, warnings } = await synthesize(design, { ...flags, onProgress: await showProgress() });
  printWarnings(warnings);
  if (extension === '.th' && network.registers.length > 0) {
    printWarnings(['the .th format has no registers: each becomes an input, and an output that ends in _next']);
  }
  printWarnings(writeFiles([[flags.output, write(network)]]));
  printResult(flags, report, () => describe(report, flags));
}

function describe(report: SynthesisResult['report'], flags: Flags): string[] {
  const figures = `${report.gates} gates, depth ${report.depth}, ${report.wires} wires, weights ${report.weights}`;
  const lines = [`${report.design}: ${figures}: ${report.verified}. Wrote ${flags.output}`];
  if (flags.inverterCost !== undefined) {
    lines.push(`in positive form, weights ${report.positiveWeights} and ${report.inverters} inverters`);
  }
  if (report.approximation) lines.push(`error rate ${describeApproximation(report.approximation)}`);
  return lines;
}
