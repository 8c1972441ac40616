import { z } from 'zod';
import { quantity, signedQuantity } from '../../device/device.js';
import { packagePath } from '../../device/shipped.js';
import { formatVersion, readYaml, validate } from '../../device/yaml-file.js';

const DATA_FILE = 'devices/flip-flops/pnand-65nm.yaml';

/** A flip-flop at the typical corner. */
export interface PublishedCell {
  setupPs: number;
  holdPs: number;
  outputPs: number;
  areaUm2: number;
}

export interface PublishedPnand extends PublishedCell {
  /** Setup plus clock to output as a share of the plain flip-flop's, for the cases 1/0, 2/1, ... */
  caseDelays: number[];
  scanCaseDelays: number[];
}

/** The numbers of the data file, without their sources. */
export interface RegisterData {
  plain: PublishedCell;
  kvff: PublishedCell;
  /** By size. */
  pnands: ReadonlyMap<number, PublishedPnand>;
  /** Internal energy over the plain flip-flop's. */
  kvffEnergyRatio: number;
  pnand7EnergyRatio: number;
  /** The capacitance of a PNAND's pin over that of the plain flip-flop's data pin. */
  pnandPinShare: number;
  /** Those of the plain flip-flop, and those that each feature adds to a cell. */
  transistors: Record<'plain' | 'scan' | 'pnandPresetClear' | 'kvffPresetClear', number>;
  /** What the scaled cells rest on beside the published ratios, in words. */
  assumptions: string[];
}

const amount = quantity.transform(({ value }) => value);
const signedAmount = signedQuantity.transform(({ value }) => value);
const caseTable = z
  .strictObject({ values: z.array(z.number().positive()), source: z.literal('published'), note: z.string().min(1) })
  .transform(({ values }) => values);
const energyRatio = z.strictObject({ cell: amount, plain: amount }).transform(({ cell, plain }) => cell / plain);
const cellSchema = z.strictObject({ setupPs: signedAmount, holdPs: signedAmount, outputPs: amount, areaUm2: amount });
const pnandSchema = cellSchema
  .extend({ size: z.number().int().positive(), caseDelays: caseTable, scanCaseDelays: caseTable })
  .refine(
    ({ size, caseDelays, scanCaseDelays }) =>
      [caseDelays, scanCaseDelays].every(({ length }) => 2 * length === size + 1),
    'a PNAND of size 2n - 1 has n cases',
  );
const fileSchema = z.strictObject({
  format: formatVersion,
  name: z.string().min(1),
  description: z.string(),
  plain: cellSchema,
  kvff: cellSchema,
  pnands: z.array(pnandSchema),
  energy: z.strictObject({ kvff: energyRatio, pnand7: energyRatio }),
  pnandPinShare: amount,
  transistors: z.strictObject({ plain: amount, scan: amount, pnandPresetClear: amount, kvffPresetClear: amount }),
  assumptions: z.array(z.string().min(1)),
});

export function readRegisterData(file: string): RegisterData {
  const { plain, kvff, pnands, energy, pnandPinShare, transistors, assumptions } = validate(fileSchema, readYaml(file));
  return {
    plain,
    kvff,
    pnands: new Map(pnands.map(({ size, ...cell }) => [size, cell])),
    kvffEnergyRatio: energy.kvff,
    pnand7EnergyRatio: energy.pnand7,
    pnandPinShare,
    transistors,
    assumptions,
  };
}

let shipped: RegisterData | undefined;

/** The 65 nm cells of Kulkarni (2015), read on first use. */
export function registerData(): RegisterData {
  shipped ??= readRegisterData(packagePath(DATA_FILE));
  return shipped;
}

export function publishedPnand(size: number): PublishedPnand {
  const { pnands } = registerData();
  const cell = pnands.get(size);
  if (!cell) {
    const sizes = [...pnands.keys()].join(', ');
    throw new Error(`there is no PNAND-${size}; the sizes are ${sizes}, and a function of one input takes the KVFF`);
  }
  return cell;
}

/** The `n` of the slowest of the given cases n/(n-1). */
export function slowestCase(size: number, cases: readonly number[]): number {
  const { caseDelays } = publishedPnand(size);
  return cases.reduce((slowest, other) => (caseDelays[other - 1] > caseDelays[slowest - 1] ? other : slowest));
}
