import { Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Target } from '../../cells/target.js';
import { loadSpice } from '../../engines/spice.js';
import { characterizeLibrary } from '../../flow/characterize-library.js';
import { characterizeProcess } from '../../flow/characterize-process.js';
import { readArray } from '../../flow/read.js';
import { simulateCell, simulatedDevice, type SpiceReport, wireCell, type WiredCell } from '../../flow/spice.js';
import { parseFunction } from '../../formats/function.js';
import { writeFolder, writeJson } from '../../formats/write-files.js';
import { chartFiles } from '../../report/pictures/charts.js';
import { spicePicture } from '../../report/pictures/spice-picture.js';
import { formatEnergy, formatNumber, formatTime } from '../../report/units.js';
import {
  archOption,
  CONDITION_FLAGS,
  decimal,
  seedOption,
  setOption,
  type TargetFlags,
  targetOf,
  wholeNumber,
} from '../options.js';
import { extensionWarnings, type NamedOutput, saveOutputs } from '../outputs.js';
import { type CommonFlags, EXIT, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, Partial<TargetFlags> {
  cell?: string;
  gate?: string;
  supply?: number;
  temperature?: number;
  mismatch?: number;
  trials?: number;
  seed?: number;
  out: string;
  writeDevice?: string;
  writeLiberty?: string;
  writeProcess?: string;
}

export function spiceCommand(): Command {
  const command = new Command('spice')
    .argument('[function|bits]', 'a function, with --arch; or a bitstream, with --cell')
    .addOption(archOption())
    .addOption(setOption())
    .addOption(new Option('--cell <tile>', 'a cell of the bitstream, such as X2Y3').conflicts(['arch', 'set']))
    .addOption(
      new Option('--gate <kind>', 'one gate of a MOBILE element, such as andXor, in place of a function').conflicts([
        'cell',
        'writeDevice',
      ]),
    );
  for (const { flag, description, least, most } of CONDITION_FLAGS) {
    if (flag !== 'age') command.option(`--${flag} <value>`, description, decimal(least, most));
  }
  return command
    .option('--trials <n>', 'runs with mismatch', wholeNumber(0, 1e5))
    .addOption(seedOption())
    .option('--out <folder>', 'where the deck and the waveforms go', 'out/spice')
    .option('--write-device <file>', "write the device with this cell's figures as simulated")
    .addOption(
      new Option(
        '--write-liberty <file>',
        'simulate the 65 nm standard cells instead, and write their library',
      ).conflicts(command.options.map((option) => option.attributeName())),
    )
    .addOption(
      new Option(
        '--write-process <file>',
        'simulate the 65 nm routing instead, and write a process that is fitted to it',
      ).conflicts(command.options.map((option) => option.attributeName())),
    )
    .action(spiceAction);
}

async function spiceAction(subject: string | undefined, flags: Flags): Promise<void> {
  if (flags.writeLiberty !== undefined) return writeLibrary(flags.writeLiberty, subject, flags);
  if (flags.writeProcess !== undefined) return writeProcess(flags.writeProcess, subject, flags);
  const { wired, target } = await cellOf(subject, flags);
  const { report, circuit, nominal } = await simulateCell(wired, target, {
    ...flags,
    supplyV: flags.supply,
    temperatureC: flags.temperature,
    part: flags.gate,
    onProgress: await showProgress(),
  });

  const title = `${report.arch}: ${report.setting}`;
  const svg = spicePicture(title, nominal.transient, [...circuit.probes, 'out'], circuit.highV, circuit.periodPs);
  const files = new Map([
    ['cell.cir', nominal.deck],
    ['spice.json', writeJson(report)],
    ...(await chartFiles([{ name: 'waveforms', svg }])),
  ]);
  if (circuit.modelCard) files.set(circuit.modelCard, (await loadSpice()).modelCard(circuit.modelCard));
  const devices: NamedOutput[] = [];
  let written = `Wrote ${[...files.keys()].join(', ')} in ${flags.out}`;
  if (flags.writeDevice !== undefined && report.passed) {
    const origin = `limen spice on ${report.setting}, at ${circuit.highV} V and ${report.conditions.temperatureC} C`;
    const content = await simulatedDevice(target, circuit, report, origin);
    devices.push({ file: flags.writeDevice, format: 'YAML', content });
    written += `, and ${flags.writeDevice}`;
  }
  const named = devices.map(({ file, content }) => [file, content] as const);
  printWarnings([...writeFolder(flags.out, files, () => false, named), ...devices.flatMap(extensionWarnings)]);

  printResult(flags, report, () => [title, ...describe(report), written]);
  if (!report.passed) process.exitCode = EXIT.no;
}

function describe({ passed, observed, expected, delayPs, energyFj, periodPs, mismatch }: SpiceReport): string[] {
  const lines = [
    passed ? `gives its truth table, ${observed}` : `gives ${observed}, and should give ${expected}`,
    `delay ${formatTime(delayPs)}, energy ${formatEnergy(energyFj)} per cycle of ${formatTime(periodPs)}`,
  ];
  if (mismatch) {
    const { failureRate, trials, interval, modelFailureRate } = mismatch;
    const model = modelFailureRate === undefined ? '' : `; the fast model says ${formatNumber(modelFailureRate)}`;
    lines.push(
      `fails in ${formatNumber(failureRate)} of ${trials} trials (${interval.map(formatNumber).join(' to ')})${model}`,
    );
  }
  return lines;
}

async function writeLibrary(file: string, subject: string | undefined, flags: Flags): Promise<void> {
  if (subject !== undefined) throw new InputError('--write-liberty takes no function or bitstream');
  const { library, text } = await characterizeLibrary(await showProgress());
  saveOutputs([{ file, format: 'Liberty', content: text }]);
  const report = { file, gates: library.gates.length, flipFlops: library.flipFlops.length };
  printResult(flags, report, () => [`Wrote ${report.gates} gates and ${report.flipFlops} flip-flops in ${file}`]);
}

async function writeProcess(file: string, subject: string | undefined, flags: Flags): Promise<void> {
  if (subject !== undefined) throw new InputError('--write-process takes no function or bitstream');
  const { figures, text } = await characterizeProcess({ onProgress: await showProgress() });
  saveOutputs([{ file, format: 'YAML', content: text }]);
  printResult(flags, { file, figures }, () => [`Wrote ${Object.keys(figures).length} fitted figures in ${file}`]);
}

async function cellOf(subject: string | undefined, flags: Flags): Promise<{ wired: WiredCell; target: Target }> {
  if (subject !== undefined && flags.cell !== undefined) {
    const { bitstream, netlist, cells } = readArray(subject);
    const index = netlist.cells.findIndex(({ name }) => name === flags.cell);
    if (index < 0) {
      throw new InputError(`no cell in use is named "${flags.cell}"; the first is "${netlist.cells.at(0)?.name}"`, {
        file: subject,
      });
    }
    return { wired: { ...netlist.cells[index], ...cells[index] }, target: bitstream.fabric.target };
  }
  if (flags.arch === undefined || (subject === undefined) === (flags.gate === undefined)) {
    throw new InputError('spice needs a function or --gate, with --arch; or a bitstream, with --cell');
  }
  const target = await targetOf({ ...flags, arch: flags.arch });
  return { wired: wireCell(parseFunction(subject ?? '0').table, target), target };
}
