import { Cmos, PROCESSES } from '../../cells/circuit.js';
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

/** Transistors, each named by the node on its gate. The first of a series is next to the output. */
type Network = string | { series: boolean; parts: Network[] };
const all = (...parts: Network[]): Network => ({ series: true, parts });
const any = (...parts: Network[]): Network => ({ series: false, parts });
const dual = (network: Network): Network =>
  typeof network === 'string' ? network : { series: !network.series, parts: network.parts.map(dual) };
const gatesOf = (network: Network): string[] =>
  typeof network === 'string' ? [network] : network.parts.flatMap(gatesOf);
const isStacked = (network: Network): boolean =>
  typeof network !== 'string' && (network.series || network.parts.some(isStacked));
const conducts = (network: Network, levels: Map<string, boolean>): boolean =>
  typeof network === 'string'
    ? levels.get(network) === true
    : network.parts[network.series ? 'every' : 'some']((part) => conducts(part, levels));

export const LAYOUT = {
  heightUm: 1.8,
  pitchUm: 0.2,
  /** The widths of a full finger, in the process's unit transistors. */
  fingerUnits: { n: 2, stackedN: 3, p: 4 },
  /** The mean of a shared and an unshared source or drain. */
  diffusionUm: 0.11,
  /** Wiring on each gate finger, and on each finger of a stage's output. */
  wireFf: { gate: 0.03, output: 0.08 },
};

/**
 * Draws a cell as a row of stages: a pitch for each pair of fingers, one to end each stage, and one for the cell's
 * edges.
 */
class CellRow {
  private readonly cmos = new Cmos(65);
  private pitches = 1;

  /** `size` is in fingers; below 1, a finger is narrower. */
  stage(output: string, down: Network, size: number, up = dual(down), source?: string): void {
    const { n, stackedN, p } = LAYOUT.fingerUnits;
    const fingers = Math.ceil(size);
    this.network('n', down, output, source ?? '0', size * (isStacked(down) ? stackedN : n), fingers);
    this.network('p', up, output, source ?? 'vdd', size * p, fingers);
    this.cmos.capacitor(output, LAYOUT.wireFf.output * fingers);
    this.pitches += fingers * gatesOf(down).length + 1;
  }

  private network(
    type: 'n' | 'p',
    network: Network,
    top: string,
    bottom: string,
    units: number,
    fingers: number,
  ): void {
    if (typeof network === 'string') return this.transistor(type, top, network, bottom, Math.max(1, units), fingers);
    const joint = `${type}${this.cmos.lines.length}_${gatesOf(network).length}`;
    network.parts.forEach((part, index) => {
      const from = network.series && index > 0 ? `${joint}_${index}` : top;
      const to = network.series && index < network.parts.length - 1 ? `${joint}_${index + 1}` : bottom;
      this.network(type, part, from, to, units, fingers);
    });
  }

  private transistor(
    type: 'n' | 'p',
    drain: string,
    gate: string,
    source: string,
    units: number,
    fingers: number,
  ): void {
    const { cmos } = this;
    const unitUm = PROCESSES[65].widthNm / 1000;
    // Per unit transistor: the gate's edge, the far edge where it is not shared, and a share of the finger's two ends.
    const area = (unitUm * LAYOUT.diffusionUm).toFixed(4);
    const perimeter = (1.5 * unitUm + (2 * LAYOUT.diffusionUm * fingers) / units).toFixed(4);
    cmos.transistor(type, drain, gate, source, units);
    cmos.lines[cmos.lines.length - 1] += ` ad=${area}p as=${area}p pd=${perimeter}u ps=${perimeter}u`;
    cmos.capacitor(gate, LAYOUT.wireFf.gate * fingers);
  }

  finish(kind: string, drive: number, inputs: string[], output: string): CellCircuit {
    return {
      name: `${kind}_X${drive}`,
      drive,
      inputs,
      output,
      lines: this.cmos.lines,
      areaUm2: Number((this.pitches * LAYOUT.pitchUm * LAYOUT.heightUm).toFixed(3)),
    };
  }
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
      return { ...row.finish(kind, drive, inputs, 'Y'), table };
    });
  });
}

/** Master and slave latches joined by a transmission gate. The nodes `master` and `slave` hold the data's own phase. */
export function flipFlopCircuits(): CellCircuit[] {
  const keeper = 0.25;
  return [1, 2, 4].map((drive) => {
    const row = new CellRow();
    row.stage('low', 'CK', 0.5);
    row.stage('high', 'low', 0.5);
    row.stage('master_n', all('low', 'D'), 0.75, all('high', 'D'));
    row.stage('master', 'master_n', 0.75);
    row.stage('master_n', all('high', 'master'), keeper, all('low', 'master'));
    row.stage('slave', 'high', 0.5, 'low', 'master');
    row.stage('slave_n', 'slave', drive === 1 ? 0.75 : 1);
    row.stage('slave', all('low', 'slave_n'), keeper, all('high', 'slave_n'));
    row.stage('Q', 'slave_n', drive);
    return row.finish('DFF', drive, ['D', 'CK'], 'Q');
  });
}
