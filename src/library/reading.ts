import * as registry from '../cells/registry.js';
import * as targets from '../cells/target.js';
import * as limits from '../base/limits.js';
import * as bitstreams from '../fabric/bitstream.js';
import * as decoding from '../fabric/decode.js';
import * as reading from '../flow/read.js';
import * as functions from '../formats/function.js';
import { z } from 'zod';
import type { LimitSettings } from '../base/limits.js';
import type { CellFamily } from '../cells/family.js';
import type { Target, TargetSource } from '../cells/target.js';
import type { Overrides } from '../device/overrides.js';
import type { Bitstream } from '../fabric/bitstream.js';
import type { Chip } from '../fabric/chip.js';
import type { DecodedArray } from '../fabric/decode.js';
import type { ReadOptions } from '../flow/read.js';
import type { NamedFunction } from '../formats/function.js';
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

export const READ_SCHEMAS: OptionSchemas<ReadOptions> = { top: z.string() };

export const pathsSchema = z.union([pathSchema, z.array(pathSchema)], { error: 'expected a path or a list of paths' });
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
 * Reads a design, in the format that its extension names. Only Verilog may come in several files.
 * @group Reading
 */
export async function readDesign(files: string | readonly string[], options?: ReadOptions): Promise<ReadResult> {
  checkArgument('readDesign', 'files', pathsSchema, files);
  const checked = checkOptions('readDesign', READ_SCHEMAS, options);
  return withWarnings(await reading.readDesign(files, checked.options), checked.warnings);
}

/**
 * Loads an architecture and its device. The overrides are those of `--set`.
 * @group Reading
 */
export function loadTarget(source: TargetSource, overrides?: Overrides): Target {
  checkArgument('loadTarget', 'source', targetSourceSchema, source);
  checkArgument('loadTarget', 'overrides', overridesSchema, overrides ?? {});
  return targets.loadTarget(source, overrides ?? {});
}

/**
 * Reads a `.bit` file, or the FASM text of one.
 * @group Reading
 */
export function readBitstream(file: string): Bitstream {
  checkArgument('readBitstream', 'file', pathSchema, file);
  return reading.readBitstream(file);
}

/**
 * Reads the bytes of a `.bit` file. `file` is the name that complaints give.
 * @group Reading
 */
export function parseBitstream(raw: Uint8Array, file?: string): Bitstream {
  if (!ArrayBuffer.isView(raw)) throw wrongArgument('parseBitstream', 'raw', 'the bytes of a .bit file', raw);
  return bitstreams.parseBitstream(raw, file);
}

/**
 * Works out what the bits of a bitstream do. On a given chip, altered cells compute what they do there.
 * @group Reading
 */
export function decode(bitstream: ArraySource, chip?: Chip): DecodedArray {
  if (chip) checkArgument('decode', 'chip', chipSchema, chip);
  return decoding.decode(asBitstream('decode', bitstream), chip);
}

/**
 * Reads a defect map.
 * @group Reading
 */
export function readChip(file: string): Chip {
  checkArgument('readChip', 'file', pathSchema, file);
  return reading.readChip(file);
}

/**
 * Reads an expression such as `a | b & !c`, a truth table such as `0xea`, or a gate such as `[2,1,1;2]`.
 * @group Reading
 */
export function parseFunction(text: string): NamedFunction {
  checkArgument('parseFunction', 'text', z.string(), text);
  return functions.parseFunction(text);
}

/**
 * Makes a family available to architectures and bitstreams by its name, in this thread.
 * @group Extending
 */
export function registerFamily(family: CellFamily): void {
  checkArgument('registerFamily', 'family', familySchema, family);
  registry.registerFamily(family);
}

/**
 * Imports modules whose default export is a cell family, as `--plugin` does. Workers load them too.
 * @group Extending
 */
export async function loadPlugins(files: string | readonly string[]): Promise<void> {
  checkArgument('loadPlugins', 'files', pathsSchema, files);
  await registry.loadPlugins([files].flat());
}

/**
 * Sets the limits on size, for this thread and the workers that it starts. Those not named return to their standard
 * values.
 * @group Extending
 */
export function setLimits(settings: LimitSettings): void {
  checkArgument('setLimits', 'settings', overridesSchema, settings);
  limits.setLimits(settings);
}
