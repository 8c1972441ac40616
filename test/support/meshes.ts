import { range } from '../../src/base/arrays.js';
import { Random } from '../../src/base/random.js';
import type { CellNetlist } from '../../src/logic/cell-netlist.js';
import { TruthTable } from '../../src/logic/truth-table.js';

/** Registered parities of the given signals. The inputs come first, and the last cell is the one output. */
export function parities(inputCount: number, fanins: number[][]): CellNetlist {
  const tables = range(5).map((count) =>
    TruthTable.fromRows(count, (row) => row.toString(2).replaceAll('0', '').length % 2 === 1),
  );
  return {
    name: 'parities',
    inputs: range(inputCount).map((input) => `i${input}`),
    cells: fanins.map((own) => ({ fanins: own, table: tables[own.length], registered: true, initial: 0 })),
    outputs: [{ name: 'y', signal: inputCount + fanins.length - 1 }],
    pipeline: { latency: 0, interval: 1, warmup: 0 },
    taps: [],
  };
}

/** Each cell reads the one to its left and the one below, and the cells are numbered at random. */
export function mesh(side: number): CellNetlist {
  const numbers = new Random(side).shuffle(range(side * side));
  const fanins: number[][] = [];
  for (const [place, cell] of numbers.entries()) {
    const neighbours = [...(place % side > 0 ? [place - 1] : []), ...(place >= side ? [place - side] : [])];
    fanins[cell] = place === 0 ? [0] : neighbours.map((other) => 1 + numbers[other]);
  }
  return parities(1, fanins);
}
