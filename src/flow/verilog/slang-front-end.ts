import { sum } from '../../base/arrays.js';
import { describeLocation, InputError } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { EngineError } from '../../engines/failure.js';
import type { runYosys, VirtualFiles } from '../../engines/yosys.js';
import { type ModuleOutline, modulesIn } from '../../formats/verilog/modules.js';
import { INITIAL_DELAY } from '../../formats/verilog/simulation-only.js';
import { completeSlangNetlist } from '../../formats/verilog/slang-netlist.js';
import type { FrontEnd, Processes } from './elaborate.js';
import { definitionsText, literalOf, type ReadOptions, WRAPPER, wrapperText } from './options.js';
import type { Sources } from './sources.js';
import { initialDelayError } from './yosys-log.js';

/** One of slang's messages. */
interface Diagnostic {
  severity: string;
  message: string;
  optionName?: string;
  location?: string;
}

interface SlangResult {
  rtlil?: string;
  diagnostics: Diagnostic[];
}

const DEFINITIONS_FILE = 'definitions.sv';
const WRAPPER_FILE = 'wrapper.sv';
/** Selections become plain multiplexers, of which it is known when they give `x`. */
const SCRIPT = 'read_slang -f options.f; bmuxmap; write_rtlil processes.il';
const MOST_PLAIN_MEMORY_BITS = 4096;
const MOST_LOOP_STEPS = 100_000;
const FLAGS = [
  // This build has no threads.
  '-j 1',
  // Macros reach from one file into the next, as in a simulator.
  '--single-unit',
  '--allow-use-before-declare',
  '--relax-enum-conversions',
  '--ignore-timing',
  '--ignore-assertions',
  `--unroll-limit ${MOST_LOOP_STEPS}`,
  '--no-proc',
  '--diag-json -',
];
/** The warnings that Yosys's own parser gives too. The rest concern style. */
const REPORTED = /^(port-width-(trunc|expand)|index-oob|range-oob|range-width-oob)$/;
const LIST_IGNORED = 'non-edge sensitivity';

/** Reads SystemVerilog with slang. */
export class SlangFrontEnd implements FrontEnd {
  constructor(
    private readonly run: typeof runYosys,
    private readonly sources: Sources,
    private readonly options: ReadOptions,
  ) {
    sources.omit({ keepsAssertions: true });
  }

  outline(): Promise<ModuleOutline[]> {
    return Promise.resolve(this.texts().flatMap(modulesIn));
  }

  async read(top: string): Promise<Processes> {
    const parameters = Object.entries(this.options.parameters ?? {});
    if (parameters.length > 0) await this.checkParameters(top);
    const overrides = parameters.map(([name, value]) => `-G ${escaped(`${name}=${literalOf(String(value))}`)}`);
    const words = [`--top ${escaped(top)}`, ...overrides];
    const first = await this.readWithRemedies(words, top);
    const { rtlil, diagnostics } = hasSmallMemories(first.rtlil ?? '')
      ? await this.readWithRemedies([...words, '--no-implicit-memories'], top)
      : first;
    const warnings = diagnostics
      .filter(({ optionName = '', message }) => REPORTED.test(optionName) || message.startsWith(LIST_IGNORED))
      .map(({ message, location }) => describeLocation(this.sources.locate(location)) + message);
    return { rtlil: completeSlangNetlist(rtlil ?? '', top, this.sources.textsByPath), warnings };
  }

  /** slang ignores a `-G` that names no parameter, but checks the same names in an instance. */
  private async checkParameters(top: string): Promise<void> {
    const words = ['--ast-compilation-only', `--top ${WRAPPER}`, WRAPPER_FILE];
    const { diagnostics } = await this.call(words, { [WRAPPER_FILE]: wrapperText(top, this.options) });
    const fault = errorsOf(diagnostics).find(
      ({ location, message }) => location?.startsWith(WRAPPER_FILE) && message.includes('param'),
    );
    if (fault) throw new InputError(`-G: ${fault.message}`, this.sources.locate());
  }

  /** Each remedy adds a file or takes text away, so the loop ends. */
  private async readWithRemedies(words: string[], top: string): Promise<SlangResult> {
    for (;;) {
      const result = await this.call(words);
      if (result.rtlil !== undefined) return result;
      const errors = errorsOf(result.diagnostics);
      if (!errors.some((error) => this.remedy(error))) throw this.refusal(errors[0], top);
    }
  }

  private remedy({ message }: Diagnostic): boolean {
    const [, included] = /^'(.*)': No such file/.exec(message) ?? [];
    if (included !== undefined) return this.sources.request(included);
    const [, memoryFile] = /^failed to open file '(.*)'$/.exec(message) ?? [];
    // slang does not say in which radix, and checks the digits itself.
    if (memoryFile !== undefined) return this.sources.request(memoryFile, 'h');
    return message.startsWith('unsupported system task') && this.sources.omit({ severities: true });
  }

  private refusal({ message, location }: Diagnostic, top: string): InputError {
    const place = this.sources.locate(location);
    const { file, line = 0 } = this.sources.placeOf(location) ?? {};
    if (file?.text.split('\n')[line - 1]?.includes(INITIAL_DELAY)) return initialDelayError(place);
    const known = this.texts().flatMap((text) => modulesIn(text).map(({ name }) => name));
    if (message.includes('not a valid top-level module') && !known.includes(top)) {
      return new InputError(`there is no module named "${top}"${suggestion(top, known)}`, place);
    }
    const hint = /No such file|failed to open/.test(message) ? '; -I adds a folder to look in' : '';
    return new InputError(this.sources.restore(message) + hint, place);
  }

  /** The words go into a file of options, which no script interprets. */
  private async call(words: string[], more: VirtualFiles = {}): Promise<SlangResult> {
    const { sources } = this;
    const folders = sources.includeFolders.map((folder) => `-I ${folder}`);
    const { log, crash, read } = await this.run(['-Q', '-p', SCRIPT], {
      ...sources.contents(),
      ...more,
      [DEFINITIONS_FILE]: definitionsText(this.options),
      'options.f': [...FLAGS, ...folders, DEFINITIONS_FILE, ...sources.mains, ...words].join('\n'),
    });
    if (crash !== undefined) throw new EngineError('slang', crash);
    const diagnostics = JSON.parse(/^\[\n[^]*?^\]/m.exec(log)?.[0] ?? '[]') as Diagnostic[];
    const rtlil = read('processes.il')?.toString();
    if (rtlil === undefined && errorsOf(diagnostics).length === 0) diagnostics.push(diagnosticInLog(log));
    return { rtlil, diagnostics };
  }

  private texts(): string[] {
    return this.sources.texts.map(({ text }) => text);
  }
}

/**
 * slang gets negative addresses and ranges wrong in a memory, and right in a plain variable. Large memories stay
 * memories, since they are far slower to build as variables.
 */
function hasSmallMemories(rtlil: string): boolean {
  const memories = rtlil.matchAll(/^ *memory (?:width (\d+) )?(?:size (\d+) )?/gm);
  const bits = sum(Array.from(memories, ([, width = '1', size = '0']) => Number(width) * Number(size)));
  return bits > 0 && bits <= MOST_PLAIN_MEMORY_BITS;
}

function errorsOf(diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => /error|fatal/.test(severity));
}

/** What slang has no proper message for ends Yosys at once. */
function diagnosticInLog(log: string): Diagnostic {
  const [, cause = 'slang could not read the design'] = /(?:ERROR|error): (.*)/.exec(log) ?? [];
  const isUnimplemented = /Feature unimplemented|Internal frontend error/.test(cause);
  return {
    severity: 'error',
    message: isUnimplemented ? 'slang cannot build this construct' : cause,
    location: /limen\d+\/[^:\s]*:\d+/.exec(log)?.[0],
  };
}

function escaped(word: string): string {
  return word.replace(/\W/g, '\\$&');
}
