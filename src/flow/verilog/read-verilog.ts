import { readText } from '../../formats/files.js';
import type { ReadResult } from '../../formats/netlists/design-builder.js';
import { elaborate } from './elaborate.js';
import { lowerToDesign } from './lower.js';
import { checkSortedFiles, initialOrder } from './memory-order.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { Sources } from './sources.js';

/**
 * Reads Verilog so that the design does what the text does in simulation, or refuses it. `textOf` stands in for the
 * disk, for text that is not written yet.
 */
export async function readVerilog(
  files: readonly string[],
  options: ReadOptions,
  textOf = readText,
): Promise<ReadResult> {
  checkReadOptions(options);
  const sources = new Sources(files, options.includeFolders ?? [], textOf);
  const elaborated = await elaborate(sources, options);
  checkSortedFiles(sources, elaborated.module);
  return lowerToDesign(elaborated, {
    locate: (source) => sources.locate(source),
    initialOrder: initialOrder(sources),
    isWildcard: (source) => isCasex(sources, source),
  });
}

function isCasex(sources: Sources, source = ''): boolean {
  return source.split('|').some((part) => {
    const place = sources.placeOf(part);
    return place !== undefined && place.line > 0 && place.file.text.startsWith('casex', place.offset);
  });
}
