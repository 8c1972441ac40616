import { type Bit, range } from '../../base/arrays.js';
import type { SourceLocation } from '../../base/errors.js';
import { topologicalOrder } from '../../base/graph.js';
import { checkLimit } from '../../base/limits.js';
import { UniqueNames } from '../../base/names.js';
import { Aig, FALSE, type Literal, type Logic, nodeOf, translate } from '../../logic/aig.js';
import { type Design, logicOf } from '../../logic/design.js';
import { stemOf } from '../files.js';
import { excerpt } from '../lines.js';
import { AigerCursor, LINE_FEED, MOST_DELTA_BYTES, writeDelta } from './aiger-cursor.js';
import { type AigerHeader, AigerVariables } from './aiger-variables.js';
import type { ReadResult } from './design-builder.js';

const MOST_VARIABLES = 2 ** 30 - 1;
const CARRIAGE_RETURN = 13;
const NO_GATE = -1;

interface Latch {
  variable: number;
  next: Literal;
  initial?: Bit;
}

/** What stands between the header and the symbols, in the numbering of `AigerVariables`. */
interface Body {
  /** Variables. */
  inputs: number[];
  latches: Latch[];
  outputs: Literal[];
  /** Variables. */
  gates: number[];
  /** The fan-in literals of variable `v` stand at `2v` and `2v + 1`, or else `NO_GATE`. */
  fanins: Int32Array;
}

interface Graph {
  aig: Aig;
  /** The literal in `aig` of each of the file's variables. */
  literals: Int32Array;
}

/** The letters that mark an input, a latch, an output and a bad-state property. */
type SymbolKind = 'i' | 'l' | 'o' | 'b';
type Symbols = Record<SymbolKind, string[]>;

/** Reads AIGER 1.9, ASCII or binary. Bad-state properties become outputs. */
export function parseAiger(raw: Uint8Array, file: string, isLimited = true): ReadResult {
  const cursor = new AigerCursor(raw, file);
  const header = readHeader(cursor, raw);
  if (isLimited) checkSize(header, cursor.location);
  const variables = new AigerVariables(header, cursor);
  const body = readBody(cursor, header, variables);
  variables.checkDriven();
  const graph = buildGraph(body, variables);
  const symbols = readSymbols(cursor, header);
  return { design: namedDesign(stemOf(file), body, graph, symbols), warnings: [] };
}

export function parseAigerLogic(bytes: Uint8Array): Logic {
  return logicOf(parseAiger(bytes, 'ABC result', false).design);
}

function readHeader(cursor: AigerCursor, raw: Uint8Array): AigerHeader {
  const text = cursor.nextLine() ?? '';
  if (!/^a[ai]g(\s+\d{1,10}){5,9}$/.test(text)) {
    cursor.fail(`expected a header such as "aag 3 2 0 1 1", found ${excerpt(text)}`);
  }
  const counts = text.split(/\s+/).slice(1).map(Number);
  const [variables, inputs, latches, outputs, ands, badStates = 0, ...otherProperties] = counts;
  if (otherProperties.some((count) => count > 0)) {
    cursor.fail('constraints, justice and fairness properties are not supported');
  }
  if (!cursor.isBinary && text.startsWith('aig')) {
    cursor.fail('this binary AIGER has been saved as text, which changes its bytes');
  }
  if (cursor.isBinary && raw[raw.indexOf(LINE_FEED) - 1] === CARRIAGE_RETURN) {
    cursor.fail('the line ends of this binary AIGER have been changed to CRLF, which damages its gates');
  }
  if (variables > MOST_VARIABLES) {
    cursor.fail(
      `the header counts ${variables} variables; the limit is ${MOST_VARIABLES}, which is fixed by 32-bit literals`,
    );
  }
  if (variables < inputs + latches + ands) {
    cursor.fail(`the header counts more inputs, latches and gates than its ${variables} variables`);
  }
  if (latches + outputs + badStates + ands > raw.length) {
    cursor.fail('the header counts more than the file can hold: it is cut off or damaged');
  }
  if (outputs + badStates === 0) cursor.fail('the design has no outputs');
  return { variables, inputs, latches, outputs, badStates, ands };
}

function checkSize({ inputs, latches, outputs, badStates, ands }: AigerHeader, location: SourceLocation): void {
  const ports = inputs + outputs + badStates;
  const gates = latches + ands;
  checkLimit('ports', ports, `the header counts ${ports} ports`, location);
  checkLimit('gates', gates, `the header counts ${gates} gates and latches`, location);
}

/** A binary file does not write the literals that it defines: inputs, latches and gates simply count upwards. */
function readBody(cursor: AigerCursor, header: AigerHeader, variables: AigerVariables): Body {
  const implied = (position: number): Literal => 2 * (position + 1);
  const inputs = range(header.inputs).map((index) =>
    variables.define(cursor.isBinary ? implied(index) : cursor.number('an input')),
  );
  const latches = range(header.latches).map((index) => readLatch(cursor, variables, implied(header.inputs + index)));
  const outputs = range(header.outputs + header.badStates).map(() => variables.use(cursor.number('an output')));
  const gates: number[] = [];
  const fanins = new Int32Array(2 * variables.count).fill(NO_GATE);
  for (let index = 0; index < header.ands; index++) {
    const [literal, first, second] = readAnd(cursor, implied(header.inputs + header.latches + index));
    const variable = variables.define(literal);
    fanins[2 * variable] = variables.use(first);
    fanins[2 * variable + 1] = variables.use(second);
    gates.push(variable);
  }
  return { inputs, latches, outputs, gates, fanins };
}

/** A latch that resets to its own literal has no initial value. */
function readLatch(cursor: AigerCursor, variables: AigerVariables, implied: Literal): Latch {
  const [literal, next, reset = 0] = cursor.isBinary
    ? [implied, ...cursor.numbers('a latch', 1, 2)]
    : cursor.numbers('a latch', 2, 3);
  if (reset > 1 && reset !== literal) cursor.fail(`a latch resets to 0, 1 or its own literal, not to ${reset}`);
  return {
    variable: variables.define(literal),
    next: variables.use(next),
    initial: reset > 1 ? undefined : (reset as Bit),
  };
}

/** The gate's literal and its two fan-ins. In binary, each is given by how far it lies below the one before. */
function readAnd(cursor: AigerCursor, implied: Literal): Literal[] {
  if (!cursor.isBinary) return cursor.numbers('an AND gate', 3, 3);
  const first = implied - cursor.delta();
  const second = first - cursor.delta();
  return [implied, first, second];
}

/** An ASCII file may list its gates in any order. */
function buildGraph({ inputs, latches, gates, fanins }: Body, variables: AigerVariables): Graph {
  const isGate = (variable: number): boolean => fanins[2 * variable] !== NO_GATE;
  const { order, cycle } = topologicalOrder(variables.count, gates, (variable) =>
    isGate(variable) ? [nodeOf(fanins[2 * variable]), nodeOf(fanins[2 * variable + 1])] : [],
  );
  if (cycle) variables.failOnLoop(cycle[0]);

  const sources = [...inputs, ...latches.map(({ variable }) => variable)];
  const aig = new Aig(sources.length);
  const literals = new Int32Array(variables.count).fill(FALSE);
  for (const [index, variable] of sources.entries()) literals[variable] = aig.input(index);
  for (const variable of order) {
    if (!isGate(variable)) continue;
    const first = translate(literals, fanins[2 * variable]);
    const second = translate(literals, fanins[2 * variable + 1]);
    literals[variable] = aig.and(first, second);
  }
  return { aig, literals };
}

/** The symbol table runs to the end of the file, or to the `c` that starts its comments. */
function readSymbols(cursor: AigerCursor, header: AigerHeader): Symbols {
  const counts = { i: header.inputs, l: header.latches, o: header.outputs, b: header.badStates };
  const unnamed = (kind: SymbolKind): string[] => range(counts[kind]).map((index) => kind + String(index));
  const symbols = { i: unnamed('i'), l: unnamed('l'), o: unnamed('o'), b: unnamed('b') };
  for (let text = cursor.nextLine(); text !== undefined && !text.startsWith('c'); text = cursor.nextLine()) {
    if (text === '') continue;
    const [, kind, index, name] = /^([ilob])(\d+)\s+(\S.*)/.exec(text) ?? [];
    if (!name || Number(index) >= counts[kind as SymbolKind]) {
      cursor.fail(`expected a symbol such as "i0 name" for a declared port, found ${excerpt(text)}`);
    }
    symbols[kind as SymbolKind][Number(index)] = name.trimEnd();
  }
  // A name runs to the end of its line, but Yosys lists a net's aliases there, with blanks between them.
  if (!cursor.nextLine()?.startsWith('Generated by Yosys')) return symbols;
  const firstWords = (names: string[]): string[] => names.map((name) => name.split(/\s/)[0]);
  return { i: firstWords(symbols.i), l: firstWords(symbols.l), o: firstWords(symbols.o), b: firstWords(symbols.b) };
}

function namedDesign(name: string, body: Body, { aig, literals }: Graph, symbols: Symbols): Design {
  const inputCount = body.inputs.length;
  const portNames = new UniqueNames().claimAll([...symbols.i, ...symbols.o, ...symbols.b]);
  const registerNames = new UniqueNames().claimAll(symbols.l);
  return {
    name,
    aig,
    inputs: portNames.slice(0, inputCount),
    outputs: body.outputs.map((literal, index) => ({
      name: portNames[inputCount + index],
      literal: translate(literals, literal),
    })),
    registers: body.latches.map(({ next, initial }, index) => ({
      name: registerNames[index],
      next: translate(literals, next),
      initial,
    })),
  };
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
  const body = new Uint8Array(2 * MOST_DELTA_BYTES * aig.andCount);
  let length = 0;
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    const low = aig.fanins[2 * node];
    const high = aig.fanins[2 * node + 1];
    length = writeDelta(body, length, 2 * node - high);
    length = writeDelta(body, length, high - low);
  }
  return Buffer.concat([Buffer.from(`${lines.join('\n')}\n`), body.subarray(0, length)]);
}
