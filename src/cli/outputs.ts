import { extensionOf } from '../formats/files.js';
import { type FileContent, writeFiles } from '../formats/write-files.js';
import { printWarnings } from './terminal.js';

/** The extensions that go with each format that a command can write. */
const EXTENSIONS = {
  BLIF: ['.blif', '.eblif'],
  Verilog: ['.v', '.sv', '.vh'],
  FASM: ['.fasm'],
  'a bitstream': ['.bit'],
  'a list of bits': ['.mem'],
  VCD: ['.vcd'],
  SVG: ['.svg'],
  PNG: ['.png'],
  'DIMACS CNF': ['.cnf', '.dimacs'],
  OPB: ['.opb'],
  Liberty: ['.lib', '.liberty'],
  YAML: ['.yaml', '.yml'],
  'a defect map': ['.txt', '.chip', '.defects', '.map'],
};

export type OutputFormat = keyof typeof EXTENSIONS;

/** A file that the user named. */
export interface NamedOutput {
  file: string;
  format: OutputFormat;
  content: FileContent;
}

/** The format that a file's extension asks for, or else the first. */
export function formatFor<Format extends OutputFormat>(file: string, formats: readonly Format[]): Format {
  return formats.find((format) => EXTENSIONS[format].includes(extensionOf(file))) ?? formats[0];
}

/** A warning if the file's extension promises another format. A name without one promises nothing. */
export function extensionWarnings({ file, format }: NamedOutput): string[] {
  const extension = extensionOf(file);
  if (extension === '' || EXTENSIONS[format].includes(extension)) return [];
  return [`${file}: written as ${format} (${EXTENSIONS[format][0]}), since this output cannot be ${extension}`];
}

/** Writes the files together, and warns of backups and misleading extensions. */
export function saveOutputs(outputs: readonly NamedOutput[]): void {
  const backups = writeFiles(outputs.map(({ file, content }) => [file, content]));
  printWarnings([...backups, ...outputs.flatMap(extensionWarnings)]);
}
