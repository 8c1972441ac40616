import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { loadSat, type SatEngine } from '../src/engines/sat.js';
import { readDesign } from '../src/flow/read.js';
import { Aig } from '../src/logic/aig.js';
import { type Design, logicOf, Simulator } from '../src/logic/design.js';
import { sum } from '../src/base/arrays.js';
import { InputError } from '../src/base/errors.js';
import { Random } from '../src/base/random.js';
import { type LiteralPair, provePairs } from '../src/verify/combinational.js';
import { scratch, type Suite } from './harness.js';
import { Table } from './table.js';

const VERDICTS = ['same structure', 'proved', 'simulated', 'refused', 'no reference', 'DIFFERENT'] as const;

interface Outcome {
  verdict: (typeof VERDICTS)[number];
  note?: string;
}

const different = (note: string): Outcome => ({ verdict: 'DIFFERENT', note });

/** The SAT budget for one output. Past it, the output counts as simulated. */
const CONFLICTS = 500;
/** Rounds of 32 random vectors for a threshold network, from mostly 0 to mostly 1. */
const THRESHOLD_WORDS = 64;

/** ABC's reading of a file, in another format, so that a fault of one of our readers cannot cancel itself. */
async function abcReading(file: string): Promise<Design | string> {
  const source = `source${extname(file)}`;
  const isAiger = extname(file) === '.aig';
  const result = isAiger ? 'result.blif' : 'result.aig';
  for (const name of [source, result]) rmSync(join(scratch, name), { force: true });
  copyFileSync(file, join(scratch, source));
  const { error, stdout } = spawnSync(
    'berkeley-abc',
    ['-s', '-q', `read ${source}; strash; ${isAiger ? 'write_blif' : 'write_aiger -s'} ${result}`],
    { cwd: scratch, encoding: 'utf8' },
  );
  if (error) throw new Error(`this suite needs berkeley-abc: ${error.message}`);
  return existsSync(join(scratch, result))
    ? (await readDesign(join(scratch, result))).design
    : `ABC: ${stdout.trim().split('\n')[0]}`;
}

/** With registers cut. Ports and registers pair by their order; ABC keeps a clock as an input, and we do not. */
function compare(ours: Design, theirs: Design, engine: SatEngine): Outcome {
  const names = new Set(ours.inputs);
  const isClock = theirs.inputs.map((name) => theirs.inputs.length === ours.inputs.length + 1 && !names.has(name));
  if (
    isClock.filter((clock) => !clock).length !== ours.inputs.length ||
    ours.outputs.length !== theirs.outputs.length ||
    ours.registers.length !== theirs.registers.length
  ) {
    return different('in the number of ports or registers');
  }
  const unlike = ours.registers.find(({ initial }, index) => initial !== theirs.registers[index].initial);
  if (unlike) return different(`in the initial value of ${unlike.name}`);
  // A clock becomes a free input, so that any use of it as data shows.
  const aig = new Aig(theirs.aig.inputCount);
  const first = aig.copyFrom(
    ours.aig,
    aig.inputs().filter((_, index) => !isClock[index]),
    logicOf(ours).roots,
  );
  const second = aig.copyFrom(theirs.aig, aig.inputs(), logicOf(theirs).roots);
  const open = first.map((root, index): LiteralPair => [root, second[index]]).filter(([one, other]) => one !== other);
  if (open.length === 0) return { verdict: 'same structure' };
  const { status } = provePairs(aig, open, engine, { conflicts: CONFLICTS });
  if (status === 'different') return different('in function');
  return { verdict: status === 'equal' ? 'proved' : 'simulated' };
}

/** ABC does not read `.th`, so the weighted sums are taken straight from the text. */
interface WrittenSums {
  inputs: string[];
  outputs: string[];
  gates: Map<string, { fanins: string[]; weights: number[]; threshold: number }>;
}

function readSums(file: string): WrittenSums {
  const [, ...body] = readFileSync(file, 'utf8').split('\n');
  const lines = body.map((line) => line.trim().split(/\s+/));
  const sums: WrittenSums = { inputs: [], outputs: [], gates: new Map() };
  for (const [index, [word, ...nets]] of lines.entries()) {
    if (word.startsWith('.input')) sums.inputs.push(...nets);
    if (word.startsWith('.output')) sums.outputs.push(...nets);
    if (word === '.threshold') {
      const fanins = nets.slice(0, -1);
      const weights = lines[index + 1].map(Number);
      sums.gates.set(nets[fanins.length], { fanins, weights, threshold: weights[fanins.length] });
    }
  }
  return sums;
}

function evaluateSums({ inputs, outputs, gates }: WrittenSums, vector: number[]): number[] {
  const values = new Map(inputs.map((net, index) => [net, vector[index]])).set('CONST1', 1);
  const valueOf = (net: string): number => {
    const gate = gates.get(net);
    if (gate && !values.has(net)) {
      const weighted = sum(gate.fanins.map((fanin, index) => gate.weights[index] * valueOf(fanin)));
      values.set(net, Number(weighted >= gate.threshold));
    }
    return values.get(net) ?? NaN;
  };
  return outputs.map(valueOf);
}

function compareSums(design: Design, file: string): Outcome {
  const sums = readSums(file);
  const random = new Random(1);
  const simulator = new Simulator(design);
  for (let round = 0; round < THRESHOLD_WORDS; round++) {
    const words = sums.inputs.map(() => random.biasedWord((round + 0.5) / THRESHOLD_WORDS));
    const results = simulator.step(words);
    for (let lane = 0; lane < 32; lane++) {
      const bitOf = (word: number): number => (word >>> lane) & 1;
      const expected = evaluateSums(sums, words.map(bitOf));
      if (expected.some((value, index) => value !== bitOf(results[index]))) return different('from its weighted sums');
    }
  }
  return { verdict: 'simulated' };
}

async function check(file: string, engine: SatEngine): Promise<Outcome> {
  let design: Design;
  try {
    ({ design } = await readDesign(file));
  } catch (error) {
    if (error instanceof InputError) return { verdict: 'refused', note: error.message };
    throw error;
  }
  if (extname(file) === '.th') return compareSums(design, file);
  const reference = await abcReading(file);
  return typeof reference === 'string'
    ? { verdict: 'no reference', note: reference }
    : compare(design, reference, engine);
}

export const readers: Suite = async ({ folder }) => {
  const engine = await loadSat();
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(blif|bench|aig|pla|th)$/.test(file))
    .sort();
  const groupOf = (file: string): string => `${dirname(file)}/*${extname(file)}`;
  const table = new Table('Every netlist, as we read it and as ABC does', ['Files', 'Count', ...VERDICTS]);
  const tally = (title: string, outcomes: Outcome[]): void => {
    const counts = VERDICTS.map((wanted) => outcomes.filter(({ verdict }) => verdict === wanted).length);
    table.row(title, outcomes.length, ...counts);
  };
  const all: (Outcome & { file: string })[] = [];
  for (const group of new Set(files.map(groupOf))) {
    const start = all.length;
    for (const file of files.filter((each) => groupOf(each) === group)) {
      all.push({ file, ...(await check(join(folder, file), engine)) });
    }
    tally(group, all.slice(start));
  }
  tally('All', all);
  const notes = all.filter(({ note }) => note).map(({ file, verdict, note }) => `- ${file}: ${verdict} (${note})`);
  console.log(['', ...notes].join('\n'));
  if (all.some(({ verdict }) => verdict === 'DIFFERENT')) process.exitCode = 1;
  return [table];
};
