import type { z } from 'zod';
import { type Circuit, type CircuitOptions, Cmos } from '../circuit.js';
import type { pnandVariationSchema } from './variation.js';

const PERIOD_PS = 1200;
const EDGE_PS = 400;

/** The block of Kulkarni (2015), Figures 3.1 and 5.2, rebuilt from the text; the sizes are ours. */
export function pnandCircuit(
  control: ArrayLike<number>,
  figures: z.output<typeof pnandVariationSchema>,
  { conditions, draw }: CircuitOptions,
): Circuit {
  const highV = conditions.supplyV ?? figures.supplyV.value;
  const cmos = new Cmos(65, () => conditions.mismatch * figures.localThresholdSigmaV.value * draw());
  cmos.inverter('clk_n', 'clk', 3);
  cmos.transistor('p', 'feed', 'clk_n', 'vdd', 8);
  for (let pin = 0; pin < control.length; pin++) {
    const [invert, keep] = control[pin] ? ['vdd', '0'] : ['0', 'vdd'];
    cmos.inverter(`p${pin}_n`, `p${pin}`);
    cmos.passGate(`vote${pin}`, `p${pin}`, keep, invert);
    cmos.passGate(`vote${pin}`, `p${pin}_n`, invert, keep);
    cmos.inverter(`vote${pin}_n`, `vote${pin}`);
    // The networks are of p-transistors, so a vote for 1 opens the left one through its complement.
    cmos.transistor('p', 'left', `vote${pin}_n`, 'feed', 1, 2);
    cmos.transistor('p', 'right', `vote${pin}`, 'feed', 1, 2);
  }
  for (const [network, own, other] of [
    ['left', 'set_n', 'clear_n'],
    ['right', 'clear_n', 'set_n'],
  ]) {
    cmos.transistor('n', network, 'clk_n', '0');
    cmos.nand(own, other, network, 3, 2);
    cmos.transistor('p', network, own, 'feed');
  }
  cmos.latch('set_n', 'clear_n');
  return {
    ...cmos.clocked({ highV, periodPs: PERIOD_PS, edgePs: EDGE_PS, highPs: PERIOD_PS / 2 }),
    probes: ['clk', 'left', 'right', 'set_n', 'clear_n'],
    figuresFrom: ({ delayPs, energyFj }) => ({
      [`pnand${control.length}.clockToOutputPs`]: delayPs,
      ...(control.length === 7 && { clockEnergyFj: energyFj }),
    }),
  };
}
