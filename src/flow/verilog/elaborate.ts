import { describeLocation, InputError, listNames } from '../../base/errors.js';
import { runYosys, type VirtualFiles, type YosysResult } from '../../engines/yosys.js';
import { shieldCaseItems } from '../../formats/verilog/case-items.js';
import { topModuleOf, type YosysCell, type YosysModule } from '../../formats/verilog/json-netlist.js';
import { hierarchyOf, likelyTop, type ModuleOutline, modulesIn } from '../../formats/verilog/modules.js';
import { lineAt } from '../../formats/verilog/tokens.js';
import { definitionsText, type ReadOptions, WRAPPER, wrapperText } from './options.js';
import { FLATTEN_COMMANDS, runYosysScript } from './scripts.js';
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

const DEFINITIONS_FILE = 'definitions.v';
const WRAPPER_FILE = 'wrapper.v';

/** Turns processes into cells, and optimises nothing: Yosys's optimiser does not treat `x` as simulation does. */
const FLATTEN = ['proc -norom -noopt', ...FLATTEN_COMMANDS];

/** Reads Verilog through Yosys, and works round what stops it where that is safe. */
export async function elaborate(sources: Sources, options: ReadOptions): Promise<Elaborated> {
  return new Elaboration(sources, options).run();
}

class Elaboration {
  private dialect = '-sv';
  private modules: Promise<ModuleOutline[]> | undefined;
  private readonly warnings: string[] = [];

  constructor(
    private readonly sources: Sources,
    private readonly options: ReadOptions,
  ) {}

  async run(): Promise<Elaborated> {
    const name = this.options.top ?? (await this.chooseTop());
    let result = await this.flatten(name);
    const latch = latchIn(result.module);
    if (latch && this.sources.omit({ keepsFullCase: true })) {
      const place = describeLocation(this.sources.locate(latch.attributes.src));
      const effect = 'where no item matches, simulation keeps the old value, and the array does not';
      this.warnings.push(`${place}full_case is taken at its word: ${effect}`);
      result = await this.flatten(name);
    }
    return { ...result, name, warnings: [...result.warnings, ...this.warnings] };
  }

  private async flatten(top: string): Promise<Omit<Elaborated, 'name'>> {
    const { sources } = this;
    let result = await this.readWithRemedies(top);
    const processes = result.read('processes.il')?.toString() ?? '';
    const log = new YosysLog(result.log, sources, processes);
    const shielded = shieldCaseItems(processes);
    if (shielded !== undefined) {
      result = await runYosysScript(['read_rtlil shielded.il', ...FLATTEN], { 'shielded.il': shielded });
      if (!result.succeeded) throw new YosysLog(result.log, sources).error(top);
    }
    const module = topModuleOf(result.read('words.json')?.toString() ?? '', sources.locate().file as string);
    log.refuseFaults(module);
    return { module, rtlil: result.read('words.il') as Uint8Array, warnings: log.warnings() };
  }

  /** Each remedy adds a file or takes text away, so the loop ends. */
  private async readWithRemedies(top: string): Promise<YosysResult> {
    for (;;) {
      const commands = [
        this.readCommand(this.dialect, [DEFINITIONS_FILE, ...this.sources.mains, WRAPPER_FILE]),
        `hierarchy -check -top ${WRAPPER}`,
        `delete ${WRAPPER}`,
        'hierarchy -auto-top',
        'write_rtlil processes.il',
        ...FLATTEN,
      ];
      const result = await runYosysScript(commands, this.files({ [WRAPPER_FILE]: wrapperText(top, this.options) }));
      if (result.succeeded) return result;
      const log = new YosysLog(result.log, this.sources);
      if (!(await this.remedy(log, top))) throw log.error(top);
    }
  }

  private async remedy(log: YosysLog, top: string): Promise<boolean> {
    const missing = log.missingFile();
    if (missing) return this.sources.request(missing.name, missing.radix);
    if (log.tripsOverSeverity()) return this.sources.omit({ severities: true });
    const place = this.sources.placeOf(log.errorLine);
    if (!place) return false;
    // A test bench beside the design may use anything.
    const around = modulesIn(place.file.text).findLast(({ start }) => lineAt(place.file.text, start) <= place.line);
    const isUnused = around && !hierarchyOf(await this.outline(), top).has(around.name);
    if (isUnused && this.sources.omit({ modules: new Set([around.name]) })) return true;
    return log.isSyntaxError() && this.fallBackToVerilog(log.errorLine);
  }

  /** Older Verilog may use SystemVerilog's keywords as names. */
  private async fallBackToVerilog(errorLine: string): Promise<boolean> {
    if (this.dialect === '') return false;
    const { succeeded, log } = await runYosysScript(
      [this.readCommand('', [DEFINITIONS_FILE, ...this.sources.mains])],
      this.files(),
    );
    const plain = new YosysLog(log, this.sources);
    const before = this.sources.placeOf(errorLine);
    const after = this.sources.placeOf(plain.errorLine);
    const getsFurther =
      succeeded || !plain.isSyntaxError() || (after?.file === before?.file && (after?.line ?? 0) > (before?.line ?? 0));
    if (getsFurther) this.dialect = '';
    return getsFurther;
  }

  private async chooseTop(): Promise<string> {
    const modules = await this.outline();
    const top = likelyTop(modules);
    const { file } = this.sources.locate();
    if (top === undefined) throw new InputError('there is no module in it', { file });
    const used = hierarchyOf(modules, top);
    const unused = modules.map(({ name }) => name).filter((name) => !used.has(name));
    if (unused.length > 0) {
      const choice = `the top module is taken to be "${top}", which leaves out ${listNames(unused)}`;
      this.warnings.push(`${file}: ${choice}; --top chooses another`);
    }
    return top;
  }

  private outline(): Promise<ModuleOutline[]> {
    this.modules ??= this.preprocessed().then(modulesIn);
    return this.modules;
  }

  /** All the text, with its macros and conditions resolved. */
  private async preprocessed(): Promise<string> {
    const { sources } = this;
    const plain = sources.texts.map(({ text }) => text).join('\n');
    if (!/`(?!timescale|default_nettype|resetall)/.test(plain)) return plain;
    // Yosys prints a file's text before it parses it, and the bracket stops the parser at once.
    const all = [')', ...[DEFINITIONS_FILE, ...sources.mains].map((path) => `\`include "${path}"`), ''].join('\n');
    for (;;) {
      const { log } = await runYosys(
        ['-Q', '-p', this.readCommand('-sv -ppdump', ['all.v'])],
        this.files({ 'all.v': all }),
      );
      const [, text] = /-- Verilog code after preprocessor --\n([^]*)-- END OF DUMP --/.exec(log) ?? [];
      if (text !== undefined) return text;
      const failure = new YosysLog(log, sources);
      const missing = failure.missingFile();
      if (!missing || !sources.request(missing.name)) throw failure.error();
    }
  }

  /** `-defer` elaborates a module only where it is used, and with the parameters that it is given there. */
  private readCommand(flags: string, files: string[]): string {
    const folders = this.sources.includeFolders.map((folder) => `-I${folder}`);
    return ['read_verilog', flags, '-defer -icells -noblackbox', ...folders, ...files].join(' ');
  }

  private files(more: VirtualFiles = {}): VirtualFiles {
    return { ...this.sources.contents(), [DEFINITIONS_FILE]: definitionsText(this.options), ...more };
  }
}

function latchIn({ cells }: YosysModule): YosysCell | undefined {
  return Object.values(cells).find(({ type }) => type.includes('dlatch'));
}
