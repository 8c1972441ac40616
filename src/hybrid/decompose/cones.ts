import { range } from '../../base/arrays.js';
import { firstGate } from '../../logic/netlist.js';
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

/** For one flip-flop: the cones that are kept, and the cuts that are widened to find them. */
const MOST_CONES = 14;
const MOST_WIDENED = 4 * MOST_CONES;
const WIDEST_CUT = 5;
/** Only a unate function has a chance to be one PNAND as it stands. */
const WIDEST_UNATE_CUT = 9;
/** The logic before a cut that is searched for don't-cares. */
const WINDOW_LEAVES = 10;
const WINDOW_GATES = 24;
/** The `influence` of a variable that can both raise and lower its function. */
const BINATE = 3;

type Cut = Pick<Cone, 'leaves' | 'inner'>;

/** Cuts and unate cones, by taking in one gate after another, nearest first (Kulkarni, 2015, 4.2.1 and 4.3.3). */
export function conesOf(netlist: StandardCellNetlist, root: number): Cone[] {
  const first = firstGate(netlist);
  const cones: Cone[] = [];
  const queue: Cut[] = [{ leaves: [root], inner: [] }];
  const seen = new Set<string>();
  for (let index = 0; index < queue.length && cones.length < MOST_CONES && index < MOST_WIDENED; index++) {
    for (const leaf of queue[index].leaves.filter((signal) => signal >= first)) {
      const cut = absorb(netlist, queue[index], leaf);
      if (cut.leaves.length > WIDEST_UNATE_CUT || seen.has(cut.leaves.join())) continue;
      seen.add(cut.leaves.join());
      const table = tablesOf(netlist, cut).get(root) as TruthTable;
      if (cut.leaves.length > WIDEST_CUT && !isUnate(table)) continue;
      queue.push(cut);
      if (cut.leaves.length > 1) cones.push({ ...cut, table, care: careOf(netlist, cut.leaves) });
    }
  }
  return cones;
}

function isUnate(table: TruthTable): boolean {
  return range(table.variables).every((variable) => table.influence(variable) !== BINATE);
}

function rising(signals: number[]): number[] {
  return [...new Set(signals)].sort((one, other) => one - other);
}

/** Takes the gate at one of the leaves into the cut. */
function absorb(netlist: StandardCellNetlist, { leaves, inner }: Cut, signal: number): Cut {
  const { fanins } = netlist.gates[signal - firstGate(netlist)];
  return {
    leaves: rising([...leaves, ...fanins]).filter((leaf) => leaf !== signal && !inner.includes(leaf)),
    inner: rising([...inner, signal]),
  };
}

/** Each signal of the cut as a function of its leaves. */
function tablesOf(netlist: StandardCellNetlist, { leaves, inner }: Cut): Map<number, TruthTable> {
  const tables = new Map(leaves.map((leaf, variable) => [leaf, TruthTable.variable(leaves.length, variable)]));
  for (const signal of inner) {
    const { cell, fanins } = netlist.gates[signal - firstGate(netlist)];
    const inputs = fanins.map((fanin) => (tables.get(fanin) as TruthTable).words);
    tables.set(
      signal,
      TruthTable.fromWords(leaves.length, (word) => cell.table.evaluate(inputs.map((words) => words[word]))),
    );
  }
  return tables;
}

/** The patterns on the leaves that a window of the logic before them can produce. */
function careOf(netlist: StandardCellNetlist, leaves: number[]): TruthTable {
  let window: Cut = { leaves, inner: [] };
  while (window.inner.length < WINDOW_GATES) {
    const wider = window.leaves
      .filter((leaf) => leaf >= firstGate(netlist))
      .reverse()
      .map((leaf) => absorb(netlist, window, leaf))
      .sort((one, other) => one.leaves.length - other.leaves.length)
      .at(0);
    if (!wider || wider.leaves.length > WINDOW_LEAVES) break;
    window = wider;
  }
  const tables = tablesOf(netlist, window);
  const values = leaves.map((leaf) => tables.get(leaf) as TruthTable);
  const seen = new Uint8Array(2 ** leaves.length);
  for (let row = 0; row < 2 ** window.leaves.length; row++) {
    seen[values.reduce((pattern, table, variable) => pattern | (table.get(row) << variable), 0)] = 1;
  }
  return TruthTable.fromRows(leaves.length, (row) => seen[row]);
}
