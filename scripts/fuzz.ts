// npm run fuzz -- [--seed N] [--count N] [--out FOLDER] [READER...]
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fuzz } from '../test/support/fuzz.js';
import { READERS } from '../test/support/readers.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '5000' },
    out: { type: 'string', default: 'out/fuzz' },
  },
});
const seed = Number(values.seed);
const count = Number(values.count);
const folder = values.out;
if (!Number.isInteger(seed) || !(count >= 1) || positionals.some((name) => !Object.hasOwn(READERS, name))) {
  console.error(`usage: npm run fuzz -- [--seed N] [--count N] [--out FOLDER] [${Object.keys(READERS).join('] [')}]`);
  process.exit(2);
}
mkdirSync(folder, { recursive: true });
for (const name of positionals.length > 0 ? positionals : Object.keys(READERS)) {
  const { extension } = READERS[name];
  const { refused, findings } = fuzz(name, READERS[name], { seed, count, folder });
  rmSync(join(folder, `${name}-current${extension}`));
  console.log(`${name}: ${count} mutants, ${refused} refused, ${findings.length} faults`);
  for (const { index, input, fault } of findings) {
    const file = join(folder, `${name}-${seed}-${index}${extension}`);
    writeFileSync(file, input);
    console.log(
      `  ${file}: ${fault
        .split('\n')
        .slice(0, 3)
        .map((line) => line.trim().slice(0, 200))
        .join(' ')}`,
    );
    process.exitCode = 1;
  }
}
