import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { call, scratch } from '../support/tools.js';

test('the examples of the library run as written', () => {
  const blocks = [...readFileSync('docs/library.md', 'utf8').matchAll(/```js\n(.*?)```/gs)];
  const folder = scratch({ 'program.mjs': blocks.map(([, code]) => code).join('\n') });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/limen'));
  const printed = call(process.execPath, ['program.mjs'], folder);
  expect(printed).toMatch(
    /^\[ \{ sum: 4, carry_out: 1 \} \]\nproved .*\{ sum: 7 \}, \{ sum: 14 \}.*\nlut3 1\nfptla.*\[ \d+, \d+ \]\n$/s,
  );
});
