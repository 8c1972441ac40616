import { range } from '../../base/arrays.js';
import type { CellRow } from '../cell-row.js';
import type { Circuit } from '../circuit.js';
import { type BlockOptions, CARDS_65_NM, CmosBlock } from '../cmos-block.js';

/** What a pin drives in one multiplexer, in fingers. */
const SELECT_FINGERS = 0.75;
const LEAST_FINGERS = 0.5;
const PERIOD_PS_PER_INPUT = 400;

export interface LutForm {
  registered: boolean;
  /** Kulkarni counts no buffers, but without them a pin's load would grow with the table at no cost. */
  buffered: boolean;
}

/**
 * The block of Kulkarni (2015), 5.6.1: a tree of multiplexers over the stored bits, a flip-flop, and a multiplexer that
 * picks one of the two. The sizes are ours.
 */
export function lutCircuit(
  control: ArrayLike<number>,
  { registered, buffered }: LutForm,
  options: BlockOptions,
): Circuit {
  const block = new CmosBlock(CARDS_65_NM, options);
  const { row } = block;
  const inputs = Math.log2(control.length);
  let nodes: string[] = Array.from(control, (bit) => (bit ? 'vdd' : '0'));
  for (const pin of range(inputs)) {
    const before = nodes;
    const select = buffered ? addPinBuffer(row, pin, before.length / 2) : `p${pin}`;
    nodes = range(before.length / 2).map((index) => (pin === inputs - 1 ? 'table' : `level${pin}_${index}`));
    nodes.forEach((node, index) => addMultiplexer(row, node, before[2 * index], before[2 * index + 1], select));
  }
  row.flipFlop('stored', 'table', 'clk', block.sizing.drive);
  addMultiplexer(row, 'out', 'table', 'stored', registered ? 'vdd' : '0');
  return block.finish(PERIOD_PS_PER_INPUT * (inputs + 1), ['clk', 'table', 'stored']);
}

/** The flip-flop alone, as in Kulkarni's Table 3.8. */
export function flipFlopCircuit(options: BlockOptions): Circuit {
  const block = new CmosBlock(CARDS_65_NM, options);
  block.row.flipFlop('out', 'p0', 'clk', block.sizing.drive);
  return block.finish(3 * PERIOD_PS_PER_INPUT, ['clk']);
}

/** Two inverters that share the effort equally, the first of the least size. Returns their output. */
function addPinBuffer(row: CellRow, pin: number, multiplexers: number): string {
  const size = Math.sqrt(LEAST_FINGERS * multiplexers * SELECT_FINGERS);
  row.stage(`select${pin}_n`, `p${pin}`, LEAST_FINGERS);
  row.stage(`select${pin}`, `select${pin}_n`, size);
  return `select${pin}`;
}

/** Twelve transistors: an inverter on each input, two transmission gates and a driver. */
function addMultiplexer(row: CellRow, output: string, low: string, high: string, select: string): void {
  const other = `${output}_other`;
  const inner = `${output}_inner`;
  row.stage(other, select, 0.5);
  row.stage(`${output}_low`, low, 0.5);
  row.stage(`${output}_high`, high, 0.5);
  row.stage(inner, other, 0.5, select, `${output}_low`);
  row.stage(inner, select, 0.5, other, `${output}_high`);
  row.stage(output, inner, 1);
}
