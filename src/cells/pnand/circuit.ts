import { range } from '../../base/arrays.js';
import { all, any, type CellRow } from '../cell-row.js';
import type { Circuit } from '../circuit.js';
import { type BlockOptions, type Cards, CmosBlock } from '../cmos-block.js';

const PERIOD_PS = 1200;

/** The block of Kulkarni (2015), Figures 3.1 and 5.2, rebuilt from the text; the sizes are ours. */
export function pnandCircuit(control: ArrayLike<number>, cards: Cards, options: BlockOptions): Circuit {
  const block = new CmosBlock(cards, options);
  for (const pin of range(control.length)) addPinStage(block.row, pin, control[pin] ? 'vdd' : '0');
  addPnand(block, control.length);
  return {
    ...block.finish(PERIOD_PS, ['clk', 'vote0_n', 'left', 'right', 'set_n', 'clear_n']),
    figuresFrom: ({ delayPs, energyFj }) => ({
      [`pnand${control.length}.clockToOutputPs`]: delayPs,
      ...(control.length === 7 && { clockEnergyFj: energyFj }),
    }),
  };
}

/** The PNAND without the pins' XORs, as in Kulkarni's Table 3.8. Each input comes in both phases at once. */
export function barePnandCircuit(inputs: number, cards: Cards, options: BlockOptions): Circuit {
  const block = new CmosBlock(cards, options);
  for (const pin of range(inputs)) {
    block.row.cmos.lines.push(`etrue${pin} vote${pin} 0 p${pin} 0 1`, `efalse${pin} vote${pin}_n 0 vdd p${pin} 1`);
  }
  addPnand(block, inputs);
  return block.finish(PERIOD_PS, ['clk']);
}

/** An XOR of ten transistors and an inverter (5.6.1), sized like the multiplexers of the LUT. */
function addPinStage(row: CellRow, pin: number, invert: string): void {
  const neither = `neither${pin}`;
  row.stage(neither, any(`p${pin}`, invert), 0.5);
  row.stage(`vote${pin}`, any(neither, all(`p${pin}`, invert)), 0.5);
  row.stage(`vote${pin}_n`, `vote${pin}`, 0.5);
}

function addPnand({ row, sizing }: CmosBlock, inputs: number): void {
  const { cmos } = row;
  row.stage('clk_n', 'clk', 1);
  cmos.transistor('p', 'feed', 'clk_n', 'vdd', 8);
  for (const pin of range(inputs)) {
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
  row.setResetLatch('set_n', 'clear_n', sizing.drive);
}
