import { Cmos, PROCESSES } from './circuit.js';

/** Transistors, each named by the node on its gate. The first of a series is next to the output. */
export type Network = string | { series: boolean; parts: Network[] };
export const all = (...parts: Network[]): Network => ({ series: true, parts });
export const any = (...parts: Network[]): Network => ({ series: false, parts });
const dual = (network: Network): Network =>
  typeof network === 'string' ? network : { series: !network.series, parts: network.parts.map(dual) };
export const gatesOf = (network: Network): string[] =>
  typeof network === 'string' ? [network] : network.parts.flatMap(gatesOf);
const isStacked = (network: Network): boolean =>
  typeof network !== 'string' && (network.series || network.parts.some(isStacked));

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
export class CellRow {
  private pitches = 1;

  /** `wiring` multiplies the capacitance of the wires within the cell. */
  constructor(
    readonly cmos = new Cmos(65),
    private readonly wiring = 1,
  ) {}

  get areaUm2(): number {
    return Number((this.pitches * LAYOUT.pitchUm * LAYOUT.heightUm).toFixed(3));
  }

  /** `size` is in fingers; below 1, a finger is narrower. */
  stage(output: string, down: Network, size: number, up = dual(down), source?: string): void {
    const { n, stackedN, p } = LAYOUT.fingerUnits;
    const fingers = Math.ceil(size);
    this.network('n', down, output, source ?? '0', size * (isStacked(down) ? stackedN : n), fingers);
    this.network('p', up, output, source ?? 'vdd', size * p, fingers);
    this.cmos.capacitor(output, this.wiring * LAYOUT.wireFf.output * fingers);
    this.pitches += fingers * gatesOf(down).length + 1;
  }

  /**
   * Master and slave latches joined by a transmission gate. The nodes `master` and `slave` hold the data's own phase.
   */
  flipFlop(output: string, data: string, clock: string, drive: number): void {
    const keeper = 0.25;
    this.stage('low', clock, 0.5);
    this.stage('high', 'low', 0.5);
    this.stage('master_n', all('low', data), 0.75, all('high', data));
    this.stage('master', 'master_n', 0.75);
    this.stage('master_n', all('high', 'master'), keeper, all('low', 'master'));
    this.stage('slave', 'high', 0.5, 'low', 'master');
    this.stage('slave_n', 'slave', drive === 1 ? 0.75 : 1);
    this.stage('slave', all('low', 'slave_n'), keeper, all('high', 'slave_n'));
    this.stage(output, 'slave_n', drive);
  }

  /** The latch of a sense amplifier: `set` falls to raise `out`, and `clear` falls to lower it. */
  setResetLatch(set: string, clear: string, drive: number): void {
    this.stage('held', all(set, 'held_n'), 0.75);
    this.stage('held_n', all(clear, 'held'), 0.75);
    this.stage('out', 'held_n', drive);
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
    if (gate !== '0') cmos.capacitor(gate, this.wiring * LAYOUT.wireFf.gate * fingers);
  }
}
