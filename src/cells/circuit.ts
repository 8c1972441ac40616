import type { TruthTable } from '../logic/truth-table.js';
import type { Conditions } from './variation.js';

export interface CircuitOptions {
  conditions: Conditions;
  /** A standard normal value for each device in turn; always 0 for the nominal circuit. */
  draw: () => number;
  /** One gate of a cell that has several, in place of the whole. */
  part?: string;
  /** By default one that the circuit is sure to meet. */
  periodPs?: number;
}

/**
 * A cell at transistor level. Its pins are the nodes `p0`, `p1`, ..., which change at the start of each cycle, and its
 * output is `out`.
 */
export interface Circuit {
  lines: string[];
  modelCard?: string;
  highV: number;
  periodPs: number;
  /** From the start of a cycle: when the first clock is half way up, and when that cycle's output is read. */
  edgePs: number;
  samplePs: number;
  /** The voltage sources whose energy counts, each named after the node that it drives. */
  supplies: string[];
  /** Inner nodes worth plotting. */
  probes: string[];
  /** For a part: what it should compute of its pins. */
  table?: TruthTable;
  /** The device's figures that a measurement stands for, by their paths within `cell`. */
  figuresFrom(measured: { delayPs: number; energyFj: number }): Record<string, number>;
}

export interface ClockShape {
  highV: number;
  /** When it is half way up its first rise. */
  edgePs: number;
  /** Also the time that it takes to fall. */
  risePs: number;
  highPs: number;
  periodPs: number;
}

export function clockSource(node: string, { highV, edgePs, risePs, highPs, periodPs }: ClockShape): string {
  return `v${node} ${node} 0 pulse(0 ${highV} ${edgePs - risePs / 2}p ${risePs}p ${risePs}p ${highPs}p ${periodPs}p)`;
}

/** The predictive cards that come with the simulator (Zhao and Cao, 2006). */
export const PROCESSES = {
  65: { card: 'modelcard.ptm', n: 'PTM65N', p: 'PTM65P', widthNm: 130 },
  45: { card: 'modelcard.ptmHP', n: 'PTMHP45N', p: 'PTMHP45P', widthNm: 120 },
};

/** Writes CMOS in unit widths, between `vdd` and ground. */
export class Cmos {
  readonly lines: string[] = [];

  /** `shiftV` gives the threshold shift of a transistor of unit size. */
  constructor(
    private readonly nodeNm: keyof typeof PROCESSES,
    private readonly shiftV: () => number = () => 0,
  ) {}

  /** A width is that many unit transistors side by side, so that currents add exactly. */
  transistor(type: 'n' | 'p', drain: string, gate: string, source: string, width = 1, length = 1): void {
    const process = PROCESSES[this.nodeNm];
    const shift = (this.shiftV() / Math.sqrt(width * length)).toFixed(5);
    const terminals = `${drain} ${gate} ${source} ${type === 'n' ? 0 : 'vdd'}`;
    const size = `w=${process.widthNm}n l=${this.nodeNm * length}n m=${Number(width.toFixed(4))}`;
    this.lines.push(`m${this.lines.length} ${terminals} ${process[type]} ${size} delvto=${shift}`);
  }

  inverter(output: string, input: string, size = 1): void {
    this.transistor('p', output, input, 'vdd', 2 * size);
    this.transistor('n', output, input, '0', size);
  }

  nand(output: string, inner: string, outer: string, size = 1, pullUp = size): void {
    for (const input of [inner, outer]) this.transistor('p', output, input, 'vdd', pullUp);
    this.transistor('n', output, inner, `${output}_stack`, size);
    this.transistor('n', `${output}_stack`, outer, '0', size);
  }

  passGate(output: string, input: string, on: string, off: string): void {
    this.transistor('n', output, on, input);
    this.transistor('p', output, off, input);
  }

  capacitor(node: string, femtofarads: number): void {
    this.lines.push(`c${this.lines.length} ${node} 0 ${femtofarads}f`);
  }
}
