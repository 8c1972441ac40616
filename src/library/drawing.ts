import { timeArray } from '../analysis/cost/critical-path.js';
import type { Comparison } from '../experiments/comparison.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { arrayPicture } from '../report/pictures/array-picture.js';
import { type Chart, comparisonCharts } from '../report/pictures/charts.js';
import { svgToPng } from '../report/pictures/png.js';
import { schematic } from '../report/pictures/schematic.js';
import { wrongArgument } from './arguments.js';
import { type ArraySource, asArray, asCircuit } from './circuits.js';
import { asComparison } from './experiments.js';

/**
 * The placed and routed array with its critical path, as SVG.
 * @group Drawing
 */
export function drawArray(array: ArraySource): string {
  const decoded = asArray('drawArray', array);
  return arrayPicture(decoded, timeArray(decoded));
}

/**
 * The cells of an array and their connections, as SVG. It takes seconds past some 150 cells.
 * @group Drawing
 */
export async function drawSchematic(array: ArraySource | CellNetlist): Promise<string> {
  const circuit = asCircuit('drawSchematic', array, 'array');
  if (!('cells' in circuit)) throw wrongArgument('drawSchematic', 'array', 'the result of run, or a bitstream', array);
  // A run's own cells carry the design's names, and are what its folder shows.
  return schematic('report' in array ? array.netlist : circuit);
}

/**
 * The charts of a comparison or sweep, as SVG: area and energy by part, and the Pareto fronts.
 * @group Drawing
 */
export async function drawComparison(comparison: Comparison): Promise<Chart[]> {
  return comparisonCharts(asComparison('drawComparison', comparison));
}

/**
 * Turns a drawing into the bytes of a PNG file.
 * @group Drawing
 */
export async function toPng(svg: string): Promise<Uint8Array> {
  if (typeof svg !== 'string' || !svg.includes('<svg')) {
    throw wrongArgument('toPng', 'svg', 'the text of a drawing', svg);
  }
  return svgToPng(svg);
}
