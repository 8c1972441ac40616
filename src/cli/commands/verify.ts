import { Command } from 'commander';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import type { Verdict, VerifyOptions } from '../../verify/equivalence.js';
import { topOption, wholeNumber } from '../options.js';
import { type CommonFlags, EXIT, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, VerifyOptions {
  top?: string;
  dimacs?: string;
  opb?: string;
  defects?: string;
}

const STATUS = { equivalent: EXIT.done, different: EXIT.no, undecided: EXIT.undecided };

export function verifyCommand(): Command {
  return new Command('verify')
    .argument('<first>')
    .argument('<second>')
    .addOption(topOption())
    .option('--conflicts <n>', 'the SAT budget for one output (default: 200000)', wholeNumber(0, 2 ** 31 - 1))
    .option(
      '--seconds <n>',
      'the time for model checking, where registers do not correspond (default: 60)',
      wholeNumber(1, 1e6),
    )
    .option('--defects <file>', 'take bitstreams as loaded on this chip')
    .option('--dimacs <file>', 'also write the question as CNF, satisfiable if the two differ')
    .option('--opb <file>', 'also write it as a pseudo-Boolean problem')
    .action(async (firstFile: string, secondFile: string, flags: Flags) => {
      const [
        { namesBitstream, readArray, readChip, readDesign },
        { verifyEquivalence },
        { miterDimacs, miterOpb },
        { writeFiles },
      ] = await Promise.all([
        import('../../flow/read.js'),
        import('../../verify/equivalence.js'),
        import('../../verify/export.js'),
        import('../../formats/files.js'),
      ]);
      const load = async (file: string): Promise<Design | CellNetlist> => {
        if (namesBitstream(file)) {
          return readArray(file, flags.defects === undefined ? undefined : readChip(flags.defects)).netlist;
        }
        const { design, warnings } = await readDesign(file, flags);
        printWarnings(warnings);
        return design;
      };
      const first = await load(firstFile);
      const second = await load(secondFile);
      const exports = [
        [flags.dimacs, miterDimacs],
        [flags.opb, miterOpb],
      ] as const;
      writeFiles(
        exports.flatMap(([file, write]) => (file === undefined ? [] : [[file, write(first, second)] as const])),
      );
      await (await import('../../formats/signals.js')).signalsReleased();
      const verdict = await verifyEquivalence(first, second, { ...flags, onProgress: await showProgress() });
      printWarnings(verdict.warnings);
      printResult(flags, verdict, () => describe(verdict, firstFile, secondFile));
      process.exitCode = STATUS[verdict.result];
    });
}

function describe({ result, reason, counterexample }: Verdict, firstFile: string, secondFile: string): string[] {
  if (!counterexample) return [result === 'equivalent' ? 'equivalent' : `undecided: ${reason}`];
  const { inputs, cycle, output, first, second } = counterexample;
  return [
    `not equivalent: in cycle ${cycle}, output ${output} is ${first} in ${firstFile} and ${second} in ${secondFile}`,
    ...(reason ? [reason] : []),
    '# counterexample, one line per cycle, as "limen sim --vectors" reads it',
    Object.keys(inputs[0]).join(' '),
    ...inputs.map((vector) => Object.values(vector).join('')),
  ];
}
