import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { transistorRows } from '../analysis/cost/transistors.js';
import { serializeBitstream, writeMemory } from '../fabric/bitstream.js';
import { writeFasm } from '../fabric/fasm.js';
import type { RunResult } from '../flow/run/run.js';
import { writeBlif } from '../formats/netlists/blif-writer.js';
import { writeFiles } from '../formats/files.js';
import { clockedNetlist } from '../logic/cell-netlist.js';
import { arrayPicture } from '../report/array-picture.js';
import { writeCsv } from '../report/csv.js';
import { runPage } from '../report/page.js';
import { MOST_SCHEMATIC_BLOCKS, schematic } from '../report/schematic.js';
import { svgToPng } from '../report/svg.js';

const RUN_FILES = [
  'design.bit',
  'design.fasm',
  'design.mem',
  'mapped.blif',
  'transistors.csv',
  'array.svg',
  'array.png',
  'schematic.svg',
  'report.html',
  'report.json',
] as const;

/** Writes a run's folder, and returns the names of its files. */
export async function saveRun(
  { report, netlist, routed }: RunResult,
  folder: string,
  pictures: boolean,
): Promise<string[]> {
  const files = new Map<(typeof RUN_FILES)[number], string | Uint8Array>();
  if (routed) {
    const { bitstream } = routed;
    files
      .set('design.bit', serializeBitstream(bitstream))
      .set('design.fasm', writeFasm(bitstream))
      .set('design.mem', writeMemory(bitstream));
    const branches = transistorRows(routed.array);
    if (branches.length > 0) {
      files.set('transistors.csv', writeCsv(branches.map((branch) => ({ ...branch, gates: branch.gates.join(' ') }))));
    }
  } else files.set('mapped.blif', writeBlif(clockedNetlist(netlist).netlist));
  if (routed && pictures) {
    const picture = arrayPicture(routed.array, routed.cost);
    files
      .set('array.svg', picture)
      .set('array.png', await svgToPng(picture))
      .set('report.html', await runPage(report, routed.array));
  }
  if (pictures && netlist.inputs.length + netlist.cells.length + netlist.outputs.length <= MOST_SCHEMATIC_BLOCKS) {
    files.set('schematic.svg', await schematic(netlist));
  }
  files.set('report.json', `${JSON.stringify(report, null, 2)}\n`);
  writeFiles([...files].map(([name, content]) => [join(folder, name), content]));
  // What an earlier run left must not pass for part of this one.
  for (const name of RUN_FILES) if (!files.has(name)) rmSync(join(folder, name), { force: true });
  return [...files.keys()];
}
