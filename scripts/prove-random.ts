// Proves random designs on every architecture against a reference simulation, and plants a fault in each.
// Usage: npm run prove-random -- [COUNT] [FIRST_SEED]
import { proofTrial } from '../test/support/proofs/trial.js';

const REPORT_EVERY = 1000;
const [count = 20_000, firstSeed = 0] = process.argv.slice(2).map(Number);

const caught = new Map<string, number>();
let planted = 0;
let warmups = 0;
let failures = 0;
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  try {
    const trial = await proofTrial(seed);
    caught.set(trial.fault, (caught.get(trial.fault) ?? 0) + 1);
    planted += trial.planted;
    if (trial.warmup > 0) warmups++;
  } catch (error) {
    failures++;
    console.log(`seed ${seed}: ${(error as Error).message}`);
  }
  if ((seed + 1) % REPORT_EVERY === 0) console.error(`reached seed ${seed + 1}`);
}
console.log(`${warmups} arrays had a warm-up. Of ${planted} planted faults, these changed a result and were caught:`);
console.table(Object.fromEntries(caught));
console.log(`${count - failures} passed, ${failures} failed`);
process.exitCode = failures > 0 ? 1 : 0;
