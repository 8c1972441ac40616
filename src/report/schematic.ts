import type { ElkExtendedEdge, ElkNode } from 'elkjs';
import type { Cell, CellNetlist } from '../logic/cell-netlist.js';
import { irredundantCover } from '../logic/cover.js';
import { isBuffer } from '../logic/netlist.js';
import type { TruthTable } from '../logic/truth-table.js';
import { COLOURS, round, svgDocument, svgText } from './svg.js';

/** Larger schematics take seconds to lay out, and cannot be read. */
export const MOST_SCHEMATIC_BLOCKS = 150;

const CHARACTER_WIDTH = 7;
const PIN_PITCH = 13;
const LONGEST_FORMULA = 24;

export function variableName(variable: number): string {
  return String.fromCharCode(97 + variable);
}

/** A sum of products over a, b, c, ...; or the truth table, where that is shorter to read. */
export function formulaOf(table: TruthTable, longest = LONGEST_FORMULA): string {
  const terms = irredundantCover(table).map(
    (cube) =>
      [...cube]
        .map((value, variable) => (value === '-' ? '' : (value === '0' ? '!' : '') + variableName(variable)))
        .join('') || '1',
  );
  const formula = terms.join(' + ') || '0';
  if (formula.length <= longest) return formula;
  return table.toString().length <= longest ? table.toString() : `${formula.slice(0, longest - 3)}...`;
}

function labelOf(cell: Cell): string {
  return isBuffer(cell) ? '' : formulaOf(cell.table);
}

/**
 * Cells and ports, laid out from left to right. A cell's pins are a, b, c, ... from the top; a heavy edge marks a
 * register.
 */
export async function schematic({ inputs, cells, outputs }: CellNetlist): Promise<string> {
  const blocks = [
    ...inputs.map((name) => ({ label: name, fanins: [], fill: COLOURS.input, registered: false, layer: 'FIRST' })),
    ...cells.map((cell) => ({
      label: labelOf(cell),
      fanins: cell.fanins,
      fill: isBuffer(cell) ? COLOURS.buffer : COLOURS.logic,
      registered: cell.registered,
      layer: 'NONE',
    })),
    ...outputs.map(({ name, signal }) => ({
      label: name,
      fanins: [signal],
      fill: COLOURS.output,
      registered: false,
      layer: 'LAST',
    })),
  ];
  const children = blocks.map(({ label, fanins, layer }, block): ElkNode => {
    const width = 22 + CHARACTER_WIDTH * label.length;
    const height = PIN_PITCH * (Math.max(1, fanins.length) + 0.5);
    const ports = [
      ...fanins.map((_, pin) => ({ id: `${block}.${pin}`, x: 0, y: PIN_PITCH * (pin + 0.75) })),
      { id: `${block}.out`, x: width, y: height / 2 },
    ];
    return {
      id: String(block),
      width,
      height,
      ports,
      layoutOptions: { portConstraints: 'FIXED_POS', layerConstraint: layer },
    };
  });
  const edges = blocks.flatMap(({ fanins }, block) =>
    fanins.map((fanin, pin): ElkExtendedEdge => ({
      id: `edge ${block}.${pin}`,
      sources: [`${fanin}.out`],
      targets: [`${block}.${pin}`],
    })),
  );
  const { default: elk } = await import('elkjs');
  const layoutOptions = {
    algorithm: 'layered',
    thoroughness: '2',
    'spacing.nodeNode': '12',
    'layered.spacing.edgeEdgeBetweenLayers': '5',
    separateConnectedComponents: 'false',
  };
  const graph = await new elk.default().layout<ElkNode>({ id: 'root', children, edges, layoutOptions });

  const lines = (graph.edges ?? []).flatMap(({ sections = [] }) =>
    sections.map(
      ({ startPoint, bendPoints = [], endPoint }) =>
        `M${[startPoint, ...bendPoints, endPoint].map(({ x, y }) => `${round(x)} ${round(y)}`).join(' ')}`,
    ),
  );
  const boxes = (graph.children ?? []).flatMap(({ id, x = 0, y = 0, width = 0, height = 0 }) => {
    const { label, fanins, fill, registered } = blocks[Number(id)];
    return [
      `<rect x="${round(x)}" y="${round(y)}" width="${width}" height="${height}" fill="${fill}" fill-opacity="0.3" stroke="${fill}"/>`,
      ...(registered
        ? [`<path d="M${round(x + width)} ${round(y)}v${height}" stroke="${COLOURS.ink}" stroke-width="3"/>`]
        : []),
      ...(fanins.length > 1
        ? fanins.map((_, pin) => svgText(x + 2, y + PIN_PITCH * (pin + 0.75) + 3, variableName(pin), 8))
        : []),
      svgText(x + width / 2 + 2, y + height / 2 + 4, label, 11, 'middle'),
    ];
  });
  return svgDocument(graph.width ?? 0, graph.height ?? 0, [
    `<path d="${lines.join('')}" fill="none" stroke="${COLOURS.wire}"/>`,
    ...boxes,
  ]);
}
