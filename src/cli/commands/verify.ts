import { Command } from 'commander';
import { signalsReleased } from '../../formats/signals.js';
import { type Verdict, verifyEquivalence, type VerifyOptions } from '../../verify/equivalence.js';
import { miterDimacs, miterOpb } from '../../verify/export.js';
import { qualifiedVerdict } from '../../verify/qualification.js';
import { type DesignFlags, readOptionsOf, withDesignOptions } from '../design-input.js';
import { readSides } from '../design-pair.js';
import { strictOption, wholeNumber } from '../options.js';
import { type NamedOutput, saveOutputs } from '../outputs.js';
import { applyStrict, type CommonFlags, EXIT, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, DesignFlags, VerifyOptions {
  strict?: boolean;
  dimacs?: string;
  opb?: string;
  defects?: string;
}

const STATUS = { equivalent: EXIT.done, different: EXIT.no, undecided: EXIT.undecided };

export function verifyCommand(): Command {
  return withDesignOptions(new Command('verify'))
    .argument('[first]', 'a design, a .f file list or a bitstream; -f may stand in for it')
    .argument('[second]')
    .option('--conflicts <n>', 'the SAT budget for one output (default: 200000)', wholeNumber(0, 2 ** 31 - 1))
    .option(
      '--seconds <n>',
      'the time for model checking, where registers do not correspond (default: 60)',
      wholeNumber(1, 1e6),
    )
    .option('--defects <file>', 'take bitstreams as loaded on this chip')
    .option('--dimacs <file>', 'also write the question as CNF, satisfiable if the two differ')
    .option('--opb <file>', 'also write it as a pseudo-Boolean problem')
    .addOption(strictOption())
    .action(verifyAction);
}

async function verifyAction(
  firstFile: string | undefined,
  secondFile: string | undefined,
  flags: Flags,
): Promise<void> {
  const files = [firstFile, secondFile].filter((file) => file !== undefined);
  const sides = await readSides(files, readOptionsOf(flags), flags.defects);
  const [first, second] = sides.map(({ circuit }) => circuit);
  const questions: NamedOutput[] = [];
  if (flags.dimacs !== undefined) {
    questions.push({ file: flags.dimacs, format: 'DIMACS CNF', content: miterDimacs(first, second) });
  }
  if (flags.opb !== undefined) questions.push({ file: flags.opb, format: 'OPB', content: miterOpb(first, second) });
  saveOutputs(questions);
  await signalsReleased();

  const verdict = await verifyEquivalence(first, second, { ...flags, onProgress: await showProgress() });
  printWarnings(verdict.warnings);
  printResult(flags, verdict, () => describe(verdict, sides[0].name, sides[1].name));
  process.exitCode = STATUS[verdict.result];
  if (verdict.result === 'equivalent') applyStrict(flags, verdict.qualifications);
}

function describe(
  { result, reason, counterexample, qualifications }: Verdict,
  firstFile: string,
  secondFile: string,
): string[] {
  if (result === 'equivalent') return [qualifiedVerdict(result, qualifications)];
  if (!counterexample) return [`${result === 'different' ? 'not equivalent' : result}: ${reason}`];
  const { inputs, cycle, output, first, second } = counterexample;
  return [
    `not equivalent: in cycle ${cycle}, output ${output} is ${first} in ${firstFile} and ${second} in ${secondFile}`,
    ...(reason ? [reason] : []),
    '# counterexample, one line per cycle, as "limen sim --vectors" reads it',
    Object.keys(inputs[0]).join(' '),
    ...inputs.map((vector) => Object.values(vector).join('')),
  ];
}
