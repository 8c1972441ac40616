import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { loadSat, type SatEngine } from '../src/engines/sat.js';
import { readDesign } from '../src/flow/read.js';
import { Aig } from '../src/logic/aig.js';
import { type Design, logicOf, Simulator } from '../src/logic/design.js';
import { InputError } from '../src/base/errors.js';
import { Random } from '../src/base/random.js';
import { type LiteralPair, provePairs } from '../src/verify/combinational.js';
import { heading, row, scratch, type Suite } from './harness.js';

const VERDICTS = ['same structure', 'proved', 'simulated', 'refused', 'no reference', 'DIFFERENT'] as const;
type Outcome = [verdict: (typeof VERDICTS)[number], note?: string];

const CONFLICTS = 500;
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
    return ['DIFFERENT', 'in the number of ports or registers'];
  }
  const unlike = ours.registers.find(({ initial }, index) => initial !== theirs.registers[index].initial);
  if (unlike) return ['DIFFERENT', `in the initial value of ${unlike.name}`];
  // A clock becomes a free input, so that any use of it as data shows.
  const aig = new Aig(theirs.aig.inputCount);
  const first = aig.copyFrom(
    ours.aig,
    aig.inputs().filter((_, index) => !isClock[index]),
    logicOf(ours).roots,
  );
  const second = aig.copyFrom(theirs.aig, aig.inputs(), logicOf(theirs).roots);
  const open = first.map((root, index): LiteralPair => [root, second[index]]).filter(([one, other]) => one !== other);
  if (open.length === 0) return ['same structure'];
  const { status } = provePairs(aig, open, engine, { conflicts: CONFLICTS });
  return status === 'different' ? ['DIFFERENT', 'in function'] : [status === 'equal' ? 'proved' : 'simulated'];
}

/** ABC does not read `.th`, so the weighted sums are taken straight from the text. */
function compareSums(design: Design, file: string): Outcome {
  const lines = readFileSync(file, 'utf8')
    .split('\n')
    .slice(1)
    .map((line) => line.trim().split(/\s+/));
  const [inputs, outputs] = ['.input', '.output'].map((directive) =>
    lines.flatMap(([word, ...nets]) => (word.startsWith(directive) ? nets : [])),
  );
  const gates = new Map(
    lines.flatMap(([word, ...nets], index) =>
      word === '.threshold'
        ? [[nets.at(-1), { fanins: nets.slice(0, -1), numbers: lines[index + 1].map(Number) }] as const]
        : [],
    ),
  );
  const random = new Random(1);
  const simulator = new Simulator(design);
  for (let round = 0; round < THRESHOLD_WORDS; round++) {
    const words = inputs.map(() => random.biasedWord((round + 0.5) / THRESHOLD_WORDS));
    const results = simulator.step(words);
    for (let lane = 0; lane < 32; lane++) {
      const values = new Map([
        ['CONST1', 1],
        ...inputs.map((net, index): [string, number] => [net, (words[index] >>> lane) & 1]),
      ]);
      const valueOf = (net: string): number => {
        const gate = values.has(net) ? undefined : gates.get(net);
        if (gate) {
          values.set(
            net,
            Number(
              gate.fanins.reduce((total, fanin, index) => total + gate.numbers[index] * valueOf(fanin), 0) >=
                gate.numbers[gate.fanins.length],
            ),
          );
        }
        return values.get(net) ?? NaN;
      };
      if (outputs.some((net, index) => valueOf(net) !== ((results[index] >>> lane) & 1))) {
        return ['DIFFERENT', 'from its weighted sums'];
      }
    }
  }
  return ['simulated'];
}

async function check(file: string, engine: SatEngine): Promise<Outcome> {
  let design: Design;
  try {
    ({ design } = await readDesign(file));
  } catch (error) {
    if (error instanceof InputError) return ['refused', error.message];
    throw error;
  }
  if (extname(file) === '.th') return compareSums(design, file);
  const reference = await abcReading(file);
  return typeof reference === 'string' ? ['no reference', reference] : compare(design, reference, engine);
}

export const readers: Suite = async ({ folder }) => {
  const engine = await loadSat();
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(blif|bench|aig|pla|th)$/.test(file))
    .sort();
  const groupOf = (file: string): string => `${dirname(file)}/*${extname(file)}`;
  const [all, notes]: [Outcome[], string[]] = [[], []];
  const tally = (title: string, outcomes: Outcome[]): void =>
    row(title, outcomes.length, ...VERDICTS.map((wanted) => outcomes.filter(([verdict]) => verdict === wanted).length));
  heading('Every netlist, as we read it and as ABC does', 'Files', 'Count', ...VERDICTS);
  for (const group of new Set(files.map(groupOf))) {
    const start = all.length;
    for (const file of files.filter((each) => groupOf(each) === group)) {
      const [verdict, note] = await check(join(folder, file), engine);
      all.push([verdict]);
      if (note) notes.push(`- ${file}: ${verdict} (${note})`);
      if (verdict === 'DIFFERENT') process.exitCode = 1;
    }
    tally(group, all.slice(start));
  }
  tally('All', all);
  console.log(['', ...notes].join('\n'));
};
