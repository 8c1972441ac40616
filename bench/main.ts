import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hasPlaceFor, writeTables } from './results-page.js';
import { SUITES } from './suites.js';

const PAGE = fileURLToPath(new URL('../docs/results.md', import.meta.url));

function refuse(problem: string): never {
  console.error(`${problem}\nusage: npm run bench -- BENCHMARK_FOLDER [SUITE...] [--write]`);
  console.error(`suites: ${Object.keys(SUITES).join(', ')}`);
  process.exit(2);
}

const words = process.argv.slice(2);
const write = words.includes('--write');
const [given, ...named] = words.filter((word) => word !== '--write');
if (given === undefined) refuse('The benchmark folder is missing.');

// npm runs scripts in the package's folder, and says in INIT_CWD where the user stood.
const folder = resolve(process.env.INIT_CWD ?? '.', given);
if (!existsSync(folder)) refuse(`There is no folder ${folder}.`);

const canRun = (name: string): boolean => !write || hasPlaceFor(PAGE, name);
for (const name of named) {
  if (!Object.hasOwn(SUITES, name)) refuse(`There is no suite ${name}.`);
  if (!canRun(name)) refuse(`docs/results.md has no table for ${name}, so run it without --write.`);
}

for (const name of named.length > 0 ? named : Object.keys(SUITES).filter(canRun)) {
  const tables = await SUITES[name]({ folder });
  // A suite that is skipped gives no tables, and the page keeps those that it has.
  if (write && tables.length > 0) writeTables(PAGE, name, tables);
}
