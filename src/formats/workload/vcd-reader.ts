import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, type SourceLocation } from '../../base/errors.js';
import { excerpt } from '../lines.js';
import { bindPorts, scopeClash, type VcdBit } from './vcd-binding.js';
import { VcdHeaderBuilder } from './vcd-header.js';
import { UNKNOWN_LEVEL, VcdSampler } from './vcd-sampler.js';
import type { VcdOptions, Workload, WorkloadPorts } from './workload.js';

/** Where one bit of a signal goes. */
interface Listener extends VcdBit {
  sampler: VcdSampler;
  slot: number;
}

const NEWLINE = '\n'.charCodeAt(0);
const SPACE = ' '.charCodeAt(0);
/** No value of a bus is longer, so a file that has such a word is something else. */
const LONGEST_WORD = 2 ** 24;
/** The letters beyond x and z are VHDL's. */
const LEVELS = new Map([
  ...[...'0lL'].map((letter): [string, number] => [letter, 0]),
  ...[...'1hH'].map((letter): [string, number] => [letter, 1]),
  ...[...'xXzZuUwW-'].map((letter): [string, number] => [letter, UNKNOWN_LEVEL]),
]);
/** A bus, a real number and a string each stand apart from their code. */
const VALUE_LETTERS = 'bBrRsS';
/** These only frame ordinary changes. */
const FRAMES = new Set(['$dumpvars', '$dumpall', '$dumpon', '$dumpoff', '$end']);

/** Whether a text starts like a value change dump (IEEE 1364, clause 18). */
export function looksLikeVcd(text: string): boolean {
  return /^\s*\$(date|version|timescale|comment|scope|var|enddefinitions)\s/.test(text);
}

/** Reads a VCD piece by piece, and keeps only the vectors of one design, so the file may be of any length. */
export class VcdReader {
  private readonly builder = new VcdHeaderBuilder();
  /** By code. Both are empty until the declarations end. */
  private readonly listeners = new Map<string, Listener[]>();
  private samplers: VcdSampler[] = [];
  private readonly warnings = new Set<string>();
  /** What is under way: a word that the last piece cut, a command before its `$end`, and a value before its code. */
  private rest = '';
  private command?: { keyword: string; words: string[]; line: number };
  private value?: string;
  private line = 1;
  private time = 0;

  constructor(
    private readonly file: string,
    private readonly ports: WorkloadPorts,
    private readonly options: VcdOptions,
  ) {}

  feed(piece: string): void {
    const text = this.rest + piece;
    let start = 0;
    for (let index = this.rest.length; index < text.length; index++) {
      const character = text.charCodeAt(index);
      if (character > SPACE) continue;
      if (index > start) this.readWord(text.slice(start, index));
      if (character === NEWLINE) this.line++;
      start = index + 1;
    }
    this.rest = text.slice(start);
    if (this.rest.length > LONGEST_WORD) throw this.unexpected(this.rest, 'a word of a VCD');
  }

  finish(): Workload {
    const { file } = this;
    this.readLastWord();
    if (this.samplers.length === 0) throw new InputError('this VCD ends before "$enddefinitions $end"', { file });
    if (this.command) throw new InputError(`${this.command.keyword} has no $end`, { file, line: this.command.line });
    for (const sampler of this.samplers) sampler.advance(this.time);
    const [first, ...others] = this.samplers.map((sampler) => sampler.workload(basename(file)));
    if (!others.every(({ vectors }) => isDeepStrictEqual(vectors, first.vectors))) {
      const scopes = this.samplers.map(({ binding }) => binding.scope);
      throw scopeClash(scopes, "have the design's inputs, with different values", file);
    }
    if (first.vectors.count === 0) {
      const { clock } = this.samplers[0].binding;
      throw new InputError(clock ? `the clock "${clock.name}" has no edge` : 'no input ever has a value', { file });
    }
    return { ...first, warnings: [...this.warnings, ...first.warnings] };
  }

  /** A simulator that was stopped leaves its last change half written. */
  private readLastWord(): void {
    let isWhole = true;
    try {
      if (this.rest !== '') this.readWord(this.rest);
    } catch (error) {
      if (!(error instanceof InputError) || this.samplers.length === 0) throw error;
      isWhole = false;
    }
    if (!isWhole || this.value !== undefined) this.warnings.add(`${this.file}:${this.line}: the last line is cut off`);
  }

  private readWord(word: string): void {
    const { command, value } = this;
    if (value !== undefined) {
      this.value = undefined;
      this.change(value, word);
    } else if (command) {
      if (word === '$end') this.endCommand(command.keyword, command.words, { file: this.file, line: command.line });
      else command.words.push(word);
    } else if (word[0] === '$') this.startCommand(word);
    else if (this.samplers.length === 0) throw this.unexpected(word, 'a declaration of a VCD, such as $scope or $var');
    else if (word[0] === '#') this.advance(word);
    else if (VALUE_LETTERS.includes(word[0])) this.value = word;
    else if (LEVELS.has(word[0])) this.change(`b${word[0]}`, word.slice(1));
    else throw this.unexpected(word, 'a time or a change of value');
  }

  private startCommand(keyword: string): void {
    if (!FRAMES.has(keyword)) this.command = { keyword, words: [], line: this.line };
    if (keyword === '$dumpoff') {
      this.warnings.add(`${this.file}: dumping was switched off for a time, and the cycles in it are left out`);
    }
  }

  private endCommand(keyword: string, words: string[], location: SourceLocation): void {
    this.command = undefined;
    if (this.samplers.length === 0) {
      if (keyword === '$enddefinitions') this.listen();
      else this.builder.declare(keyword, words, location);
    } else if (keyword === '$scope' || keyword === '$var') {
      throw new InputError(`${keyword} stands after $enddefinitions; were two files joined?`, location);
    }
  }

  private listen(): void {
    const { listeners, ports, file } = this;
    const { header } = this.builder;
    const bindings = bindPorts(header, ports, this.options, file);
    this.samplers = bindings.map((binding) => new VcdSampler(binding, ports, file, header.timing));
    for (const variables of header.scopes.values()) for (const { code } of variables) listeners.set(code, []);
    for (const sampler of this.samplers) {
      const { inputs, clock } = sampler.binding;
      for (const [slot, bit] of (clock ? [...inputs, clock] : inputs).entries()) {
        listeners.get(bit.variable.code)?.push({ ...bit, sampler, slot });
      }
    }
  }

  private advance(word: string): void {
    if (!/^#\d+(\.\d*)?$/.test(word)) throw this.unexpected(word, 'a time, such as #100');
    const time = Number(word.slice(1));
    if (time < this.time) throw this.refusal(`the time goes back from ${this.time} to ${time}`);
    if (time > this.time) for (const sampler of this.samplers) sampler.advance(time);
    this.time = time;
  }

  /** `value` starts with the letter of its kind. */
  private change(value: string, code: string): void {
    const listeners = this.listeners.get(code);
    if (!listeners) throw this.refusal(`no $var declares the code ${excerpt(code)}`);
    if (listeners.length === 0) return;
    const digits = value.length - 1;
    const { name, width } = listeners[0].variable;
    const wrongValue = (): InputError => this.unexpected(value, `at most ${width} bits for "${name}"`);
    if ((value[0] !== 'b' && value[0] !== 'B') || digits === 0 || digits > width) throw wrongValue();
    // The bits left out are 0, unless the first that is written is unknown.
    const leading = LEVELS.get(value[1]) === UNKNOWN_LEVEL ? UNKNOWN_LEVEL : 0;
    for (const { sampler, slot, place } of listeners) {
      const level = place < digits ? LEVELS.get(value[digits - place]) : leading;
      if (level === undefined) throw wrongValue();
      sampler.set(slot, level);
    }
  }

  private unexpected(word: string, expected: string): InputError {
    return this.refusal(`expected ${expected}, found ${excerpt(word)}`);
  }

  private refusal(cause: string): InputError {
    return new InputError(cause, { file: this.file, line: this.line });
  }
}
