import { range, sum } from '../../base/arrays.js';
import { DifferenceProgram } from './difference-program.js';
import type { Delayed, PastValue, TimingGraph } from './timing-graph.js';

/** How the registers get their initial values, and the interval that this allows. */
export interface RegisterPlan {
  graph: TimingGraph;
  interval: number;
  warmup: number;
  /** Values that no gate can compute, so that a cell must hold them when the array starts. */
  preset: Delayed[];
  /** Those and the values that follow from them. A cell that holds one when the array starts is preset to it. */
  past: PastValue[];
}

/** The reader needs the source's value in the cycle `stages[reader] + offset`. */
export interface Read {
  source: number;
  reader: number;
  offset: number;
}

/**
 * The choice of a stage for each gate: the first array cycle in which it holds its value, which it then does for
 * `phases` cycles. An assignment has an entry for each input, which is 0, then for each gate, then `zero` and `finish`.
 */
export class StageProblem {
  readonly inputCount: number;
  readonly sourceCount: number;
  /** Stands at cycle 0, and reads the values that are preset. */
  readonly zero: number;
  /** Stands at the latency, and reads the outputs. */
  readonly finish: number;
  readonly readsOf: Read[][];
  readonly readsBy: Read[][];

  constructor(
    readonly plan: RegisterPlan,
    readonly phases: number,
    /** The cycles for which an input stays on its pad. */
    private readonly inputCycles = plan.interval,
  ) {
    const { graph, interval, preset } = plan;
    this.inputCount = graph.inputCount;
    this.sourceCount = graph.inputCount + graph.gates.length;
    this.zero = this.sourceCount;
    this.finish = this.sourceCount + 1;
    this.readsOf = range(this.sourceCount).map(() => []);
    this.readsBy = range(this.sourceCount + 2).map(() => []);
    const addRead = ({ source, lag }: Delayed, reader: number, delay: number): void => {
      const read = { source, reader, offset: lag * interval - delay };
      this.readsOf[source].push(read);
      this.readsBy[reader].push(read);
    };
    for (const [gate, { fanins }] of graph.gates.entries()) {
      for (const fanin of fanins) addRead(fanin, this.inputCount + gate, 1);
    }
    for (const output of graph.outputs) addRead(output, this.finish, 0);
    for (const register of preset) addRead(register, this.zero, 0);
  }

  /** An input stays on its pad as long as would the value of a gate that stood at this stage. */
  get inputOrigin(): number {
    return this.inputCycles - this.phases;
  }

  /** The stage from which a source's buffers follow, one in every `phases` cycles. */
  originOf(stages: Int32Array, source: number): number {
    return source < this.inputCount ? this.inputOrigin : stages[source];
  }

  lastReadOf(stages: Int32Array, source: number): number {
    let last = this.originOf(stages, source);
    for (const { reader, offset } of this.readsOf[source]) last = Math.max(last, stages[reader] + offset);
    return last;
  }

  buffersOf(stages: Int32Array, source: number): number {
    return Math.floor((this.lastReadOf(stages, source) - this.originOf(stages, source)) / this.phases);
  }

  bufferCount(stages: Int32Array): number {
    return sum(range(this.sourceCount).map((source) => this.buffersOf(stages, source)));
  }

  /**
   * The stages at which values wait the fewest cycles beyond those for which they are held, and then the least latency.
   * With one phase, those cycles are the buffers. With more, this is the program's relaxation.
   */
  leastWaiting(): Int32Array {
    const { inputCount, sourceCount, phases, readsOf, readsBy, inputCycles } = this;
    const program = new DifferenceProgram();
    const zero = program.addVariable();
    const finish = program.addVariable();
    const starts = range(sourceCount).map((source) => (source < inputCount ? zero : program.addVariable()));
    const variables = [...starts, zero, finish];
    const requireReads = (reader: number): void => {
      for (const { source, offset } of readsBy[reader]) program.require(starts[source], variables[reader], -offset);
    };
    for (let gate = inputCount; gate < sourceCount; gate++) {
      if (readsBy[gate].every(({ offset }) => offset >= 0)) program.require(zero, starts[gate], 1);
      requireReads(gate);
    }
    requireReads(this.finish);
    requireReads(this.zero);
    program.require(zero, finish, 0);

    // One cycle of waiting outweighs any change of latency.
    const waitWeight = sourceCount - inputCount + 2;
    program.penalise(zero, finish, 1);
    for (const [source, reads] of readsOf.entries()) {
      if (reads.length === 0) continue;
      const heldCycles = source < inputCount ? inputCycles : phases;
      // A chain with one reader ends at that reader, and needs no variable of its own.
      const needsVariable = reads.length > 1 || heldCycles > 1;
      const end = needsVariable ? program.addVariable() : variables[reads[0].reader];
      if (needsVariable) for (const { reader, offset } of reads) program.require(variables[reader], end, offset);
      if (heldCycles > 1) program.require(starts[source], end, heldCycles - 1);
      program.penalise(starts[source], end, waitWeight);
    }
    const solution = program.solve();
    return Int32Array.from(variables, (variable) => solution[variable] - solution[zero]);
  }
}
