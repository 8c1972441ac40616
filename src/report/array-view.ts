import { timeArray } from '../analysis/cost/critical-path.js';
import { type DecodedArray, TIED_HIGH } from '../fabric/decode.js';
import { cellName } from '../logic/cell-netlist.js';
import { isBuffer } from '../logic/netlist.js';
import { cachedByTable } from '../logic/table-cache.js';
import { type ArrayDrawing, cellsByTile, drawRoutes } from './array-picture.js';
import { formulaOf, variableName } from './schematic.js';

/** One context of an array, as the page's script draws it. */
export interface ArrayView extends ArrayDrawing {
  title: string;
  width: number;
  height: number;
  cells: { x: number; y: number; kind: 'logic' | 'buffer'; lines: string[] }[];
  /** The middle of each channel segment in use, whether it is upright, and the share of its tracks that are taken. */
  congestion: [x: number, y: number, upright: number, share: number][];
}

export function arrayViews(array: DecodedArray, title: string): ArrayView[] {
  const { bitstream, netlist, cells, outputs } = array;
  const { grid, graph, shape, target } = bitstream.fabric;
  const { criticalLinks } = timeArray(array, target.device);
  const nameOf = (signal: number): string =>
    signal < 0
      ? String(Number(signal === TIED_HIGH))
      : (netlist.inputs[signal] ?? cellName(netlist.cells, signal - netlist.inputs.length));
  const formula = cachedByTable((table) => formulaOf(table, 200));
  return outputs.map((pads, context) => {
    const occupants = [...cellsByTile(array, context)];
    const taken = new Map<string, number>();
    for (const node of new Set(
      [...pads, ...occupants.flatMap(([, cell]) => cells[cell].pins)].flatMap(({ wires }) => wires),
    )) {
      const { from, to, length } = graph.wire(node);
      for (let step = 0.5; step < length; step++) {
        const key = [
          from.x + ((to.x - from.x) * step) / length + 0.5,
          from.y + ((to.y - from.y) * step) / length + 0.5,
          Number(from.x === to.x),
        ]
          .map((part) => Math.round(2 * part) / 2)
          .join();
        taken.set(key, (taken.get(key) ?? 0) + 1);
      }
    }
    return {
      ...drawRoutes(array, criticalLinks, context),
      title: shape.contexts > 1 ? `${title}, context ${context}` : title,
      width: grid.width,
      height: grid.height,
      cells: occupants.map(([tile, cell]) => {
        const { fanins, table, registered, initial } = netlist.cells[cell];
        const { control, pins } = cells[cell];
        const lines = [
          `${grid.tileName(tile)} = ${formula(table)}${registered ? `, registered, starts at ${initial}` : ''}`,
          fanins.map((fanin, variable) => `${variableName(variable)} = ${nameOf(fanin)}`).join(', '),
          `pins: ${pins.map(({ signal }, pin) => `${target.cell.pinNames?.[pin] ?? `p${pin}`} = ${nameOf(signal)}`).join(', ')}`,
          `setting: ${target.cell.describe(control)}`,
          `bits: ${control.toReversed().join('')}`,
        ];
        return { ...grid.tilePoint(tile), kind: isBuffer(netlist.cells[cell]) ? 'buffer' : 'logic', lines };
      }),
      congestion: [...taken].map(
        ([key, count]) =>
          [...key.split(',').map(Number), count / shape.channelWidth] as ArrayView['congestion'][number],
      ),
    };
  });
}
