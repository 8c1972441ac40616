import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { InputError, type SourceLocation } from '../../base/errors.js';
import type { VirtualFiles } from '../../engines/yosys.js';
import { isFile, readText } from '../../formats/files.js';
import {
  type MemoryFile,
  memoryLoadsIn,
  type MemoryRadix,
  normaliseMemoryFile,
} from '../../formats/verilog/memory-file.js';
import { type Omissions, withoutSimulationOnly } from '../../formats/verilog/simulation-only.js';
import { offsetAt } from '../../formats/verilog/tokens.js';

/** Each of the user's folders stands this deep in Yosys's file system, so that a name may climb out of it with `..`. */
const FOLDER_DEPTH = 12;
const PADDING = '/_l'.repeat(FOLDER_DEPTH);
/** A path as Yosys prints it: in one of those folders, or absolute as the user wrote it. */
const PLACE = /(?:^|[\s($`])((?:limen\d+\/|\/)[^:|\n]*):(\d+)(?:\.(\d+))?/;
/** A macro that is one string. Yosys would take the blanks and the comment after it for part of a file's name. */
const STRING_MACRO = /^([ \t]*`define[ \t]+\w+[ \t]+"[^"\n]*")[ \t]*(?:\/\/(?!.*\*\/).*)?$/gm;

/** A folder of the user's, and its place in Yosys's file system. */
interface Folder {
  real: string;
  virtual: string;
}

interface SourceFile {
  real: string;
  original: string;
  /** As Yosys gets it. */
  text: string;
}

/**
 * The files that Yosys sees. Those on the command line have names of our own, so that none of the user's enters a
 * script. The rest are put under the names by which the text asks for them, when Yosys misses one.
 */
export class Sources {
  /** The files on the command line, in Yosys's terms. */
  readonly mains: string[];
  /** The memory files that had to be sorted. */
  readonly sortedFiles = new Map<string, MemoryFile>();
  /** The memory files without a word in them. */
  readonly emptyFiles = new Set<string>();
  private readonly roots: Folder[] = [];
  private readonly searched: Folder[];
  private readonly verilog = new Map<string, SourceFile>();
  private readonly data = new Map<string, string>();
  private readonly includeNames = new Set<string>();
  private readonly dataNames = new Map<string, MemoryRadix>();
  private omissions: Omissions = {};
  private rewrite = (text: string): string => text;

  constructor(
    private readonly files: readonly string[],
    includeFolders: readonly string[],
    private readonly textOf: (path: string) => string,
  ) {
    const distinct = [...new Map(files.map((file) => [resolve(file), file])).values()];
    this.mains = distinct.map((file, index) => `${this.rootOf(dirname(file)).virtual}/${index}.in`);
    this.searched = [...includeFolders, ...files.map((file) => dirname(file)), '.'].map((real) => this.rootOf(real));
    for (const [index, file] of distinct.entries()) this.addVerilog(this.mains[index], file);
    this.load();
  }

  get includeFolders(): string[] {
    return [...new Set(this.searched.map(({ virtual }) => virtual))];
  }

  get texts(): SourceFile[] {
    return [...this.verilog.values()];
  }

  get textsByPath(): Map<string, string> {
    return new Map(Array.from(this.verilog, ([path, { text }]) => [path, text]));
  }

  contents(): VirtualFiles {
    return Object.fromEntries([...this.data, ...this.textsByPath]);
  }

  /** Leaves more out of the text. False if that changes nothing. */
  omit(more: Omissions): boolean {
    const modules = new Set([...(this.omissions.modules ?? []), ...(more.modules ?? [])]);
    this.omissions = { ...this.omissions, ...more, modules };
    const before = this.texts.map(({ text }) => text);
    for (const file of this.texts) file.text = this.prepared(file.original);
    return this.texts.some(({ text }, index) => text !== before[index]);
  }

  /** Passes every text through a change that keeps the numbers of its lines. False if no text is new. */
  rewriteWith(rewrite: (text: string) => string): boolean {
    this.rewrite = rewrite;
    return this.omit({});
  }

  /** Provides a file that Yosys missed: Verilog, or the words of a memory. False if there is no such file. */
  request(name: string, radix?: MemoryRadix): boolean {
    if (radix) this.dataNames.set(name, radix);
    else this.includeNames.add(name);
    const before = this.verilog.size + this.data.size;
    this.load(name);
    return this.verilog.size + this.data.size > before;
  }

  /** The file and the offset in its text that a Yosys message or `src` attribute points to. */
  placeOf(source = ''): { file: SourceFile; line: number; offset: number } | undefined {
    const [, path = '', line, column = 1] = PLACE.exec(source) ?? [];
    const file = this.verilog.get(normalised(path));
    return file && { file, line: Number(line), offset: offsetAt(file.text, Number(line), Number(column)) };
  }

  locate(source = ''): SourceLocation {
    const places = source.split('|').map((part) => this.placeOf(part));
    const place = places.find((candidate) => candidate?.line) ?? places[0];
    return { file: place?.file.real ?? this.files[0], line: place?.line || undefined };
  }

  /** A Yosys message with the user's paths in it. */
  restore(message: string): string {
    return message.replace(
      /limen\d+\/[^:'`|\n]*/g,
      (path) => this.verilog.get(normalised(path))?.real ?? path.replace(/^.*_l\//, ''),
    );
  }

  private prepared(original: string): string {
    return this.rewrite(withoutSimulationOnly(original, this.omissions).replace(STRING_MACRO, '$1'));
  }

  private rootOf(real: string): Folder {
    const known = this.roots.find((root) => resolve(root.real) === resolve(real));
    if (known) return known;
    this.roots.push({ real, virtual: `limen${this.roots.length}${PADDING}` });
    return this.roots[this.roots.length - 1];
  }

  /** The names that stand in the text as plain strings are asked for at once, which spares Yosys a run for each. */
  private addVerilog(path: string, real: string): void {
    const original = this.textOf(real);
    this.verilog.set(path, { real, original, text: this.prepared(original) });
    for (const [, name] of original.matchAll(/^\s*`include\s*"([^"\n]+)"/gm)) this.includeNames.add(name);
    for (const { file, radix } of memoryLoadsIn(original)) {
      if (file !== undefined) this.dataNames.set(file, radix);
    }
  }

  /** Puts each name wherever Yosys may look for it. A fault counts only in the file that Yosys is known to need. */
  private load(needed?: string): void {
    const attempt = (name: string, step: () => void): void => {
      try {
        step();
      } catch (error) {
        if (name === needed || !(error instanceof InputError)) throw error;
      }
    };
    let count = 0;
    while (count < this.verilog.size) {
      count = this.verilog.size;
      const own = [...this.verilog].map(([path, { real }]) => ({ real: dirname(real), virtual: posix.dirname(path) }));
      for (const folder of new Map([...own, ...this.searched].map((each) => [each.virtual, each])).values()) {
        for (const name of [...this.includeNames]) attempt(name, () => this.placeInclude(name, folder));
        for (const [name, radix] of this.dataNames) attempt(name, () => this.placeData(name, radix, folder));
      }
    }
  }

  private placeInclude(name: string, folder: Folder): void {
    const path = virtualPath(name, folder);
    const real = realPath(name, folder);
    if (!this.verilog.has(path) && !path.startsWith('..') && isFile(real)) this.addVerilog(path, real);
  }

  /** Yosys looks for a memory file only beside the text that names it. */
  private placeData(name: string, radix: MemoryRadix, folder: Folder): void {
    const path = virtualPath(name, folder);
    const real = [folder, ...this.searched].map((candidate) => realPath(name, candidate)).find(isFile);
    if (real === undefined || this.data.has(path) || path.startsWith('..')) return;
    const file = normaliseMemoryFile(readText(real), radix, real);
    this.data.set(path, file.text);
    if (file.text.trim() === '') this.emptyFiles.add(real);
    if (file.isSorted) this.sortedFiles.set(real, file);
  }
}

function normalised(path: string): string {
  return posix.normalize(path).replace(/^\/+/, '');
}

function virtualPath(name: string, { virtual }: Folder): string {
  return normalised(name.startsWith('/') ? name : `${virtual}/${name}`);
}

function realPath(name: string, { real }: Folder): string {
  return isAbsolute(name) ? name : join(real, name);
}
