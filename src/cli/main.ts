#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { packageUrl } from '../base/own-files.js';
import { InfeasibleError, InputError } from '../base/errors.js';
import { COMMANDS } from './command-table.js';
import { repeated } from './options.js';
import { endProgress, EXIT, printError } from './terminal.js';
import { tuneV8 } from './v8-settings.js';

const { version, description } = JSON.parse(readFileSync(packageUrl('package.json'), 'utf8')) as Record<string, string>;
const program = new Command('limen').description(description).version(version).exitOverride();
for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
  const shared = (process.argv.includes(name, 2) ? await load() : new Command(name))
    .description(summary)
    .option('--plugin <file>', 'a module that exports a cell family; may be repeated', repeated(String))
    .option('--limit <name=n>', 'change a limit on size, such as cells=2e6; may be repeated', repeated(String))
    .option('--json', 'print the report as JSON, and nothing else');
  program.addCommand(shared.exitOverride());
}
program.hook('preAction', async (_, command) => {
  const { plugin, limit = [] } = command.opts<{ plugin?: string[]; limit?: string[] }>();
  const { parseLimit, setLimits } = await import('../base/limits.js');
  setLimits(Object.fromEntries(limit.map(parseLimit)));
  // Not sooner: once a flag has changed, Node compiles its own modules afresh.
  tuneV8();
  if (plugin) await (await import('../experiments/jobs/plugin-digest.js')).loadPluginsAsInputs(plugin);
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
    const stack = error instanceof Error && process.env.LIMEN_DEBUG ? error.stack : undefined;
    const detail = stack ?? `${String(error)} (LIMEN_DEBUG=1 shows where)`;
    printError(`internal error: ${detail}`);
    process.exitCode = EXIT.fault;
  }
}
