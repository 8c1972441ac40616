import { InputError } from '../base/errors.js';
import { type Bitstream, isBitstream, parseBitstream } from '../fabric/bitstream.js';
import { type Chip, parseChip } from '../fabric/chip.js';
import { decode, type DecodedArray } from '../fabric/decode.js';
import { parseFasm } from '../fabric/fasm.js';
import { decodeText, extensionOf, readBytes, readText } from '../formats/files.js';
import { parseAiger } from '../formats/netlists/aiger.js';
import { parseBench } from '../formats/netlists/bench.js';
import { parseBlif } from '../formats/netlists/blif-reader.js';
import type { ReadResult } from '../formats/netlists/design-builder.js';
import { parsePla } from '../formats/netlists/pla.js';
import { parseThreshold } from '../formats/netlists/th.js';
import { modulesIn } from '../formats/verilog/modules.js';
import { evaluationOrder } from '../logic/cell-netlist.js';
import { type DesignFiles, gatherFiles, idleOptionWarnings, verilogSettingsOf } from './design-files.js';
import { namesVerilog } from './file-lists.js';
import type { ReadOptions } from './verilog/options.js';

const READERS = new Map<string, (file: string, top?: string) => ReadResult>([
  ['.blif', (file, top) => parseBlif(readText(file), file, top)],
  ['.eblif', (file, top) => parseBlif(readText(file), file, top)],
  ['.aig', (file) => parseAiger(readBytes(file), file)],
  ['.aag', (file) => parseAiger(readBytes(file), file)],
  ['.bench', (file) => parseBench(readText(file), file)],
  ['.th', (file) => parseThreshold(readText(file), file)],
  ['.pla', (file) => parsePla(readText(file), file)],
]);

/** Reads a design, in the format that its extension names. Only Verilog may come in several files. */
export async function readDesign(files: string | readonly string[], options: ReadOptions = {}): Promise<ReadResult> {
  return readGathered(gatherFiles([files].flat(), options));
}

/** The same, once the file lists have been read. */
export async function readGathered(gathered: DesignFiles): Promise<ReadResult> {
  const { files, options } = gathered;
  const other = files.find((file) => !namesVerilog(file));
  if (other !== undefined && files.length > 1) {
    throw new InputError('only Verilog can be read from several files', { file: other });
  }
  const idle = other === undefined ? [] : idleOptionWarnings(other, options);
  const read = other === undefined ? await readVerilogFiles(gathered) : await readNetlist(other, options);
  return { ...read, warnings: [...gathered.warnings, ...idle, ...read.warnings] };
}

async function readVerilogFiles({ files, libraries, options }: DesignFiles): Promise<ReadResult> {
  // Loaded here, so that a run on a netlist does without the reader's forty modules.
  const { readVerilog } = await import('./verilog/read-verilog.js');
  const read = await readVerilog(files, options);
  const { design } = read;
  const holdsTop = (file: string): boolean => modulesIn(readText(file)).some(({ name }) => name === design.name);
  const library = options.top === undefined ? libraries.find(holdsTop) : undefined;
  if (library !== undefined) {
    const cause = `the top module would be "${design.name}", but -v makes this file a library; --top names the top`;
    throw new InputError(cause, { file: library });
  }
  const verilog = verilogSettingsOf(options);
  return verilog ? { ...read, design: { ...design, verilog } } : read;
}

async function readNetlist(file: string, options: ReadOptions): Promise<ReadResult> {
  if (extensionOf(file) === '.json') {
    const { readYosysJson } = await import('./verilog/read-yosys-json.js');
    return readYosysJson(file, options);
  }
  const reader = READERS.get(extensionOf(file));
  if (reader) return reader(file, options.top);
  readBytes(file);
  const known = ['.v', '.sv', '.f', '.json', ...READERS.keys()].join(', ');
  throw new InputError(`the extension names no design format; expected one of ${known}`, { file });
}

export function namesBitstream(file: string): boolean {
  return ['.bit', '.fasm'].includes(extensionOf(file));
}

/** Reads a `.bit` file, or the FASM text of one. */
export function readBitstream(file: string): Bitstream {
  const bytes = readBytes(file);
  return inFile(file, () =>
    extensionOf(file) === '.fasm' && !isBitstream(bytes)
      ? parseFasm(decodeText(bytes, file), file)
      : parseBitstream(bytes, file),
  );
}

/** Reads and decodes a bitstream, and refuses one whose cells or wires form a loop. */
export function readArray(file: string, chip?: Chip): DecodedArray {
  return inFile(file, () => {
    const array = decode(readBitstream(file), chip);
    evaluationOrder(array.netlist);
    return array;
  });
}

export function readChip(file: string): Chip {
  return parseChip(readText(file), file);
}

/** Names the file in a complaint that arose where it was not known. */
function inFile<Result>(file: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError && error.file === undefined ? new InputError(error.message, { file }) : error;
  }
}
