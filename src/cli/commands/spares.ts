import { Command } from 'commander';
import { sparesNeeded } from '../../analysis/variation/spares.js';
import { fraction, wholeNumber } from '../options.js';
import { type CommonFlags, printResult } from '../terminal.js';

export function sparesCommand(): Command {
  return new Command('spares')
    .requiredOption('--cells <n>', 'the cells that must work', wholeNumber(1, 1e8))
    .requiredOption('--cell-yield <p>', 'the share of cells that do', fraction)
    .option('--target-yield <y>', 'the share of chips that should', fraction, 0.999)
    .action(sparesAction);
}

function sparesAction(flags: CommonFlags & Record<'cells' | 'cellYield' | 'targetYield', number>): void {
  const { cells, cellYield, targetYield } = flags;
  const spares = sparesNeeded(cells, cellYield, targetYield);
  printResult(flags, { cells, cellYield, targetYield, spares }, () => [`${spares} spares`]);
}
