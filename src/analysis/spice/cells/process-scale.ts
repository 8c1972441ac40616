import { geometricMean } from '../../../base/statistics.js';
import { NOMINAL_SIZING } from '../../../cells/cmos-block.js';
import type { Quantity } from '../../../device/device.js';
import type { SpiceEngine } from '../../../engines/spice.js';
import { BlockProbe, FLIP_FLOP_BLOCK, lutBlock, lutInputEnergyFj, pnandBlock } from './blocks.js';
import { simulatedFigure } from './characterization.js';

/** One figure of Kulkarni (2015) for his low-power process, and the same on the predictive cards. */
export interface Yardstick {
  name: string;
  published: number;
  simulated: number;
}

/** Table 3.8, typical: from the clock to the output, into this load. */
const TABLE_LOAD_FF = 20;
const FLIP_FLOP_PS = 133;
const PNAND_PS = { 3: 135, 5: 148, 7: 155, 9: 187 };

/** Table 5.2. */
export const PUBLISHED_BLOCKS = {
  lut: { inputs: 4, delayPs: 292, inputFj: 43.5, clockFj: 10.6, leakageNw: 5.5 },
  pnand: { inputs: 7, delayPs: 129, inputFj: 3.2, clockFj: 15.1, leakageNw: 2.93 },
};

/** Only from Table 3.8, whose spans are not in doubt. */
export async function delayYardsticks(engine: SpiceEngine): Promise<Yardstick[]> {
  const cells = [
    { name: 'flip-flop', published: FLIP_FLOP_PS, block: FLIP_FLOP_BLOCK },
    ...Object.entries(PNAND_PS).map(([inputs, published]) => ({
      name: `PNAND-${inputs}`,
      published,
      block: pnandBlock(Number(inputs), 'bare'),
    })),
  ];
  const yardsticks: Yardstick[] = [];
  for (const { name, published, block } of cells) {
    const probe = new BlockProbe(engine, block, { ...NOMINAL_SIZING, loadFf: TABLE_LOAD_FF });
    yardsticks.push({ name, published, simulated: await probe.clockToOutputPs() });
  }
  return yardsticks;
}

export async function powerYardsticks(engine: SpiceEngine): Promise<{ energy: Yardstick[]; leakage: Yardstick[] }> {
  const { lut, pnand } = PUBLISHED_BLOCKS;
  const lutProbe = new BlockProbe(engine, lutBlock(lut.inputs, { registered: true, buffered: false }));
  const lutNw = await lutProbe.leakageNw();
  const lutIdle = await lutProbe.energy([0], lutNw);
  const whole = pnandBlock(pnand.inputs, 'whole');
  const pnandProbe = new BlockProbe(engine, whole);
  const pnandNw = await pnandProbe.leakageNw();
  const pnandFj = await pnandProbe.energy(twiceEach(whole.patterns), pnandNw);
  return {
    energy: [
      { name: 'LUT, a pin', published: lut.inputFj, simulated: await lutInputEnergyFj(engine, lut.inputs, false) },
      { name: 'LUT, a clock cycle', published: lut.clockFj, simulated: lutIdle.clockFj },
      { name: 'PNAND, a pin', published: pnand.inputFj, simulated: pnandFj.inputFj },
      { name: 'PNAND, a clock cycle', published: pnand.clockFj, simulated: pnandFj.clockFj },
    ],
    leakage: [
      { name: 'LUT', published: lut.leakageNw, simulated: lutNw },
      { name: 'PNAND', published: pnand.leakageNw, simulated: pnandNw },
    ],
  };
}

/** So that every change is followed by a cycle in which the output stays. */
export function twiceEach(patterns: readonly number[]): number[] {
  return patterns.flatMap((pattern) => [pattern, pattern]);
}

/** What carries a figure from the cards to the published process: the mean of the ratios, which make its range. */
export function scaleOf(yardsticks: readonly Yardstick[], note = ''): Quantity {
  const ratios = yardsticks.map(({ published, simulated }) => published / simulated);
  return simulatedFigure(geometricMean(ratios), ratios, note);
}
