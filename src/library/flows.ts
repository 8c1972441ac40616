import { z } from 'zod';
import { sparesNeeded } from '../analysis/variation/spares.js';
import type { YieldResult } from '../analysis/variation/yield.js';
import type { Target } from '../cells/target.js';
import { openStages } from '../experiments/jobs/open-stages.js';
import { type EnergyOptions, type EnergyReport, measureEnergy } from '../flow/energy.js';
import { hybridizeToFiles, type HybridResult } from '../flow/hybrid-files.js';
import type { HybridOptions } from '../flow/hybridize.js';
import { type CellAnswer, identifyCell } from '../flow/identify-cell.js';
import { type GateReport, identifyGate } from '../flow/identify-gate.js';
import type { RunOptions } from '../flow/run/options.js';
import { run, type RunResult } from '../flow/run/run.js';
import { type SynthesisOptions, type SynthesisResult, synthesize } from '../flow/synthesize.js';
import { analyzeTiming, type TimingOptions, type TimingResult } from '../flow/timing.js';
import { vary, type VaryOptions } from '../flow/vary.js';
import type { VectorOptions } from '../flow/workload.js';
import type { NamedFunction } from '../formats/function.js';
import type { Design } from '../logic/design.js';
import type { IdentifyOptions } from '../threshold/identify.js';
import { type Verdict, verifyEquivalence, type VerifyOptions } from '../verify/equivalence.js';
import {
  checkArgument,
  checkOptions,
  CONTROL_SCHEMAS,
  countSchema,
  effortSchema,
  type OptionSchemas,
  pathSchema,
  shareSchema,
  sizeSchema,
  tableSchema,
  withWarnings,
} from './arguments.js';
import {
  type ArraySource,
  asArray,
  asCircuit,
  asDesign,
  asTarget,
  checkVectors,
  type CircuitSource,
} from './circuits.js';
import { WEIGHT_LIMIT_SCHEMAS } from './identification.js';
import { chipSchema } from './reading.js';

/** A result that has warnings only if there is something to warn of. */
export type Warned<Result> = Result & { warnings?: string[] };

const seedSchema = z.number();
const amountSchema = z.number().min(0);
/** A limit may be lifted with Infinity. */
const limitSchema = z.union([amountSchema, z.literal(Infinity)], { error: 'expected a number from 0' });
const namedFunctionSchema = z.looseObject(
  { names: z.array(z.string()), table: tableSchema },
  { error: 'expected a function from parseFunction' },
);

const VECTOR_SCHEMAS: OptionSchemas<VectorOptions> = {
  vectors: z.union([pathSchema, z.array(z.unknown())], { error: "expected a file's path, or a list of vectors" }),
  vcdScope: z.string(),
  vcdClock: z.string(),
};

function checkGivenVectors(caller: string, { vectors }: VectorOptions, inputs: readonly string[]): void {
  if (typeof vectors === 'object') checkVectors(caller, vectors, inputs);
}

const RUN_SCHEMAS: OptionSchemas<RunOptions> = {
  ...CONTROL_SCHEMAS,
  ...VECTOR_SCHEMAS,
  seed: seedSchema,
  effort: effortSchema,
  size: sizeSchema,
  channelWidth: z.union([z.number(), z.literal('min')], { error: 'expected an even number, or "min"' }),
  optimize: z.boolean(),
  bothGoals: z.boolean(),
  stopAfter: z.enum(['map', 'place']),
  timingWeight: amountSchema,
  repeaters: z.boolean(),
  pins: z.array(z.looseObject({ name: z.string(), pad: z.number() })),
  chip: chipSchema,
  useAltered: z.boolean(),
  activity: shareSchema,
  maxCells: limitSchema,
  errorRate: shareSchema,
  confidence: shareSchema,
  store: pathSchema,
};

/**
 * Takes a design to a proved bitstream and its cost. Nothing is written, except to a `store`.
 * @group Flows
 */
export async function checkedRun(design: Design, target: Target, options?: RunOptions): Promise<RunResult> {
  const checked = checkOptions('run', RUN_SCHEMAS, options);
  const source = asDesign('run', design);
  checkGivenVectors('run', checked.options, source.inputs);
  const hardware = asTarget('run', target);
  const { store: folder } = checked.options;
  const onWarning = (warning: string): void => void checked.warnings.push(warning);
  const stages = folder === undefined ? undefined : await openStages(hardware.device, { folder, onWarning });
  return withWarnings(await run(source, hardware, checked.options, { stages }), checked.warnings);
}

const ENERGY_SCHEMAS: OptionSchemas<EnergyOptions> = { ...VECTOR_SCHEMAS, seed: seedSchema };

/**
 * The energy of a configured array under the given vectors, as `limen sim --energy` gives it.
 * @group Analysis
 */
export async function checkedMeasureEnergy(array: ArraySource, options: EnergyOptions): Promise<EnergyReport> {
  const decoded = asArray('measureEnergy', array);
  const checked = checkOptions('measureEnergy', ENERGY_SCHEMAS, options);
  checkGivenVectors('measureEnergy', checked.options, decoded.netlist.inputs);
  return withWarnings(await measureEnergy(decoded, checked.options), checked.warnings);
}

const SYNTHESIS_SCHEMAS: OptionSchemas<SynthesisOptions> = {
  ...CONTROL_SCHEMAS,
  ...WEIGHT_LIMIT_SCHEMAS,
  fanin: z.number(),
  cost: z.enum(['gates', 'weights', 'wires']),
  goal: z.enum(['area', 'depth']),
  depth: limitSchema,
  order: z.literal([1, 2]),
  majority: z.boolean(),
  optimize: z.boolean(),
  passes: z.array(z.string()),
  inverterCost: amountSchema,
  errorRate: shareSchema,
  confidence: shareSchema,
  effort: effortSchema,
};

/**
 * Turns a design into a threshold network, and proves it. Registers stay as they are.
 * @group Flows
 */
export async function checkedSynthesize(design: Design, options?: SynthesisOptions): Promise<SynthesisResult> {
  const checked = checkOptions('synthesize', SYNTHESIS_SCHEMAS, options);
  return withWarnings(await synthesize(asDesign('synthesize', design), checked.options), checked.warnings);
}

const HYBRID_SCHEMAS: OptionSchemas<HybridOptions> = {
  ...CONTROL_SCHEMAS,
  liberty: pathSchema,
  periodPs: z.number().positive(),
  cost: z.enum(['power', 'area']),
  kvffOnly: z.boolean(),
  localClocks: z.literal(['slack', 'hold', false]),
  clockFanout: countSchema,
  clockReachUm: limitSchema,
  skewPs: amountSchema,
  activity: shareSchema,
  cycles: countSchema,
  seed: seedSchema,
  effort: effortSchema,
};

/**
 * Maps a design to standard cells, and again with PNAND flip-flops at the same period. The files come back as text.
 * @group Flows
 */
export async function checkedHybridize(design: Design, options?: HybridOptions): Promise<HybridResult> {
  const checked = checkOptions('hybridize', HYBRID_SCHEMAS, options);
  return withWarnings(await hybridizeToFiles(asDesign('hybridize', design), checked.options), checked.warnings);
}

const VERIFY_SCHEMAS: OptionSchemas<VerifyOptions> = {
  ...CONTROL_SCHEMAS,
  conflicts: limitSchema,
  seconds: limitSchema,
};

/**
 * Compares two circuits in the design's own cycles, from their initial states.
 * @group Analysis
 */
export async function checkedVerifyEquivalence(
  first: CircuitSource,
  second: CircuitSource,
  options?: VerifyOptions,
): Promise<Verdict> {
  const caller = 'verifyEquivalence';
  const checked = checkOptions(caller, VERIFY_SCHEMAS, options);
  const verdict = await verifyEquivalence(
    asCircuit(caller, first, 'first'),
    asCircuit(caller, second, 'second'),
    checked.options,
  );
  return withWarnings(verdict, checked.warnings);
}

const TIMING_SCHEMAS: OptionSchemas<TimingOptions> = {
  ...CONTROL_SCHEMAS,
  delay: z.string(),
  arrivals: z.record(z.string(), z.number()),
  paths: z.number(),
  conflicts: z.number(),
  fanin: z.number(),
};

/**
 * Finds the longest true paths of a threshold network. Any other design is mapped first.
 * @group Analysis
 */
export async function checkedAnalyzeTiming(design: Design, options?: TimingOptions): Promise<TimingResult> {
  const checked = checkOptions('analyzeTiming', TIMING_SCHEMAS, options);
  return withWarnings(await analyzeTiming(asDesign('analyzeTiming', design), checked.options), checked.warnings);
}

const VARY_SCHEMAS: OptionSchemas<VaryOptions> = {
  ...CONTROL_SCHEMAS,
  supplyV: amountSchema,
  temperatureC: z.number(),
  ageYears: amountSchema,
  mismatch: amountSchema,
  trials: countSchema,
  seed: seedSchema,
  importance: z.boolean(),
  vectors: z.array(z.unknown()),
  workers: countSchema,
};

/**
 * Samples chips of a configured array, for its yield under process variation.
 * @group Analysis
 */
export async function checkedVary(array: ArraySource, options?: VaryOptions): Promise<Warned<YieldResult>> {
  const decoded = asArray('vary', array);
  const checked = checkOptions('vary', VARY_SCHEMAS, options);
  checkVectors('vary', checked.options.vectors ?? [], decoded.netlist.inputs);
  return withWarnings(await vary(decoded, checked.options), checked.warnings);
}

/**
 * The fewest spare cells with which `cells` good ones are found on the share `targetYield` of all chips.
 * @group Analysis
 */
export function checkedSparesNeeded(cells: number, cellYield: number, targetYield: number): number {
  checkArgument('sparesNeeded', 'cells', amountSchema, cells);
  checkArgument('sparesNeeded', 'cellYield', shareSchema, cellYield);
  checkArgument('sparesNeeded', 'targetYield', shareSchema, targetYield);
  return sparesNeeded(cells, cellYield, targetYield);
}

const IDENTIFY_SCHEMAS: OptionSchemas<IdentifyOptions> = {
  order: countSchema,
  fractions: countSchema,
  deviation: shareSchema,
  onMargin: amountSchema,
  offMargin: amountSchema,
  dontCare: tableSchema,
  fast: z.boolean(),
  seconds: limitSchema,
};

/**
 * The cheapest single gate for a function, or the reason that there is none.
 * @group Analysis
 */
export async function checkedIdentifyGate(
  wanted: NamedFunction,
  options?: IdentifyOptions,
): Promise<Warned<GateReport>> {
  checkArgument('identifyGate', 'wanted', namedFunctionSchema, wanted);
  const checked = checkOptions('identifyGate', IDENTIFY_SCHEMAS, options);
  return withWarnings(await identifyGate(wanted, checked.options), checked.warnings);
}

/**
 * How one cell of an architecture is wired and set to compute a function.
 * @group Analysis
 */
export function checkedIdentifyCell(wanted: NamedFunction, target: Target): CellAnswer {
  checkArgument('identifyCell', 'wanted', namedFunctionSchema, wanted);
  return identifyCell(wanted, asTarget('identifyCell', target));
}
