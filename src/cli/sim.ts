import { Command, Option } from 'commander';
import { InputError } from '../logic/errors.js';
import { seedOption, wholeNumber } from './options.js';
import { type CommonFlags, printResult } from './terminal.js';

interface Flags extends CommonFlags {
  vectors?: string;
  random?: number;
  seed?: number;
  vcd?: string;
}

const MOST_RANDOM_BITS = 2e8;

export function simCommand(): Command {
  return new Command('sim')
    .description('run a configured array')
    .argument('<bits>', 'a .bit or .fasm file')
    .addOption(new Option('--vectors <file>', "one line of 0s and 1s for each of the design's cycles").conflicts('random'))
    .option('--random <n>', 'this many random vectors', wholeNumber(1))
    .addOption(seedOption())
    .option('--vcd <file>', 'write the pads in every array cycle as a waveform')
    .action(async (file: string, flags: Flags) => {
      if (flags.vectors === undefined && flags.random === undefined) throw new InputError('sim needs --vectors FILE or --random N');
      const [{ readArray }, { readText, writeFiles }, { parseVectors }, { randomVectors, simulateVectors }, { padWaveform }, { writeVcd }] = await Promise.all([
        import('../flow/read.js'),
        import('../formats/files.js'),
        import('../formats/vectors.js'),
        import('../analysis/simulate.js'),
        import('../analysis/waveform.js'),
        import('../formats/vcd.js'),
      ]);
      const array = readArray(file);
      const { name, inputs, outputs, pipeline } = array.netlist;
      const most = Math.floor(MOST_RANDOM_BITS / (inputs.length + outputs.length + 32));
      if ((flags.random ?? 0) > most) throw new InputError(`--random is at most ${most} for this design; run again with another --seed for more`);
      const vectors = flags.vectors === undefined ? randomVectors(inputs.length, flags.random ?? 0, flags.seed ?? 1) : parseVectors(readText(flags.vectors), flags.vectors, inputs);
      const results = simulateVectors(array.netlist, vectors).map((result, index) => ({ inputs: vectors[index].join(''), outputs: result.join('') }));
      if (flags.vcd !== undefined) writeFiles([[flags.vcd, writeVcd(padWaveform(array, vectors))]]);
      const report = { design: name, pipeline, inputs, outputs: outputs.map((output) => output.name), results };
      printResult(flags, report, () => [`# ${inputs.join(' ')} -> ${report.outputs.join(' ')}`, ...results.map((result) => `${result.inputs} ${result.outputs}`)]);
    });
}
