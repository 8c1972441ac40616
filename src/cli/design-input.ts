import { type Command, Option } from 'commander';
import { readDesign } from '../flow/read.js';
import { parseDefine, parseParameter, type ReadOptions } from '../flow/verilog/options.js';
import type { Design } from '../logic/design.js';
import { repeated } from './options.js';
import { printWarnings } from './terminal.js';

/** The flags of every command that reads a design. */
export interface DesignFlags {
  top?: string;
  define?: [string, string][];
  include?: string[];
  parameter?: [string, string][];
  fileList?: string[];
}

export function withDesignOptions(command: Command): Command {
  const repeatable = <Value>(flags: string, description: string, parse: (text: string) => Value): Option =>
    new Option(flags, `${description}; may be repeated`).argParser(repeated(parse));
  return command
    .option('--top <module>', 'the top module or model')
    .addOption(repeatable('-D, --define <name[=value]>', 'define a Verilog macro, as 1 by default', parseDefine))
    .addOption(repeatable('-I, --include <folder>', 'look here for included files and memory files', String))
    .addOption(repeatable('-G, --parameter <name=value>', 'set a parameter of the top module', parseParameter))
    .addOption(repeatable('-f, --file-list <file>', 'take Verilog files and options from a list', String));
}

export function readOptionsOf({ top, define = [], include, parameter = [], fileList }: DesignFlags): ReadOptions {
  return {
    top,
    defines: Object.fromEntries(define),
    includeFolders: include,
    parameters: Object.fromEntries(parameter),
    fileLists: fileList,
  };
}

/** Reads a command's design, and prints what the reader warns of. */
export async function designOf(files: readonly string[], options: ReadOptions): Promise<Design> {
  const { design, warnings } = await readDesign(files, options);
  printWarnings(warnings);
  return design;
}
