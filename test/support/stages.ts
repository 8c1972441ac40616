import { serializeBitstream } from '../../src/fabric/bitstream.js';
import type { Target } from '../../src/cells/target.js';
import type { RunOptions } from '../../src/flow/run/options.js';
import { run } from '../../src/flow/run/run.js';
import { type StageInputs, type StageName, StageStore } from '../../src/flow/stages/stage-store.js';
import type { Design } from '../../src/logic/design.js';

/** A store that lists the stages which had to be computed. */
export class WatchedStore extends StageStore {
  readonly computed: StageName[] = [];

  constructor(folder: string, version = 'test', onWarning?: (warning: string) => void) {
    super({ folder, version, onWarning });
  }

  override visit(stage: StageName, inputs: StageInputs) {
    const visit = super.visit(stage, inputs);
    if (!visit?.found) this.computed.push(stage);
    return visit;
  }
}

/** All that a run gives but its times, as text; or its refusal. */
export async function outcomeOf(design: Design, target: Target, options: RunOptions, stages?: StageStore) {
  try {
    const { report, warnings, routed } = await run(design, target, options, { stages });
    const bits = routed && Buffer.from(serializeBitstream(routed.bitstream)).toString('base64');
    return JSON.stringify([{ ...report, cpuSeconds: undefined }, warnings, bits]);
  } catch (error) {
    return String(error);
  }
}
