import { z } from 'zod';
import { knownFamilies } from '../cells/registry.js';
import { architectureSchema } from '../device/architecture.js';
import { writtenDeviceSchema } from '../device/device.js';
import { processSchema } from '../device/process.js';
import { formatVersion } from '../device/yaml-file.js';
import { writtenFlowSchema } from './flow-file.js';

/** A file that extends another may leave out any key that the other has. */
const extension = z.looseObject({ format: formatVersion, name: z.string().min(1), extends: z.string().min(1) });

export function editorSchemas(): Record<'architecture' | 'device' | 'process' | 'flow', unknown> {
  const convert = (schema: z.ZodType): unknown =>
    z.toJSONSchema(schema, { io: 'input', reused: 'ref', target: 'draft-7' });
  const families = knownFamilies();
  return {
    architecture: convert(
      z.union(families.map(({ parameters, name }) => architectureSchema({ ...parameters, family: z.literal(name) }))),
    ),
    device: convert(z.union([writtenDeviceSchema(z.union(families.map(({ figures }) => figures))), extension])),
    process: convert(z.union([processSchema, extension])),
    flow: convert(writtenFlowSchema),
  };
}
