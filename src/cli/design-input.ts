import { readDesign } from '../flow/read.js';
import type { ReadOptions } from '../flow/verilog/options.js';
import type { Design } from '../logic/design.js';
import { printWarnings } from './terminal.js';

/** Reads a command's design, and prints what the reader warns of. */
export async function designOf(files: readonly string[], flags: ReadOptions): Promise<Design> {
  const { design, warnings } = await readDesign(files, flags);
  printWarnings(warnings);
  return design;
}
