import { type ArrayCost, estimateCost } from '../../analysis/cost/cost.js';
import { measureActivity } from '../../analysis/simulation/activity.js';
import type { ArrayStimulus } from '../../analysis/simulation/frames.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { activityInputs } from '../stages/stage-inputs.js';
import { reuseStage, type StageStore } from '../stages/stage-store.js';

/** The cost of an array. How often its wires change depends on no energy, so that is stored, and priced each time. */
export function costWithStore(array: DecodedArray, stimulus: ArrayStimulus, stages?: StageStore): ArrayCost {
  return estimateCost(array, stimulus, (delays) =>
    reuseStage(
      stages,
      'activity',
      () => activityInputs(array, stimulus, delays),
      () => measureActivity(array, stimulus, delays),
    ),
  );
}
