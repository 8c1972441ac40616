import { all, any, CellRow, gatesOf, type Network } from '../../cells/cell-row.js';
import { TruthTable } from '../../logic/truth-table.js';

/** A standard cell at transistor level, between `vdd` and ground. */
export interface CellCircuit {
  name: string;
  drive: number;
  inputs: string[];
  output: string;
  lines: string[];
  areaUm2: number;
}

export interface GateCircuit extends CellCircuit {
  table: TruthTable;
}

const conducts = (network: Network, levels: Map<string, boolean>): boolean =>
  typeof network === 'string'
    ? levels.get(network) === true
    : network.parts[network.series ? 'every' : 'some']((part) => conducts(part, levels));

function finish(row: CellRow, kind: string, drive: number, inputs: string[], output: string): CellCircuit {
  return { name: `${kind}_X${drive}`, drive, inputs, output, lines: row.cmos.lines, areaUm2: row.areaUm2 };
}

/**
 * A static stage: its node, its pull-down, its size as a share of the cell's drive, and its pull-up where that is not
 * the dual.
 */
type Stage = [node: string, down: Network, share?: number, up?: Network];
const NARROWEST_FINGER = 0.5;
const MAJORITY = any(all('A', 'B'), all('C', any('A', 'B')));

const GATES: [kind: string, drives: number[], ...stages: Stage[]][] = [
  ['INV', [1, 2, 4, 8, 16], ['Y', 'A']],
  ['BUF', [1, 2, 4, 8], ['inner', 'A', 0.375], ['Y', 'inner']],
  ['NAND2', [1, 2, 4], ['Y', all('A', 'B')]],
  ['NOR2', [1, 2, 4], ['Y', any('A', 'B')]],
  ['NAND3', [1, 2, 4], ['Y', all('A', 'B', 'C')]],
  ['NOR3', [1, 2], ['Y', any('A', 'B', 'C')]],
  ['NAND4', [1], ['Y', all('A', 'B', 'C', 'D')]],
  ['AOI21', [1, 2, 4], ['Y', any('C', all('A', 'B'))]],
  ['OAI21', [1, 2, 4], ['Y', all('C', any('A', 'B'))]],
  ['AOI22', [1, 2], ['Y', any(all('A', 'B'), all('C', 'D'))]],
  ['OAI22', [1, 2], ['Y', all(any('A', 'B'), any('C', 'D'))]],
  ['AND2', [1, 2, 4], ['inner', all('A', 'B'), 0.5], ['Y', 'inner']],
  ['OR2', [1, 2, 4], ['inner', any('A', 'B'), 0.5], ['Y', 'inner']],
  ['XOR2', [1, 2], ['inner', any('A', 'B'), 0.5], ['Y', any('inner', all('A', 'B'))]],
  ['XNOR2', [1, 2], ['inner', all('A', 'B'), 0.5], ['Y', all('inner', any('A', 'B'))]],
  ['MUX2', [1, 2], ['other', 'S', 0.5], ['inner', any(all('other', 'A'), all('S', 'B')), 0.5], ['Y', 'inner']],
  ['MAJI3', [1, 2], ['Y', MAJORITY, 1, MAJORITY]],
];

export function gateCircuits(): GateCircuit[] {
  return GATES.flatMap(([kind, drives, ...stages]) => {
    const inputs = [...new Set(stages.flatMap(([, down]) => gatesOf(down)))]
      .filter((name) => stages.every(([node]) => node !== name))
      .sort();
    const table = TruthTable.fromRows(inputs.length, (row) => {
      const levels = new Map(inputs.map((name, index) => [name, ((row >> index) & 1) === 1]));
      for (const [node, down] of stages) levels.set(node, !conducts(down, levels));
      return levels.get('Y') === true;
    });
    return drives.map((drive) => {
      const row = new CellRow();
      for (const [node, down, share = 1, up] of stages) {
        row.stage(node, down, Math.max(NARROWEST_FINGER, share * drive), up);
      }
      return { ...finish(row, kind, drive, inputs, 'Y'), table };
    });
  });
}

export function flipFlopCircuits(): CellCircuit[] {
  return [1, 2, 4].map((drive) => {
    const row = new CellRow();
    row.flipFlop('Q', 'D', 'CK', drive);
    return finish(row, 'DFF', drive, ['D', 'CK'], 'Q');
  });
}
