// Round a loop only the gates for each register count, and not the depth: a register whose gate comes late is read
// late, and the logic after it makes up the time.
import { maximum, range } from '../../base/arrays.js';
import type { Design } from '../../logic/design.js';
import type { LevelFrame } from '../levelled-netlist.js';
import { leastLevels } from './area-flow.js';
import type { Candidates } from './candidates.js';

/** Registers that still push each other later after so many passes are taken to lie on a loop that is too long. */
const MOST_PASSES = 32;

/** Levels at which some cover meets the interval, with no register later than it must be. */
export function frameWithin(
  { inputs, outputs, registers }: Design,
  candidates: Candidates,
  interval: number,
): LevelFrame | undefined {
  const arrivals = new Int32Array(inputs.length + registers.length);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const { rootLevels } = leastLevels(candidates, arrivals);
    const neededBy = (register: number): number => rootLevels[outputs.length + register] - interval;
    const late = range(registers.length).filter((register) => neededBy(register) > arrivals[inputs.length + register]);
    for (const register of late) arrivals[inputs.length + register] = neededBy(register);
    if (late.length > 0) continue;
    const latency = maximum(rootLevels.slice(0, outputs.length), interval);
    const nexts = arrivals.subarray(inputs.length).map((arrival) => arrival + interval);
    return { arrivals, deadlines: Int32Array.from([...outputs.map(() => latency), ...nexts]) };
  }
  return undefined;
}
