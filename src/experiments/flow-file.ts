import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { METRICS } from './metrics.js';
import { findFile, packagePath } from '../device/shipped.js';
import { formatVersion, readYaml, validate } from '../device/yaml-file.js';
import { readBytes, stemOf } from '../formats/files.js';
import { InputError } from '../base/errors.js';
import type { Experiment } from './experiment.js';

/** A bare name or path stands for an entry that has only that key. */
function shorthand<Schema extends z.ZodType>(
  key: string,
  schema: Schema,
  wrap: (text: string) => unknown = String,
): z.ZodType<z.output<Schema>> {
  return z.preprocess((entry) => (typeof entry === 'string' ? { [key]: wrap(entry) } : entry), schema);
}

const designSchema = z.strictObject({
  files: z.array(z.string()).min(1),
  name: z.string().optional(),
  top: z.string().optional(),
});
const architectureSchema = z.strictObject({ arch: z.string(), set: z.record(z.string(), z.unknown()).default({}) });

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schema is the type
function flowSchemaWith<Design extends z.ZodType, Architecture extends z.ZodType>(
  design: Design,
  architecture: Architecture,
) {
  return z.strictObject({
    format: formatVersion,
    description: z.string().optional(),
    designs: z.array(design).min(1),
    architectures: z.array(architecture).min(1),
    parameters: z.record(z.string(), z.array(z.unknown()).min(1)).default({}),
    seeds: z.array(z.int().min(0)).min(1).default([1]),
    options: z
      .strictObject({
        effort: z.enum(['fast', 'normal', 'high']),
        size: z.strictObject({ width: z.int().min(1), height: z.int().min(1) }),
        channelWidth: z.union([z.int().min(2).multipleOf(2), z.literal('min')], {
          error: 'expected an even number, or min',
        }),
        optimize: z.boolean(),
        stopAfter: z.enum(['map', 'place']),
        activity: z.number().min(0).max(1),
        maxCells: z.int().min(1),
        vary: z
          .strictObject({
            importance: z.boolean(),
            supplyV: z.number().positive(),
            temperatureC: z.number().min(-200),
            ageYears: z.number().min(0),
            mismatch: z.number().min(0),
          })
          .partial()
          .extend({ trials: z.int().min(1).max(1e7) }),
      })
      .partial()
      .default({}),
    pipelinedLuts: z.boolean().default(false),
    baseline: z.string().optional(),
    objectives: z.array(z.enum(METRICS)).min(1).optional(),
    nodeNm: z.number().positive().optional(),
    timeoutSeconds: z.number().positive().max(2e6).optional(),
  });
}

/** As an editor should see it. */
export const writtenFlowSchema = flowSchemaWith(
  z.union([z.string(), designSchema]),
  z.union([z.string(), architectureSchema]),
);
const flowSchema = flowSchemaWith(
  shorthand('files', designSchema, (file) => [file]),
  shorthand('arch', architectureSchema),
);

/**
 * Reads a flow, by shipped name or path. Paths count from the flow's folder, or start with `$EXAMPLES/` or
 * `$BENCHMARKS/`.
 */
export function readFlow(nameOrPath: string, benchmarks?: string): Experiment {
  const file = findFile('flows', nameOrPath);
  const located = readYaml(file);
  const { description, designs, architectures, seeds, ...flow } = validate(flowSchema, located);
  const folder = dirname(file);
  const pathOf = (written: string, design: number): string => {
    const [, variable, rest] = /^\$(EXAMPLES|BENCHMARKS)\/(.*)$/.exec(written) ?? [];
    const root = variable === 'EXAMPLES' ? packagePath('examples') : benchmarks;
    try {
      if (variable && root === undefined) throw new InputError('this flow needs --benchmarks FOLDER');
      const path = variable ? resolve(join(root as string, rest)) : resolve(folder, written);
      readBytes(path);
      return path;
    } catch (error) {
      throw new InputError((error as Error).message, located.locate(['designs', design]));
    }
  };
  const devicePath = (key: string, value: unknown): unknown =>
    key === 'device' && typeof value === 'string' ? findFile('devices', value, folder, { file }) : value;
  return {
    ...flow,
    title: description ?? stemOf(file),
    designs: designs.map(({ files, name, top }, index) => ({
      name: name ?? top ?? stemOf(files[0]),
      top,
      files: files.map((path) => pathOf(path, index)),
    })),
    architectures: architectures.map(({ arch, set }, index) => ({
      arch: findFile('arch', arch, folder, located.locate(['architectures', index])),
      set: Object.fromEntries(Object.entries(set).map(([key, value]) => [key, devicePath(key, value)])),
    })),
    parameters: Object.fromEntries(
      Object.entries(flow.parameters).map(([key, values]) => [
        key,
        values.map((value) => (typeof value === 'string' && /[./]/.test(value) ? devicePath(key, value) : value)),
      ]),
    ),
    seeds: [...new Set(seeds)],
    locateOverride: (key) =>
      located.locate(
        Object.hasOwn(flow.parameters, key)
          ? ['parameters', key]
          : ['architectures', architectures.findIndex(({ set }) => Object.hasOwn(set, key)), 'set', key],
      ),
    baselineLocation: located.locate(['baseline']),
  };
}
