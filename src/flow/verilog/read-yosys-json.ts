import { z } from 'zod';
import { InputError, listNames } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { checkNesting } from '../../device/yaml-file.js';
import { readText } from '../../formats/files.js';
import type { ReadResult } from '../../formats/netlists/design-builder.js';
import {
  type SourceLocator,
  topModuleOf,
  type YosysCell,
  type YosysModule,
} from '../../formats/verilog/json-netlist.js';
import { lowerToDesign } from './lower.js';
import type { ReadOptions } from './options.js';
import { FLATTEN_COMMANDS, runYosysScript } from './scripts.js';

const netlistSchema = z.looseObject({
  modules: z.record(
    z.string(),
    z.looseObject({ attributes: z.record(z.string(), z.unknown()).default({}), ports: z.looseObject({}).optional() }),
  ),
});

/** Memories may come packed, and with their registers in them. */
const UNPACK_MEMORIES = ['memory_collect', 'memory_nordff', 'memory_narrow', 'memory_unpack'];

/** Reads what Yosys's `write_json` wrote, at any stage after `proc`. */
export async function readYosysJson(file: string, options: ReadOptions): Promise<ReadResult> {
  const netlist = parseNetlist(file);
  const name = topOf(netlist, file, options.top);
  for (const [candidate, { attributes }] of Object.entries(netlist.modules)) {
    if (candidate === name) attributes.top = 1;
    else delete attributes.top;
  }
  const commands = ['read_json netlist.json', 'hierarchy -check', ...UNPACK_MEMORIES, ...FLATTEN_COMMANDS];
  const result = await runYosysScript(commands, { 'netlist.json': JSON.stringify(netlist) });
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

function parseNetlist(file: string): z.output<typeof netlistSchema> {
  const text = readText(file);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this is not JSON: ${(error as Error).message}`, { file });
  }
  checkNesting(data, file);
  const { data: netlist } = netlistSchema.safeParse(data);
  if (!netlist) {
    throw new InputError('this is no Yosys netlist: it has no "modules"; Yosys writes one with write_json', { file });
  }
  return netlist;
}

function topOf({ modules }: z.output<typeof netlistSchema>, file: string, top?: string): string {
  const names = Object.keys(modules).filter((name) => !modules[name].attributes.blackbox);
  if (top !== undefined && !names.includes(top)) {
    throw new InputError(`there is no module named "${top}"${suggestion(top, names)}`, { file });
  }
  const cellsOf = (name: string): Partial<YosysCell>[] =>
    Object.values((modules[name].cells ?? {}) as YosysModule['cells']);
  const used = new Set(names.flatMap(cellsOf).map((cell) => cell?.type));
  const roots = names.filter((name) => !used.has(name));
  const chosen =
    top ?? names.find((name) => modules[name].attributes.top) ?? (roots.length === 1 ? roots[0] : undefined);
  if (chosen !== undefined) return chosen;
  if (roots.length === 0) throw new InputError('there is no module with any logic in it', { file });
  throw new InputError(`the top module may be any of ${listNames(roots)}; --top chooses one`, { file });
}
