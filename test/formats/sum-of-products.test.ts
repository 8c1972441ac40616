import { expect, test } from 'vitest';
import { range } from '../../src/base/arrays.js';
import { parseFunctions } from '../../src/formats/function.js';
import { formatCover } from '../../src/formats/sum-of-products.js';
import { irredundantCover } from '../../src/logic/cover.js';
import { TruthTable } from '../../src/logic/truth-table.js';

test('every function of three variables reads back from its expression', () => {
  for (const rows of range(256)) {
    const table = TruthTable.fromRows(3, (row) => (rows >> row) & 1);
    const notation = { not: '!', and: '&', or: '|', one: '1', zero: '0' };
    const text = formatCover(irredundantCover(table), ['a', 'b', 'c'], notation);
    const [read] = parseFunctions([text, 'a b c']);
    expect(read.table.equals(table), text).toBe(true);
  }
});
