import type { Command } from 'commander';
import { unpackVectors } from '../formats/workload/packed-vectors.js';
import type { Bit } from '../base/arrays.js';
import type { VcdOptions } from '../formats/workload/workload.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { printWarnings } from './terminal.js';

export interface VectorFlags extends VcdOptions {
  vectors?: string;
}

/** For a command whose `--vectors` may be a VCD. */
export function withVcdOptions(command: Command): Command {
  return command
    .option('--vcd-scope <scope>', "the scope of the VCD that holds the inputs (default: found by the ports' names)")
    .option('--vcd-clock <signal>', "the signal of the VCD on which they are sampled (default: the design's clock)");
}

/** Nothing without `--vectors`. */
export async function givenVectors(array: CellNetlist, flags: VectorFlags): Promise<Bit[][] | undefined> {
  if ((flags.vectors ?? flags.vcdScope ?? flags.vcdClock) === undefined) return undefined;
  const { loadWorkload } = await import('../flow/workload.js');
  const workload = await loadWorkload(array, flags);
  printWarnings(workload?.warnings ?? []);
  return workload && unpackVectors(workload.vectors);
}
