import type { SatEngine } from '../../engines/sat.js';
import { Aig, type Literal, wordOf } from '../../logic/aig.js';

import type { Random } from '../../base/random.js';
import { addCircuit, tableCircuit } from '../../logic/table-circuit.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { AigSolver } from '../../verify/aig-solver.js';
import { INPUT_BIASES } from '../../verify/candidate-classes.js';
import { equalInWindow } from '../../verify/window.js';
import type { LevelledEditor } from './levelled-editor.js';

/** Words of simulation for each signal. Counterexamples overwrite all but the first few. */
export const WORDS = 32;
const RANDOM_WORDS = 8;
/** How many gates after a gate are searched for what hides it. */
const OBSERVERS = 16;
/** A proposal that takes SAT more conflicts than this is dropped. */
const CONFLICTS = 200;
/** The neighbour of a counterexample differs from it in about one input in this many. */
const INPUTS_PER_FLIP = 16;

/**
 * A stretch of gates taken as a circuit of its own, simulated and open to SAT. What enters it is free, and what leaves
 * it must not change.
 */
export class Region {
  /** Its inputs, then its gates. A signal's place in this list is its slot. */
  readonly signals: number[];
  /** Slot by slot; after them stand the values of the observers with the gate in hand flipped. */
  readonly values: Int32Array;
  /** The patterns on which the gate in hand matters. */
  readonly care = new Int32Array(WORDS);
  private readonly inputCount: number;
  /** The gates, kept in order of level. */
  private readonly gates: number[];
  /** The gate in hand and those after it, in order; and those among them whose value is seen beyond. */
  private window: number[] = [];
  private exits: number[] = [];
  private aig = new Aig(0);
  private solver?: AigSolver;
  private readonly literals: Int32Array;
  private scratch = new Int32Array(64 * WORDS);
  private nextPattern = 0;

  /** `slots` has an entry for every signal of the netlist, which is -1 before and again after `close`. */
  constructor(
    private readonly editor: LevelledEditor,
    gates: readonly number[],
    readonly slots: Int32Array,
    private readonly engine: SatEngine,
    private readonly random: Random,
  ) {
    const members = new Set(gates);
    const inputs = [...new Set(gates.flatMap((gate) => editor.fanins[gate]))].filter((signal) => !members.has(signal));
    this.gates = [...gates];
    this.inputCount = inputs.length;
    this.signals = [...inputs, ...gates];
    for (const [slot, signal] of this.signals.entries()) slots[signal] = slot;
    this.literals = new Int32Array(this.signals.length);
    this.values = new Int32Array((this.signals.length + OBSERVERS + 1) * WORDS);
    for (let entry = 0; entry < inputs.length * WORDS; entry++) {
      this.values[entry] = random.biasedWord(INPUT_BIASES[(entry % WORDS) % INPUT_BIASES.length]);
    }
    this.simulate(0, WORDS);
  }

  isMember(signal: number): boolean {
    return this.slots[signal] >= this.inputCount;
  }

  /** The live gates by level. The graph for SAT starts afresh, since it keeps every structure that was tried. */
  beginSweep(): number[] {
    const order = this.liveGates();
    this.solver?.dispose();
    this.aig = new Aig(this.inputCount);
    this.solver = new AigSolver(this.engine, this.aig);
    this.literals.set(this.aig.inputs());
    for (const gate of order) {
      const inputs = this.editor.fanins[gate].map((fanin) => this.literalOf(fanin));
      this.literals[this.slots[gate]] = this.build(this.editor.tables[gate], inputs);
    }
    return order;
  }

  /** The SAT variables held, summed over this sweep's calls. */
  get work(): number {
    return this.solver?.work ?? 0;
  }

  close(): void {
    this.solver?.dispose();
    for (const signal of this.signals) this.slots[signal] = -1;
  }

  /** Takes a gate in hand, and finds the patterns on which flipping it is seen. */
  observe(gate: number): void {
    const { editor, values, slots, care } = this;
    this.openWindow(gate);
    const { window, exits } = this;
    const flipped = this.signals.length;
    for (let word = 0; word < WORDS; word++) values[flipped * WORDS + word] = ~values[slots[gate] * WORDS + word];
    for (let index = 1; index < window.length; index++) {
      const inputs = editor.fanins[window[index]].map((fanin) =>
        window.includes(fanin) ? flipped + window.indexOf(fanin) : slots[fanin],
      );
      this.evaluate(editor.tables[window[index]], inputs, flipped + index, 0, WORDS);
    }
    care.fill(0);
    for (const exit of exits) {
      const plain = slots[exit] * WORDS;
      const other = (flipped + window.indexOf(exit)) * WORDS;
      for (let word = 0; word < WORDS; word++) care[word] |= values[plain + word] ^ values[other + word];
    }
  }

  /**
   * Whether the gate in hand can become this one unseen. If it cannot, the patterns learn why. After `proved` the
   * caller rewires it, and calls `update`.
   */
  confirm(fanins: readonly number[], table: TruthTable): 'proved' | 'refuted' | 'unknown' {
    const { editor, slots, literals, window, exits, aig } = this;
    const solver = this.solver as AigSolver;
    const former = this.literalOf(window[0]);
    const proposedInputs = fanins.map((fanin) => this.literalOf(fanin));
    const proposed = this.build(table, proposedInputs);
    if (former === proposed || equalInWindow(aig, former, proposed)) return 'proved';

    const changed = [proposed];
    const afterChange = (signal: number): Literal =>
      window.includes(signal) ? changed[window.indexOf(signal)] : this.literalOf(signal);
    for (const signal of window.slice(1)) {
      changed.push(this.build(editor.tables[signal], editor.fanins[signal].map(afterChange)));
    }
    const seen = aig.orAll(exits.map((exit) => aig.xor(this.literalOf(exit), afterChange(exit))));
    const answer = solver.solve([aig.xor(former, proposed), seen], CONFLICTS);
    if (answer === 'satisfiable') {
      this.learn(solver.assignment());
      return 'refuted';
    }
    if (answer !== 'unsatisfiable') return 'unknown';
    for (const signal of window) if (!exits.includes(signal)) literals[slots[signal]] = afterChange(signal);
    return 'proved';
  }

  update(): void {
    for (const gate of this.window) this.simulateGate(gate, 0, WORDS);
  }

  private literalOf(signal: number): Literal {
    return this.literals[this.slots[signal]];
  }

  /** Grows the window from a gate through its readers, for as long as they are few and inside the region. */
  private openWindow(gate: number): void {
    const { editor } = this;
    const window = [gate];
    this.exits = [];
    for (const signal of window) {
      const readers = editor.readers[signal];
      const isExit =
        editor.isRoot[signal] ||
        window.length + readers.length > OBSERVERS ||
        !readers.every((reader) => this.isMember(reader));
      if (isExit) this.exits.push(signal);
      else for (const reader of readers) if (!window.includes(reader)) window.push(reader);
    }
    this.window = window.sort((one, other) => editor.levels[one] - editor.levels[other]);
  }

  /** Keeps a counterexample and one neighbour of it. */
  private learn(assignment: [input: number, value: boolean][]): void {
    const { values } = this;
    const word = RANDOM_WORDS + ((this.nextPattern >> 5) % (WORDS - RANDOM_WORDS));
    const exampleBit = 1 << (this.nextPattern & 31);
    const neighbourBit = exampleBit << 1;
    this.nextPattern += 2;
    for (const [input, value] of assignment) {
      if (value) values[input * WORDS + word] |= exampleBit | neighbourBit;
      else values[input * WORDS + word] &= ~(exampleBit | neighbourBit);
    }
    for (let flips = Math.ceil(assignment.length / INPUTS_PER_FLIP); flips > 0; flips--) {
      const [input] = assignment[this.random.below(assignment.length)];
      values[input * WORDS + word] ^= neighbourBit;
    }
    this.simulate(word, word + 1);
  }

  private liveGates(): number[] {
    const { levels } = this.editor;
    return this.gates.sort((one, other) => levels[one] - levels[other]).filter((gate) => this.editor.isLive(gate));
  }

  private simulate(from: number, to: number): void {
    for (const gate of this.liveGates()) this.simulateGate(gate, from, to);
  }

  private simulateGate(gate: number, from: number, to: number): void {
    const inputs = this.editor.fanins[gate].map((fanin) => this.slots[fanin]);
    this.evaluate(this.editor.tables[gate], inputs, this.slots[gate], from, to);
  }

  private evaluate(table: TruthTable, inputs: readonly number[], output: number, from: number, to: number): void {
    const { steps, root } = tableCircuit(table);
    const count = inputs.length;
    if (this.scratch.length <= count + steps.length) this.scratch = new Int32Array(2 * (count + steps.length));
    const { scratch, values } = this;
    for (let word = from; word < to; word++) {
      for (let input = 0; input < count; input++) scratch[input + 1] = values[inputs[input] * WORDS + word];
      for (let step = 0, node = count + 1; step < steps.length; step += 2, node++) {
        scratch[node] = wordOf(scratch, steps[step]) & wordOf(scratch, steps[step + 1]);
      }
      values[output * WORDS + word] = wordOf(scratch, root);
    }
  }

  private build(table: TruthTable, inputs: readonly Literal[]): Literal {
    return addCircuit(this.aig, tableCircuit(table), inputs);
  }
}
