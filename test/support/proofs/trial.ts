import assert from 'node:assert/strict';
import { range } from '../../../src/base/arrays.js';
import { InputError } from '../../../src/base/errors.js';
import { Random } from '../../../src/base/random.js';
import { loadTarget } from '../../../src/cells/target.js';
import { shippedNames } from '../../../src/device/shipped.js';
import { decode } from '../../../src/fabric/decode.js';
import { physicalNetlist } from '../../../src/fabric/physical-netlist.js';
import { run } from '../../../src/flow/run/run.js';
import { parseBlif } from '../../../src/formats/netlists/blif-reader.js';
import { writeBlif } from '../../../src/formats/netlists/blif-writer.js';
import { verifyEquivalence } from '../../../src/verify/equivalence.js';
import { awkwardBlif, KINDS } from './designs.js';
import { FAULTS, type Pair } from './faults.js';
import { type Circuit, hasLoop, mismatches, parseCircuit, type Stimulus } from './reference.js';

type FaultName = keyof typeof FAULTS;
type Prover = typeof verifyEquivalence;

const TARGETS = shippedNames('arch')
  .map((name) => loadTarget(name))
  .filter(({ architecture }) => !architecture.clocking);
export const CLOCKED_TARGETS = [
  loadTarget('fptla-phased'),
  loadTarget('fptla', { 'clocking.phases': 3 }),
  loadTarget('rtlg', { 'clocking.phases': 2, 'clocking.streams': 2 }),
  loadTarget('fptla', { 'clocking.streams': 'auto' }),
  loadTarget('ple3', { 'clocking.streams': 2 }),
  loadTarget('lut4', { 'cell.inputs': 3, 'clocking.streams': 3 }),
  loadTarget('lut4', { 'cell.inputs': 2, 'clocking.streams': 'auto' }),
];
/** Narrow tables make the logic deep enough for registers to move. */
export const RETIMED_TARGETS = [2, 3, 'best'].map((stages) =>
  loadTarget('lut4', { 'cell.inputs': 3, 'pipelining.stages': stages }),
);
const CYCLES = 24;
/** ABC takes longer than all the rest of a trial, so the steps that need it come only now and then. */
const ABC_EVERY = 199;
const MOST_FAULTS = 200;
/** A design whose outputs are constant hides nearly every other fault. */
const LAST_RESORT = 'inverted output';

/** Builds one random design, checks its proof against the reference, and plants faults until one changes a result. */
export async function proofTrial(seed: number, prover: Prover = verifyEquivalence, targets = TARGETS) {
  const random = new Random(seed);
  const target = targets[seed % targets.length];
  const kind = KINDS[Math.floor(seed / targets.length) % KINDS.length];
  const blif = awkwardBlif(kind, random);
  const options = { seed, effort: 'fast', optimize: seed % ABC_EVERY === 0, channelWidth: 12 } as const;
  const { report, routed } = await run(parseBlif(blif, 'awkward.blif').design, target, options);
  assert.equal(report.verified, 'proved');
  const sound = { blif, bitstream: routed!.bitstream };
  assert.equal(await judge(sound, random, prover), 'harmless', 'the array is not its source');

  const common = (Object.keys(FAULTS) as FaultName[]).filter(
    (name) => name !== 'rare sequence' && name !== LAST_RESORT,
  );
  for (let planted = 1; planted <= MOST_FAULTS; planted++) {
    const drawn =
      seed % ABC_EVERY === 1 && !report.pipeline.streams ? 'rare sequence' : common[random.below(common.length)];
    const fault = planted === MOST_FAULTS ? LAST_RESORT : drawn;
    const pair: Pair = FAULTS[fault](sound, random);
    const outcome = await judge(pair, random, prover).catch((error: Error) =>
      assert.fail(`${fault}: ${error.message}`),
    );
    if (outcome === 'caught')
      return { arch: target.architecture.name, kind, warmup: report.pipeline.warmup, fault, planted };
  }
  return assert.fail('no fault changed a result');
}

function arrayOf({ bitstream }: Pair) {
  try {
    const decoded = decode(bitstream);
    return { cells: decoded.netlist, circuit: parseCircuit(writeBlif(physicalNetlist(decoded))) };
  } catch (error) {
    // A flipped bit may close a loop of wires or cells.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Throws if the prover and the reference disagree. */
async function judge(pair: Pair, random: Random, prover: Prover): Promise<'harmless' | 'caught' | 'open'> {
  const array = arrayOf(pair);
  if (!array) return 'open';
  const source = parseCircuit(pair.blif);
  const { pipeline, clockEdge } = pair.bitstream;
  const { result, counterexample, reason } = await prover(parseBlif(pair.blif, 'awkward.blif').design, array.cells);

  const stimulus =
    pair.trigger ?? range(CYCLES).map(() => Object.fromEntries(source.inputs.map((name) => [name, random.word()])));
  const mayWarmUp = !hasLoop(source) || !hasLoop(array.circuit) || pair.bitstream.fabric.shape.contexts > 1;
  const wrong = mismatches(source, array.circuit, pipeline, stimulus).find(
    ({ isExcusable }) => !(isExcusable && mayWarmUp),
  );
  const edgesDiffer = [...source.latches.values()].some(({ isFalling }) => isFalling !== (clockEdge === 'falling'));
  if (result === 'equivalent') {
    assert.equal(wrong, undefined, `called equivalent, but ${wrong?.output} is wrong in cycle ${wrong?.cycle}`);
    assert.ok(!edgesDiffer || !showsState(source, stimulus), 'called equivalent, but the edges differ');
    return 'harmless';
  }
  if (result === 'undecided') {
    // False timing or taps can leave the prover nothing to go on. That is no wrong answer.
    assert.match(reason!, /not balanced/);
    return 'open';
  }
  if (!counterexample) {
    assert.ok(edgesDiffer, `called different without cause: ${reason}`);
    return 'caught';
  }
  const replay = counterexample.inputs.map((bits) =>
    Object.fromEntries(Object.entries(bits).map(([name, bit]) => [name, -bit])),
  );
  const seen = mismatches(source, array.circuit, pipeline, replay);
  assert.ok(
    seen.some(({ cycle, output }) => cycle === counterexample.cycle && output === counterexample.output),
    'the counterexample shows no difference',
  );
  return 'caught';
}

/** Whether the outputs change if the registers are never clocked, so that the time of the clock matters. */
function showsState(source: Circuit, stimulus: Stimulus) {
  const frozen = {
    ...source,
    latches: new Map([...source.latches].map(([name, latch]) => [name, { ...latch, next: name }])),
  };
  return mismatches(source, frozen, { latency: 0, interval: 1, warmup: 0 }, stimulus).length > 0;
}
