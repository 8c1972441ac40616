import { combinations } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { describeOverrides } from '../device/overrides.js';
import { checkSharedLists, designStem } from '../flow/design-files.js';
import type { ReadOptions } from '../flow/verilog/options.js';
import type { VcdOptions } from '../formats/workload/workload.js';
import type { DesignSnapshot } from './jobs/design-snapshot.js';

interface FileSource {
  files: string[];
  options?: ReadOptions;
  /** The values to try for parameters of the top module. Each combination is a design of its own. */
  swept?: Record<string, (string | number)[]>;
}

/** A design's files, or a design that is in no file. `inputs` names the vectors under which its energy is measured. */
export type DesignEntry = { name: string; inputs?: VcdOptions & { vectors?: string } } & (
  FileSource | { snapshot: DesignSnapshot; warnings?: string[] }
);

/** How many designs an entry stands for, without making them. */
export function variantCount(entry: DesignEntry): number {
  const swept = 'files' in entry ? Object.values(entry.swept ?? {}) : [];
  return swept.reduce((product, values) => product * values.length, 1);
}

/** A design for each combination of an entry's swept values, named like `adder(WIDTH=8)`. */
export function designVariants(entry: DesignEntry): DesignEntry[] {
  if (!('files' in entry) || Object.keys(entry.swept ?? {}).length === 0) return [entry];
  const { name, files, inputs, options = {}, swept = {} } = entry;
  return combinations(swept).map((point) => ({
    name: `${name}(${describeOverrides(point).join(',')})`,
    files,
    inputs,
    options: { ...options, parameters: { ...options.parameters, ...point } },
  }));
}

/** The designs of a comparison, which share their options. With no design, the file lists are the one design. */
export function comparedEntries(designs: readonly (string[] | DesignEntry)[], options: ReadOptions): DesignEntry[] {
  if (designs.length === 0 && !options.fileLists?.length) throw new InputError('no design file was given');
  if (designs.filter(Array.isArray).length > 1) checkSharedLists(options);
  const stated = designs.length > 0 ? designs : [[]];
  return stated.map((files) => (Array.isArray(files) ? { name: designStem(files, options), files, options } : files));
}
