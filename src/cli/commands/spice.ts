import { join } from 'node:path';
import { Command, Option } from 'commander';
import type { Target } from '../../cells/target.js';
import type { WiredCell } from '../../flow/spice.js';
import { InputError } from '../../base/errors.js';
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
import { type CommonFlags, EXIT, printResult, showProgress } from '../terminal.js';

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
    .option('--write-device <file>', "write the device with this cell's and the routing's figures as simulated")
    .addOption(
      new Option(
        '--write-liberty <file>',
        'simulate the 65 nm standard cells instead, and write their library',
      ).conflicts(command.options.map((option) => option.attributeName())),
    )
    .action(async (subject: string | undefined, flags: Flags) => {
      if (flags.writeLiberty !== undefined) return writeLibrary(flags.writeLiberty, subject, flags);
      const [{ simulateCell, simulatedDevice }, { loadSpice }, { spicePicture }, { chartFiles }, { writeFiles }] =
        await Promise.all([
          import('../../flow/spice.js'),
          import('../../engines/spice.js'),
          import('../../report/spice-picture.js'),
          import('../../report/charts.js'),
          import('../../formats/files.js'),
        ]);
      const { wired, target } = await cellOf(subject, flags);
      const options = {
        ...flags,
        supplyV: flags.supply,
        temperatureC: flags.temperature,
        part: flags.gate,
        onProgress: await showProgress(),
      };
      const { report, circuit, nominal } = await simulateCell(wired, target, options);
      const svg = spicePicture(
        `${report.arch}: ${report.setting}`,
        nominal.transient,
        [...circuit.probes, 'out'],
        circuit.highV,
        circuit.periodPs,
      );
      const files = new Map([
        ['cell.cir', nominal.deck],
        ['spice.json', `${JSON.stringify(report, null, 2)}\n`],
        ...(await chartFiles([{ name: 'waveforms', svg }])),
      ]);
      if (circuit.modelCard) files.set(circuit.modelCard, (await loadSpice()).modelCard(circuit.modelCard));
      const origin = `limen spice on ${report.setting}, at ${circuit.highV} V and ${report.conditions.temperatureC} C`;
      const device =
        flags.writeDevice !== undefined && report.passed
          ? [[flags.writeDevice, await simulatedDevice(target, circuit, report, origin)] as const]
          : [];
      writeFiles([...[...files].map(([name, content]) => [join(flags.out, name), content] as const), ...device]);

      const { mismatch } = report;
      printResult(flags, report, () => [
        `${report.arch}: ${report.setting}`,
        report.passed
          ? `gives its truth table, ${report.observed}`
          : `gives ${report.observed}, and should give ${report.expected}`,
        `delay ${formatTime(report.delayPs)}, energy ${formatEnergy(report.energyFj)} per cycle of ${formatTime(report.periodPs)}`,
        ...(mismatch
          ? [
              `fails in ${formatNumber(mismatch.failureRate)} of ${mismatch.trials} trials (${mismatch.interval.map(formatNumber).join(' to ')})${mismatch.modelFailureRate === undefined ? '' : `; the fast model says ${formatNumber(mismatch.modelFailureRate)}`}`,
            ]
          : []),
        `Wrote ${[...files.keys()].join(', ')} in ${flags.out}${device.length > 0 ? `, and ${flags.writeDevice}` : ''}`,
      ]);
      if (!report.passed) process.exitCode = EXIT.no;
    });
}

async function writeLibrary(file: string, subject: string | undefined, flags: Flags): Promise<void> {
  if (subject !== undefined) throw new InputError('--write-liberty takes no function or bitstream');
  const [{ characterizeLibrary }, { writeFiles }] = await Promise.all([
    import('../../flow/characterize-library.js'),
    import('../../formats/files.js'),
  ]);
  const { library, text } = await characterizeLibrary(await showProgress());
  writeFiles([[file, text]]);
  const report = { file, gates: library.gates.length, flipFlops: library.flipFlops.length };
  printResult(flags, report, () => [`Wrote ${report.gates} gates and ${report.flipFlops} flip-flops in ${file}`]);
}

async function cellOf(subject: string | undefined, flags: Flags): Promise<{ wired: WiredCell; target: Target }> {
  if (subject !== undefined && flags.cell !== undefined) {
    const { bitstream, netlist, cells } = (await import('../../flow/read.js')).readArray(subject);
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
  const [{ wireCell }, { parseFunction }] = await Promise.all([
    import('../../flow/spice.js'),
    import('../../formats/function.js'),
  ]);
  const target = await targetOf({ ...flags, arch: flags.arch });
  return { wired: wireCell(parseFunction(subject ?? '0').table, target), target };
}
