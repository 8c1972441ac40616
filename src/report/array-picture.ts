import type { ArrayTiming } from '../analysis/cost/critical-path.js';
import type { Connection, DecodedArray } from '../fabric/decode.js';
import type { Point } from '../fabric/grid.js';
import { EAST, NORTH, SOUTH } from '../fabric/routing-graph.js';
import { isBuffer } from '../logic/netlist.js';
import { COLOURS, escapeMarkup, round, svgDocument, svgText } from './svg.js';

/** The share of a tile's side that its cell takes; the rest is channel. */
const CELL_SIDE = 0.5;
/** Past this many cells single wires are finer than a pixel, and only the critical path is drawn. */
const MOST_CELLS_WITH_WIRES = 12_000;
const MARGIN = 10;
const HEADING = 64;

/** The parts of an array's picture, in tile units with y upwards. */
export interface ArrayDrawing {
  /** SVG path data. */
  wires: string;
  critical: string;
  pads: { x: number; y: number; size: number; name: string; kind: 'input' | 'output' }[];
}

/** The geometry of one context's routes. */
export function drawRoutes(
  { bitstream, netlist, cells, outputs }: DecodedArray,
  criticalLinks: readonly Connection[],
  context: number,
): ArrayDrawing {
  const { graph, grid, shape } = bitstream.fabric;
  const padSize = Math.min(0.3, 0.85 / grid.padsPerTile);
  const padCentre = (pad: number): Point => {
    const { x, y } = grid.padPoint(pad);
    const along = ((pad % grid.padsPerTile) + 0.5) / grid.padsPerTile - 0.5;
    return y === 0 || y > grid.height ? { x: x + along, y } : { x, y: y + along };
  };
  /** Whether a wire runs north or south, and the coordinate of its track across the channel. */
  const trackOf = (node: number): { vertical: boolean; across: number } => {
    const { from, heading, track } = graph.wire(node);
    const vertical = heading === NORTH || heading === SOUTH;
    const offset =
      0.9 *
      (1 - CELL_SIDE) *
      ((2 * track + Number(heading === NORTH || heading === EAST) + 0.5) / shape.channelWidth - 0.5);
    return { vertical, across: (vertical ? from.x : from.y) + 0.5 + offset };
  };
  // A route is one line from its pin back to its source: it steps onto each track in turn.
  const polyline = ({ signal, wires }: Connection, end: Point): string => {
    const points = [end];
    const stepTo = (vertical: boolean, across: number): void => {
      const last = points[points.length - 1];
      if (across !== (vertical ? last.x : last.y)) {
        points.push(vertical ? { x: across, y: last.y } : { x: last.x, y: across });
      }
    };
    for (const { vertical, across } of wires.map(trackOf)) stepTo(vertical, across);
    const source =
      signal < netlist.inputs.length
        ? padCentre(bitstream.inputs[signal].pad)
        : grid.tilePoint(cells[signal - netlist.inputs.length].tile);
    const { vertical } = trackOf(wires[wires.length - 1]);
    stepTo(!vertical, vertical ? source.y : source.x);
    return `M${[...points, source].map(({ x, y }) => `${round(x)} ${round(y)}`).join(' ')}`;
  };

  const ends = [
    ...cells
      .filter((cell) => cell.context === context)
      .flatMap(({ tile, pins }) => pins.map((connection) => ({ connection, end: grid.tilePoint(tile) }))),
    ...outputs[context].map((connection, index) => ({ connection, end: padCentre(bitstream.outputs[index].pad) })),
  ].filter(({ connection }) => connection.wires.length > 0);
  return {
    wires:
      cells.length / shape.contexts > MOST_CELLS_WITH_WIRES
        ? ''
        : ends.map(({ connection, end }) => polyline(connection, end)).join(''),
    critical: ends
      .filter(({ connection }) => criticalLinks.includes(connection))
      .map(({ connection, end }) => polyline(connection, end))
      .join(''),
    pads: (['input', 'output'] as const).flatMap((kind) =>
      bitstream[`${kind}s`].map(({ name, pad }) => ({ ...padCentre(pad), size: padSize, name, kind })),
    ),
  };
}

/** The cell of each tile in one context, by its number in the netlist. */
export function cellsByTile({ cells }: DecodedArray, context: number): Map<number, number> {
  return new Map(cells.flatMap((cell, index) => (cell.context === context ? [[cell.tile, index] as const] : [])));
}

/** The placed and routed array. Of several contexts it shows the one that holds the critical path. */
export function arrayPicture(array: DecodedArray, timing: ArrayTiming): string {
  const { bitstream, netlist } = array;
  const { grid, shape, target } = bitstream.fabric;
  const { criticalContext: context, criticalLinks } = timing;
  const scale = Math.max(2, Math.min(70, 1500 / (Math.max(grid.width, grid.height) + 2)));
  const width = Math.max(640, scale * (grid.width + 2) + 2 * MARGIN);
  const height = HEADING + scale * (grid.height + 2) + MARGIN;
  const drawing = drawRoutes(array, criticalLinks, context);

  const squares = { logic: '', buffer: '', unused: '' };
  const occupants = cellsByTile(array, context);
  const side = drawing.wires === '' ? 0.9 : CELL_SIDE;
  for (let tile = 0; tile < grid.tileCount; tile++) {
    const { x, y } = grid.tilePoint(tile);
    const cell = occupants.get(tile);
    squares[cell === undefined ? 'unused' : isBuffer(netlist.cells[cell]) ? 'buffer' : 'logic'] +=
      `M${x - side / 2} ${y - side / 2}h${side}v${side}h-${side}z`;
  }
  const legend = (['logic', 'buffer', 'unused', 'input', 'output', 'critical'] as const).flatMap((kind, index) => [
    `<rect x="${MARGIN + 90 * index}" y="38" width="14" height="14" fill="${COLOURS[kind]}"/>`,
    svgText(MARGIN + 90 * index + 20, 50, kind === 'critical' ? 'critical path' : kind, 13),
  ]);
  const contextNote = shape.contexts > 1 ? `, context ${context} of ${shape.contexts}` : '';
  return svgDocument(width, height, [
    svgText(
      MARGIN,
      24,
      `${bitstream.design} on ${target.architecture.name}: ${grid.width}x${grid.height}, channel width ${shape.channelWidth}${contextNote}`,
      17,
    ),
    ...legend,
    `<g transform="translate(${round(MARGIN + scale / 2)} ${round(height - MARGIN - scale / 2)}) scale(${round(scale)} ${-round(scale)})">`,
    `<path d="${drawing.wires}" fill="none" stroke="${COLOURS.wire}" stroke-width="${round(Math.max(0.01, Math.min(0.02, 0.25 / shape.channelWidth)))}"/>`,
    ...Object.entries(squares).map(
      ([kind, path]) => `<path d="${path}" fill="${COLOURS[kind as keyof typeof squares]}"/>`,
    ),
    ...drawing.pads.map(
      ({ x, y, size, name, kind }) =>
        `<rect x="${round(x - size / 2)}" y="${round(y - size / 2)}" width="${round(size)}" height="${round(size)}" fill="${COLOURS[kind]}"><title>${escapeMarkup(name)}</title></rect>`,
    ),
    `<path d="${drawing.critical}" fill="none" stroke="${COLOURS.critical}" stroke-width="${round(3 / scale)}"/>`,
    '</g>',
  ]);
}
