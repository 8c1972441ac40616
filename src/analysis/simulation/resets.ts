import { type Bit, range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { wordOf } from '../../logic/aig.js';
import type { Design } from '../../logic/design.js';

export interface ResetInput {
  name: string;
  /** The value at which it resets. */
  level: Bit;
}

/** Such as `rst`, `reset_n`, `aresetn`, `i_clr` and `sysReset`. */
const RESET_NAMES = [/(^|[^a-z])[a-z]{0,2}(reset|rst|clear|clr)[a-z]?([^a-z]|$)/i, /[a-z](Reset|Rst|Clear|Clr)/];
/** Words that only happen to hold those letters. */
const OTHER_WORDS = /first|burst|worst/i;
/** Of 32 random states and inputs each. */
const TRIAL_WORDS = 8;
const TRIAL_SEED = 1;

/**
 * The inputs that are named like a reset and act like one: at one value they force more registers to constants than at
 * the other. Toggled like data, such an input would keep the design idle for half the time.
 */
export function findResets(design: Design): ResetInput[] {
  if (design.registers.length === 0) return [];
  return design.inputs.flatMap((name, input): ResetInput[] => {
    if (OTHER_WORDS.test(name) || !RESET_NAMES.some((pattern) => pattern.test(name))) return [];
    const atZero = forcedRegisters(design, input, 0);
    const atOne = forcedRegisters(design, input, 1);
    return atZero === atOne ? [] : [{ name, level: atOne > atZero ? 1 : 0 }];
  });
}

/** How many registers always take the same value while an input stands at `level`. */
function forcedRegisters({ aig, registers }: Design, input: number, level: Bit): number {
  const random = new Random(TRIAL_SEED);
  const values = new Int32Array(aig.nodeCount);
  const ones = new Int32Array(registers.length);
  const zeros = new Int32Array(registers.length);
  for (let trial = 0; trial < TRIAL_WORDS; trial++) {
    for (let node = 1; node <= aig.inputCount; node++) values[node] = random.word();
    values[1 + input] = -level;
    aig.simulate(values);
    for (const [register, { next }] of registers.entries()) {
      ones[register] |= wordOf(values, next);
      zeros[register] |= ~wordOf(values, next);
    }
  }
  return range(registers.length).filter((register) => ones[register] === 0 || zeros[register] === 0).length;
}
