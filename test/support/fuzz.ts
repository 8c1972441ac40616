import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, Script } from 'node:vm';
import { InputError } from '../../src/base/errors.js';
import { changedLimits, setLimits } from '../../src/base/limits.js';
import { Random } from '../../src/base/random.js';
import type { Reader } from './readers.js';

const NUMBERS = [
  '0',
  '1',
  '2',
  '3',
  '7',
  '-1',
  '16',
  '33',
  '64',
  '999',
  '0.5',
  '65536',
  '200000',
  '49999999',
  '2147483648',
  '4294967295',
  '1e-320',
  '1e308',
  '1e999',
  '99999999999999999999',
  'NaN',
  '0x10',
];
const WORDS = [
  '',
  'null',
  'true',
  '[]',
  '{}',
  '""',
  '__proto__',
  'constructor',
  '"constructor"',
  '*a',
  '&a',
  '&a [*a]',
  '!!binary',
  '.nan',
  '.inf',
  '{ toString: 1 }',
  '{"toString":1}',
  '\\\n',
  '\xff',
];
const MARKS = '()[]{}"\'\\#:;,=.*!- \t\n\r\0';
const TOKEN = /"[^"\n]*"|[\w.-]+/g;
const NUMBER = /\d+(?:\.\d+)?/g;
const BRACKETED = /\{[^{}]*\}|\[[^[\]]*\]|\([^()]*\)/g;
const VALUE = /(?<=: |\[)[^,\n[\]{}]+/g;
const LINE = /.*\n/g;

/** One change to bytes held as Latin-1 text. Most keep the syntax, so that they reach the checks behind it. */
function mutate(text: string, random: Random): string {
  const pick = <Item>(items: ArrayLike<Item>) => items[random.below(items.length)];
  const any = (pattern: RegExp) => pick(text.match(pattern) ?? ['']);
  const change = (pattern: RegExp, replace: (found: string) => string) => {
    const match = pick([...text.matchAll(pattern)]) as RegExpExecArray | undefined;
    return match ? text.slice(0, match.index) + replace(match[0]) + text.slice(match.index + match[0].length) : text;
  };
  const at = random.below(text.length + 1);
  return pick([
    () => change(NUMBER, () => pick(NUMBERS)),
    () => change(NUMBER, (number) => String(Number(number) + pick([-1, 1, 2]))),
    () => change(TOKEN, () => pick(WORDS)),
    () => change(VALUE, () => pick(WORDS)),
    () => change(TOKEN, () => any(TOKEN)),
    () => change(TOKEN, (token) => `${token} `.repeat(pick([2, 20, 3000]))),
    () =>
      change(BRACKETED, (group) =>
        pick([
          group[0] + group.at(-1),
          any(BRACKETED),
          pick(WORDS),
          group[0].repeat(9000) + group.slice(-1).repeat(9000),
        ]),
      ),
    () => change(LINE, () => ''),
    () => change(LINE, (line) => line + any(LINE)),
    () => text.slice(0, at) + pick(MARKS).repeat(pick([1, 1, 1, 30_000])) + text.slice(at),
    () => text.slice(0, at) + String.fromCharCode(random.below(256)) + text.slice(at + 1),
    () => text.slice(0, at) + text.slice(at + pick([1, 8, text.length])),
  ])();
}

export interface Finding {
  index: number;
  fault: string;
  input: Buffer;
}

const MOST_GROWTH_BYTES = 300e6;
/** Low enough that nothing within them needs much memory, so a large allocation shows a size that no limit guards. */
const LOW_LIMITS = { switches: 2e6, configBits: 2e7, ports: 20_000 };
const context = createContext();
const CALL = new Script('work()');

/**
 * Reads mutants of a sample. Anything but success or an InputError is a fault. The mutant at hand stays in `folder`,
 * even if the process dies.
 */
export function fuzz(
  name: string,
  reader: Reader,
  options: { seed: number; count: number; folder: string; hangMilliseconds?: number },
): { refused: number; findings: Finding[] } {
  const { seed, count, folder, hangMilliseconds = 10_000 } = options;
  const file = join(folder, `${name}-current${reader.extension}`);
  const sample = Buffer.from(reader.sample).toString('latin1');
  const limits = changedLimits();
  const memory = () => process.memoryUsage.rss() + process.memoryUsage().arrayBuffers;
  const findings: Finding[] = [];
  let refused = 0;
  setLimits(LOW_LIMITS);
  for (let index = 0; index < count; index++) {
    const random = new Random(seed, index);
    let text = mutate(sample, random);
    while (random.below(3) === 0 && text.length < 100_000) text = mutate(text, random);
    const input = reader.mend?.(Buffer.from(text, 'latin1')) ?? Buffer.from(text, 'latin1');
    writeFileSync(file, input);
    const before = memory();
    try {
      // Only a script's time-out can stop synchronous code.
      CALL.runInContext(Object.assign(context, { work: () => reader.read(file) }), { timeout: hangMilliseconds });
    } catch (error) {
      if (error instanceof InputError) refused++;
      else findings.push({ index, input, fault: (error as Error).stack ?? String(error) });
    }
    const growth = memory() - before;
    if (growth > MOST_GROWTH_BYTES)
      findings.push({ index, input, fault: `${input.length} bytes took ${Math.round(growth / 1e6)} MB` });
  }
  setLimits(limits);
  return { refused, findings };
}
