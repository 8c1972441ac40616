import { type ArrayCost, estimateCost } from '../analysis/cost/cost.js';
import { InputError } from '../base/errors.js';
import type { DecodedArray } from '../fabric/decode.js';
import type { ActivitySource, Workload } from '../formats/workload/workload.js';
import { type DescribedStimulus, givenStimulus, loadWorkload, type VectorOptions } from './workload.js';

/** What an energy was measured under. */
export interface ActivityFields {
  /** The probability that an input changes between results: as it was set, or as the vectors have it. */
  activity: number;
  activitySource: ActivitySource;
  /** The share of the energy that glitches take, from 0 to 1. */
  glitchShare: number;
}

/** The options of `limen sim --energy`. */
export interface EnergyOptions extends VectorOptions {
  /** Picks the cycles in which glitches are simulated, if not all are. @default 1 */
  seed?: number;
}

/** The energy of one result. Its fields are those of a run's report. */
export interface EnergyReport
  extends ActivityFields, Pick<ArrayCost, 'periodPs' | 'energyFj' | 'breakdown' | 'assumed'> {
  design: string;
  arch: string;
  warnings: string[];
}

export function activityFields(
  { glitchShare = 0 }: ArrayCost,
  { activity, source }: DescribedStimulus,
): ActivityFields {
  return { activity, activitySource: source, glitchShare };
}

/** Prices a configured array under the user's vectors. */
export async function measureEnergy(array: DecodedArray, options: EnergyOptions): Promise<EnergyReport> {
  const workload = await loadWorkload(array.netlist, options);
  if (!workload) throw new InputError('measureEnergy: the option "vectors" is needed');
  return energyUnder(array, workload, options.seed);
}

export function energyUnder(array: DecodedArray, workload: Workload, seed = 1): EnergyReport {
  const stimulus = givenStimulus(workload, seed);
  const cost = estimateCost(array, stimulus);
  const { periodPs, energyFj, breakdown, assumed } = cost;
  return {
    design: array.netlist.name,
    arch: array.bitstream.fabric.target.architecture.name,
    periodPs,
    energyFj,
    ...activityFields(cost, stimulus),
    breakdown,
    assumed,
    warnings: workload.warnings,
  };
}
