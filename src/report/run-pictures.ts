import type { RunResult } from '../flow/run/run.js';
import type { FileContent } from '../formats/write-files.js';
import { runPage } from './page.js';
import { arrayPicture } from './pictures/array-picture.js';
import { svgToPng } from './pictures/png.js';
import { blockCount, MOST_SCHEMATIC_BLOCKS, schematic } from './pictures/schematic.js';

type PictureName = 'array.svg' | 'array.png' | 'report.html' | 'schematic.svg';

/** The pictures and the page of a run's folder. The PNG is made on another thread, while this one draws the rest. */
export async function runPictures({ report, netlist, routed }: RunResult): Promise<[PictureName, FileContent][]> {
  const drawings = new Map<PictureName, FileContent | Promise<FileContent>>();
  if (routed) {
    const picture = arrayPicture(routed.array, routed.cost);
    drawings.set('array.svg', picture);
    drawings.set('array.png', svgToPng(picture));
    drawings.set('report.html', runPage(report, routed.array));
  }
  if (blockCount(netlist) <= MOST_SCHEMATIC_BLOCKS) drawings.set('schematic.svg', schematic(netlist));
  return Promise.all([...drawings].map(async ([name, drawing]) => [name, await drawing]));
}
