import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { runYosys, type VirtualFiles, type YosysResult } from '../engines/yosys.js';
import type { ReadResult } from '../formats/netlists/design-builder.js';
import { readText } from '../formats/files.js';
import { parseYosysJson } from '../formats/verilog/yosys-json.js';
import { describeLocation, InputError, listNames, type SourceLocation } from '../base/errors.js';

/** The user's files under names of our own, so that no path of theirs enters a Yosys script. */
class Sources {
  readonly contents: VirtualFiles = {};
  private readonly names = new Map<string, string>();
  private readonly paths: string[] = [];

  constructor(private readonly folders: string[]) {}

  /** Adds a file with those that it includes or reads into memories. */
  add(path: string, isVerilog: boolean): string {
    const known = this.names.get(resolve(path));
    if (known) return known;
    const name = `file${this.paths.push(path) - 1}.in`;
    this.names.set(resolve(path), name);
    const text = readText(path);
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
    return candidates.find((candidate) => {
      try {
        return statSync(candidate).isFile();
      } catch {
        return false;
      }
    });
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

/** The text of the files, and of all that they include. */
export function verilogContents(files: readonly string[]): (string | Uint8Array)[] {
  const sources = new Sources(files.map((file) => dirname(file)));
  for (const file of files) sources.add(file, true);
  return Object.values(sources.contents);
}

export async function readVerilog(files: readonly string[], top?: string): Promise<ReadResult> {
  if (top !== undefined && !/^[A-Za-z_][\w$]*$/.test(top)) {
    throw new InputError(`--top takes a plain Verilog identifier, not ${JSON.stringify(top)}`);
  }
  const sources = new Sources(files.map((file) => dirname(file)));
  const names = [...new Set(files.map((file) => sources.add(file, true)))];
  const elaborate = (systemVerilog: boolean): Promise<YosysResult> =>
    runYosys(['-q', '-p', script(names, top, systemVerilog)], sources.contents);
  let result = await elaborate(true);
  if (!result.succeeded) {
    // Older Verilog may use SystemVerilog's keywords as names.
    const plain = await elaborate(false);
    if (plain.succeeded) result = plain;
  }
  const messageOf = (line: string): string => sources.restore(line.replace(/^.*?(ERROR|Warning): /, ''));
  const lines = result.log.split('\n');
  const json = result.read('design.json');
  if (!json) {
    const line = lines.find((candidate) => candidate.includes('ERROR: ')) ?? 'Yosys could not read the design';
    throw new InputError(messageOf(line), sources.locate(line));
  }
  const { design, warnings } = parseYosysJson(json.toString(), files[0], (source) => sources.locate(source));
  // Yosys has by now resolved a conflict with a constant in silence, so only its earlier check shows one.
  const conflict = lines.findIndex((line) => /conflicting (drivers|with a constant)/.test(line));
  const locateNet = (net: string): SourceLocation => {
    const declared = new RegExp(`"${net.replace(/[^\w]/g, '\\$&')}": \\{\\s*"hide_name"[^}]*?"src": "([^"]*)"`).exec(
      json.toString(),
    );
    return sources.locate(declared?.[1]);
  };
  if (conflict >= 0) {
    const net = /\.\\(\S+?)(?: \[\d+\])?:$/.exec(lines[conflict])?.[1];
    const cell = /file\d+\.in:\d+/.exec(lines.slice(conflict, conflict + 3).join())?.[0];
    throw new InputError(
      `${net ? `net "${net}"` : 'a net'} has two drivers`,
      net ? locateNet(net) : sources.locate(cell),
    );
  }

  const listed = (file: string): string[] =>
    (result.read(file)?.toString().split('\n') ?? [])
      .map((line) => line.trim())
      .filter((line) => line !== '' && !line.endsWith(':'));
  const asynchronous = listed('asynchronous.txt').map((path) => path.slice(path.indexOf('/') + 1));
  if (asynchronous.length > 0) {
    warnings.push(
      `${describeLocation(locateNet(asynchronous[0]))}the asynchronous reset of ${listNames(asynchronous)} is sampled on the clock`,
    );
  }
  const used = listed('used.txt');
  const unused = listed('modules.txt').filter(
    (module) => !used.some((name) => name === module || name.includes(`\\${module}`)),
  );
  if (top === undefined && unused.length > 0) {
    warnings.push(
      `${files[0]}: the top module is taken to be "${design.name}", which leaves out ${listNames(unused)}; --top chooses another`,
    );
  }
  const own = lines
    .filter((line) => /^file\d+\.in:.*Warning: /.test(line))
    .map((line) => describeLocation(sources.locate(line)) + messageOf(line));
  return { design, warnings: [...new Set([...own, ...warnings])] };
}
