import { Command } from 'commander';
import { namesBitstream, readArray, readChip } from '../../flow/read.js';
import { signalsReleased } from '../../formats/signals.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import { type Verdict, verifyEquivalence, type VerifyOptions } from '../../verify/equivalence.js';
import { miterDimacs, miterOpb } from '../../verify/export.js';
import { qualifiedVerdict } from '../../verify/qualification.js';
import { designOf } from '../design-input.js';
import { strictOption, topOption, wholeNumber } from '../options.js';
import { type NamedOutput, saveOutputs } from '../outputs.js';
import { applyStrict, type CommonFlags, EXIT, printResult, printWarnings, showProgress } from '../terminal.js';

interface Flags extends CommonFlags, VerifyOptions {
  top?: string;
  strict?: boolean;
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
    .addOption(strictOption())
    .action(verifyAction);
}

async function verifyAction(firstFile: string, secondFile: string, flags: Flags): Promise<void> {
  const first = await load(firstFile, flags);
  const second = await load(secondFile, flags);
  const questions: NamedOutput[] = [];
  if (flags.dimacs !== undefined) {
    questions.push({ file: flags.dimacs, format: 'DIMACS CNF', content: miterDimacs(first, second) });
  }
  if (flags.opb !== undefined) questions.push({ file: flags.opb, format: 'OPB', content: miterOpb(first, second) });
  saveOutputs(questions);
  await signalsReleased();

  const verdict = await verifyEquivalence(first, second, { ...flags, onProgress: await showProgress() });
  printWarnings(verdict.warnings);
  printResult(flags, verdict, () => describe(verdict, firstFile, secondFile));
  process.exitCode = STATUS[verdict.result];
  if (verdict.result === 'equivalent') applyStrict(flags, verdict.qualifications);
}

async function load(file: string, flags: Flags): Promise<Design | CellNetlist> {
  if (!namesBitstream(file)) return designOf([file], flags);
  const chip = flags.defects === undefined ? undefined : readChip(flags.defects);
  return readArray(file, chip).netlist;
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
