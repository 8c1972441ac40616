import { Command, Option } from 'commander';
import { type CellAnswer, identifyCell } from '../../flow/identify-cell.js';
import { type GateReport, identifyGate } from '../../flow/identify-gate.js';
import { parseFunctions } from '../../formats/function.js';
import type { IdentifyOptions } from '../../threshold/identify.js';
import { archOption, fraction, setOption, type TargetFlags, targetOf, wholeNumber } from '../options.js';
import { type CommonFlags, EXIT, printResult } from '../terminal.js';

type Flags = CommonFlags & Partial<TargetFlags> & Omit<IdentifyOptions, 'dontCare'> & { dontCare?: string };

export function identifyCommand(): Command {
  const gateOption = (flags: string, description: string): Option =>
    new Option(flags, description).conflicts(['arch', 'set']);
  return new Command('identify')
    .argument('<function>', 'an expression such as "a | b & !c", a 0x truth table, or a gate such as [2,1,1;2]')
    .addOption(gateOption('--order <k>', 'allow products of up to k inputs (default: 1)').argParser(wholeNumber(1, 4)))
    .addOption(
      gateOption('--fractions <l>', 'allow weights w/j for j up to l (default: 1)').argParser(wholeNumber(1, 7)),
    )
    .addOption(
      gateOption('--deviation <c>', 'stay correct, without ties, while every weight is off by this share').argParser(
        fraction,
      ),
    )
    .addOption(gateOption('--dont-care <function>', 'where any value will do'))
    .addOption(
      gateOption('--on-margin <n>', 'by how much a true sum must pass the threshold (default: 0)').argParser(
        wholeNumber(0, 1000),
      ),
    )
    .addOption(
      gateOption('--off-margin <n>', 'by how much a false sum must stay under it').argParser(wholeNumber(0, 1000)),
    )
    .addOption(gateOption('--fast', 'for rational gates without deviation: skip the integer program'))
    .addOption(
      gateOption('--seconds <n>', 'the time for the integer program (default: 20)').argParser(wholeNumber(1, 1e6)),
    )
    .addOption(archOption())
    .addOption(setOption())
    .action(identifyAction);
}

async function identifyAction(text: string, flags: Flags): Promise<void> {
  const [wanted, dontCare] = parseFunctions(flags.dontCare === undefined ? [text] : [text, flags.dontCare]);
  if (flags.arch !== undefined) {
    const answer = identifyCell(wanted, await targetOf({ ...flags, arch: flags.arch }));
    printResult(flags, answer, () => describeCell(answer));
    if (!answer.found) process.exitCode = EXIT.no;
    return;
  }
  const gate = await identifyGate(wanted, { ...flags, dontCare: dontCare?.table });
  printResult(flags, gate, () => describeGate(gate));
  if (!gate.found) process.exitCode = gate.undecided ? EXIT.undecided : EXIT.no;
}

function describeCell(answer: CellAnswer): string[] {
  if (!answer.found) return [answer.reason];
  const pins = Object.entries(answer.pins).map(([pin, source]) => `${pin}=${source}`);
  return [`pins  ${pins.join(' ')}`, `cell  ${answer.setting}`];
}

function describeGate(gate: GateReport): string[] {
  if (!gate.found) return [`${gate.undecided ? 'undecided' : 'no such gate'}: ${gate.reason}`];
  const inputs = gate.inputs.join(', ') || 'no inputs';
  const vector = gate.weights ? [`[${gate.weights.join(',')};${gate.threshold}] over ${inputs}`] : [];
  const claim = gate.minimal ? 'the minimum' : 'not proved to be the minimum';
  return [...vector, gate.inequality, `cost ${Number(gate.cost.toFixed(2))}, ${claim}`];
}
