import { Command } from 'commander';
import { archOption, setOption, type TargetFlags, targetOf } from './options.js';
import { type CommonFlags, EXIT, printResult } from './terminal.js';

export function identifyCommand(): Command {
  return new Command('identify')
    .description('find the cheapest single gate for a function')
    .argument('<function>', 'an expression such as "a | b & !c", a 0x truth table, or a gate such as [2,1,1;2]')
    .addOption(archOption().makeOptionMandatory())
    .addOption(setOption())
    .action(async (text: string, flags: CommonFlags & TargetFlags) => {
      const [{ parseFunction }, { identifyCell }] = await Promise.all([import('../formats/function.js'), import('../flow/identify-cell.js')]);
      const answer = identifyCell(parseFunction(text), await targetOf(flags));
      printResult(flags, answer, () => (answer.found ? [`pins  ${Object.entries(answer.pins).map(([pin, source]) => `${pin}=${source}`).join(' ')}`, `bits  ${answer.setting}`] : [answer.reason]));
      if (!answer.found) process.exitCode = EXIT.no;
    });
}
