import type { CellFigures } from '../../cells/family.js';
import { figuresAtSupply } from '../../cells/figures.js';
import { type Hardware, hardwareOf } from '../../device/hardware.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import { type Rewriting, rewritingOf } from './programming.js';
import { RouteNodes } from './routes.js';

/** A configured array under one set of physical numbers. */
export interface ArrayDelays {
  electrical: ElectricalFabric;
  /** Beside the array's `cells`. */
  cells: CellFigures[];
  /** For each cell, from the source of each pin's signal to that pin. */
  pinsPs: number[][];
  /** For each context, from the source of each output to its pad. */
  outputsPs: number[][];
  rewriting: Rewriting;
}

export function delaysOf(
  array: DecodedArray,
  hardware: Hardware = hardwareOf(array.bitstream.fabric.target),
): ArrayDelays {
  const { fabric } = array.bitstream;
  const { graph, target, shape } = fabric;
  const electrical = new ElectricalFabric(graph, target, shape, hardware);
  const delayOf = (nodes: readonly number[]): number =>
    nodes.reduce((totalPs, node) => totalPs + electrical.delayPs(node), 0);
  const routes = new RouteNodes(array);
  return {
    electrical,
    cells: array.cells.map((cell) => figuresAtSupply(fabric.kindOf(cell), hardware, cell.control)),
    pinsPs: array.cells.map((_, cell) => routes.toPins(cell, delayOf)),
    outputsPs: array.outputs.map((_, context) => routes.toOutputs(context, delayOf)),
    rewriting: rewritingOf(array, hardware),
  };
}
