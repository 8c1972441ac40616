import { z } from 'zod';
import { formatVersion } from './yaml-file.js';

/** A number with its source. */
export interface Quantity {
  value: number;
  source: 'published' | 'derived' | 'simulated' | 'assumed';
  /** Where it was published, how it was derived or simulated, or why it was assumed. */
  note: string;
  /** What is plausible for an assumed number, or for a simulated one over what the simulation assumed. */
  range?: [number, number];
}

function showQuantityForm({ code, input }: z.core.$ZodRawIssue): string | undefined {
  if (code !== 'invalid_type') return undefined;
  const value = typeof input === 'number' ? input : 1;
  const published = `{ value: ${value}, source: published, note: "author, year, table" }`;
  const assumed = `{ value: ${value}, source: assumed, note: "why", range: [${value}, ${value}] }`;
  return `a figure comes with its source: write ${published} or ${assumed}`;
}

function quantityOf(value: z.ZodNumber): z.ZodType<Quantity> {
  return z
    .strictObject(
      {
        value,
        source: z.enum(['published', 'derived', 'simulated', 'assumed']),
        note: z.string().min(1),
        range: z.tuple([value, value]).optional(),
      },
      { error: showQuantityForm },
    )
    .refine(
      ({ source, range }) => source !== 'assumed' || range !== undefined,
      'an assumed number needs a plausible range',
    )
    .refine(
      (quantity) => !quantity.range || (quantity.range[0] <= quantity.value && quantity.value <= quantity.range[1]),
      'the value lies outside its range',
    );
}

const plainNumber = z.number({
  error: ({ code }) =>
    code === 'invalid_type' ? 'expected a plain number such as 1.5, with no unit after it' : undefined,
});

export const quantity = quantityOf(plainNumber.nonnegative());
export const signedQuantity = quantityOf(plainNumber);

/** A section of a device file whose keys a cell family defines. */
export type CellSection = Record<string, unknown>;

const deviceShape = {
  format: formatVersion,
  name: z.string().min(1),
  description: z.string().default(''),
  /** The cell family whose figures `cell` holds. */
  family: z.string(),
  /** Shown beside every figure, since figures on different processes do not compare directly. */
  process: z.string().min(1),
  nodeNm: z.number().positive().optional(),
  routing: z.strictObject({
    wireDelayPs: quantity,
    extraTileDelayPs: quantity,
    inputDelayPs: quantity,
    wireEnergyFj: quantity,
    inputEnergyFj: quantity,
    multiplexerInputAreaUm2: quantity,
    driverAreaUm2: quantity,
    leakageNwPerUm2: quantity,
  }),
  memory: z.strictObject({ bitAreaUm2: quantity, bitLeakageNw: quantity }),
  /** What each bit costs beyond its storage when the array changes context every cycle. */
  contexts: z.strictObject({ bitSelectAreaUm2: quantity, bitSwitchEnergyFj: quantity }).optional(),
  clock: z.strictObject({ tileEnergyFj: quantity, tileAreaUm2: quantity }),
};

export type Device = z.output<z.ZodObject<typeof deviceShape>> & { cell: CellSection };

export function deviceSchema(cell: z.ZodType): z.ZodType<Device> {
  return z.strictObject({ ...deviceShape, cell }) as z.ZodType<Device>;
}

export function isQuantity(entry: unknown): entry is Quantity {
  return typeof entry === 'object' && entry !== null && 'value' in entry && 'source' in entry;
}
