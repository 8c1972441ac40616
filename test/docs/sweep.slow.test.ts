import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'vitest';
import { call, scratch, testWith } from '../support/tools.js';

/** A fenced block, with the file name that the sentence before it may end in. */
const BLOCK = /(?:as `([\w.]+)`:\n\n)?```(\w+)\n([^]*?)```/g;
const LIMEN = 'limen() { node node_modules/limen/dist/cli/main.js "$@"; }';

testWith('bash', 'sed')('the walk through a sweep runs as written, and prints what it shows', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/limen'));
  let printed = '';
  for (const [, file, language, body] of readFileSync('docs/sweep.md', 'utf8').matchAll(BLOCK)) {
    if (language === 'sh') printed = call('bash', ['-ec', `${LIMEN}\n${body}`], folder);
    else if (language === 'text') expect(printed).toContain(body);
    else writeFileSync(join(folder, file), body);
  }
  expect(printed.match(/^adder .* proved$/gm)).toHaveLength(4);
  const promised = ['report.html', 'area.png', 'energy.svg', 'pareto-areaUm2-energyFj.png', 'results.csv'];
  expect(promised.filter((name) => !existsSync(join(folder, 'study', name)))).toEqual([]);
});
