import { Aig, type Literal } from '../../logic/aig.js';
import { countBits } from '../../base/arrays.js';
import { type ThresholdGate, thresholdToAig } from '../../logic/threshold-network.js';
import type { UndoableEditor, Slots } from './undoable-editor.js';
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
  private readonly original: Slots;
  private expected: [signal: number, words: Int32Array][] = [];
  private readonly programs = new Map<string, { aig: Aig; root: Literal }>();
  private readonly programOf = new WeakMap<ThresholdGate, { aig: Aig; root: Literal }>();
  private readonly scratch: Int32Array[] = [];
  private readonly spare: Int32Array[] = [];
  private readonly isDue: Uint8Array;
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
    this.original.forEach((gate, signal) => gate && this.evaluate(gate, values[signal]));
    this.expected = [...editor.roots].map((signal) => [signal, values[signal].slice()]);
    editor.gates.forEach((gate, signal) => gate && this.evaluate(gate, values[signal]));
    this.acceptWithin(Infinity);
  }

  evaluate(gate: ThresholdGate, result: Int32Array): void {
    const { aig, root } = this.compile(gate);
    const { words, scratch } = this;
    if (root < 2) return void result.fill(-root);
    const nodes = [result, ...gate.fanins.map((fanin) => this.values[fanin])];
    const last = root >> 1;
    if (last <= aig.inputCount) for (let word = 0; word < words; word++) result[word] = nodes[last][word] ^ -(root & 1);
    for (let node = aig.inputCount + 1; node <= last; node++) {
      const first = aig.fanins[2 * node];
      const second = aig.fanins[2 * node + 1];
      nodes.push(node === last ? result : (scratch[node - aig.inputCount - 1] ??= new Int32Array(words)));
      andWords(
        nodes[node],
        node === last ? -(root & 1) : 0,
        nodes[first >> 1],
        -(first & 1),
        nodes[second >> 1],
        -(second & 1),
      );
    }
    this.work += words * (1 + aig.andCount);
  }

  /** The vectors that are right now, and would be wrong if the signal flipped. */
  observed(signal: number): Int32Array {
    const { values, editor, words } = this;
    const flipped = this.buffer();
    andWords(flipped, -1, values[signal], 0, values[signal], 0);
    this.replace(signal, flipped);
    this.propagate(signal, MOST_OBSERVED_GATES);
    const seen = new Int32Array(words);
    for (const [changed, old] of this.saved) {
      if (editor.roots.has(changed) || editor.readers[changed].some((reader) => this.isDue[reader])) {
        addDifferences(seen, old, values[changed]);
      }
    }
    for (const [changed] of this.saved) for (const reader of editor.readers[changed]) this.isDue[reader] = 0;
    this.restore();
    andWords(seen, 0, seen, 0, this.wrong, -1);
    return seen;
  }

  /** Resimulates the editor's pending edits, and keeps the new values if at most `mostErrors` vectors are wrong. */
  admit(mostErrors: number): boolean {
    for (const [signal, gate] of this.editor.edits()) if (gate) this.isDue[signal] = 1;
    this.propagate(0, Infinity);
    return this.acceptWithin(mostErrors);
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
    [this.wrong, this.errors] = [wrong, errors];
    return true;
  }

  private propagate(from: number, mostGates: number): void {
    const { isDue } = this;
    for (
      let signal = isDue.indexOf(1, from), count = 0;
      signal >= 0 && count < mostGates;
      signal = isDue.indexOf(1, signal), count++
    ) {
      isDue[signal] = 0;
      const result = this.buffer();
      const old = this.values[signal];
      this.evaluate(this.editor.gates[signal] as ThresholdGate, result);
      let word = 0;
      while (word < result.length && result[word] === old[word]) word++;
      if (word < result.length) this.replace(signal, result);
      else this.spare.push(result);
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

  private compile(gate: ThresholdGate): { aig: Aig; root: Literal } {
    let program = this.programOf.get(gate);
    if (program) return program;
    const key = weightsKey(gate);
    program = this.programs.get(key);
    if (!program) {
      const aig = new Aig(gate.fanins.length);
      this.programs.set(key, (program = { aig, root: thresholdToAig(aig, gate, aig.inputs()) }));
    }
    this.programOf.set(gate, program);
    return program;
  }
}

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
