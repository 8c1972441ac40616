import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { knownFamilies } from '../../src/cells/registry.js';
import { architectureSchema } from '../../src/device/architecture.js';
import { quantity, writtenDeviceSchema } from '../../src/device/device.js';
import { processSchema } from '../../src/device/process.js';

const SECTIONS = ['devices', 'processes'].flatMap((page) => readFileSync(`docs/${page}.md`, 'utf8').split(/^## /m));

/** The page has one row for keys that differ only in these parts. */
const PLACEHOLDERS = {
  pnandN: ['pnand3', 'pnand5', 'pnand7', 'pnand9'],
  KIND: ['andXor', 'xorNor', 'bufInv', 'mux', 'buf'],
};

function expanded(key: string): string[] {
  const found = Object.entries(PLACEHOLDERS).find(([placeholder]) => key.includes(placeholder));
  if (!found) return [key];
  const [placeholder, names] = found;
  return names.map((name) => key.replace(placeholder, name));
}

/** The first column of the tables under every heading that holds one of the phrases. */
function documentedKeys(...phrases: string[]): string[] {
  return SECTIONS.filter((section) => phrases.some((phrase) => section.split('\n')[0].includes(phrase)))
    .flatMap((section) => [...section.matchAll(/^\| `([\w.]+)` \|/gm)])
    .flatMap(([, key]) => expanded(key))
    .sort();
}

interface JsonSchema {
  properties?: Record<string, JsonSchema>;
}

/** Dotted paths. A number with its source counts as one key. */
function pathsOf({ properties = {} }: JsonSchema): string[] {
  return Object.entries(properties).flatMap(([key, inner]) => {
    const isSection = inner.properties !== undefined && !('value' in inner.properties);
    return isSection ? pathsOf(inner).map((path) => `${key}.${path}`) : [key];
  });
}

function schemaKeys(schema: z.ZodType): string[] {
  return pathsOf(z.toJSONSchema(schema, { io: 'input' }) as JsonSchema).sort();
}

test.each(knownFamilies())('the manual lists exactly the keys of a $name device', ({ name, figures }) => {
  expect(documentedKeys('every device', 'Fixed figures of', `\`${name}\``)).toEqual(
    [...schemaKeys(writtenDeviceSchema(figures)), 'extends'].sort(),
  );
});

test('the manual lists exactly the keys of a process', () => {
  expect(documentedKeys('Your own process')).toEqual([...schemaKeys(processSchema), 'extends'].sort());
});

test('the manual lists exactly the keys of an architecture', () => {
  const keys = knownFamilies().flatMap(({ parameters }) => schemaKeys(architectureSchema(parameters)));
  expect(documentedKeys('an architecture')).toEqual([...new Set(keys)].sort());
});

test('the manual lists exactly the fields of a number', () => {
  expect(documentedKeys('their sources')).toEqual(schemaKeys(quantity));
});
