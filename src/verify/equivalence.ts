import { type StageControl, withDefaults } from '../base/stage.js';
import { loadSat, type SatEngine } from '../engines/sat.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { networkToDesign } from '../logic/convert.js';
import { type Design, liveNodes } from '../logic/design.js';
import type { ClockEdge } from '../logic/netlist.js';
import { MOST_COFACTORS, type ThresholdNetwork } from '../logic/threshold-network.js';
import { cutForms } from './cut-form.js';
import {
  type Counterexample,
  firstMismatch,
  searchCycles,
  simulateRandomly,
  type SubjectPair,
} from './counterexample.js';
import { PROOF_CONFLICTS, proveByInduction } from './induction.js';
import { type Lifted, liftSide } from './lift.js';
import { modelCheck } from './model-check.js';
import { pairPorts, type PortPairing, reorderPorts } from './ports.js';
import { type Qualification, qualificationsOf } from './qualification.js';
import { withEqualStreams } from './streams.js';
import { subjectOf } from './subject.js';
import { deriveWarmup, type Warmup } from './warmup.js';

/** The options of `limen verify`. */
export interface VerifyOptions extends StageControl {
  /** The SAT budget for one output. @default 200000 */
  conflicts?: number;
  /** How long to model-check designs whose registers do not correspond. @default 60 */
  seconds?: number;
}

const verifyDefaults = { conflicts: PROOF_CONFLICTS, seconds: 60 };

export interface Verdict {
  result: 'equivalent' | 'different' | 'undecided';
  counterexample?: Counterexample;
  /** Why the answer is open, or what is wrong with an array's timing or with the clock's edge. */
  reason?: string;
  /** Set if the paths through an array do not all take the time that it states. */
  imbalance?: true;
  /** What the comparison took for granted or left out. With none, `equivalent` holds without reserve. */
  qualifications: Qualification[];
  warnings: string[];
}

type Side = Design | CellNetlist;
type Finding = Omit<Verdict, 'warnings' | 'qualifications'>;
type Limits = typeof verifyDefaults & StageControl;

/** The cofactors that a network's wide gates may share out among them. */
const MOST_NETWORK_COFACTORS = 200_000;
const WIDE_GATE_INPUTS = 12;
/** How many cycles past the warm-up SAT looks for a wrong result of an unbalanced array. */
const UNBALANCED_CYCLES = 4;
const INVERTED_CLOCK = "the design takes the falling edge of its clock, so the array's clock must be inverted";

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
  const { qualifications: found, ...finding } = await compareAsRead(first, second, limits);
  const all = [...found, ...qualificationsOf(first), ...qualificationsOf(second)];
  const qualifications = [...new Map(all.map((each) => [each.detail, each])).values()];
  const warnings = found.map(({ detail }) => detail);
  if ([first, second].some((side) => 'cells' in side && side.clockEdge === 'falling')) warnings.push(INVERTED_CLOCK);
  return { ...finding, qualifications, warnings };
}

async function compareAsRead(first: Side, second: Side, limits: Limits): Promise<Omit<Verdict, 'warnings'>> {
  if ([first, second].some((side) => 'cells' in side && side.pipeline.streams)) {
    return compareStreams(first, second, limits);
  }
  if ('cells' in first || 'cells' in second) return compare(first, second, limits);
  const forms = cutForms(first, second) ?? cutForms(second, first);
  if (forms) {
    const sides = first.registers.length === 0 ? [forms.cut, forms.whole] : [forms.whole, forms.cut];
    const verdict = await compare(sides[0], sides[1], limits);
    const detail =
      'a threshold network has no registers, so only the logic between them is compared, ' +
      'and their initial values and clock edge are ignored';
    return { ...verdict, qualifications: [...verdict.qualifications, { kind: 'initial-values-ignored', detail }] };
  }
  if (first.network && second.network) {
    return compare(withSharedCofactors(first.network), withSharedCofactors(second.network), limits);
  }
  return compare(first, second, limits);
}

async function compareStreams(first: Side, second: Side, limits: Limits): Promise<Omit<Verdict, 'warnings'>> {
  const interleaved = withEqualStreams([first, second]);
  if ('imbalance' in interleaved) {
    const reason = `the pipeline is not balanced: ${interleaved.imbalance.cause}`;
    return { result: 'undecided', reason, imbalance: true, qualifications: [] };
  }
  const verdict = await compare(interleaved.sides[0], interleaved.sides[1], limits);
  if (!verdict.counterexample) return verdict;
  const turns = `the cycles go to ${interleaved.streams} streams in turn, as with "limen sim --interleave"`;
  return { ...verdict, reason: verdict.reason ? `${verdict.reason}; ${turns}` : turns };
}

/** Adders keep wide gates small, but only shared cofactors make gates with different weights look alike. */
function withSharedCofactors(network: ThresholdNetwork): Design {
  const wideGates = network.gates.filter(({ fanins }) => fanins.length > WIDE_GATE_INPUTS).length;
  return networkToDesign(network, Math.max(MOST_COFACTORS, MOST_NETWORK_COFACTORS / Math.max(1, wideGates)));
}

async function compare(first: Side, second: Side, limits: Limits): Promise<Omit<Verdict, 'warnings'>> {
  const reference = subjectOf(first);
  const other = subjectOf(second);
  const pairing = pairPorts(reference.clocked, other.clocked);
  const qualifications = [...pairing.qualifications];
  if (edgeOf(first) !== edgeOf(second) && hasState(first) && hasState(second)) {
    const reason = `the first takes the ${edgeOf(first)} edge of the clock, and the second the ${edgeOf(second)} edge`;
    return { result: 'different', reason, qualifications };
  }

  const lifted = [liftSide(first), inOrder(liftSide(second), pairing)];
  const warmup = deriveWarmup([first, second].map((given, side) => ({ given, ...lifted[side] })));
  if (warmup.results > 0) qualifications.push(warmupQualification(warmup));
  const pair: SubjectPair = {
    subjects: [reference, { ...other, clocked: reorderPorts(other.clocked, pairing) }],
    warmup,
  };
  const counterexample = simulateRandomly(pair);
  if (counterexample) return { result: 'different', counterexample, qualifications };
  const isArrayFirst = 'cells' in first && !('cells' in second);
  return { ...(await prove(isArrayFirst ? lifted.toReversed() : lifted, pair, limits)), qualifications };
}

function edgeOf({ clockEdge = 'rising' }: Side): ClockEdge {
  return clockEdge;
}

/** Whether an output depends on a register of the design. If none does, the clock's edge makes no difference. */
function hasState(side: Side): boolean {
  if ('cells' in side) return side.taps.length > 0;
  return liveNodes(side)
    .subarray(1 + side.inputs.length, 1 + side.aig.inputCount)
    .includes(1);
}

function inOrder(side: Lifted, pairing: PortPairing): Lifted {
  return 'design' in side ? { design: reorderPorts(side.design, pairing) } : side;
}

function warmupQualification({ results }: Warmup): Qualification {
  const span = results === 1 ? 'the first result is' : `the first ${results} results are`;
  const excuse = 'outputs that depend on a register without an initial value may be anything';
  const detail = `${span} a warm-up, in which ${excuse}`;
  return { kind: 'warm-up', detail };
}

/**
 * Decides what simulation left open. The source, if there is one, is the first of `sides`. `pair` is the two as they
 * are clocked, on which a difference is replayed.
 */
async function prove(sides: Lifted[], pair: SubjectPair, limits: Limits): Promise<Finding> {
  const { warmup } = pair;
  const engine = await loadSat();
  const [first, second] = sides;
  if ('imbalance' in first || 'imbalance' in second) return judgeUnbalanced(sides, pair, engine, limits);
  const designs = [first.design, second.design] as const;
  const induction = proveByInduction(designs, warmup, engine, limits);
  if (induction === 'proved') return { result: 'equivalent' };
  if (induction === 'undecided') {
    const reason = `simulation found no difference, and the proof reached its limit of ${limits.conflicts} conflicts`;
    return { result: 'undecided', reason };
  }

  let cycles = warmup.results + 1;
  if (designs.some(({ registers }) => registers.length > 0)) {
    const checked = await modelCheck(designs, warmup, limits.seconds);
    if (checked.status === 'equal') return { result: 'equivalent' };
    if (checked.status === 'undecided') {
      return { result: 'undecided', reason: `the registers do not correspond, and ${checked.reason}` };
    }
    cycles = checked.cycle + 1;
  }
  const lifted: SubjectPair = { subjects: [subjectOf(designs[0]), subjectOf(designs[1])], warmup };
  const vectors = searchCycles(lifted, cycles, engine, limits);
  const counterexample = vectors && firstMismatch(pair, vectors);
  if (counterexample) return { result: 'different', counterexample };
  const reason = `the proof points to a difference within ${cycles} cycles, but no inputs that show it were found`;
  return { result: 'undecided', reason };
}

/** An unbalanced array is never proved equal, but may be caught giving a wrong result. */
function judgeUnbalanced(sides: Lifted[], pair: SubjectPair, engine: SatEngine, limits: Limits): Finding {
  const causes = sides.flatMap((side) => ('imbalance' in side ? [side.imbalance.cause] : []));
  const reason = `the pipeline is not balanced: ${causes.join('; ')}`;
  const vectors = searchCycles(pair, pair.warmup.results + UNBALANCED_CYCLES, engine, limits);
  const counterexample = vectors && firstMismatch(pair, vectors);
  return counterexample
    ? { result: 'different', counterexample, reason, imbalance: true }
    : { result: 'undecided', reason, imbalance: true };
}
