import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hasPlaceFor, writeTables } from '../../bench/results-page.js';
import { atLeast, atMost, Table } from '../../bench/table.js';
import { scratchFile } from '../support/tools.js';

const PAGE = 'Before\n<!-- bench a-b -->kept<!-- end a-b -->\n<!-- bench a -->\nstale\n<!-- end a -->\nAfter\n';

function sample(printed: string[] = []): Table {
  const columns = ['Circuit', { terminalOnly: 'Seconds' }, 'Cells', 'Rate'];
  const table = new Table('Title', columns, (text) => printed.push(text));
  table.row('c17', 1.2345, atMost(12, 10), atLeast(2.5, 1));
  table.row('Mean');
  return table;
}

test('the terminal shows times, targets and misses', () => {
  const printed: string[] = [];
  sample(printed);
  expect(printed[1]).toBe('| c17 | 1.23 | 12 (MISSES 10) | 2.5 (reaches 1) |');
});

test("the page gets the bare figures, between the suite's own markers", () => {
  const file = scratchFile('results.md', PAGE);
  writeTables(file, 'a', [sample()]);
  const table = '\nTitle:\n\n| Circuit | Cells | Rate |\n|---|---|---|\n| c17 | 12 | 2.5 |\n| Mean |  |  |\n';
  expect(readFileSync(file, 'utf8')).toBe(PAGE.replace('stale', table));
});

test('a suite without both markers leaves the page alone', () => {
  const unclosed = PAGE.replace('<!-- end a -->', '');
  const file = scratchFile('results.md', unclosed);
  expect(['a', 'a-b', 'c'].map((suite) => hasPlaceFor(file, suite))).toEqual([false, true, false]);
  expect(() => writeTables(file, 'a', [sample()])).toThrow(/no markers/);
  expect(readFileSync(file, 'utf8')).toBe(unclosed);
});
