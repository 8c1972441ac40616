import { describeLocation, InputError, type SourceLocation } from '../../base/errors.js';
import { limitError, limitOf } from '../../base/limits.js';
import { suggestion } from '../../base/names.js';
import { excerpt } from '../../formats/lines.js';
import {
  describeNet,
  drivenNets,
  isConstantBit,
  pinsOf,
  type YosysModule,
} from '../../formats/verilog/json-netlist.js';
import type { MemoryRadix } from '../../formats/verilog/memory-file.js';
import { modulesIn } from '../../formats/verilog/modules.js';
import { INITIAL_DELAY } from '../../formats/verilog/simulation-only.js';
import { systemVerilogIn } from '../../formats/verilog/system-verilog.js';
import { codeOf, lineAt, type Token } from '../../formats/verilog/tokens.js';
import { WRAPPER } from './options.js';
import type { Sources } from './sources.js';

const SWITCH_LEVEL = /^(r?[npc]mos|r?tran(if[01])?|trireg|pullup|pulldown)$/;
const FOR_SIMULATION = /^(wait|forever|fork|force|release|event|real|realtime|deassign)$/;
const SYSTEM_FUNCTION = /Identifier `\\?(\$\w+)' is implicitly declared/;
/** Sound Verilog that Yosys does not read, by its keyword. */
const UNREAD = new Map([
  ['primitive', 'a user-defined primitive cannot be built; write it as a module'],
  ['disable', '"disable" cannot be built; guard the statements with a flag'],
  ['tri0', 'a net that is pulled down cannot be built'],
  ['tri1', 'a net that is pulled up cannot be built'],
]);

/** Yosys's own parser made no sense of the text, though another parser may. */
export class FrontEndRefusal extends InputError {
  constructor(
    readonly reason: string,
    location: SourceLocation,
    /** The construct of SystemVerilog that stands where it stopped. */
    readonly construct?: string,
  ) {
    super(reason, location);
  }
}

/** What Yosys printed, in the user's terms. */
export class YosysLog {
  private readonly lines: string[];
  readonly errorLine: string;

  /** `rtlil` is the design before it was flattened, in which instances and nets are looked up. */
  constructor(
    text: string,
    private readonly sources: Sources,
    private readonly rtlil = '',
  ) {
    this.lines = text.split('\n');
    this.errorLine = this.lines.find((line) => line.includes('ERROR: ')) ?? 'Yosys could not read the design';
  }

  missingFile(): { name: string; radix?: MemoryRadix } | undefined {
    const [, included] = /Can't open include file `(.*)'!/.exec(this.errorLine) ?? [];
    if (included !== undefined) return { name: included };
    const [, name, radix] = /Can not open file `(.*)` for \\?\$readmem([hb])/.exec(this.errorLine) ?? [];
    return name === undefined ? undefined : { name, radix: radix as MemoryRadix };
  }

  isSyntaxError(): boolean {
    return this.errorLine.includes('syntax error');
  }

  tripsOverSeverity(): boolean {
    return /outside initial block|Can't resolve task name `\\?\$/.test(this.errorLine);
  }

  error(top?: string): InputError {
    const location = this.sources.locate(this.errorLine);
    const missing = this.missingFile();
    if (missing) return this.missingFileError(missing.name, missing.radix !== undefined);
    const [, parameter] =
      /(?:parameter named '|parameter `|object for defparam `)\\?([^'`]*)/i.exec(this.errorLine) ?? [];
    const concernsTop = this.errorLine.includes(WRAPPER) || !this.sources.placeOf(this.errorLine);
    if (concernsTop && parameter !== undefined) {
      return new InputError(`-G: there is no parameter "${parameter}" in "${top}"`, location);
    }
    if (concernsTop && this.errorLine.includes('Module name in defparam')) {
      return new InputError(`-G names a localparam of "${top}", which cannot be set`, location);
    }
    if (this.errorLine.includes('selection is not empty')) return this.wideNetError();
    const [, absent, instance] =
      /Module `\\?(.*)' referenced in module `.*' in cell `\\?(.*)' is not part/.exec(this.errorLine) ?? [];
    if (absent !== undefined) return this.missingModuleError(absent, instance);
    return this.textError(location);
  }

  warnings(): string[] {
    // Yosys says of a member of an interface, too, that it is not declared. One that truly is not is refused.
    const isMisleading = (line: string): boolean =>
      /Identifier `.*\..*' is implicitly|Replacing memory|tri-state logic/.test(line);
    const located = this.lines.filter((line) => /^limen\d+\/.*Warning: /.test(line) && !isMisleading(line));
    const own = located.map((line) => describeLocation(this.sources.locate(line)) + this.messageOf(line));
    return [...own, ...this.lines.flatMap((line) => this.resizedPort(line))];
  }

  /** What Yosys only warns of, and then builds something for. */
  refuseFaults(module: YosysModule): void {
    const driven = drivenNets(module);
    for (const line of this.lines) {
      const [, name] = /Identifier `\\(.*\..*)' is implicitly declared/.exec(line) ?? [];
      const nets = Object.keys(name === undefined ? {} : module.netnames).filter(
        (net) => net === name || net.endsWith(`.${name}`),
      );
      if (!nets.some((net) => module.netnames[net].bits.some((bit) => !isConstantBit(bit) && !driven.has(bit)))) {
        continue;
      }
      const cause = `"${name}" is a hierarchical reference, which cannot be built; bring it out through a port`;
      throw new FrontEndRefusal(cause, this.sources.locate(line));
    }
    this.refuseSystemFunctions(module);
    this.refuseConflicts(module);
  }

  /** Yosys takes `$time` or `$random` for a net that nothing drives. That matters only if logic reads such a net. */
  private refuseSystemFunctions(module: YosysModule): void {
    const line = this.lines.find((candidate) => SYSTEM_FUNCTION.test(candidate));
    if (line === undefined) return;
    const driven = drivenNets(module);
    const read = Object.values(module.cells).flatMap((cell) => pinsOf(cell, 'input'));
    if (read.every((bit) => isConstantBit(bit) || driven.has(bit))) return;
    throw new InputError(forSimulation(SYSTEM_FUNCTION.exec(line)?.[1] as string), this.sources.locate(line));
  }

  /** Yosys resolves a conflict with a constant in silence, so only its check shows one. */
  private refuseConflicts(module: YosysModule): void {
    const conflict = this.lines.findIndex((line) => /conflicting (drivers|with a constant)/.test(line));
    if (conflict < 0) return;
    const net = /\.\\(\S+?)(?: \[\d+\])?:$/.exec(this.lines[conflict])?.[1];
    if (net) throw new InputError(`net "${net}" has two drivers`, this.declarationOf('wire', net));
    // Yosys may call the net by a name of its own. The module still knows the user's.
    const location = this.sources.locate(this.lines.slice(conflict, conflict + 3).join(' '));
    const results = Object.values(module.cells).flatMap((cell) => pinsOf(cell, 'output'));
    const lastPlaces = new Map(results.map((bit, place) => [bit, place]));
    const shared = results.find((bit, place) => lastPlaces.get(bit) !== place);
    const isNamed = shared !== undefined && !isConstantBit(shared);
    if (!isNamed) throw new InputError('a net has two drivers', location);
    const name = describeNet(module, shared);
    throw new InputError(`net "${name}" has two drivers`, location.line ? location : this.declarationOf('wire', name));
  }

  private resizedPort(line: string): string[] {
    const [, instance, port, from, to] =
      /Resizing cell port .*\.([^.]+)\.([^.]+) from (\d+) bits to (\d+) bits/.exec(line) ?? [];
    if (port === undefined || line.includes(WRAPPER)) return [];
    const place = describeLocation(this.declarationOf('cell', instance));
    return [`${place}port "${port}" of "${instance}" has ${to} bits, but is connected to ${from}`];
  }

  private declarationOf(kind: 'wire' | 'cell', path: string): SourceLocation {
    const name = (path.split('.').at(-1) as string).replace(/\W/g, '\\$&');
    const pattern = new RegExp(
      String.raw`attribute \\src "(.*)"\n(?:\s*attribute .*\n)*\s*${kind} (?:.* )?\\(?:\S*\.)?${name}\n`,
    );
    return this.sources.locate(pattern.exec(this.rtlil)?.[1]);
  }

  /** Yosys lists the nets that are too wide after the error, each behind its module. */
  private wideNetError(): InputError {
    const listed = this.lines.slice(this.lines.indexOf('Selection contains:') + 1);
    const net = listed.map((line) => /\/([A-Za-z_]\w*)$/.exec(line)?.[1]).find((name) => name !== undefined);
    const most = limitOf('ports');
    const finding = `${net === undefined ? 'a net' : `"${net}"`} has more than ${most} bits`;
    const location = this.firstPlaceOf(({ text }) => text === net);
    return limitError('ports', most + 1, finding, location);
  }

  private missingFileError(name: string, isData: boolean): InputError {
    const location = isData
      ? this.sources.locate(this.errorLine)
      : this.firstPlaceOf(({ text }) => text === `"${name}"`);
    return new InputError(
      `cannot find the ${isData ? 'memory' : 'included'} file "${name}"; -I adds a folder to look in`,
      location,
    );
  }

  private missingModuleError(name: string, instance: string): InputError {
    if (this.errorLine.includes(WRAPPER)) {
      const known = this.sources.texts.flatMap(({ text }) => modulesIn(text).map((module) => module.name));
      return new InputError(`there is no module named "${name}"${suggestion(name, known)}`, this.sources.locate());
    }
    const location = this.firstPlaceOf(({ text }) => text.replace(/^\\/, '') === name);
    if (SWITCH_LEVEL.test(name)) return new InputError(switchLevelCause(name), location);
    return new InputError(`module "${name}", of the instance "${instance}", is in none of the files`, location);
  }

  private firstPlaceOf(matches: (token: Token) => boolean): SourceLocation {
    for (const { real, text } of this.sources.texts) {
      const token = codeOf(text).find(matches);
      if (token) return { file: real, line: lineAt(text, token.start) };
    }
    return this.sources.locate();
  }

  /** Names the construct on the line that Yosys stopped at. */
  private textError(location: SourceLocation): InputError {
    const message = this.messageOf(this.errorLine);
    const place = this.sources.placeOf(this.errorLine);
    if (!place || place.line === 0) return new FrontEndRefusal(message, this.guessPlace(message));
    const line = place.file.text.split('\n')[place.line - 1] ?? '';
    const words = codeOf(line).map(({ text }) => text);
    const [stray] = /[^\p{ASCII}]/u.exec(line.replace(/"(?:[^"\\]|\\.)*"|\/[/*].*/g, '')) ?? [];
    if (stray !== undefined && this.isSyntaxError()) return strayCharacterError(stray, location);
    const primitive = words.find((word) => SWITCH_LEVEL.test(word));
    if (primitive) return new InputError(`${message}: ${switchLevelCause(primitive)}`, location);
    if (words.includes(INITIAL_DELAY)) return initialDelayError(location);
    const control = words.find((word) => FOR_SIMULATION.test(word));
    if (control) return new InputError(`${message}: ${forSimulation(control)}`, location);
    const unread = words.map((word) => UNREAD.get(word)).find((cause) => cause !== undefined);
    if (unread) return new FrontEndRefusal(unread, location);
    const original = place.file.original.split('\n')[place.line - 1] ?? '';
    const quotation = this.isSyntaxError() ? `, in ${excerpt(original.trim())}` : '';
    return new FrontEndRefusal(message + quotation, location, systemVerilogIn(line));
  }

  /** Yosys gives some errors no line. */
  private guessPlace(message: string): SourceLocation {
    if (message.startsWith('While loops')) return this.firstPlaceOf(({ text }) => text === 'while');
    const [, register] = /constant init value for (\w+)/.exec(message) ?? [];
    return register === undefined
      ? this.sources.locate(this.errorLine)
      : this.firstPlaceOf(({ text }) => text === register);
  }

  private messageOf(line: string): string {
    return this.sources
      .restore(line.replace(/^.*?(ERROR|Warning): /, ''))
      .replace(/\$paramod[^\\\s]*\\/g, '')
      .replace(/(?<=[\s`.]|^)\\(?=[\w$])/g, '');
  }
}

function switchLevelCause(primitive: string): string {
  const remedy = 'describe the circuit with gates and always blocks';
  return `"${primitive}" is a switch-level construct, which cannot be built; ${remedy}`;
}

function forSimulation(word: string): string {
  return `"${word}" is for simulation, and cannot be built`;
}

export function initialDelayError(location: SourceLocation): InputError {
  return new InputError('an initial block that assigns after a delay cannot be built; use a reset input', location);
}

function strayCharacterError(character: string, location: SourceLocation): InputError {
  const code = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
  return new InputError(`the character U+${code} may stand only in a comment or a string`, location);
}
