import { z } from 'zod';
import { knownFamilies } from '../cells/registry.js';
import { architectureSchema } from '../device/architecture.js';
import { deviceSchema } from '../device/device.js';
import { writtenFlowSchema } from './flow-file.js';

export function editorSchemas(): Record<'architecture' | 'device' | 'flow', unknown> {
  const convert = (schema: z.ZodType): unknown =>
    z.toJSONSchema(schema, { io: 'input', reused: 'ref', target: 'draft-7' });
  const families = knownFamilies();
  return {
    architecture: convert(
      z.union(families.map(({ parameters, name }) => architectureSchema({ ...parameters, family: z.literal(name) }))),
    ),
    device: convert(deviceSchema(z.union(families.map(({ figures }) => figures)))),
    flow: convert(writtenFlowSchema),
  };
}
