import { Aig, FALSE, type Literal, type Logic, translate } from '../../logic/aig.js';
import { range } from '../../base/arrays.js';
import { type Design, logicOf } from '../../logic/design.js';
import { InputError, type SourceLocation } from '../../base/errors.js';
import { topologicalOrder } from '../../base/graph.js';
import { checkLimit } from '../../base/limits.js';
import { UniqueNames } from '../../base/names.js';
import type { ReadResult } from './design-builder.js';
import { decodeText, stemOf } from '../files.js';
import { excerpt } from '../lines.js';

const MOST_VARIABLES = 2 ** 30 - 1;

class Cursor {
  private position = 0;
  private line = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
  ) {}

  get location(): SourceLocation {
    return { file: this.file, line: this.line };
  }

  nextLine(): string | undefined {
    this.line++;
    if (this.position >= this.bytes.length) return undefined;
    const found = this.bytes.indexOf(10, this.position);
    const end = found < 0 ? this.bytes.length : found;
    const text = this.bytes.toString('utf8', this.position, end);
    this.position = end + 1;
    return text.trim();
  }

  numbers(what: string, least: number, most: number): number[] {
    let text = this.nextLine();
    if (text === undefined) throw new InputError(`the file ends where ${what} should stand`, this.location);
    for (let joined = 0; text.endsWith('\\') && joined < most; joined++) {
      text = `${text.slice(0, -1)} ${this.nextLine() ?? ''}`.trim();
    }
    const words = text.split(/\s+/);
    if (words.length < least || words.length > most || words.some((word) => !/^\d{1,10}$/.test(word))) {
      throw new InputError(`expected ${what}, found ${excerpt(text)}`, this.location);
    }
    return words.map(Number);
  }

  delta(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 35 && this.position < this.bytes.length; scale *= 128) {
      const byte = this.bytes[this.position++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new InputError('the binary AND gates are cut off or damaged', this.location);
  }
}

/** Reads AIGER 1.9, ASCII or binary. Bad-state properties become outputs. */
export function parseAiger(raw: Uint8Array, file: string, isLimited = true): ReadResult {
  const binary = Buffer.from(raw.subarray(0, 4)).toString('latin1') === 'aig ';
  const cursor = new Cursor(Buffer.from(binary ? raw : decodeText(raw, file).trimStart()), file);
  const header = cursor.nextLine() ?? '';
  if (!/^a[ai]g(\s+\d{1,10}){5,9}$/.test(header)) {
    throw new InputError(`expected a header such as "aag 3 2 0 1 1", found ${excerpt(header)}`, cursor.location);
  }
  const [variables, inputCount, latchCount, outputCount, andCount, badCount = 0, ...properties] = header
    .split(/\s+/)
    .slice(1)
    .map(Number);
  const refuse = (cause: string): InputError => new InputError(cause, cursor.location);
  if (properties.some((count) => count > 0)) {
    throw refuse('constraints, justice and fairness properties are not supported');
  }
  if (!binary && header.startsWith('aig')) {
    throw refuse('this binary AIGER has been saved as text, which changes its bytes');
  }
  if (binary && raw[raw.indexOf(10) - 1] === 13) {
    throw refuse('the line ends of this binary AIGER have been changed to CRLF, which damages its gates');
  }
  if (variables > MOST_VARIABLES) {
    throw refuse(
      `the header counts ${variables} variables; the limit is ${MOST_VARIABLES}, which is fixed by 32-bit literals`,
    );
  }
  if (variables < inputCount + latchCount + andCount) {
    throw refuse(`the header counts more inputs, latches and gates than its ${variables} variables`);
  }
  if (latchCount + outputCount + badCount + andCount > raw.length) {
    throw refuse('the header counts more than the file can hold: it is cut off or damaged');
  }
  if (outputCount + badCount === 0) throw refuse('the design has no outputs');
  const portCount = inputCount + outputCount + badCount;
  const gateCount = latchCount + andCount;
  if (isLimited) {
    checkLimit('ports', portCount, `the header counts ${portCount} ports`, cursor.location);
    checkLimit('gates', gateCount, `the header counts ${gateCount} gates and latches`, cursor.location);
  }

  // A file may number its variables sparsely. They are then numbered again, so that memory follows the file and not its
  // header.
  const capacity = Math.min(variables, inputCount + 2 * latchCount + outputCount + badCount + 3 * andCount);
  const renumbered = capacity < variables ? new Map([[0, 0]]) : undefined;
  const variableOf = (literal: number): number => {
    if (renumbered?.has(literal >> 1) === false) renumbered.set(literal >> 1, renumbered.size);
    return renumbered?.get(literal >> 1) ?? literal >> 1;
  };
  const asWritten = (variable: number): number => 2 * (renumbered ? [...renumbered.keys()][variable] : variable);
  const definedOn = new Int32Array(capacity + 1);
  const usedOn = new Int32Array(capacity + 1);
  const use = (literal: number): number => {
    if (literal < 0 || literal > 2 * variables + 1) {
      throw refuse(`literal ${literal} is out of range for ${variables} variables`);
    }
    const variable = variableOf(literal);
    usedOn[variable] ||= cursor.location.line ?? 1;
    return 2 * variable + (literal & 1);
  };
  const define = (literal: number): number => {
    if (literal < 2 || literal % 2 === 1 || literal > 2 * variables) {
      throw refuse(`literal ${literal} cannot be defined: it must be even, and from 2 to ${2 * variables}`);
    }
    const variable = variableOf(literal);
    if (definedOn[variable]) {
      throw refuse(`literal ${literal} has two drivers: this one and that on line ${definedOn[variable]}`);
    }
    definedOn[variable] = cursor.location.line ?? 1;
    return variable;
  };

  const inputs = range(inputCount).map((index) => define(binary ? 2 * index + 2 : cursor.numbers('an input', 1, 1)[0]));
  const latches = range(latchCount).map((index) => {
    const [literal, next, reset = 0] = binary
      ? [2 * (inputCount + index + 1), ...cursor.numbers('a latch', 1, 2)]
      : cursor.numbers('a latch', 2, 3);
    if (reset > 1 && reset !== literal) throw refuse(`a latch resets to 0, 1 or its own literal, not to ${reset}`);
    return { variable: define(literal), next: use(next), initial: reset > 1 ? undefined : (reset as 0 | 1) };
  });
  const outputs = range(outputCount + badCount).map(() => use(cursor.numbers('an output', 1, 1)[0]));
  const fanins = new Int32Array(2 * capacity + 2).fill(-1);
  const gates = range(andCount).map((index) => {
    const [literal, first, second] = binary
      ? binaryGate(cursor, 2 * (inputCount + latchCount + index + 1))
      : cursor.numbers('an AND gate', 3, 3);
    const variable = define(literal);
    fanins.set([use(first), use(second)], 2 * variable);
    return variable;
  });
  const undriven = usedOn.findIndex((line, variable) => variable > 0 && line > 0 && definedOn[variable] === 0);
  if (undriven >= 0) {
    throw new InputError(`literal ${asWritten(undriven)} is used, but nothing drives it`, {
      file,
      line: usedOn[undriven],
    });
  }
  const { order, cycle } = topologicalOrder(capacity + 1, gates, (variable) =>
    fanins[2 * variable] < 0 ? [] : [fanins[2 * variable] >> 1, fanins[2 * variable + 1] >> 1],
  );
  if (cycle) {
    throw new InputError(`combinational loop through literal ${asWritten(cycle[0])}`, {
      file,
      line: definedOn[cycle[0]],
    });
  }

  const aig = new Aig(inputCount + latchCount);
  const literals = new Int32Array(capacity + 1).fill(FALSE);
  [...inputs, ...latches.map(({ variable }) => variable)].forEach(
    (variable, index) => (literals[variable] = aig.input(index)),
  );
  for (const variable of order) {
    if (fanins[2 * variable] >= 0) {
      literals[variable] = aig.and(
        translate(literals, fanins[2 * variable]),
        translate(literals, fanins[2 * variable + 1]),
      );
    }
  }
  const symbols = readSymbols(cursor, { i: inputCount, l: latchCount, o: outputCount, b: badCount });
  const ports = new UniqueNames().claimAll([...symbols.i, ...symbols.o, ...symbols.b]);
  const registerNames = new UniqueNames().claimAll(symbols.l);
  const design: Design = {
    name: stemOf(file),
    aig,
    inputs: ports.slice(0, inputCount),
    outputs: outputs.map((literal, index) => ({
      name: ports[inputCount + index],
      literal: translate(literals, literal),
    })),
    registers: latches.map(({ next, initial }, index) => ({
      name: registerNames[index],
      next: translate(literals, next),
      initial,
    })),
  };
  return { design, warnings: [] };
}

function binaryGate(cursor: Cursor, literal: number): number[] {
  const first = literal - cursor.delta();
  return [literal, first, first - cursor.delta()];
}

type SymbolKind = 'i' | 'l' | 'o' | 'b';

function readSymbols(cursor: Cursor, counts: Record<SymbolKind, number>): Record<SymbolKind, string[]> {
  const unnamed = (kind: SymbolKind): string[] => range(counts[kind]).map((index) => kind + String(index));
  const symbols = { i: unnamed('i'), l: unnamed('l'), o: unnamed('o'), b: unnamed('b') };
  for (let text = cursor.nextLine(); text !== undefined && !text.startsWith('c'); text = cursor.nextLine()) {
    if (text === '') continue;
    // Yosys lists a net's aliases after its name, with blanks between them.
    const [, kind, index, name] = /^([ilob])(\d+)\s+(\S+)/.exec(text) ?? [];
    if (!name || Number(index) >= counts[kind as SymbolKind]) {
      throw new InputError(
        `expected a symbol such as "i0 name" for a declared port, found ${excerpt(text)}`,
        cursor.location,
      );
    }
    symbols[kind as SymbolKind][Number(index)] = name;
  }
  return symbols;
}

/** Binary AIGER without names. The last `resets.length` inputs and roots are registers. */
export function writeAiger({ aig: source, roots: sourceRoots }: Logic, resets: readonly number[] = []): Uint8Array {
  const aig = new Aig(source.inputCount);
  const roots = aig.copyFrom(source, aig.inputs(), sourceRoots);
  const outputs = roots.slice(0, roots.length - resets.length);
  const lines = [
    `aig ${aig.nodeCount - 1} ${aig.inputCount - resets.length} ${resets.length} ${outputs.length} ${aig.andCount}`,
    ...resets.map((reset, index) => `${roots[outputs.length + index]}${reset ? ' 1' : ''}`),
    ...outputs,
  ];
  const body = new Uint8Array(10 * aig.andCount);
  let length = 0;
  const push = (delta: Literal): void => {
    let rest = delta;
    for (; rest > 127; rest >>>= 7) body[length++] = (rest & 127) | 128;
    body[length++] = rest;
  };
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    push(2 * node - aig.fanins[2 * node + 1]);
    push(aig.fanins[2 * node + 1] - aig.fanins[2 * node]);
  }
  return Buffer.concat([Buffer.from(`${lines.join('\n')}\n`), body.subarray(0, length)]);
}

export function parseAigerLogic(bytes: Uint8Array): Logic {
  return logicOf(parseAiger(bytes, 'ABC result', false).design);
}
