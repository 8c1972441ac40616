import { basename } from 'node:path';
import { maximum } from '../../base/arrays.js';
import { InputError } from '../../base/errors.js';
import type { YosysCell, YosysModule } from '../../formats/verilog/json-netlist.js';
import { memoryLoadsIn } from '../../formats/verilog/memory-file.js';
import { modulesIn } from '../../formats/verilog/modules.js';
import { lineAt } from '../../formats/verilog/tokens.js';
import type { InitialOrder } from '../../formats/verilog/words/memories.js';
import type { Sources } from './sources.js';

/**
 * Yosys applies every `$readmem` before all assignments to a memory, wherever it stands. Its cells have no line, so the
 * calls are found in the text, and the assignments before them are moved to the front.
 */
export function initialOrder(sources: Sources): InitialOrder {
  return (memory, cells) => {
    const lines = cells.map(({ attributes }) => Number(/:(\d+)\.[^:|]*$/.exec(attributes.src ?? '')?.[1]));
    const loads = cells.filter((_, index) => lines[index] === 0);
    const assignments = cells.filter((_, index) => lines[index] !== 0);
    if (loads.length === 0 || assignments.length === 0) return cells;

    const refusal = (): InputError => {
      const cause = `the order of $readmem and of the assignments that fill "${memory}" cannot be told`;
      return new InputError(
        `${cause}; put them in one initial block, with the calls together`,
        sources.locate(assignments[0].attributes.src),
      );
    };
    const comesFirst = new Map<string | undefined, boolean>();
    for (const source of new Set(assignments.map(({ attributes }) => attributes.src))) {
      const place = sources.placeOf(source?.split('|').at(-1));
      if (!place) throw refusal();
      const { text } = place.file;
      const around = modulesIn(text).find(({ start, end }) => start <= place.offset && place.offset <= end);
      const calls = memoryLoadsIn(text).filter(
        (call) =>
          call.memory === memory.split('.').at(-1) &&
          (!around || (around.start <= call.offset && call.offset <= around.end)),
      );
      const later = calls.filter(({ offset }) => offset > place.offset);
      if (calls.length === 0 || (later.length > 0 && later.length < calls.length)) throw refusal();
      comesFirst.set(source, later.length > 0);
    }
    const side = (isFirst: boolean): YosysCell[] =>
      assignments.filter(({ attributes }) => comesFirst.get(attributes.src) === isFirst);
    return [...side(true), ...loads, ...side(false)];
  };
}

/** Where Yosys makes registers of a memory, it stops at a word that `$readmem` and anything else both set. */
export function fillingError(errorLine: string, sources: Sources): InputError | undefined {
  const [, memory] = /Conflicting initialization values for \\(?:\S*\.)?([^\s.[]+)\[/.exec(errorLine) ?? [];
  for (const { real, text } of memory === undefined ? [] : sources.texts) {
    const call = memoryLoadsIn(text).find((load) => load.memory === memory);
    if (!call) continue;
    const cause = `$readmem sets a word of "${memory}" that is given another first value too`;
    const remedy = 'in an array that is written as this one is, set each word once';
    return new InputError(`${cause}; ${remedy}`, { file: real, line: lineAt(text, call.offset) });
  }
  return undefined;
}

/**
 * Sorting a memory file took it to be loaded upwards, and perhaps from 0. Refuses a design in which that is in doubt.
 */
export function checkSortedFiles(sources: Sources, { memories = {} }: YosysModule): void {
  const calls = sources.texts.flatMap(({ text }) => memoryLoadsIn(text));
  for (const [file, { startsAtZero }] of sources.sortedFiles) {
    const own = calls.filter((call) => call.file === undefined || basename(call.file) === basename(file));
    const mostArguments = maximum(own.map(({ argumentCount }) => argumentCount));
    const startsElsewhere = Object.entries(memories).some(
      ([name, memory]) => memory.start_offset !== 0 && own.some((call) => call.memory === name.split('.').at(-1)),
    );
    if (mostArguments < 4 && !(startsAtZero && (mostArguments > 2 || startsElsewhere))) continue;
    const cause =
      'its addresses go back, which is read only if the file starts with an address and $readmem gives no range';
    throw new InputError(cause, { file });
  }
}
