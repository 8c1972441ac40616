import { dirname, isAbsolute, join, resolve } from 'node:path';
import { describeLocation, InputError, listNames, type SourceLocation } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { type ListEntry, listEntriesOf } from '../formats/file-list/entries.js';
import { type ListWord, plainText, settingText } from '../formats/file-list/words.js';
import { extensionOf, isFile, readText } from '../formats/files.js';
import { excerpt } from '../formats/lines.js';
import { checkReadOptions, parseDefine, parseParameter } from './verilog/options.js';

const VERILOG = new Set(['.v', '.sv', '.vh', '.svh']);
/** The test benches that Verilator's lists name beside the design. */
const PROGRAMS = new Set(['.c', '.cc', '.cpp', '.cxx', '.vlt']);

export function namesVerilog(file: string): boolean {
  return VERILOG.has(extensionOf(file));
}

export function namesFileList(file: string): boolean {
  return extensionOf(file) === '.f';
}

/** A list that is being read. */
interface OpenList {
  file: string;
  /** Whether its paths count from its own folder first, as after `-F`. */
  isLocal: boolean;
}

/** Gathers what file lists say, in their order. A later value of a macro or parameter replaces an earlier one. */
export class FileLists {
  readonly sources: string[] = [];
  /** The files of `-v`, which hold modules for others to use. */
  readonly libraries: string[] = [];
  readonly includeFolders: string[] = [];
  readonly defines = new Map<string, string>();
  readonly parameters = new Map<string, string>();
  readonly warnings: string[] = [];
  top: string | undefined;
  private readonly open: OpenList[] = [];
  private readonly finished = new Set<string>();

  read(file: string, isLocal = false, location: SourceLocation = {}): void {
    if (this.finished.has(resolve(file))) return;
    if (this.open.some((list) => resolve(list.file) === resolve(file))) {
      const circle = [...this.open.map((list) => list.file), file].join(' -> ');
      throw new InputError(`a file list includes itself: ${circle}`, location);
    }
    checkLimit('nesting', this.open.length, `file lists are nested ${this.open.length} deep`, location);
    const entries = listEntriesOf(readText(file), file);
    this.open.push({ file, isLocal });
    for (const entry of entries) this.take(entry);
    this.open.pop();
    this.finished.add(resolve(file));
    this.warnOfIgnored(entries);
  }

  private take({ kind, word }: ListEntry): void {
    switch (kind) {
      case 'source':
        return this.addVerilog(this.sources, word);
      case 'library':
        return this.addVerilog(this.libraries, word);
      case 'list':
      case 'local-list':
        return this.read(this.findFile(word), kind === 'local-list', word.location);
      case 'folder':
        this.includeFolders.push(...this.placesOf(word));
        return;
      case 'define':
        return this.addSetting(this.defines, parseDefine, word);
      case 'parameter':
        return this.addSetting(this.parameters, parseParameter, word);
      case 'top':
        return this.setTop(word);
      case 'ignored':
        return;
    }
  }

  private addVerilog(files: string[], word: ListWord): void {
    const name = plainText(word);
    if (PROGRAMS.has(extensionOf(name))) {
      this.warnings.push(`${describeLocation(word.location)}${excerpt(name)} is for a simulator, and is left out`);
      return;
    }
    const file = this.findFile(word);
    if (!namesVerilog(file)) {
      const expected = `a file list may name ${[...VERILOG].join(', ')}, and other lists after -f`;
      throw new InputError(`${excerpt(name)} is not Verilog; ${expected}`, word.location);
    }
    files.push(file);
  }

  private addSetting(settings: Map<string, string>, parse: typeof parseDefine, word: ListWord): void {
    const [name, value] = parse(settingText(word), word.location);
    if (/^"-?\d+"$/.test(value)) {
      const cause = `${name}=${value} is taken as a string; for the number, leave the quotes out`;
      this.warnings.push(describeLocation(word.location) + cause);
    }
    settings.set(name, value);
  }

  private setTop(word: ListWord): void {
    const top = plainText(word);
    checkReadOptions({ top }, word.location);
    if (this.top !== undefined && this.top !== top) {
      throw new InputError(`there are two top modules, "${this.top}" and "${top}"`, word.location);
    }
    this.top = top;
  }

  private findFile(word: ListWord): string {
    const found = this.placesOf(word).find(isFile);
    if (found !== undefined) return found;
    const name = plainText(word);
    const where = isAbsolute(name) ? '' : " in the current folder or in the list's";
    const hint = /[*?]/.test(name) ? '; patterns are not expanded, so name each file' : '';
    throw new InputError(`there is no file ${JSON.stringify(name)}${where}${hint}`, word.location);
  }

  /** Where a path of the innermost list may lead, best first. */
  private placesOf(word: ListWord): string[] {
    const { file, isLocal } = this.open[this.open.length - 1];
    // A list from Windows has backslashes.
    const path = plainText(word).replaceAll('\\', '/');
    if (isAbsolute(path)) return [path];
    const folders = isLocal ? [dirname(file), '.'] : ['.', dirname(file)];
    return [...new Set(folders.map((folder) => join(folder, path)))];
  }

  private warnOfIgnored(entries: readonly ListEntry[]): void {
    const ignored = entries.filter(({ kind }) => kind === 'ignored').map(({ word }) => word);
    if (ignored.length === 0) return;
    const options = listNames(ignored.map(({ text }) => text));
    this.warnings.push(
      `${describeLocation(ignored[0].location)}options for a simulator change nothing here: ${options}`,
    );
  }
}
