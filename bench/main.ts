import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { fptla } from './fptla.js';
import type { Suite } from './harness.js';
import { ple } from './ple.js';

const SUITES: Record<string, Suite> = { fptla, ple };

const { positionals, values } = parseArgs({ allowPositionals: true, options: {} });
const [given, ...names] = positionals;
// npm runs scripts in the package's folder, and says in INIT_CWD where the user stood.
const folder = given && resolve(process.env.INIT_CWD ?? '.', given);
if (!folder || !existsSync(folder) || names.some((name) => !Object.hasOwn(SUITES, name))) {
  console.error(`usage: npm run bench -- BENCHMARK_FOLDER [${Object.keys(SUITES).join('] [')}]`);
  process.exit(2);
}
for (const name of names.length > 0 ? names : Object.keys(SUITES)) await SUITES[name]({ folder, options: values });
