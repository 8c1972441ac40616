import { describeLocation, InputError, listNames } from '../../base/errors.js';
import type { YosysResult } from '../../engines/yosys.js';
import { shieldCaseItems } from '../../formats/verilog/case-items.js';
import { casesGivenUnknowns, withDefaultsKept } from '../../formats/verilog/full-cases.js';
import { topModuleOf, type YosysModule } from '../../formats/verilog/json-netlist.js';
import { hierarchyOf, likelyTop, type ModuleOutline } from '../../formats/verilog/modules.js';
import type { TextSpan } from '../../formats/verilog/simulation-only.js';
import { codeOf, offsetAt, statementEnd } from '../../formats/verilog/tokens.js';
import { PROCESS_COMMANDS, runYosysScript } from './scripts.js';
import { checkSensitivity } from './sensitivity.js';
import type { Sources } from './sources.js';
import { YosysLog } from './yosys-log.js';

/** A design as one flat module of cells that work on whole words. */
export interface Elaborated {
  name: string;
  module: YosysModule;
  /** The same module in Yosys's own text. */
  rtlil: Uint8Array;
  warnings: string[];
}

/** A design with its parameters resolved, and its `always` blocks not yet built. */
export interface Processes {
  rtlil: string;
  /** The outcome of `PROCESS_COMMANDS`, if the front end ran them in the same call. */
  flattened?: YosysResult;
  warnings: string[];
}

/** A parser of the user's text. */
export interface FrontEnd {
  outline(): Promise<ModuleOutline[]>;
  read(top: string): Promise<Processes>;
}

export async function elaborate(frontEnd: FrontEnd, sources: Sources, top?: string): Promise<Elaborated> {
  const { name, warnings } =
    top === undefined ? chooseTop(await frontEnd.outline(), sources) : { name: top, warnings: [] };
  let result = await flatten(frontEnd, sources, name);
  const latches = latchesIn(result.module);
  const fullCaseBlocks = latches.flatMap((source) => blockAt(source, sources) ?? []);
  if (latches.length > 0 && sources.omit({ fullCaseBlocks })) {
    const effect = 'where no item matches, simulation keeps the old value, and the array does not';
    for (const source of latches) {
      const place = describeLocation(sources.locate(source));
      warnings.push(`${place}full_case, unique or priority is taken at its word: ${effect}`);
    }
    result = await flatten(frontEnd, sources, name);
  }
  return { ...result, name, warnings: [...result.warnings, ...warnings] };
}

async function flatten(frontEnd: FrontEnd, sources: Sources, top: string): Promise<Omit<Elaborated, 'name'>> {
  const { rtlil, flattened, warnings } = await frontEnd.read(top);
  const shielded = shieldCaseItems(rtlil);
  const result = flattened && shielded === undefined ? flattened : await buildProcesses(shielded ?? rtlil);
  if (!result.succeeded) throw new YosysLog(result.log, sources).error(top);

  const module = topModuleOf(result.read('words.json')?.toString() ?? '', sources.locate().file as string);
  const log = new YosysLog((flattened ?? result).log, sources, rtlil);
  log.refuseFaults(module);
  checkSensitivity(rtlil, module, sources);
  const first = { module, rtlil: result.read('words.il') as Uint8Array };
  const built = (await flattenWithDefaults(shielded ?? rtlil, module)) ?? first;
  return { ...built, warnings: [...warnings, ...log.warnings()] };
}

function buildProcesses(rtlil: string): Promise<YosysResult> {
  return runYosysScript(['read_rtlil processes.il', ...PROCESS_COMMANDS], { 'processes.il': rtlil });
}

/** Builds the processes again if a case statement that may be given an `x` has lost its default. */
async function flattenWithDefaults(
  processes: string,
  first: YosysModule,
): Promise<Pick<Elaborated, 'module' | 'rtlil'> | undefined> {
  const all = casesGivenUnknowns(first);
  // A default that makes a latch cannot be kept. Those of the statements that Yosys writes, at line 0, make none.
  for (const cases of [all, new Set([...all].filter((source) => source.endsWith(':0.0-0.0')))]) {
    const kept = withDefaultsKept(processes, cases);
    if (kept === undefined) break;
    const result = await buildProcesses(kept);
    if (!result.succeeded) continue;
    const module = topModuleOf(result.read('words.json')?.toString() ?? '', '');
    if (latchesIn(module).length === 0) return { module, rtlil: result.read('words.il') as Uint8Array };
  }
  return undefined;
}

function chooseTop(modules: ModuleOutline[], sources: Sources): { name: string; warnings: string[] } {
  const name = likelyTop(modules);
  const { file } = sources.locate();
  if (name === undefined) throw new InputError('there is no module in it', { file });
  const used = hierarchyOf(modules, name);
  const unused = modules.map((module) => module.name).filter((other) => !used.has(other));
  const choice = `the top module is taken to be "${name}", which leaves out ${listNames(unused)}`;
  return { name, warnings: unused.length > 0 ? [`${file}: ${choice}; --top chooses another`] : [] };
}

/** The `src` attribute of each block that has a latch. */
function latchesIn({ cells }: YosysModule): string[] {
  const latches = Object.values(cells).filter(({ type }) => type.includes('dlatch'));
  return [...new Set(latches.flatMap(({ attributes }) => attributes.src?.split('|') ?? []))];
}

function blockAt(source: string, sources: Sources): TextSpan | undefined {
  const place = sources.placeOf(source);
  if (!place?.line) return undefined;
  const { original } = place.file;
  const tokens = codeOf(original);
  const lineStart = offsetAt(original, place.line);
  const first = tokens.findIndex(({ text, start }) => start >= lineStart && text.startsWith('always'));
  if (first < 0) return undefined;
  return { text: original, start: tokens[first].start, end: tokens[statementEnd(tokens, first) - 1].end };
}
