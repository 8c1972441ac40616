import { basename } from 'node:path';
import { InputError } from '../../base/errors.js';
import { extensionOf, readText, readTextPieces } from '../files.js';
import { vectorRows } from '../vectors.js';
import { packVectors } from './packed-vectors.js';
import { looksLikeVcd, VcdReader } from './vcd-reader.js';
import type { VcdOptions, Workload, WorkloadPorts } from './workload.js';

/** Reads a table of vectors or a VCD, whichever the file is. */
export async function readWorkload(file: string, ports: WorkloadPorts, options: VcdOptions = {}): Promise<Workload> {
  if (extensionOf(file) === '.fst') throw new InputError('FST is not read; turn it into a VCD with fst2vcd', { file });
  let reader: VcdReader | undefined;
  for await (const { text, isWhole } of readTextPieces(file)) {
    if (!reader && extensionOf(file) !== '.vcd' && !looksLikeVcd(text)) {
      return readTable(isWhole ? text : readText(file), file, ports, options);
    }
    reader ??= new VcdReader(file, ports, options);
    reader.feed(text);
  }
  if (!reader) throw new InputError('there are no vectors in this file', { file });
  return reader.finish();
}

function readTable(text: string, file: string, { inputs }: WorkloadPorts, options: VcdOptions): Workload {
  if ((options.vcdScope ?? options.vcdClock) !== undefined) {
    throw new InputError('this is no VCD, so --vcd-scope and --vcd-clock do not apply', { file });
  }
  const vectors = packVectors(vectorRows(text, file, inputs), inputs.length, file);
  return { vectors, source: { kind: 'vectors', file: basename(file), vectors: vectors.count }, warnings: [] };
}
