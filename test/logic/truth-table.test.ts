import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Aig } from '../../src/logic/aig.js';
import { range } from '../../src/base/arrays.js';
import { coverToAig, irredundantCover, tableToAig } from '../../src/logic/cover.js';
import { Random } from '../../src/base/random.js';
import { TruthTable } from '../../src/logic/truth-table.js';
import { truthRows } from '../support/designs.js';

const tables = fc.tuple(fc.integer({ min: 1, max: 8 }), fc.nat()).map(([variables, seed]) => {
  const random = new Random(seed);
  const rows = range(2 ** variables).map(() => random.below(2));
  return { variables, rows, random, table: TruthTable.fromRows(variables, (row) => rows[row]) };
});
const rowsOf = (table: TruthTable) => range(2 ** table.variables).map((row) => table.get(row));

test('word-level operations agree with their row-by-row meaning', () => {
  fc.assert(
    fc.property(tables, ({ variables, rows, random, table }) => {
      const variable = random.below(variables);
      const mask = random.below(2 ** variables);
      const positions = range(variables).map(() => random.below(7));
      expect(rowsOf(table.flip(mask))).toEqual(rows.map((_, row) => rows[row ^ mask]));
      expect(rowsOf(table.cofactor(variable, 1))).toEqual(rows.map((_, row) => rows[row | (1 << variable)]));
      const places = random.shuffle(range(10)).slice(0, variables).sort();
      const spread = new Int32Array(32);
      table.spreadInto(
        spread,
        10,
        places.reduce((all, place) => all | (1 << place), 0),
      );
      expect(spread).toEqual(table.remap(10, places).words);
      expect(table.cofactorSupportExceeds(variable, 1, 2)).toBe(table.cofactor(variable, 1).support().length > 2);
      expect(table.countOnes()).toBe(rows.filter(Boolean).length);
      expect(rowsOf(table.remap(7, positions))).toEqual(
        range(128).map(
          (row) => rows[positions.reduce((source, position, index) => source | (((row >> position) & 1) << index), 0)],
        ),
      );
    }),
    { seed: 1 },
  );
});

test('covers and Shannon expansions keep the function', () => {
  fc.assert(
    fc.property(tables, ({ variables, rows, table }) => {
      const aig = new Aig(variables);
      const outputs = [
        tableToAig(aig, table, aig.inputs()),
        coverToAig(aig, irredundantCover(table), aig.inputs()),
      ].map((literal) => ({ name: '', literal }));
      expect(truthRows({ name: '', aig, inputs: range(variables).map(String), outputs, registers: [] })).toEqual([
        rows.join(''),
        rows.join(''),
      ]);
    }),
    { seed: 2, numRuns: 40 },
  );
});
