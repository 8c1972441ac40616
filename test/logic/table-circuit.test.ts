import { expect, test } from 'vitest';
import { range } from '../../src/base/arrays.js';
import { Random } from '../../src/base/random.js';
import { Aig, wordOf } from '../../src/logic/aig.js';
import { addCircuit, tableCircuit } from '../../src/logic/table-circuit.js';
import { TruthTable } from '../../src/logic/truth-table.js';

const random = new Random(1);
const tables = range(8).flatMap((variables) =>
  range(40).map((density) => {
    const rows = range(2 ** variables).map(() => random.below(40) < density);
    return TruthTable.fromRows(variables, (row) => rows[row]);
  }),
);

test('a circuit computes its table, also on inputs that are inverted, repeated or constant', () => {
  for (const table of tables) {
    const aig = new Aig(8);
    const inputs = range(table.variables).map(() => random.below(2 * aig.nodeCount));
    const root = addCircuit(aig, tableCircuit(table), inputs);
    const values = new Int32Array(aig.nodeCount);
    for (let node = 1; node <= aig.inputCount; node++) values[node] = random.word();
    aig.simulate(values);
    const bitsOf = (literal: number): number[] => range(32).map((bit) => (wordOf(values, literal) >> bit) & 1);
    const inputBits = inputs.map(bitsOf);
    const rows = range(32).map((bit) => inputBits.reduce((row, bits, variable) => row | (bits[bit] << variable), 0));
    expect(bitsOf(root)).toEqual(rows.map((row) => table.get(row)));
  }
});

test('a circuit holds only the ANDs that its root needs, and equal tables share it', () => {
  for (const table of tables) {
    const circuit = tableCircuit(table);
    const aig = new Aig(table.variables);
    const used = aig.cone([addCircuit(aig, circuit, aig.inputs())]).subarray(table.variables + 1);
    expect(circuit.steps.buffer.byteLength).toBe(8 * used.filter(Boolean).length);
    expect(tableCircuit(table.not().not())).toBe(circuit);
  }
});
