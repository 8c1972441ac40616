import type { z } from 'zod';
import { CellRow } from './cell-row.js';
import { type Circuit, type CircuitOptions, clockSource, Cmos, PROCESSES } from './circuit.js';
import type { transistorSchema } from './variation.js';

/** What the papers leave open about a CMOS block, and so what a simulation assumes. */
export interface BlockSizing {
  /** Of the stage that drives the register's output, in fingers. */
  drive: number;
  /** Multiplies the capacitance of the wires within the block, and of a sensor's load. */
  wiring: number;
  loadFf: number;
}

/** The load is a few routing multiplexers; the routing pays for its own wires. */
export const NOMINAL_SIZING: BlockSizing = { drive: 2, wiring: 1, loadFf: 2 };

export type BlockOptions = CircuitOptions & { sizing?: BlockSizing };

/** The transistors that a block is simulated with. */
export interface Cards {
  nodeNm: keyof typeof PROCESSES;
  supplyV: number;
  /** The spread of a unit transistor's threshold. */
  sigmaV: number;
}

export const CARDS_65_NM: Cards = { nodeNm: 65, supplyV: 1.2, sigmaV: 0 };

/** Shares of a cycle: when the clock rises, and how long it stays high. The pins change at its start. */
const EDGE_SHARE = 0.35;
const HIGH_SHARE = 0.5;
const SAMPLE_SHARE = 0.97;
const CLOCK_RISE_PS = 30;

/** A cell in CMOS as it is drawn, on a supply and the one clock `clk`. */
export class CmosBlock {
  readonly row: CellRow;
  readonly sizing: BlockSizing;

  constructor(
    private readonly cards: Cards,
    private readonly options: BlockOptions,
  ) {
    const { conditions, draw, sizing = NOMINAL_SIZING } = options;
    this.sizing = sizing;
    this.row = new CellRow(new Cmos(cards.nodeNm, () => conditions.mismatch * cards.sigmaV * draw()), sizing.wiring);
  }

  /** The output is read just before each cycle ends. */
  finish(defaultPeriodPs: number, probes: string[]): Circuit {
    const { conditions, periodPs = defaultPeriodPs } = this.options;
    const highV = conditions.supplyV ?? this.cards.supplyV;
    const edgePs = EDGE_SHARE * periodPs;
    const clock = { highV, periodPs, edgePs, risePs: CLOCK_RISE_PS, highPs: HIGH_SHARE * periodPs - CLOCK_RISE_PS };
    return {
      lines: [
        // With the default tolerance of charge, the step control cannot see a femtofarad.
        '.options chgtol=1e-16 trtol=3',
        `vvdd vdd 0 ${highV}`,
        clockSource('clk', clock),
        ...this.row.cmos.lines,
        `cload out 0 ${this.sizing.loadFf}f`,
      ],
      modelCard: PROCESSES[this.cards.nodeNm].card,
      highV,
      periodPs,
      edgePs,
      samplePs: SAMPLE_SHARE * periodPs,
      supplies: ['vdd', 'clk'],
      probes,
      figuresFrom: () => ({}),
    };
  }
}

/** The cards for a device's `variation` section. */
export function cardsOf(nodeNm: Cards['nodeNm'], variation: z.output<typeof transistorSchema>): Cards {
  return { nodeNm, supplyV: variation.supplyV.value, sigmaV: variation.localThresholdSigmaV.value };
}
