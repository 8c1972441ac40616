import { expect, test } from 'vitest';
import { randomCycles } from '../../../src/analysis/variation/chip-behaviour.js';
import { ChipSimulator } from '../../../src/analysis/variation/chip-simulator.js';
import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { readArray } from '../../../src/flow/read.js';
import { TruthTable } from '../../../src/logic/truth-table.js';
import { runSubject, subjectOf } from '../../../src/verify/subject.js';

test.each(['phases-and-streams', 'register-slots', 'tile'])('altered copies of %s run as their graphs do', (name) => {
  const { netlist } = readArray(`test/samples/format-1/${name}.bit`);
  const random = new Random(1);
  const vectors = randomCycles(netlist, random);
  const simulator = new ChipSimulator(netlist);
  const seen = range(10).map((count) => {
    const altered = new Map<number, TruthTable>();
    for (const cell of random.shuffle(range(netlist.cells.length)).slice(0, count)) {
      const values = range(2 ** netlist.cells[cell].fanins.length).map(() => random.below(2));
      altered.set(
        cell,
        TruthTable.fromRows(netlist.cells[cell].fanins.length, (row) => values[row]),
      );
    }
    const cells = netlist.cells.map((own, cell) => ({ ...own, table: altered.get(cell) ?? own.table }));
    const results = simulator.run(altered, vectors);
    expect(results).toEqual(runSubject(subjectOf({ ...netlist, cells }), vectors));
    return results.join();
  });
  expect(new Set(seen).size).toBeGreaterThan(2);
});
