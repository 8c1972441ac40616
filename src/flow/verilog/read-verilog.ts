import { InputError } from '../../base/errors.js';
import { EngineError } from '../../engines/failure.js';
import { loadSlang } from '../../engines/yosys.js';
import { extensionOf, readText } from '../../formats/files.js';
import type { ReadResult } from '../../formats/netlists/design-builder.js';
import { elaborate, type FrontEnd } from './elaborate.js';
import { lowerToDesign } from './lower.js';
import { checkSortedFiles, initialOrder } from './memory-order.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { SlangFrontEnd } from './slang-front-end.js';
import { Sources } from './sources.js';
import { YosysFrontEnd } from './yosys-front-end.js';
import { FrontEndRefusal } from './yosys-log.js';

/**
 * Reads Verilog so that the design does what the text does in simulation, or refuses it. `textOf` stands in for the
 * disk, for text that is not written yet.
 *
 * Yosys's own parser comes first under every version of Node, so that what it reads gives the same bits everywhere.
 */
export async function readVerilog(
  files: readonly string[],
  options: ReadOptions,
  textOf = readText,
): Promise<ReadResult> {
  checkReadOptions(options);
  const newSources = (): Sources => new Sources(files, options.includeFolders ?? [], textOf);
  try {
    const sources = newSources();
    return await readWith(new YosysFrontEnd(sources, options), sources, options.top);
  } catch (error) {
    if (!mayNeedSlang(error, files)) throw error;
    const slang = await loadSlang();
    if ('absence' in slang) throw withRemedy(error, slang.absence);
    const sources = newSources();
    return readWith(new SlangFrontEnd(slang.run, sources, options), sources, options.top);
  }
}

async function readWith(frontEnd: FrontEnd, sources: Sources, top?: string): Promise<ReadResult> {
  const elaborated = await elaborate(frontEnd, sources, top);
  checkSortedFiles(sources, elaborated.module);
  for (const file of sources.emptyFiles) elaborated.warnings.push(`${file}: this memory file holds no words`);
  return lowerToDesign(elaborated, {
    locate: (source) => sources.locate(source),
    // slang keeps `$readmem` in its place among the assignments.
    initialOrder: frontEnd instanceof SlangFrontEnd ? (_, cells) => cells : initialOrder(sources),
    isWildcard: (source) => isCasex(sources, source),
  });
}

function mayNeedSlang(error: unknown, files: readonly string[]): boolean {
  if (error instanceof FrontEndRefusal && error.construct !== undefined) return true;
  const isSystemVerilog = files.some((file) => extensionOf(file).startsWith('.sv'));
  return isSystemVerilog && (error instanceof FrontEndRefusal || error instanceof EngineError);
}

function withRemedy(error: unknown, absence: 'not installed' | 'does not load'): unknown {
  if (!(error instanceof FrontEndRefusal)) return error;
  const need =
    absence === 'not installed'
      ? 'Node 22 or later and the optional package yosys-with-slang, which is not installed'
      : `a recent Node 22 or a later one, and this is Node ${process.versions.node}`;
  const subject = error.construct === undefined ? 'If this is sound SystemVerilog, it' : `Here ${error.construct}`;
  const remedy = `${subject} needs the SystemVerilog reader slang, which takes ${need}`;
  const cause = `${error.reason.replace(/[.!]$/, '')}. ${remedy}; a JSON netlist from your own Yosys is read too`;
  return new InputError(cause, { file: error.file, line: error.line });
}

function isCasex(sources: Sources, source = ''): boolean {
  return source.split('|').some((part) => {
    const place = sources.placeOf(part);
    return place !== undefined && place.line > 0 && place.file.text.startsWith('casex', place.offset);
  });
}
