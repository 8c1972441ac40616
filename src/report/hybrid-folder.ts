import { hybridFiles, placementRows } from '../flow/hybrid-files.js';
import type { Hybridized } from '../flow/hybridize.js';
import { type FileContent, writeFolder, writeJson } from '../formats/write-files.js';
import { cyclePowersUw } from '../hybrid/figures.js';
import { writeCsv } from './csv.js';
import { hybridPicture } from './pictures/hybrid-picture.js';
import { pictureFor } from './pictures/png.js';
import type { FolderOptions, SavedFolder } from './run-folder.js';

const PICTURES = ['hybrid.svg', 'hybrid.png'];

/** Writes the folder of `hybridize`. */
export async function saveHybrid(
  result: Hybridized,
  folder: string,
  { pictures = true }: FolderOptions,
): Promise<SavedFolder> {
  const { report, placement } = result;
  const baseline = cyclePowersUw(result.baseline, report.hybrid.periodPs);
  const hybrid = cyclePowersUw(result.hybrid, report.hybrid.periodPs);
  const powerRows = baseline.map((baselineUw, cycle) => ({ cycle, baselineUw, hybridUw: hybrid[cycle] }));

  const files = new Map<string, FileContent>(hybridFiles(result));
  files.set('placement.csv', writeCsv(placementRows(result)));
  files.set('power.csv', writeCsv(powerRows));
  if (pictures) {
    const picture = hybridPicture(report, result.hybrid.netlist, placement, { baseline, hybrid });
    for (const name of PICTURES) files.set(name, await pictureFor(name, picture));
  }
  files.set('report.json', writeJson(report));
  const warnings = writeFolder(folder, files, (name) => PICTURES.includes(name));
  return { names: [...files.keys()], warnings };
}
