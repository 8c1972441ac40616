import { type StageControl, withDefaults } from '../base/stage.js';
import { loadSat, type SatEngine } from '../engines/sat.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { networkToDesign } from '../logic/convert.js';
import { cutRegisters, type Design } from '../logic/design.js';
import { MOST_COFACTORS, type ThresholdNetwork } from '../logic/threshold-network.js';
import {
  type Counterexample,
  firstMismatch,
  searchCycles,
  simulateRandomly,
  type SubjectPair,
} from './counterexample.js';
import { proveByInduction } from './induction.js';
import { type Lifted, liftSide } from './lift.js';
import { modelCheck } from './model-check.js';
import { pairPorts, type PortPairing, reorderPorts } from './ports.js';
import { subjectOf } from './subject.js';

/** The options of `limen verify`. */
export interface VerifyOptions extends StageControl {
  /** The SAT budget for one output. @default 200000 */
  conflicts?: number;
  /** How long to model-check designs whose registers do not correspond. @default 60 */
  seconds?: number;
}

const verifyDefaults = { conflicts: 200_000, seconds: 60 };

export interface Verdict {
  result: 'equivalent' | 'different' | 'undecided';
  counterexample?: Counterexample;
  /** Why the answer is open, or what is wrong with an array's timing. */
  reason?: string;
  /** Set if the paths through an array do not all take the time that it states. */
  imbalance?: true;
  warnings: string[];
}

type Side = Design | CellNetlist;
type Finding = Omit<Verdict, 'warnings'>;
type Limits = typeof verifyDefaults & StageControl;

/** The cofactors that a network's wide gates may share out among them. */
const MOST_NETWORK_COFACTORS = 200_000;
const WIDE_GATE_INPUTS = 12;
/** How many cycles past the warm-up SAT looks for a wrong result of an unbalanced array. */
const UNBALANCED_CYCLES = 4;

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
  const isOneCut = first.inputs.length !== second.inputs.length && first.aig.inputCount === second.aig.inputCount;
  if (isOneCut && (first.network ?? second.network)) {
    const verdict = await compare(cutRegisters(first), cutRegisters(second), limits);
    const warning = 'a threshold network has no registers, so only the logic between them is compared';
    return { ...verdict, warnings: [...verdict.warnings, warning] };
  }
  if (first.network && second.network) {
    return compare(withSharedCofactors(first.network), withSharedCofactors(second.network), limits);
  }
  return compare(first, second, limits);
}

/** Adders keep wide gates small, but only shared cofactors make gates with different weights look alike. */
function withSharedCofactors(network: ThresholdNetwork): Design {
  const wideGates = network.gates.filter(({ fanins }) => fanins.length > WIDE_GATE_INPUTS).length;
  return networkToDesign(network, Math.max(MOST_COFACTORS, MOST_NETWORK_COFACTORS / Math.max(1, wideGates)));
}

async function compare(first: Side, second: Side, limits: Limits): Promise<Verdict> {
  const reference = subjectOf(first);
  const other = subjectOf(second);
  const pairing = pairPorts(reference.clocked, other.clocked);
  const needsNoWarmup = isFullyInitialised(first) || isFullyInitialised(second);
  const warmup = needsNoWarmup ? 0 : Math.max(reference.pipeline.warmup, other.pipeline.warmup);
  const warnings = [...pairing.warnings];
  if (warmup > 0) warnings.push(`the first ${warmup} results are a warm-up, and are not compared`);
  const pair: SubjectPair = {
    subjects: [reference, { ...other, clocked: reorderPorts(other.clocked, pairing) }],
    warmup,
  };

  const counterexample = simulateRandomly(pair);
  if (counterexample) return { result: 'different', counterexample, warnings };
  return { ...(await prove([first, second], pairing, pair, limits)), warnings };
}

function isFullyInitialised(side: Side): boolean {
  return !('cells' in side) && side.registers.every(({ initial }) => initial !== undefined);
}

/**
 * Decides what simulation left open. `pair` is the two sides as they are clocked, on which a difference is replayed.
 */
async function prove(
  [first, second]: readonly [Side, Side],
  pairing: PortPairing,
  pair: SubjectPair,
  limits: Limits,
): Promise<Finding> {
  const { warmup } = pair;
  const engine = await loadSat();
  const liftedFirst = liftSide(first);
  const liftedSecond = liftSide(second);
  if ('imbalance' in liftedFirst || 'imbalance' in liftedSecond) {
    return judgeUnbalanced([liftedFirst, liftedSecond], pair, engine, limits);
  }
  const designs = [liftedFirst.design, reorderPorts(liftedSecond.design, pairing)] as const;
  const isArrayFirst = 'cells' in first && !('cells' in second);
  const induction = proveByInduction(isArrayFirst ? [designs[1], designs[0]] : designs, warmup, engine, limits);
  if (induction === 'proved') return { result: 'equivalent' };
  const outOfBudget: Finding = {
    result: 'undecided',
    reason: `simulation found no difference, and the proof reached its limit of ${limits.conflicts} conflicts`,
  };
  if (induction === 'undecided') return outOfBudget;

  let cycles = warmup + 1;
  if (designs.some(({ registers }) => registers.length > 0)) {
    const checked = await modelCheck(designs, warmup, limits.seconds);
    if (checked.status === 'equal') return { result: 'equivalent' };
    if (checked.status === 'undecided') {
      const reason = `the registers do not correspond, and model checking did not finish in ${limits.seconds} s`;
      return { result: 'undecided', reason };
    }
    cycles = checked.cycle + 1;
  }
  const lifted: SubjectPair = { subjects: [subjectOf(designs[0]), subjectOf(designs[1])], warmup };
  const vectors = searchCycles(lifted, cycles, engine, limits);
  const counterexample = vectors && firstMismatch(pair, vectors);
  return counterexample ? { result: 'different', counterexample } : outOfBudget;
}

/** An unbalanced array is never proved equal, but may be caught giving a wrong result. */
function judgeUnbalanced(sides: Lifted[], pair: SubjectPair, engine: SatEngine, limits: Limits): Finding {
  const causes = sides.flatMap((side) => ('imbalance' in side ? [side.imbalance.cause] : []));
  const reason = `the pipeline is not balanced: ${causes.join('; ')}`;
  const vectors = searchCycles(pair, pair.warmup + UNBALANCED_CYCLES, engine, limits);
  const counterexample = vectors && firstMismatch(pair, vectors);
  return counterexample
    ? { result: 'different', counterexample, reason, imbalance: true }
    : { result: 'undecided', reason, imbalance: true };
}
