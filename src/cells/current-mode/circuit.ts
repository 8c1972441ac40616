import type { z } from 'zod';
import { range } from '../../base/arrays.js';
import { type Circuit, type CircuitOptions, Cmos } from '../circuit.js';
import type { Branch } from '../family.js';
import type { currentModeVariationSchema } from './variation.js';

const PERIOD_PS = 5000;
const EDGE_PS = 600;
const CLOCK_HIGH_SHARE = 0.8;
/** Long channels stay in their linear region, where transistors in series divide the current. */
const WEIGHT_LENGTH = 6;
/** On each side of the sensor, to swamp the unequal capacitance of the two networks. */
const SENSOR_LOAD_FF = 20;

/**
 * Two networks of weights under a clocked sensor (Mozaffari et al., 2018). The paper's drawing is lost, so the sensor
 * is ours.
 */
export function currentModeCircuit(
  branches: readonly Branch[],
  figures: z.output<typeof currentModeVariationSchema>,
  { conditions, draw }: CircuitOptions,
): Circuit {
  const highV = conditions.supplyV ?? figures.supplyV.value;
  const cmos = new Cmos(45, () => conditions.mismatch * figures.localThresholdSigmaV.value * draw());
  branches.forEach(({ gates, side, series, width }, branch) => {
    const nodes = [side, ...range(series - 1).map((step) => `branch${branch}_${step}`), '0'];
    for (let step = 0; step < series; step++) {
      cmos.transistor('n', nodes[step], gates[step % gates.length] ?? 'vdd', nodes[step + 1], width, WEIGHT_LENGTH);
    }
  });
  for (const [side, own, other] of [
    ['positive', 'set_n', 'clear_n'],
    ['negative', 'clear_n', 'set_n'],
  ]) {
    cmos.transistor('p', own, 'clk', 'vdd', 3);
    cmos.transistor('p', own, other, 'vdd', 3);
    cmos.transistor('n', own, other, `${side}_top`, 3, 2);
    cmos.transistor('n', `${side}_top`, 'clk', side, 3);
    cmos.transistor('p', `${side}_top`, 'clk', 'vdd');
    cmos.inverter(`${side}_clock`, 'clk', 0.5);
    cmos.transistor('n', side, `${side}_clock`, '0');
    cmos.capacitor(own, SENSOR_LOAD_FF);
  }
  cmos.latch('set_n', 'clear_n');
  return {
    ...cmos.clocked({ highV, periodPs: PERIOD_PS, edgePs: EDGE_PS, highPs: CLOCK_HIGH_SHARE * PERIOD_PS }),
    probes: ['clk', 'positive', 'negative', 'set_n', 'clear_n'],
    // The sensor here is built to be right, not quick or small, so it is no substitute for the fit to the paper's
    // layouts.
    figuresFrom: () => ({}),
  };
}
