import { z } from 'zod';
import { defineFault, parameterFault } from './verilog/options.js';

// Flows and the library check macros and parameters alike.

const EXPECTED = 'expected a number or text';
const valueSchema = z.union([z.string(), z.number()], { error: EXPECTED });

type Value = string | number | bigint;

function settingsSchema<Setting extends Value | Value[]>(
  setting: z.ZodType<Setting>,
  faultOf: (name: string, value: Value) => string | undefined,
): z.ZodType<Record<string, Setting>> {
  const error = 'expected names with their values, such as { WIDTH: 8 }';
  return z.record(z.string(), setting, { error }).superRefine((settings, context) => {
    for (const [name, values] of Object.entries<Value | Value[]>(settings)) {
      const faults = [values].flat().flatMap((value) => faultOf(name, value) ?? []);
      if (faults.length > 0) context.addIssue({ code: 'custom', path: [name], message: faults[0] });
    }
  });
}

export const definesSchema = settingsSchema(valueSchema, defineFault);
export const parametersSchema = settingsSchema(z.union([valueSchema, z.bigint()], { error: EXPECTED }), parameterFault);
export const sweptParametersSchema = settingsSchema(
  z.union([valueSchema, z.array(valueSchema).min(1)], { error: `${EXPECTED}, or a list of them` }),
  parameterFault,
);
