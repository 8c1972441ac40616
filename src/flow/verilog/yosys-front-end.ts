import { limitOf } from '../../base/limits.js';
import { EngineError } from '../../engines/failure.js';
import { runYosys, type VirtualFiles, type YosysResult } from '../../engines/yosys.js';
import { hierarchyOf, type ModuleOutline, modulesIn } from '../../formats/verilog/modules.js';
import { withFunctionsAsLogic } from '../../formats/verilog/rewrites/functions.js';
import { withValuesSeparated } from '../../formats/verilog/rewrites/operators.js';
import { withSoundSelects } from '../../formats/verilog/rewrites/selects.js';
import { lineAt } from '../../formats/verilog/tokens.js';
import type { FrontEnd, Processes } from './elaborate.js';
import { fillingError } from './memory-order.js';
import { definitionsText, type ReadOptions, WRAPPER, wrapperText } from './options.js';
import { PROCESS_COMMANDS, runYosysScript } from './scripts.js';
import type { Sources } from './sources.js';
import { YosysLog } from './yosys-log.js';

const DEFINITIONS_FILE = 'definitions.v';
const WRAPPER_FILE = 'wrapper.v';
const MOST_WIDTH = 2 ** 31 - 1;

/** Reads Verilog with Yosys's own parser, and works round what stops it where that is safe. */
export class YosysFrontEnd implements FrontEnd {
  private dialect = '-sv';
  private modules: Promise<ModuleOutline[]> | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly options: ReadOptions,
  ) {
    sources.rewriteWith(withSoundSelects);
  }

  outline(): Promise<ModuleOutline[]> {
    this.modules ??= this.preprocessed().then(modulesIn);
    return this.modules;
  }

  async read(top: string): Promise<Processes> {
    const flattened = await this.readWithRemedies(top).catch((error: unknown) => {
      const rewrite = (text: string): string => withSoundSelects(withValuesSeparated(withFunctionsAsLogic(text)));
      if (error instanceof EngineError && this.sources.rewriteWith(rewrite)) return this.readWithRemedies(top);
      throw error;
    });
    return { rtlil: flattened.read('processes.il')?.toString() ?? '', flattened, warnings: [] };
  }

  /** Each remedy adds a file or takes text away, so the loop ends. */
  private async readWithRemedies(top: string): Promise<YosysResult> {
    for (;;) {
      const commands = [
        this.readCommand(this.dialect, [DEFINITIONS_FILE, ...this.sources.mains, WRAPPER_FILE]),
        `hierarchy -check -top ${WRAPPER}`,
        `delete ${WRAPPER}`,
        'hierarchy -auto-top',
        `select -assert-none s:${limitOf('ports') + 1}:${MOST_WIDTH}`,
        'write_rtlil processes.il',
        ...PROCESS_COMMANDS,
      ];
      const result = await runYosysScript(commands, this.files({ [WRAPPER_FILE]: wrapperText(top, this.options) }));
      if (result.succeeded) return result;
      const log = new YosysLog(result.log, this.sources);
      if (!(await this.remedy(log, top))) throw fillingError(log.errorLine, this.sources) ?? log.error(top);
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
