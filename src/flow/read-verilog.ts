import { dirname, isAbsolute, join, resolve } from 'node:path';
import { describeLocation, InputError, listNames, type SourceLocation } from '../base/errors.js';
import { EngineError } from '../engines/failure.js';
import { runYosys, type VirtualFiles, type YosysResult } from '../engines/yosys.js';
import { isFile, readText } from '../formats/files.js';
import type { ReadResult } from '../formats/netlists/design-builder.js';
import { parseYosysJson } from '../formats/verilog/yosys-json.js';

/** The user's files under names of our own, so that no path of theirs enters a Yosys script. */
class Sources {
  readonly contents: VirtualFiles = {};
  private readonly names = new Map<string, string>();
  private readonly paths: string[] = [];

  constructor(
    private readonly folders: string[],
    private readonly textOf: (path: string) => string = readText,
  ) {}

  /** Adds a file with those that it includes or reads into memories. */
  add(path: string, isVerilog: boolean): string {
    const known = this.names.get(resolve(path));
    if (known) return known;
    const name = `file${this.paths.push(path) - 1}.in`;
    this.names.set(resolve(path), name);
    const text = this.textOf(path);
    const namesData = text.includes('$readmem');
    this.contents[name] = !isVerilog
      ? text
      : text.replace(
          /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(`include\s*)?"((?:[^"\\\n]|\\.)*)"/g,
          (whole, include?: string, quoted?: string) => {
            const found = quoted && (include || namesData) ? this.find(quoted, dirname(path)) : undefined;
            return found ? `${include ?? ''}"${this.add(found, include !== undefined)}"` : whole;
          },
        );
    return name;
  }

  /** The place that a Yosys message or `src` attribute points to. */
  locate(text = ''): SourceLocation {
    const [, index, line] = /file(\d+)\.in:(\d+)/.exec(text) ?? [];
    return { file: this.paths[Number(index ?? 0)], line: Number(line) || undefined };
  }

  /** A Yosys message in the user's terms. */
  restore(message: string): string {
    return message
      .replace(/file(\d+)\.in/g, (_, index: string) => this.paths[Number(index)])
      .replace(/(?<=[\s`.]|^)\\(?=\w)/g, '');
  }

  private find(path: string, folder: string): string | undefined {
    const candidates = isAbsolute(path) ? [path] : [folder, ...this.folders, '.'].map((base) => join(base, path));
    return candidates.find(isFile);
  }
}

/** Elaborates to gates and plain flip-flops, with no optimisation: this is what every proof compares against. */
function script(names: string[], top: string | undefined, systemVerilog: boolean): string {
  return [
    `read_verilog ${systemVerilog ? '-sv ' : ''}-noblackbox ${names.join(' ')}`,
    'tee -q -o modules.txt ls',
    `hierarchy -check ${top === undefined ? '-auto-top' : `-top ${top}`}`,
    'tee -q -o used.txt ls',
    'proc',
    'setattr -unset keep_hierarchy',
    'setattr -mod -unset keep_hierarchy',
    'flatten',
    'check',
    'memory -nordff',
    'techmap',
    'select -write asynchronous.txt t:$_DFF_???_ t:$_DFFE_????_ t:$_DFFSR* t:$_ALDFF* %% %co:+[Q] w:* %i',
    'async2sync t:$_DLATCH* t:$_SR_* %% %n',
    'dffunmap',
    'opt_clean',
    'write_json design.json',
  ].join('; ');
}

/** `textOf` stands in for the disk, for text that is not written yet. */
export async function readVerilog(
  files: readonly string[],
  top?: string,
  textOf?: (path: string) => string,
): Promise<ReadResult> {
  if (top !== undefined && !/^[A-Za-z_][\w$]*$/.test(top)) {
    throw new InputError(`--top takes a plain Verilog identifier, not ${JSON.stringify(top)}`);
  }
  const sources = new Sources(
    files.map((file) => dirname(file)),
    textOf,
  );
  const names = [...new Set(files.map((file) => sources.add(file, true)))];
  const elaborate = (systemVerilog: boolean): Promise<YosysResult> =>
    runYosys(['-q', '-p', script(names, top, systemVerilog)], sources.contents);
  let result = await elaborate(true);
  if (!result.succeeded) {
    // Older Verilog may use SystemVerilog's keywords as names.
    const plain = await elaborate(false);
    if (plain.succeeded) result = plain;
  }
  const log = new YosysLog(result.log, sources);
  const json = result.read('design.json')?.toString();
  if (result.crash !== undefined) throw new EngineError('Yosys', result.crash);
  if (!json) throw log.error();
  const { design, warnings } = parseYosysJson(json, files[0], (source) => sources.locate(source));
  const locateNet = (net: string): SourceLocation => sources.locate(declarationOf(net, json));
  log.refuseConflicts(locateNet);

  const asynchronous = listed(result, 'asynchronous.txt').map((path) => path.slice(path.indexOf('/') + 1));
  if (asynchronous.length > 0) {
    const place = describeLocation(locateNet(asynchronous[0]));
    warnings.push(`${place}the asynchronous reset of ${listNames(asynchronous)} is sampled on the clock`);
  }
  const unused = unusedModules(result);
  if (top === undefined && unused.length > 0) {
    const choice = `the top module is taken to be "${design.name}", which leaves out ${listNames(unused)}`;
    warnings.push(`${files[0]}: ${choice}; --top chooses another`);
  }
  if (asynchronous.length > 0) design.sampledResets = asynchronous;
  return { design, warnings: [...new Set([...log.warnings(), ...warnings])] };
}

/** What Yosys printed, in the user's terms. */
class YosysLog {
  private readonly lines: string[];

  constructor(
    text: string,
    private readonly sources: Sources,
  ) {
    this.lines = text.split('\n');
  }

  error(): InputError {
    const line = this.lines.find((candidate) => candidate.includes('ERROR: ')) ?? 'Yosys could not read the design';
    return new InputError(this.messageOf(line), this.sources.locate(line));
  }

  warnings(): string[] {
    return this.lines
      .filter((line) => /^file\d+\.in:.*Warning: /.test(line))
      .map((line) => describeLocation(this.sources.locate(line)) + this.messageOf(line));
  }

  /** Yosys resolves a conflict with a constant in silence, so only its earlier check shows one. */
  refuseConflicts(locateNet: (net: string) => SourceLocation): void {
    const conflict = this.lines.findIndex((line) => /conflicting (drivers|with a constant)/.test(line));
    if (conflict < 0) return;
    const net = /\.\\(\S+?)(?: \[\d+\])?:$/.exec(this.lines[conflict])?.[1];
    if (net) throw new InputError(`net "${net}" has two drivers`, locateNet(net));
    const cell = /file\d+\.in:\d+/.exec(this.lines.slice(conflict, conflict + 3).join())?.[0];
    throw new InputError('a net has two drivers', this.sources.locate(cell));
  }

  private messageOf(line: string): string {
    return this.sources.restore(line.replace(/^.*?(ERROR|Warning): /, ''));
  }
}

/** The `src` attribute of a net in Yosys's JSON. */
function declarationOf(net: string, json: string): string | undefined {
  const literal = net.replace(/[^\w]/g, '\\$&');
  return new RegExp(`"${literal}": \\{\\s*"hide_name"[^}]*?"src": "([^"]*)"`).exec(json)?.[1];
}

/** The entries of a list that the script wrote, without its headings. */
function listed(result: YosysResult, file: string): string[] {
  const lines = result.read(file)?.toString().split('\n') ?? [];
  return lines.map((line) => line.trim()).filter((line) => line !== '' && !line.endsWith(':'));
}

function unusedModules(result: YosysResult): string[] {
  const used = listed(result, 'used.txt');
  const isUsed = (module: string): boolean => used.some((name) => name === module || name.includes(`\\${module}`));
  return listed(result, 'modules.txt').filter((module) => !isUsed(module));
}
