// What ESLint cannot see, since it looks at one file at a time.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { range } from '../src/base/arrays.js';
import { topologicalOrder } from '../src/base/graph.js';

const files = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => join('src', name));
const texts = files.map((file) => readFileSync(file, 'utf8'));

test('no files import each other in a circle, not even for types', () => {
  const importsOf = (index: number) =>
    [...texts[index].matchAll(/(?:from |import\()'(\.[^']*)\.js'/g)].map(([, path]) =>
      files.indexOf(join(dirname(files[index]), `${path}.ts`)),
    );
  expect(range(files.length).flatMap(importsOf).length).toBeGreaterThan(files.length);
  expect(
    topologicalOrder(files.length, range(files.length), importsOf).cycle?.map((index) => files[index]),
  ).toBeUndefined();
});

test('no two exports share a name', () => {
  const homes = new Map<string, string[]>();
  for (const [index, file] of files.entries()) {
    // Each kernel is a program of its own.
    if (file.startsWith(join('src', 'kernels'))) continue;
    for (const [, name] of texts[index].matchAll(
      /^export (?:async |abstract )?(?:function\*?|class|const|interface|type) (\w+)/gm,
    )) {
      homes.set(name, [...(homes.get(name) ?? []), file]);
    }
  }
  expect(homes.size).toBeGreaterThan(files.length);
  expect([...homes].filter(([, places]) => places.length > 1)).toEqual([]);
});

test('no line passes 120 columns', () => {
  const long = texts.flatMap((text, index) =>
    text.split('\n').flatMap((line, number) => (line.length > 120 ? [`${files[index]}:${number + 1}`] : [])),
  );
  expect(long).toEqual([]);
});

test('only one file counts on where it lies, and the build keeps the files that it names', () => {
  const located = files.filter((_, index) => /(?<!createRequire\()import\.meta/.test(texts[index]));
  expect(located).toEqual([join('src', 'base', 'own-files.ts')]);
  const entries = [...readFileSync(located[0], 'utf8').matchAll(/\| '([\w/-]+)'/g)].map(([, entry]) => entry);
  expect(entries).toContain('cli/main');
  expect(entries.filter((entry) => !existsSync(`dist/${entry}.js`))).toEqual([]);
});
