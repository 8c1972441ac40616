import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range, sum } from '../../../src/base/arrays.js';
import { InputError } from '../../../src/base/errors.js';
import { readDesign } from '../../../src/flow/read.js';
import { trace } from '../designs.js';
import { digits } from './expressions.js';
import { type Bench, runIcarus } from './icarus.js';
import { type GeneratedDesign, STIMULUS_BITS } from './modules.js';
import { Dice } from './scope.js';

export interface Verdict {
  seed: number;
  /** A design is `refused` with its file and line. Any other error is a failure. */
  outcome: 'agreed' | 'differs' | 'refused' | 'failed' | 'unjudged';
  detail: string;
  comparedBits: number;
  /** Those that Icarus leaves at `x` or `z`. */
  unknownBits: number;
}

/** Changes the text that Limen reads, and not the one that Icarus reads. */
export type Fault = (text: string) => string;

/** What a design shows in each cycle, lowest bit first, or what stopped it. */
type Run = string[] | Error;

const CYCLES = 100;
const TOP = 'batch';

/** The same for every design, so that one behaves alone as it does in a batch. Some rows reach the extreme values. */
const STIMULI = range(CYCLES).map((cycle) => {
  const dice = new Dice(cycle);
  return digits(dice, STIMULUS_BITS, dice.pick(['01', '01', '01', '01', '0000001', '0111111']));
});

/** Judges designs by Icarus. They are read together, since each call of Yosys is dear. */
export async function compareWithIcarus(designs: GeneratedDesign[], fault?: Fault): Promise<Verdict[]> {
  const expected = await runTogether(designs, async (bench) => runIcarus(bench, STIMULI));
  const simulated = designs.filter((design) => !(expected.get(design) instanceof Error));
  const actual = await runTogether(simulated, runLimen, fault);
  return designs.map((design) => verdictOf(design, expected.get(design) as Run, actual.get(design) as Run));
}

/** A batch that meets an error is split until the error belongs to one design. */
async function runTogether(
  designs: GeneratedDesign[],
  run: (bench: Bench) => Promise<string[]>,
  fault?: Fault,
): Promise<Map<GeneratedDesign, Run>> {
  if (designs.length === 0) return new Map();
  const folder = mkdtempSync(join(tmpdir(), 'limen-verilog-'));
  try {
    const rows = await run(writeBatch(folder, designs, fault));
    const share = (index: number): string[] =>
      rows.map((row) => row.slice(startOf(designs, index), startOf(designs, index + 1)));
    return new Map(designs.map((design, index) => [design, share(index)]));
  } catch (thrown) {
    const error = thrown as Error;
    error.message = error.message.replaceAll(`${folder}/`, '');
    if (designs.length === 1) return new Map([[designs[0], error]]);
    const named = designs.find(({ name }) => error.message.startsWith(`${name}.v`));
    const suspects = named ? [named] : designs.slice(0, designs.length >> 1);
    const others = designs.filter((design) => !suspects.includes(design));
    return new Map([...(await runTogether(suspects, run, fault)), ...(await runTogether(others, run, fault))]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function startOf(designs: GeneratedDesign[], index: number): number {
  return sum(designs.slice(0, index).map(({ observed }) => observed.length));
}

function writeBatch(folder: string, designs: GeneratedDesign[], fault: Fault = (text) => text): Bench {
  for (const [name, text] of designs.flatMap(({ files }) => Object.entries(files))) {
    writeFileSync(join(folder, name), fault(text));
  }
  const observedBits = startOf(designs, designs.length);
  const instances = designs.map(
    ({ name, observed }, index) =>
      `  ${name} unit${index}(clock, stimulus, observed[${startOf(designs, index)} +: ${observed.length}]);\n`,
  );
  const ports = `input clock, input [${STIMULUS_BITS - 1}:0] stimulus, output [${observedBits - 1}:0] observed`;
  writeFileSync(join(folder, `${TOP}.v`), `module ${TOP}(${ports});\n${instances.join('')}endmodule\n`);
  return {
    folder,
    files: [TOP, ...designs.map(({ name }) => name)].map((name) => `${name}.v`),
    top: TOP,
    observedBits,
  };
}

async function runLimen({ folder, files, top }: Bench): Promise<string[]> {
  const paths = files.map((file) => join(folder, file));
  const { design } = await readDesign(paths, { top });
  // The clock is among the inputs if nothing is clocked.
  const clock = design.inputs[0] === 'clock' ? '0' : '';
  return trace(
    design,
    STIMULI.map((bits) => clock + bits),
  );
}

function verdictOf({ seed, name, observed }: GeneratedDesign, expected: Run, actual: Run): Verdict {
  const verdict: Verdict = { seed, outcome: 'agreed', detail: '', comparedBits: 0, unknownBits: 0 };
  if (expected instanceof Error) return { ...verdict, outcome: 'unjudged', detail: expected.message };
  if (actual instanceof Error) {
    const isPlaced = actual instanceof InputError && actual.line !== undefined && actual.message.startsWith(name);
    return { ...verdict, outcome: isPlaced ? 'refused' : 'failed', detail: actual.message };
  }
  for (const cycle of range(CYCLES)) {
    for (const [place, variable] of observed.entries()) {
      const due = expected[cycle][place];
      if (due === 'x' || due === 'z') {
        verdict.unknownBits++;
        continue;
      }
      verdict.comparedBits++;
      if (due === actual[cycle][place] || verdict.outcome === 'differs') continue;
      const valueIn = (rows: string[]): string =>
        [...rows[cycle]]
          .filter((_, other) => observed[other] === variable)
          .reverse()
          .join('');
      verdict.outcome = 'differs';
      verdict.detail = `${variable} is ${valueIn(actual)} in cycle ${cycle}, and ${valueIn(expected)} in Icarus`;
    }
  }
  return verdict;
}
