import type { Characterizing, SimulatedFigures } from '../analysis/spice/cells/characterization.js';
import { characterizeCurrentMode } from '../analysis/spice/cells/current-mode.js';
import { characterizeLut } from '../analysis/spice/cells/lut.js';
import { characterizeMobile } from '../analysis/spice/cells/mobile.js';
import { characterizePnand } from '../analysis/spice/cells/pnand.js';
import { mapValues } from '../base/arrays.js';
import type { StageControl } from '../base/stage.js';
import { currentModeFiguresSchema } from '../cells/current-mode/figures.js';
import { mobileFiguresSchema } from '../cells/mobile/figures.js';
import type { Target } from '../cells/target.js';
import type { CellSection, Quantity } from '../device/device.js';
import { loadSpice } from '../engines/spice.js';

const SIGNIFICANT_DIGITS = 3;

const CHARACTERIZERS = new Map<string, (work: Characterizing, cell: CellSection) => Promise<SimulatedFigures>>([
  ['lut', characterizeLut],
  ['pnand', characterizePnand],
  ['mobile', (work, cell) => characterizeMobile(work, mobileFiguresSchema.parse(cell))],
  ['current-mode', (work, cell) => characterizeCurrentMode(work, currentModeFiguresSchema.parse(cell))],
]);

/** The figures that SPICE gives for a device's cell, whatever it is set to. A plug-in's family has none. */
export async function characterizeCell({ device }: Target, control: StageControl = {}): Promise<SimulatedFigures> {
  const characterize = CHARACTERIZERS.get(device.family);
  return characterize ? mapValues(await characterize({ ...control, engine: await loadSpice() }, device.cell), roundedFigure) : {};
}

export function roundedFigure({ value, source, range, note }: Quantity): Quantity {
  const round = (figure: number): number => Number(figure.toPrecision(SIGNIFICANT_DIGITS));
  return { value: round(value), source, ...(range && { range: [round(range[0]), round(range[1])] }), note };
}
