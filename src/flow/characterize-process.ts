import { stringify } from 'yaml';
import { type FittedFigures, fitRouting } from '../analysis/spice/routing-fit.js';
import type { StageControl } from '../base/stage.js';
import { defaultProcess } from '../device/hardware.js';
import { withEntry } from '../device/overrides.js';
import { loadSpice } from '../engines/spice.js';

const NOTE = 'limen spice --write-process';
const SHOWN_DIGITS = 3;

/** Simulates the routing of the default process. `text` is a process file that extends it with the fitted numbers. */
export async function characterizeProcess(
  control: StageControl = {},
): Promise<{ figures: FittedFigures; text: string }> {
  const process = defaultProcess();
  const fitted = Object.entries(await fitRouting(await loadSpice(), process, control));
  const figures = Object.fromEntries(fitted.map(([path, value]) => [path, Number(value.toPrecision(SHOWN_DIGITS))]));
  let data: unknown = { format: 1, name: `${process.name}-simulated`, extends: process.name };
  for (const [path, value] of Object.entries(figures)) {
    data = withEntry(data, path.split('.'), { value, source: 'simulated', note: NOTE });
  }
  return { figures, text: stringify(data) };
}
