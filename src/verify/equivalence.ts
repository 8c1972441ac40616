import { loadSat, type SatEngine } from '../engines/sat.js';
import { Aig } from '../logic/aig.js';
import { type Bit, range } from '../base/arrays.js';
import { type CellNetlist, clockedNetlist } from '../logic/cell-netlist.js';
import { cutRegisters, type Design } from '../logic/design.js';
import { netlistToDesign, networkToDesign } from '../logic/convert.js';
import { Random } from '../base/random.js';
import { type StageControl, withDefaults } from '../base/stage.js';
import { MOST_COFACTORS, type ThresholdNetwork } from '../logic/threshold-network.js';
import { type LiteralPair, type ProofLimits, provePairs } from './combinational.js';
import { proveByInduction } from './induction.js';
import { liftArray } from './lift.js';
import { modelCheck } from './model-check.js';
import { pairPorts, reorderPorts, runSubject, type Subject, UNPIPELINED, unrollSubject } from './subject.js';
import { INPUT_BIASES } from './sweep.js';

export interface VerifyOptions extends StageControl {
  /** The SAT budget for one output. @default 200000 */
  conflicts?: number;
  /** How long to model-check designs whose registers do not correspond. @default 60 */
  seconds?: number;
}

const verifyDefaults = { conflicts: 200_000, seconds: 60 };

export interface Counterexample {
  /** The input values in each of the design's cycles, from cycle 0 to the one that goes wrong. */
  inputs: Record<string, Bit>[];
  cycle: number;
  output: string;
  first: Bit;
  second: Bit;
}

export interface Verdict {
  result: 'equivalent' | 'different' | 'undecided';
  counterexample?: Counterexample;
  /** Why the answer is open, or what is wrong with an array's timing. */
  reason?: string;
  /** Set if the paths through an array do not all take the time that it states. */
  imbalance?: true;
  warnings: string[];
}

type Pair<Item> = readonly [Item, Item];

const SIMULATED_CYCLES = 64;
const MOST_NETWORK_COFACTORS = 200_000;
const MOST_UNROLLED_NODES = 5_000_000;

/**
 * Compares two designs or arrays in the design's own cycles, from their initial states. Every counterexample is
 * replayed on both before it is reported.
 */
export async function verifyEquivalence(
  first: Design | CellNetlist,
  second: Design | CellNetlist,
  options: VerifyOptions = {},
): Promise<Verdict> {
  const limits = withDefaults(verifyDefaults, options);
  if ('cells' in first || 'cells' in second) return compare(first, second, limits);
  if (
    [first, second].some(({ network }) => network) &&
    first.inputs.length !== second.inputs.length &&
    first.aig.inputCount === second.aig.inputCount
  ) {
    const verdict = await compare(cutRegisters(first), cutRegisters(second), limits);
    return {
      ...verdict,
      warnings: [
        ...verdict.warnings,
        'a threshold network has no registers, so only the logic between them is compared',
      ],
    };
  }
  // Adders keep wide gates small, but only shared cofactors make gates with different weights look alike.
  const [left, right] = [first, second].map((side) =>
    first.network && second.network
      ? networkToDesign(side.network as ThresholdNetwork, cofactorAllowance(side.network as ThresholdNetwork))
      : side,
  );
  return compare(left, right, limits);
}

function cofactorAllowance({ gates }: ThresholdNetwork): number {
  return Math.max(
    MOST_COFACTORS,
    MOST_NETWORK_COFACTORS / Math.max(1, gates.filter(({ fanins }) => fanins.length > 12).length),
  );
}

async function compare(
  first: Design | CellNetlist,
  second: Design | CellNetlist,
  limits: typeof verifyDefaults & StageControl,
): Promise<Verdict> {
  const [reference, other] = [first, second].map(subjectOf);
  const pairing = pairPorts(reference.clocked, other.clocked);
  const subjects: Pair<Subject> = [reference, { ...other, clocked: reorderPorts(other.clocked, pairing) }];
  const fullyInitialised = [first, second].some(
    (side) => !('cells' in side) && side.registers.every(({ initial }) => initial !== undefined),
  );
  const warmup = fullyInitialised ? 0 : Math.max(reference.pipeline.warmup, other.pipeline.warmup);
  const warnings = [
    ...pairing.warnings,
    ...(warmup > 0 ? [`the first ${warmup} results are a warm-up, and are not compared`] : []),
  ];
  const answer = (result: Verdict['result'], details: Partial<Verdict> = {}): Verdict => ({
    result,
    ...details,
    warnings,
  });

  const simulated = simulateRandomly(subjects, warmup);
  if (simulated) return answer('different', { counterexample: simulated });

  const engine = await loadSat();
  const [liftedFirst, liftedSecond] = [first, second].map((side) =>
    'cells' in side ? liftArray(side) : { design: side },
  );
  if ('imbalance' in liftedFirst || 'imbalance' in liftedSecond) {
    const reason = `the pipeline is not balanced: ${[liftedFirst, liftedSecond].flatMap((side) => ('imbalance' in side ? [side.imbalance.cause] : [])).join('; ')}`;
    const counterexample = searchCycles(subjects, warmup, warmup + 4, engine, limits);
    return counterexample
      ? answer('different', { counterexample, reason, imbalance: true })
      : answer('undecided', { reason, imbalance: true });
  }
  const designs: Pair<Design> = [liftedFirst.design, reorderPorts(liftedSecond.design, pairing)];
  const induction = proveByInduction(
    'cells' in first && !('cells' in second) ? [designs[1], designs[0]] : designs,
    warmup,
    engine,
    limits,
  );
  if (induction === 'proved') return answer('equivalent');
  const outOfBudget = answer('undecided', {
    reason: `simulation found no difference, and the proof reached its limit of ${limits.conflicts} conflicts`,
  });
  if (induction === 'undecided') return outOfBudget;

  let cycles = warmup + 1;
  if (designs.some(({ registers }) => registers.length > 0)) {
    const checked = await modelCheck(designs, warmup, limits.seconds);
    if (checked.status === 'equal') return answer('equivalent');
    if (checked.status === 'undecided') {
      return answer('undecided', {
        reason: `the registers do not correspond, and model checking did not finish in ${limits.seconds} s`,
      });
    }
    cycles = checked.cycle + 1;
  }
  const unpipelined = (clocked: Design): Subject => ({ clocked, pipeline: UNPIPELINED });
  const counterexample = searchCycles(
    [unpipelined(designs[0]), unpipelined(designs[1])],
    warmup,
    cycles,
    engine,
    limits,
    subjects,
  );
  return counterexample ? answer('different', { counterexample }) : outOfBudget;
}

export function subjectOf(side: Design | CellNetlist): Subject {
  return 'cells' in side
    ? { clocked: netlistToDesign(clockedNetlist(side).netlist).design, pipeline: side.pipeline }
    : { clocked: side, pipeline: UNPIPELINED };
}

function simulateRandomly(subjects: Pair<Subject>, warmup: number): Counterexample | undefined {
  const random = new Random(1);
  const vectors = range(warmup + SIMULATED_CYCLES).map((cycle) =>
    Int32Array.from(subjects[0].clocked.inputs, () =>
      random.biasedWord(INPUT_BIASES[(cycle >> 3) % INPUT_BIASES.length]),
    ),
  );
  return firstMismatch(subjects, vectors, warmup);
}

function firstMismatch(subjects: Pair<Subject>, vectors: Int32Array[], warmup: number): Counterexample | undefined {
  const [first, second] = subjects.map((subject) => runSubject(subject, vectors));
  const { inputs, outputs } = subjects[0].clocked;
  for (let cycle = warmup; cycle < vectors.length; cycle++) {
    const output = first[cycle].findIndex((word, index) => word !== second[cycle][index]);
    if (output < 0) continue;
    const lane = 31 - Math.clz32(first[cycle][output] ^ second[cycle][output]);
    const bitOf = (word: number): Bit => ((word >>> lane) & 1) as Bit;
    return {
      inputs: vectors
        .slice(0, cycle + 1)
        .map((vector) => Object.fromEntries(inputs.map((name, index) => [name, bitOf(vector[index])]))),
      cycle,
      output: outputs[output].name,
      first: bitOf(first[cycle][output]),
      second: bitOf(second[cycle][output]),
    };
  }
  return undefined;
}

/** Looks for a difference within the first cycles by SAT, and replays it on `originals`. */
function searchCycles(
  subjects: Pair<Subject>,
  warmup: number,
  cycles: number,
  engine: SatEngine,
  limits: ProofLimits,
  originals = subjects,
): Counterexample | undefined {
  if (
    subjects.some(
      ({ clocked, pipeline }) =>
        (cycles * pipeline.interval + pipeline.latency) * clocked.aig.nodeCount > MOST_UNROLLED_NODES,
    )
  ) {
    return undefined;
  }
  const width = subjects[0].clocked.inputs.length;
  const aig = new Aig(cycles * width);
  const frames = range(cycles).map((cycle) => range(width).map((input) => aig.input(cycle * width + input)));
  const [first, second] = subjects.map((subject) => unrollSubject(aig, subject, frames).slice(warmup).flat());
  const verdict = provePairs(
    aig,
    first.map((literal, index): LiteralPair => [literal, second[index]]),
    engine,
    limits,
  );
  if (verdict.status !== 'different') return undefined;
  return firstMismatch(
    originals,
    range(cycles).map((cycle) =>
      Int32Array.from(verdict.inputs.slice(cycle * width, (cycle + 1) * width), (bit) => -bit),
    ),
    warmup,
  );
}
