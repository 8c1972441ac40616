import { mapValues } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { stemOf } from '../formats/files.js';
import type { VerilogSettings } from '../logic/design.js';
import { FileLists, namesFileList, namesVerilog } from './file-lists.js';
import type { ReadOptions } from './verilog/options.js';

/** A design's files and options, with its file lists worked in. It is plain data, to be hashed or sent to a worker. */
export interface DesignFiles {
  files: string[];
  /** Those of the files that a list gave with `-v`. */
  libraries: string[];
  options: Omit<ReadOptions, 'fileLists'>;
  warnings: string[];
}

/** The files of `fileLists` come first, as in Icarus. The options that are given win over those of any list. */
export function gatherFiles(given: readonly string[], options: ReadOptions): DesignFiles {
  const { fileLists = [], includeFolders = [] } = options;
  const lists = new FileLists();
  for (const list of fileLists) lists.read(list);
  for (const file of given) {
    if (namesFileList(file)) lists.read(file);
    else lists.sources.push(file);
  }
  const files = [...lists.sources, ...lists.libraries];
  if (files.length === 0) {
    const list = [...fileLists, ...given].at(0);
    throw new InputError(list === undefined ? 'no design file was given' : 'it names no Verilog file', { file: list });
  }
  const settings = verilogSettingsOf({
    defines: { ...Object.fromEntries(lists.defines), ...options.defines },
    parameters: { ...Object.fromEntries(lists.parameters), ...options.parameters },
  });
  return {
    files,
    libraries: lists.libraries.filter((file) => !lists.sources.includes(file)),
    options: {
      top: options.top ?? lists.top,
      includeFolders: [...includeFolders, ...lists.includeFolders],
      ...settings,
    },
    warnings: lists.warnings,
  };
}

/** The macros and parameters as a report states them. Nothing if there are none. */
export function verilogSettingsOf({ defines = {}, parameters = {} }: ReadOptions): VerilogSettings | undefined {
  const stated = Object.entries({ defines, parameters }).filter(([, values]) => Object.keys(values).length > 0);
  if (stated.length === 0) return undefined;
  return Object.fromEntries(stated.map(([kind, values]) => [kind, mapValues(values, plainValue)]));
}

/** One form for `8`, `"8"` and `8n`, which JSON can hold without losing a digit. */
function plainValue(value: string | number | bigint): string | number {
  const text = String(value);
  return Number.isSafeInteger(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

/** What a design is called where only its files are known. */
export function designStem(files: readonly string[], { fileLists = [] }: ReadOptions): string {
  return stemOf([...files, ...fileLists][0]);
}

export function leadsToVerilog(file: string): boolean {
  return namesVerilog(file) || namesFileList(file);
}

/** For lists that go with several designs. If the top were found in them, each design would be the same one. */
export function checkSharedLists({ fileLists = [], top }: ReadOptions): void {
  const lists = new FileLists();
  for (const list of fileLists) lists.read(list);
  if (lists.sources.length === 0 || (top ?? lists.top) !== undefined) return;
  const remedy = 'name the top with --top, or give each design as a .f file of its own, without -f';
  throw new InputError(`its files would be part of each design; ${remedy}`, { file: fileLists[0] });
}

/** For a design that is not Verilog: refuses parameters, and warns of the options that do nothing. */
export function idleOptionWarnings(
  name: string,
  { defines = {}, includeFolders = [], parameters = {} }: ReadOptions,
): string[] {
  const parameter = Object.keys(parameters).at(0);
  if (parameter !== undefined) {
    throw new InputError(`-G ${parameter}: no Verilog is read here, so there is no parameter to set`, { file: name });
  }
  const idle = [...(Object.keys(defines).length > 0 ? ['-D'] : []), ...(includeFolders.length > 0 ? ['-I'] : [])];
  return idle.map((option) => `${name}: no Verilog is read here, so ${option} changes nothing`);
}
