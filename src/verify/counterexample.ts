import { type Bit, bitLength, maximum, range } from '../base/arrays.js';
import { Random } from '../base/random.js';
import type { SatEngine } from '../engines/sat.js';
import { Aig, FALSE, type Literal } from '../logic/aig.js';
import { INPUT_BIASES } from './candidate-classes.js';
import { type LiteralPair, type ProofLimits, provePairs } from './combinational.js';
import { resultCycle, runSubject, type Subject, subjectOf, unrollSubject } from './subject.js';
import type { Warmup } from './warmup.js';

export interface Counterexample {
  /**
   * The input values in each of the design's cycles, from cycle 0 to the one that goes wrong. Later cycles follow if an
   * array with false timing reads them too soon.
   */
  inputs: Record<string, Bit>[];
  cycle: number;
  output: string;
  first: Bit;
  second: Bit;
}

/** Two circuits with their ports in the same order, and which of their first results are not compared. */
export interface SubjectPair {
  subjects: readonly [Subject, Subject];
  warmup: Warmup;
}

const SIMULATED_CYCLES = 64;
const CYCLES_PER_BIAS = 8;
const MOST_UNROLLED_NODES = 5_000_000;

export function simulateRandomly(pair: SubjectPair): Counterexample | undefined {
  const random = new Random(1);
  const vectors = range(pair.warmup.results + SIMULATED_CYCLES).map((cycle) => {
    const bias = INPUT_BIASES[Math.floor(cycle / CYCLES_PER_BIAS) % INPUT_BIASES.length];
    return Int32Array.from(pair.subjects[0].clocked.inputs, () => random.biasedWord(bias));
  });
  return firstMismatch(pair, vectors);
}

/** Runs both on the vectors. Every counterexample comes from here, so each has been seen to happen. */
export function firstMismatch({ subjects, warmup }: SubjectPair, vectors: Int32Array[]): Counterexample | undefined {
  const first = runSubject(subjects[0], vectors);
  const second = runSubject(subjects[1], vectors);
  const { inputs, outputs } = subjects[0].clocked;
  const unknowns = warmup.unknowns.map((design) => runSubject(subjectOf(design), vectors.slice(0, warmup.results)));
  for (let cycle = 0; cycle < vectors.length; cycle++) {
    const differences = first[cycle].map((word, index) => {
      const excused = unknowns.reduce((lanes, unknown) => lanes | (unknown[cycle]?.[index] ?? 0), 0);
      return (word ^ second[cycle][index]) & ~excused;
    });
    const output = differences.findIndex((word) => word !== 0);
    if (output < 0) continue;
    const lane = bitLength(differences[output]) - 1;
    const bitOf = (word: number): Bit => ((word >>> lane) & 1) as Bit;
    const prefix = vectors.slice(0, cycle + 1);
    const showsInPrefix = subjects.every(
      (subject, side) =>
        bitOf(runSubject(subject, prefix)[cycle][output]) === bitOf([first, second][side][cycle][output]),
    );
    const inFlight = maximum(subjects.map(({ pipeline }) => Math.floor(pipeline.latency / pipeline.interval)));
    return {
      inputs: (showsInPrefix ? prefix : vectors.slice(0, cycle + 1 + inFlight)).map((vector) =>
        Object.fromEntries(inputs.map((name, index) => [name, bitOf(vector[index])])),
      ),
      cycle,
      output: outputs[output].name,
      first: bitOf(first[cycle][output]),
      second: bitOf(second[cycle][output]),
    };
  }
  return undefined;
}

/** Looks by SAT for vectors that tell the two apart within their first cycles. */
export function searchCycles(
  { subjects, warmup }: SubjectPair,
  cycles: number,
  engine: SatEngine,
  limits: ProofLimits,
): Int32Array[] | undefined {
  const unrolledNodes = ({ clocked, pipeline }: Subject): number =>
    resultCycle(pipeline, cycles) * clocked.aig.nodeCount;
  if (subjects.some((subject) => unrolledNodes(subject) > MOST_UNROLLED_NODES)) return undefined;
  const width = subjects[0].clocked.inputs.length;
  const aig = new Aig(cycles * width);
  const frames = range(cycles).map((cycle) => range(width).map((input) => aig.input(cycle * width + input)));
  const unroll = (subject: Subject, count: number): Literal[] =>
    unrollSubject(aig, subject, frames.slice(0, count)).flat();
  const first = unroll(subjects[0], cycles);
  const second = unroll(subjects[1], cycles);
  const unknowns = warmup.unknowns.map((design) => unroll(subjectOf(design), warmup.results));
  const pairs = first.map((literal, index): LiteralPair => {
    const excused = aig.orAll(unknowns.map((unknown) => unknown[index] ?? FALSE));
    return [aig.or(literal, excused), aig.or(second[index], excused)];
  });
  const verdict = provePairs(aig, pairs, engine, limits);
  if (verdict.status !== 'different') return undefined;
  return range(cycles).map((cycle) =>
    Int32Array.from(verdict.inputs.slice(cycle * width, (cycle + 1) * width), (bit) => -bit),
  );
}
