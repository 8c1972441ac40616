import { transistorRows } from '../analysis/cost/transistors.js';
import { serializeBitstream, writeMemory } from '../fabric/bitstream.js';
import { fasmBytes } from '../fabric/fasm.js';
import type { RunResult } from '../flow/run/run.js';
import { writeBlif } from '../formats/netlists/blif-writer.js';
import { type FileContent, writeFolder, writeJson } from '../formats/write-files.js';
import { clockedNetlist } from '../logic/clocked-netlist.js';
import { writeCsv } from './csv.js';

const RUN_FILES = [
  'design.bit',
  'design.fasm',
  'design.mem',
  'mapped.blif',
  'transistors.csv',
  'array.svg',
  'array.png',
  'schematic.svg',
  'report.html',
  'report.json',
] as const;
type RunFiles = Map<(typeof RUN_FILES)[number], FileContent>;

export interface FolderOptions {
  /** If false, no pictures and no page are made. @default true */
  pictures?: boolean;
}

export interface SavedFolder {
  names: string[];
  /** Of files that were kept under a backup name, or left alone. */
  warnings: string[];
}

/** Writes a run's folder. */
export async function saveRun(
  result: RunResult,
  folder: string,
  { pictures = true }: FolderOptions = {},
): Promise<SavedFolder> {
  const drawn = pictures ? await (await import('./run-pictures.js')).runPictures(result) : [];
  const files: RunFiles = new Map([...designFiles(result), ...drawn]);
  files.set('report.json', writeJson(result.report));
  const warnings = writeFolder(folder, files, (name) => RUN_FILES.some((known) => known === name));
  return { names: [...files.keys()], warnings };
}

function designFiles({ netlist, routed }: RunResult): RunFiles {
  const files: RunFiles = new Map();
  if (!routed) return files.set('mapped.blif', writeBlif(clockedNetlist(netlist).netlist));
  files.set('design.bit', serializeBitstream(routed.bitstream));
  files.set('design.fasm', fasmBytes(routed.bitstream));
  files.set('design.mem', writeMemory(routed.bitstream));
  const branches = transistorRows(routed.array).map((branch) => ({ ...branch, gates: branch.gates.join(' ') }));
  if (branches.length > 0) files.set('transistors.csv', writeCsv(branches));
  return files;
}
