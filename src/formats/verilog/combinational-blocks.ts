// What each combinational `always` block reads and assigns, from Yosys's RTLIL text before `proc`. There the user's
// wires start with a backslash, and a value that the block has itself assigned is read from a temporary with a dollar.

/** Some bits of one of the user's wires, or a memory. */
export interface Slice {
  name: string;
  low: number;
  high: number;
}

export interface CombinationalBlock {
  source: string;
  /** What it reads from outside, or from its own last run. */
  reads: Slice[];
  assigns: Slice[];
  /** The memories that it reads, of those that are ever written. */
  memories: string[];
}

/** The inputs of one of Yosys's own cells. */
interface Operation {
  operands: string;
  memory?: string;
}

const PROCESS = /^ {2}attribute \\src "(.*)"\n(?: {2}attribute .*\n)* {2}process .*\n((?: {4}.*\n)*)/gm;
const CELL = /^ {2}cell (\$\S+) .*\n((?: {4}.*\n)*)/gm;
const RESULT = /^ {4}connect \\(?:Y|DATA) (\$\S+)$/m;
const SIGNAL = /(?<= )([\\$]\S+)(?: \[(\d+)(?::(\d+))?\])?/g;
const UPDATE_TARGET = /^ {6}update (\{.*?\}|\S+(?: \[[\d:]+\])?)/gm;

/** `isWanted` picks blocks by their `src` attribute. */
export function combinationalBlocks(rtlil: string, isWanted: (source: string) => boolean): CombinationalBlock[] {
  return rtlil.split(/^module /m).flatMap((module) => {
    const processes = [...module.matchAll(PROCESS)].filter(
      ([, source, body]) => body.includes('    sync always\n') && isWanted(source),
    );
    if (processes.length === 0) return [];
    const operations = operationsIn(module);
    return processes.map(([, source, body]) => blockOf(source, body, operations));
  });
}

function operationsIn(module: string): Map<string, Operation> {
  const operations = new Map<string, Operation>();
  const written = new Set(Array.from(module.matchAll(/^ {6}memwr \\(\S+)/gm), ([, memory]) => memory));
  for (const [, , body] of module.matchAll(CELL)) {
    const result = RESULT.exec(body)?.[1];
    if (result === undefined) continue;
    const operands = Array.from(body.matchAll(/^ {4}connect \S+( .*)$/gm), ([, signals]) => signals).join('');
    const memory = /parameter \\MEMID "\\\\(.*)"/.exec(body)?.[1];
    operations.set(result, { operands, memory: memory !== undefined && written.has(memory) ? memory : undefined });
  }
  return operations;
}

function blockOf(source: string, body: string, operations: Map<string, Operation>): CombinationalBlock {
  const [statements, updates] = body.split('    sync always\n');
  const lines = statements.split('\n').filter((line) => !/^ *attribute /.test(line));
  const reads = lines.flatMap((line) => slicesIn(line).filter(({ name }) => !keepsValue(line, name)));
  const memories: string[] = [];
  const temporaries = new Set(lines.flatMap(temporariesIn));
  for (const temporary of temporaries) {
    const { operands = '', memory } = operations.get(temporary) ?? {};
    reads.push(...slicesIn(operands));
    if (memory !== undefined) memories.push(memory);
    for (const next of temporariesIn(operands)) temporaries.add(next);
  }
  const assigns = [...updates.matchAll(UPDATE_TARGET)].flatMap(([, target]) => slicesIn(` ${target}`));
  return { source, reads, assigns, memories };
}

/** On a path that does not assign a variable, Yosys hands it its old value. That is a latch, and no read. */
function keepsValue(line: string, name: string): boolean {
  return temporariesIn(line).some((temporary) => temporary.replace(/^\$\d+/, '').startsWith(`\\${name}[`));
}

function slicesIn(text: string): Slice[] {
  const signals = [...text.matchAll(SIGNAL)].filter(([, name]) => name.startsWith('\\'));
  return signals.map(([, name, high = 'Infinity', low = high === 'Infinity' ? '0' : high]) => ({
    name: name.slice(1),
    low: Number(low),
    high: Number(high),
  }));
}

function temporariesIn(text: string): string[] {
  return Array.from(text.matchAll(SIGNAL), ([, name]) => name).filter((name) => name.startsWith('$'));
}
