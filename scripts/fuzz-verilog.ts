// Reads generated Verilog designs, and compares what they do with Icarus Verilog. A count of 1 also prints the design.
// Usage: npm run fuzz-verilog -- [COUNT] [FIRST_SEED]
import { groupBy, range, sum } from '../src/base/arrays.js';
import { compareWithIcarus, type Verdict } from '../test/support/verilog/comparison.js';
import { BATCH_SIZE, generateDesign } from '../test/support/verilog/modules.js';

const REPORT_EVERY = 250;
const [count = 5000, firstSeed = 0] = process.argv.slice(2).map(Number);

if (count === 1) {
  for (const [name, text] of Object.entries(generateDesign(firstSeed).files)) console.log(`// ${name}\n${text}`);
}

const verdicts: Verdict[] = [];
const seeds = range(count).map((index) => firstSeed + index);
for (const batch of groupBy(seeds, (seed) => Math.floor(seed / BATCH_SIZE)).values()) {
  for (const verdict of await compareWithIcarus(batch.map(generateDesign))) {
    verdicts.push(verdict);
    if (verdict.outcome !== 'agreed') console.log(`seed ${verdict.seed} ${verdict.outcome}: ${verdict.detail}`);
  }
  if (verdicts.length % REPORT_EVERY === 0) console.error(`judged ${verdicts.length} designs`);
}

const having = (outcome: Verdict['outcome']): Verdict[] => verdicts.filter((verdict) => verdict.outcome === outcome);
const causeOf = ({ detail }: Verdict): string => detail.replace(/^\S+ /, '').replace(/"[^"]*"/g, '"…"');
for (const [cause, refusals] of groupBy(having('refused'), causeOf)) {
  console.log(`${refusals.length} refused: ${cause}`);
}
const compared = sum(verdicts.map(({ comparedBits }) => comparedBits));
const unknown = sum(verdicts.map(({ unknownBits }) => unknownBits));
console.log(`${compared} bits were compared, and ${unknown} skipped as unknown in Icarus`);
console.log(
  `${having('agreed').length} agreed, ${having('refused').length} refused, ${having('differs').length} differed, ` +
    `${having('failed').length} failed without a line, ${having('unjudged').length} could not be run by Icarus`,
);
process.exitCode = having('differs').length + having('failed').length > 0 ? 1 : 0;
