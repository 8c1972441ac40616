import { z } from 'zod';
import { InputError, listNames } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { checkNesting } from '../../device/yaml-file.js';
import { runYosysCommands } from '../../engines/yosys.js';
import { readText } from '../../formats/files.js';
import type { ReadResult } from '../../formats/netlists/design-builder.js';
import { type SourceLocator, topModuleOf } from '../../formats/verilog/json-netlist.js';
import { lowerToDesign } from './lower.js';
import type { ReadOptions } from './options.js';
import { FLATTEN_COMMANDS } from './scripts.js';

const bitsSchema = z.array(z.union([z.int().nonnegative(), z.enum(['0', '1', 'x', 'z'])]));
const portSchema = z.looseObject({ direction: z.enum(['input', 'output', 'inout']), bits: bitsSchema });
const cellSchema = z.looseObject({
  type: z.string(),
  parameters: z.record(z.string(), z.unknown()).default({}),
  connections: z.record(z.string(), bitsSchema),
});
const moduleSchema = z.looseObject({
  attributes: z.record(z.string(), z.unknown()).default({}),
  ports: z.record(z.string(), portSchema).default({}),
  cells: z.record(z.string(), cellSchema).default({}),
});
const netlistSchema = z.looseObject({ modules: z.record(z.string(), moduleSchema) });

type YosysNetlist = z.output<typeof netlistSchema>;

/** Memories may come packed, and with their registers in them. */
const UNPACK_MEMORIES = ['memory_collect', 'memory_nordff', 'memory_narrow', 'memory_unpack'];

/** Reads what Yosys's `write_json` wrote, at any stage after `proc`. */
export async function readYosysJson(file: string, options: ReadOptions): Promise<ReadResult> {
  const netlist = parseNetlist(file);
  const name = topOf(netlist, file, options.top);
  checkCells(netlist, name, file);
  for (const [candidate, { attributes }] of Object.entries(netlist.modules)) {
    if (candidate === name) attributes.top = 1;
    else delete attributes.top;
  }
  const commands = ['read_json netlist.json', 'hierarchy -check', ...UNPACK_MEMORIES, ...FLATTEN_COMMANDS];
  const result = await runYosysCommands(commands, { 'netlist.json': JSON.stringify(netlist) });
  // Yosys trusts a netlist, and so crashes on a cell that lacks a parameter.
  if (result.crash !== undefined) {
    const cause = `Yosys stopped on it (${result.crash}); a cell may lack a parameter or a connection`;
    throw new InputError(cause, { file });
  }
  const json = result.read('words.json')?.toString();
  if (json === undefined) {
    throw new InputError(/ERROR: (.*)/.exec(result.log)?.[1] ?? 'Yosys could not read it', { file });
  }
  if (/conflicting (drivers|with a constant)/.test(result.log)) throw new InputError('a net has two drivers', { file });

  const locate: SourceLocator = (source = '') => {
    const [, origin, line] = /([^|]+):([1-9]\d*)/.exec(source) ?? [];
    return origin === undefined ? { file } : { file: `${file}, from ${origin}`, line: Number(line) };
  };
  const elaborated = {
    name,
    module: topModuleOf(json, file),
    rtlil: result.read('words.il') as Uint8Array,
    warnings: [],
  };
  return lowerToDesign(elaborated, { locate, initialOrder: (_, cells) => cells, isWildcard: () => false });
}

function parseNetlist(file: string): YosysNetlist {
  const text = readText(file);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this is not JSON: ${(error as Error).message.replace(/\s+/g, ' ')}`, { file });
  }
  checkNesting(data, file);
  const parsed = netlistSchema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  if (path.length > 1) throw new InputError(`${path.join('.')}: ${message}`, { file });
  throw new InputError('this is no Yosys netlist: it has no "modules"; Yosys writes one with write_json', { file });
}

/** Refuses, in the top module or below it, a cell that is neither one of Yosys's own nor a module with logic. */
function checkCells({ modules }: YosysNetlist, top: string, file: string): void {
  const reached = new Set([top]);
  for (const module of reached) {
    for (const [name, { type }] of Object.entries(modules[module].cells)) {
      if (Object.hasOwn(modules, type) && !modules[type].attributes.blackbox) reached.add(type);
      else if (!type.startsWith('$')) {
        const remedy = "write the netlist before it is mapped to a vendor's cells";
        throw new InputError(`the cell "${name}" is a "${type}", whose logic the file lacks; ${remedy}`, { file });
      }
    }
  }
}

function topOf({ modules }: YosysNetlist, file: string, top?: string): string {
  const names = Object.keys(modules).filter((name) => !modules[name].attributes.blackbox);
  if (top !== undefined && !names.includes(top)) {
    throw new InputError(`there is no module named "${top}"${suggestion(top, names)}`, { file });
  }
  const used = new Set(names.flatMap((name) => Object.values(modules[name].cells).map(({ type }) => type)));
  const roots = names.filter((name) => !used.has(name));
  const chosen =
    top ?? names.find((name) => modules[name].attributes.top) ?? (roots.length === 1 ? roots[0] : undefined);
  if (chosen !== undefined) return chosen;
  if (roots.length === 0) throw new InputError('there is no module with any logic in it', { file });
  throw new InputError(`the top module may be any of ${listNames(roots)}; --top chooses one`, { file });
}
