// The public library. Whatever is exported here keeps working in every later release.
export type { RunReport } from './flow/run/report.js';
export { sparesNeeded } from './analysis/variation/spares.js';
export type { YieldReport, YieldResult } from './analysis/variation/yield.js';
export { randomVectors, simulateVectors } from './analysis/simulation/simulate.js';
export {
  type CellFamily,
  type CellFigures,
  type CellMatch,
  type CellSetting,
  type CellType,
  defineFamily,
} from './cells/family.js';
export { registerFamily } from './cells/registry.js';
export { loadTarget, type Target } from './cells/target.js';
export type { Overrides } from './device/overrides.js';
export { quantity, type Quantity } from './device/device.js';
export { type Bitstream, parseBitstream, serializeBitstream } from './fabric/bitstream.js';
export type { Chip } from './fabric/chip.js';
export { decode, type DecodedArray } from './fabric/decode.js';
export { hybridizeToFiles as hybridize, type HybridResult } from './flow/hybrid-files.js';
export type { HybridOptions } from './flow/hybridize.js';
export { type CellAnswer, identifyCell } from './flow/identify-cell.js';
export { type GateReport, identifyGate } from './flow/identify-gate.js';
export { readBitstream, readChip, readDesign, type ReadOptions } from './flow/read.js';
export type { RunOptions } from './flow/run/options.js';
export { run, type RunResult } from './flow/run/run.js';
export { type SynthesisOptions, type SynthesisResult, synthesize } from './flow/synthesize.js';
export {
  analyzeTiming,
  type TimingOptions,
  type TimingReport,
  type TimingResult,
  type TruePath,
} from './flow/timing.js';
export { vary, type VaryOptions } from './flow/vary.js';
export { type NamedFunction, parseFunction } from './formats/function.js';
export { writeThreshold } from './formats/netlists/th.js';
export type { DesignFigures, HybridReport } from './hybrid/figures.js';
export type { CellNetlist, Pipeline } from './logic/cell-netlist.js';
export type { Design } from './logic/design.js';
export { InfeasibleError, InputError } from './base/errors.js';
export { type LimitName, setLimits } from './base/limits.js';
export type { Effort, Progress, StageControl } from './base/stage.js';
export type { ThresholdGate, ThresholdNetwork } from './logic/threshold-network.js';
export { TruthTable } from './logic/truth-table.js';
export type { PassName, PassRecord } from './synthesis/passes/script.js';
export type { IdentifyOptions } from './threshold/identify.js';
export { type Verdict, verifyEquivalence, type VerifyOptions } from './verify/equivalence.js';
export type { Counterexample } from './verify/counterexample.js';
export type { Approximation } from './verify/error-rate.js';
// A family describes its parameters and figures with the same schema library that checks them.
export { z } from 'zod';
