import { bitLength, countBits, range } from '../../base/arrays.js';
import type { Component } from '../../threshold/components.js';
import type { Circuit } from '../circuit.js';
import { type BlockOptions, type Cards, CmosBlock } from '../cmos-block.js';
import type { Branch } from '../family.js';

const PERIOD_PS = 2000;
/** Long channels stay in their linear region, where transistors in series divide the current. */
const WEIGHT_LENGTH = 2;
/** On each side of the sensor, to swamp the unequal capacitance of the two networks. */
const SENSOR_LOAD_FF = 4;
export const SENSOR_CAPACITORS = 2;

export function branchesOf(components: readonly Component[]): Branch[] {
  return components.map(branchOf);
}

function branchOf({ inputs: mask, numerator, denominator }: Component): Branch {
  const length = Math.max(1, countBits(mask));
  // A part of the threshold pulls against its sign.
  const pullsUp = mask === 0 ? numerator <= 0 : numerator > 0;
  return {
    gates: range(bitLength(mask)).flatMap((pin) => ((mask >> pin) & 1 ? [`p${pin}`] : [])),
    side: pullsUp ? 'positive' : 'negative',
    series: Math.max(length, denominator),
    width: Math.abs(numerator) * Math.max(1, length / denominator),
  };
}

/**
 * Two networks of weights under a clocked sensor (Mozaffari et al., 2018), with a buffer on each pin and a latch. The
 * paper's drawing is lost, so the sensor is ours.
 */
export function currentModeCircuit(
  branches: readonly Branch[],
  pinCount: number,
  cards: Cards,
  options: BlockOptions,
): Circuit {
  const block = new CmosBlock(cards, options);
  const { row } = block;
  const { cmos } = row;
  for (const pin of range(pinCount)) {
    row.stage(`p${pin}_n`, `p${pin}`, 0.5);
    row.stage(`p${pin}_weights`, `p${pin}_n`, 0.5);
  }
  branches.forEach(({ gates, side, series, width }, branch) => {
    const nodes = [side, ...range(series - 1).map((step) => `branch${branch}_${step}`), '0'];
    for (let step = 0; step < series; step++) {
      const gate = gates.length > 0 ? `${gates[step % gates.length]}_weights` : 'vdd';
      cmos.transistor('n', nodes[step], gate, nodes[step + 1], width, WEIGHT_LENGTH);
    }
  });
  row.stage('clk_n', 'clk', 0.5);
  for (const [side, own, other] of [
    ['positive', 'set_n', 'clear_n'],
    ['negative', 'clear_n', 'set_n'],
  ]) {
    cmos.transistor('p', own, 'clk', 'vdd', 2);
    cmos.transistor('p', own, other, 'vdd', 3);
    cmos.transistor('n', own, other, `${side}_top`, 3, 2);
    cmos.transistor('n', `${side}_top`, 'clk', side, 3);
    cmos.transistor('p', `${side}_top`, 'clk', 'vdd');
    cmos.transistor('n', side, 'clk_n', '0');
    cmos.capacitor(own, block.sizing.wiring * SENSOR_LOAD_FF);
  }
  row.setResetLatch('set_n', 'clear_n', block.sizing.drive);
  return block.finish(PERIOD_PS, ['clk', 'positive', 'negative', 'set_n', 'clear_n']);
}
