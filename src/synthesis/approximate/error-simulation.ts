import { countBits } from '../../base/arrays.js';
import { type AndCircuit, recordCircuit } from '../../logic/table-circuit.js';
import { type ThresholdGate, thresholdToAig } from '../../logic/threshold-network.js';
import { nodeOf } from '../../logic/aig.js';
import { phaseOf } from '../literals.js';
import type { GateSlots } from '../network-editor.js';
import type { UndoableEditor } from './undoable-editor.js';
import { weightsKey } from './reduce.js';

/** A flip that is still alive after this many gates counts as observed. */
const MOST_OBSERVED_GATES = 200;

/** The editor's signals on a set of vectors, 32 to a word, and the vectors on which it is wrong. */
export class ErrorSimulation {
  readonly values: Int32Array[];
  wrong: Int32Array;
  errors = 0;
  /** Word operations so far. */
  work = 0;
  private readonly original: GateSlots;
  /** The roots of the original network. */
  private expected: [signal: number, words: Int32Array][] = [];
  private readonly circuitsByWeights = new Map<string, AndCircuit>();
  private readonly circuitsByGate = new WeakMap<ThresholdGate, AndCircuit>();
  private readonly scratch: Int32Array[] = [];
  private readonly spare: Int32Array[] = [];
  /** The gates that must be evaluated again. */
  private readonly isDue: Uint8Array;
  /** The former words of the signals that a trial has changed. */
  private saved: [signal: number, words: Int32Array][] = [];

  constructor(
    private readonly editor: UndoableEditor,
    readonly words: number,
  ) {
    this.original = [...editor.gates];
    this.values = editor.gates.map(() => new Int32Array(words));
    this.wrong = new Int32Array(words);
    this.isDue = new Uint8Array(editor.gates.length);
  }

  /** Starts on new vectors. */
  load(inputWord: (input: number, word: number) => number): void {
    const { values, editor } = this;
    for (let input = 0; input < editor.first; input++) {
      for (let word = 0; word < this.words; word++) values[input][word] = inputWord(input, word);
    }
    this.evaluateAll(this.original);
    this.expected = [...editor.roots].map((signal) => [signal, values[signal].slice()]);
    this.evaluateAll(editor.gates);
    this.acceptWithin(Infinity);
  }

  evaluate(gate: ThresholdGate, result: Int32Array): void {
    const { steps, root } = this.circuitOf(gate);
    const { words } = this;
    const rootNode = nodeOf(root);
    const rootMask = -phaseOf(root);
    if (rootNode === 0) {
      result.fill(rootMask);
      return;
    }
    // No step reads the constant, whose place `result` fills.
    const nodes = [result, ...gate.fanins.map((fanin) => this.values[fanin])];
    if (rootNode < nodes.length) {
      for (let word = 0; word < words; word++) result[word] = nodes[rootNode][word] ^ rootMask;
    }
    for (let step = 0; nodes.length <= rootNode; step++) {
      const first = steps[2 * step];
      const second = steps[2 * step + 1];
      const isRoot = nodes.length === rootNode;
      const target = isRoot ? result : this.scratchFor(step);
      andWords(
        target,
        isRoot ? rootMask : 0,
        nodes[nodeOf(first)],
        -phaseOf(first),
        nodes[nodeOf(second)],
        -phaseOf(second),
      );
      nodes.push(target);
    }
    this.work += words * (1 + steps.length / 2);
  }

  /** The vectors that are right now, and would be wrong if the signal flipped. */
  observed(signal: number): Int32Array {
    const { values, editor, words, wrong } = this;
    const flipped = this.buffer();
    const own = values[signal];
    for (let word = 0; word < words; word++) flipped[word] = ~own[word];
    this.replace(signal, flipped);
    this.propagate(signal, MOST_OBSERVED_GATES);
    const seen = new Int32Array(words);
    for (const [changed, old] of this.saved) {
      if (editor.isRoot(changed) || this.hasDueReader(changed)) addDifferences(seen, old, values[changed]);
    }
    for (const [changed] of this.saved) for (const reader of editor.readers[changed]) this.isDue[reader] = 0;
    this.restore();
    for (let word = 0; word < words; word++) seen[word] &= ~wrong[word];
    return seen;
  }

  /** Resimulates the editor's pending edits, and keeps the new values if at most `mostErrors` vectors are wrong. */
  admit(mostErrors: number): boolean {
    for (const [signal, gate] of this.editor.edits()) if (gate) this.isDue[signal] = 1;
    this.propagate(0, Infinity);
    return this.acceptWithin(mostErrors);
  }

  private evaluateAll(gates: GateSlots): void {
    for (const [signal, gate] of gates.entries()) if (gate) this.evaluate(gate, this.values[signal]);
  }

  private hasDueReader(signal: number): boolean {
    for (const reader of this.editor.readers[signal]) if (this.isDue[reader]) return true;
    return false;
  }

  private acceptWithin(mostErrors: number): boolean {
    const wrong = new Int32Array(this.words);
    for (const [signal, words] of this.expected) addDifferences(wrong, words, this.values[signal]);
    this.work += this.expected.length * this.words;
    const errors = wrong.reduce((total, word) => total + countBits(word), 0);
    if (errors > mostErrors) {
      this.restore();
      return false;
    }
    for (const [, old] of this.saved.splice(0)) this.spare.push(old);
    this.wrong = wrong;
    this.errors = errors;
    return true;
  }

  private propagate(from: number, mostGates: number): void {
    const { isDue } = this;
    let signal = isDue.indexOf(1, from);
    for (let count = 0; signal >= 0 && count < mostGates; count++) {
      isDue[signal] = 0;
      const result = this.buffer();
      const old = this.values[signal];
      this.evaluate(this.editor.liveGate(signal), result);
      let word = 0;
      while (word < result.length && result[word] === old[word]) word++;
      if (word < result.length) this.replace(signal, result);
      else this.spare.push(result);
      signal = isDue.indexOf(1, signal);
    }
  }

  private replace(signal: number, words: Int32Array): void {
    this.saved.push([signal, this.values[signal]]);
    this.values[signal] = words;
    for (const reader of this.editor.readers[signal]) this.isDue[reader] = 1;
  }

  private restore(): void {
    for (const [signal, old] of this.saved) {
      this.spare.push(this.values[signal]);
      this.values[signal] = old;
    }
    this.saved = [];
  }

  private buffer(): Int32Array {
    return this.spare.pop() ?? new Int32Array(this.words);
  }

  private scratchFor(step: number): Int32Array {
    this.scratch[step] ??= new Int32Array(this.words);
    return this.scratch[step];
  }

  private circuitOf(gate: ThresholdGate): AndCircuit {
    const known = this.circuitsByGate.get(gate);
    if (known) return known;
    const key = weightsKey(gate);
    const circuit =
      this.circuitsByWeights.get(key) ??
      recordCircuit(gate.fanins.length, (aig, inputs) => thresholdToAig(aig, gate, inputs));
    this.circuitsByWeights.set(key, circuit);
    this.circuitsByGate.set(gate, circuit);
    return circuit;
  }
}

/** Each mask is -1 to invert, or 0. */
function andWords(
  result: Int32Array,
  resultMask: number,
  first: Int32Array,
  firstMask: number,
  second: Int32Array,
  secondMask: number,
): void {
  for (let word = 0; word < result.length; word++) {
    result[word] = ((first[word] ^ firstMask) & (second[word] ^ secondMask)) ^ resultMask;
  }
}

function addDifferences(total: Int32Array, first: Int32Array, second: Int32Array): void {
  for (let word = 0; word < total.length; word++) total[word] |= first[word] ^ second[word];
}
