import { firstGate } from '../../logic/netlist.js';
import { range } from '../../base/arrays.js';
import { TruthTable } from '../../logic/truth-table.js';
import type { StandardCellNetlist } from '../standard-cells/netlist.js';

/** The last gates before a flip-flop, as one function of the signals that enter them. */
export interface Cone {
  leaves: number[];
  /** Signals of gates, rising. */
  inner: number[];
  table: TruthTable;
  /** The rows that the logic before the leaves can produce. */
  care: TruthTable;
}

const MOST_CUTS = 14;
const WIDEST_CUT = 5;
/** Only a unate function has a chance to be one PNAND as it stands. */
const WIDEST_UNATE_CUT = 9;
const WINDOW_LEAVES = 10;
const WINDOW_GATES = 24;

type Cut = Pick<Cone, 'leaves' | 'inner'>;

/** Cuts and unate cones, by taking in one gate after another, nearest first (Kulkarni, 2015, 4.2.1 and 4.3.3). */
export function conesOf(netlist: StandardCellNetlist, root: number): Cone[] {
  const first = firstGate(netlist);
  const rising = (signals: number[]): number[] => [...new Set(signals)].sort((one, other) => one - other);
  const absorb = ({ leaves, inner }: Cut, signal: number): Cut => ({
    leaves: rising([...leaves, ...netlist.gates[signal - first].fanins]).filter(
      (leaf) => leaf !== signal && !inner.includes(leaf),
    ),
    inner: rising([...inner, signal]),
  });
  const tablesOf = ({ leaves, inner }: Cut): Map<number, TruthTable> => {
    const tables = new Map(leaves.map((leaf, variable) => [leaf, TruthTable.variable(leaves.length, variable)]));
    for (const signal of inner) {
      const { cell, fanins } = netlist.gates[signal - first];
      const inputs = fanins.map((fanin) => (tables.get(fanin) as TruthTable).words);
      tables.set(
        signal,
        TruthTable.fromWords(leaves.length, (word) => cell.table.evaluate(inputs.map((words) => words[word]))),
      );
    }
    return tables;
  };
  const careOf = (leaves: number[]): TruthTable => {
    let window: Cut = { leaves, inner: [] };
    while (window.inner.length < WINDOW_GATES) {
      const wider = window.leaves
        .filter((leaf) => leaf >= first)
        .reverse()
        .map((leaf) => absorb(window, leaf))
        .sort((one, other) => one.leaves.length - other.leaves.length)
        .at(0);
      if (!wider || wider.leaves.length > WINDOW_LEAVES) break;
      window = wider;
    }
    const tables = tablesOf(window);
    const values = leaves.map((leaf) => tables.get(leaf) as TruthTable);
    const seen = new Uint8Array(2 ** leaves.length);
    for (let row = 0; row < 2 ** window.leaves.length; row++) {
      seen[values.reduce((pattern, table, variable) => pattern | (table.get(row) << variable), 0)] = 1;
    }
    return TruthTable.fromRows(leaves.length, (row) => seen[row]);
  };

  const cones: Cone[] = [];
  const queue: Cut[] = [{ leaves: [root], inner: [] }];
  const seen = new Set<string>();
  for (let index = 0; index < queue.length && cones.length < MOST_CUTS && index < 4 * MOST_CUTS; index++) {
    for (const leaf of queue[index].leaves.filter((signal) => signal >= first)) {
      const cut = absorb(queue[index], leaf);
      if (cut.leaves.length > WIDEST_UNATE_CUT || seen.has(cut.leaves.join())) continue;
      seen.add(cut.leaves.join());
      const table = tablesOf(cut).get(root) as TruthTable;
      if (
        cut.leaves.length > WIDEST_CUT &&
        range(table.variables).some((variable) => table.influence(variable) === 3)
      ) {
        continue;
      }
      queue.push(cut);
      if (cut.leaves.length > 1) cones.push({ ...cut, table, care: careOf(cut.leaves) });
    }
  }
  return cones;
}
