import { z } from 'zod';
import { type LimitSettings, setLimits } from '../base/limits.js';
import type { CellFamily } from '../cells/family.js';
import { loadPlugins, registerFamily } from '../cells/registry.js';
import { loadTarget, type Target, type TargetSource } from '../cells/target.js';
import type { Overrides } from '../device/overrides.js';
import { type Bitstream, parseBitstream } from '../fabric/bitstream.js';
import type { Chip } from '../fabric/chip.js';
import { decode, type DecodedArray } from '../fabric/decode.js';
import { readBitstream, readChip, readDesign } from '../flow/read.js';
import type { ReadOptions } from '../flow/verilog/options.js';
import { definesSchema, parametersSchema } from '../flow/verilog-schemas.js';
import { type NamedFunction, parseFunction } from '../formats/function.js';
import type { ReadResult } from '../formats/netlists/design-builder.js';
import {
  checkArgument,
  checkOptions,
  functionSchema,
  type OptionSchemas,
  overridesSchema,
  pathSchema,
  withWarnings,
  wrongArgument,
} from './arguments.js';
import { type ArraySource, asBitstream } from './circuits.js';

export const READ_SCHEMAS: OptionSchemas<ReadOptions> = {
  top: z.string(),
  defines: definesSchema,
  includeFolders: z.array(pathSchema),
  parameters: parametersSchema,
  fileLists: z.array(pathSchema),
};

const pathsSchema = z.union([pathSchema, z.array(pathSchema)], { error: 'expected a path or a list of paths' });
export const chipSchema = z.looseObject(
  { conditions: z.looseObject({}), defects: z.array(z.looseObject({})) },
  { error: 'expected a chip from readChip' },
);
export const targetSourceSchema = z.union([pathSchema, z.looseObject({}).refine((value) => !('then' in value))], {
  error: "expected an architecture's name, path or keys",
});

const familySchema = z.looseObject({
  name: z.string().min(1),
  parameters: z.looseObject({}),
  figures: z.looseObject({}),
  create: functionSchema,
});

/**
 * Reads a design, in the format that its extension names. Only Verilog may come in several files. With
 * `fileLists`, `files` may be empty.
 * @group Reading
 */
export async function checkedReadDesign(files: string | readonly string[], options?: ReadOptions): Promise<ReadResult> {
  checkArgument('readDesign', 'files', pathsSchema, files);
  const checked = checkOptions('readDesign', READ_SCHEMAS, options);
  return withWarnings(await readDesign(files, checked.options), checked.warnings);
}

/**
 * Loads an architecture and its device. The overrides are those of `--set`.
 * @group Reading
 */
export function checkedLoadTarget(source: TargetSource, overrides?: Overrides): Target {
  checkArgument('loadTarget', 'source', targetSourceSchema, source);
  checkArgument('loadTarget', 'overrides', overridesSchema, overrides ?? {});
  return loadTarget(source, overrides ?? {});
}

/**
 * Reads a `.bit` file, or the FASM text of one.
 * @group Reading
 */
export function checkedReadBitstream(file: string): Bitstream {
  checkArgument('readBitstream', 'file', pathSchema, file);
  return readBitstream(file);
}

/**
 * Reads the bytes of a `.bit` file. `file` is the name that complaints give.
 * @group Reading
 */
export function checkedParseBitstream(raw: Uint8Array, file?: string): Bitstream {
  if (!ArrayBuffer.isView(raw)) throw wrongArgument('parseBitstream', 'raw', 'the bytes of a .bit file', raw);
  return parseBitstream(raw, file);
}

/**
 * Works out what the bits of a bitstream do. On a given chip, altered cells compute what they do there.
 * @group Reading
 */
export function checkedDecode(bitstream: ArraySource, chip?: Chip): DecodedArray {
  if (chip) checkArgument('decode', 'chip', chipSchema, chip);
  return decode(asBitstream('decode', bitstream), chip);
}

/**
 * Reads a defect map.
 * @group Reading
 */
export function checkedReadChip(file: string): Chip {
  checkArgument('readChip', 'file', pathSchema, file);
  return readChip(file);
}

/**
 * Reads an expression such as `a | b & !c`, a truth table such as `0xea`, or a gate such as `[2,1,1;2]`.
 * @group Reading
 */
export function checkedParseFunction(text: string): NamedFunction {
  checkArgument('parseFunction', 'text', z.string(), text);
  return parseFunction(text);
}

/**
 * Makes a family available to architectures and bitstreams by its name, in this thread.
 * @group Extending
 */
export function checkedRegisterFamily(family: CellFamily): void {
  checkArgument('registerFamily', 'family', familySchema, family);
  registerFamily(family);
}

/**
 * Imports modules whose default export is a cell family, as `--plugin` does. Workers load them too.
 * @group Extending
 */
export async function checkedLoadPlugins(files: string | readonly string[]): Promise<void> {
  checkArgument('loadPlugins', 'files', pathsSchema, files);
  await loadPlugins([files].flat());
}

/**
 * Sets the limits on size, for this thread and the workers that it starts. Those not named return to their standard
 * values.
 * @group Extending
 */
export function checkedSetLimits(settings: LimitSettings): void {
  checkArgument('setLimits', 'settings', overridesSchema, settings);
  setLimits(settings);
}
