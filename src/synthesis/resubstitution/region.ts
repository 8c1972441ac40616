import type { SatEngine } from '../../engines/sat.js';
import { Aig, type Literal } from '../../logic/aig.js';
import { tableToAig } from '../../logic/cover.js';
import type { Random } from '../../base/random.js';
import { cachedByTable } from '../../logic/table-cache.js';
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
const CONFLICTS = 200;

const templateOf = cachedByTable((table) => {
  const aig = new Aig(table.variables);
  const root = tableToAig(aig, table, aig.inputs());
  return { steps: aig.fanins.slice(2 * (aig.inputCount + 1), 2 * aig.nodeCount), root };
});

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
    this.signals.forEach((signal, slot) => (slots[signal] = slot));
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
      this.literals[this.slots[gate]] = this.build(
        this.editor.tables[gate],
        this.editor.fanins[gate].map((fanin) => this.literals[this.slots[fanin]]),
      );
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
    const [window, exits]: number[][] = [[gate], []];
    for (const signal of window) {
      const readers = editor.readers[signal];
      if (
        editor.isRoot[signal] ||
        window.length + readers.length > OBSERVERS ||
        !readers.every((reader) => this.isMember(reader))
      ) {
        exits.push(signal);
      } else for (const reader of readers) if (!window.includes(reader)) window.push(reader);
    }
    [this.window, this.exits] = [window.sort((one, other) => editor.levels[one] - editor.levels[other]), exits];
    const flipped = this.signals.length;
    for (let word = 0; word < WORDS; word++) values[flipped * WORDS + word] = ~values[slots[gate] * WORDS + word];
    for (let index = 1; index < window.length; index++) {
      this.evaluate(
        editor.tables[window[index]],
        editor.fanins[window[index]].map((fanin) =>
          window.includes(fanin) ? flipped + window.indexOf(fanin) : slots[fanin],
        ),
        flipped + index,
        0,
        WORDS,
      );
    }
    care.fill(0);
    for (const exit of exits) {
      for (let word = 0, other = (flipped + window.indexOf(exit)) * WORDS; word < WORDS; word++) {
        care[word] |= values[slots[exit] * WORDS + word] ^ values[other + word];
      }
    }
  }

  /**
   * Whether the gate in hand can become this one unseen. If it cannot, the patterns learn why. After `proved` the
   * caller rewires it, and calls `update`.
   */
  confirm(fanins: readonly number[], table: TruthTable): 'proved' | 'refuted' | 'unknown' {
    const { editor, slots, literals, window, aig } = this;
    const solver = this.solver as AigSolver;
    const former = literals[slots[window[0]]];
    const changed = [
      this.build(
        table,
        fanins.map((fanin) => literals[slots[fanin]]),
      ),
    ];
    if (former === changed[0] || equalInWindow(aig, former, changed[0])) return 'proved';
    for (const signal of window.slice(1)) {
      changed.push(
        this.build(
          editor.tables[signal],
          editor.fanins[signal].map((fanin) =>
            window.includes(fanin) ? changed[window.indexOf(fanin)] : literals[slots[fanin]],
          ),
        ),
      );
    }
    const seen = aig.orAll(this.exits.map((exit) => aig.xor(literals[slots[exit]], changed[window.indexOf(exit)])));
    const answer = solver.solve([aig.xor(former, changed[0]), seen], CONFLICTS);
    if (answer === 'unsatisfiable') {
      window.forEach((signal, index) => this.exits.includes(signal) || (literals[slots[signal]] = changed[index]));
    }
    if (answer === 'satisfiable') this.learn(solver.assignment());
    return answer === 'unsatisfiable' ? 'proved' : answer === 'satisfiable' ? 'refuted' : 'unknown';
  }

  update(): void {
    for (const gate of this.window) this.simulateGate(gate, 0, WORDS);
  }

  /** Keeps a counterexample and one neighbour of it. */
  private learn(assignment: [input: number, value: boolean][]): void {
    const word = RANDOM_WORDS + ((this.nextPattern >> 5) % (WORDS - RANDOM_WORDS));
    const bits = 3 << (this.nextPattern & 31);
    this.nextPattern += 2;
    for (const [input, value] of assignment) {
      this.values[input * WORDS + word] = value
        ? this.values[input * WORDS + word] | bits
        : this.values[input * WORDS + word] & ~bits;
    }
    for (let flips = Math.ceil(assignment.length / 16); flips > 0; flips--) {
      this.values[assignment[this.random.below(assignment.length)][0] * WORDS + word] ^= bits & (bits - 1);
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
    this.evaluate(
      this.editor.tables[gate],
      this.editor.fanins[gate].map((fanin) => this.slots[fanin]),
      this.slots[gate],
      from,
      to,
    );
  }

  private evaluate(table: TruthTable, inputs: readonly number[], output: number, from: number, to: number): void {
    const { steps, root } = templateOf(table);
    const count = inputs.length;
    if (this.scratch.length <= count + steps.length) this.scratch = new Int32Array(2 * (count + steps.length));
    const { scratch, values } = this;
    for (let word = from; word < to; word++) {
      for (let input = 0; input < count; input++) scratch[input + 1] = values[inputs[input] * WORDS + word];
      for (let step = 0, node = count + 1; step < steps.length; step += 2, node++) {
        scratch[node] =
          (scratch[steps[step] >> 1] ^ -(steps[step] & 1)) & (scratch[steps[step + 1] >> 1] ^ -(steps[step + 1] & 1));
      }
      values[output * WORDS + word] = scratch[root >> 1] ^ -(root & 1);
    }
  }

  private build(table: TruthTable, inputs: readonly Literal[]): Literal {
    const { steps, root } = templateOf(table);
    const nodes = [0, ...inputs];
    for (let step = 0; step < steps.length; step += 2) {
      nodes.push(
        this.aig.and(nodes[steps[step] >> 1] ^ (steps[step] & 1), nodes[steps[step + 1] >> 1] ^ (steps[step + 1] & 1)),
      );
    }
    return nodes[root >> 1] ^ (root & 1);
  }
}
