#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InfeasibleError, InputError } from '../logic/errors.js';
import { parseLimit, setLimits } from '../logic/limits.js';
import { chipCommand } from './chip.js';
import { compareCommand } from './compare.js';
import { decodeCommand } from './decode.js';
import { fabricCommand } from './fabric.js';
import { hybridizeCommand } from './hybridize.js';
import { identifyCommand } from './identify.js';
import { listCommand } from './list.js';
import { repeated } from './options.js';
import { reportCommand } from './report.js';
import { runCommand } from './run.js';
import { simCommand } from './sim.js';
import { sparesCommand } from './spares.js';
import { spiceCommand } from './spice.js';
import { sweepCommand } from './sweep.js';
import { synthCommand } from './synth.js';
import { endProgress, EXIT, printError } from './terminal.js';
import { timingCommand } from './timing.js';
import { varyCommand } from './vary.js';
import { verifyCommand } from './verify.js';

// Commands load their engines only when they run, which keeps --help quick.
const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as Record<string, string>;
const program = new Command('limen').description(description).version(version).exitOverride();
for (const command of [runCommand, decodeCommand, fabricCommand, simCommand, verifyCommand, identifyCommand, synthCommand, timingCommand, hybridizeCommand, varyCommand, chipCommand, sparesCommand, spiceCommand, compareCommand, sweepCommand, reportCommand, listCommand]) {
  const shared = command()
    .option('--plugin <file>', 'a module that exports a cell family; may be repeated', repeated(String))
    .option('--limit <name=n>', 'change a limit on size, such as cells=2e6; may be repeated', repeated(String))
    .option('--json', 'print the report as JSON, and nothing else');
  program.addCommand(shared.exitOverride());
}
program.hook('preAction', async (_, command) => {
  const { plugin, limit = [] } = command.opts<{ plugin?: string[]; limit?: string[] }>();
  setLimits(Object.fromEntries(limit.map(parseLimit)));
  if (plugin) await (await import('../cells/registry.js')).loadPlugins(plugin);
});

process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early. A full disk must not pass for success.
  if (code === 'EPIPE') process.exit();
  printError(`cannot write to standard output: ${message}`);
  process.exit(EXIT.badInput);
});

try {
  await program.parseAsync();
} catch (error) {
  endProgress();
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  else if (error instanceof InputError || error instanceof InfeasibleError) {
    printError(error.message);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.no;
  } else {
    printError(`internal error: ${error instanceof Error && process.env.LIMEN_DEBUG ? error.stack : `${String(error)} (LIMEN_DEBUG=1 shows where)`}`);
    process.exitCode = EXIT.fault;
  }
}
