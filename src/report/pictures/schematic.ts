import type { ElkExtendedEdge, ElkNode } from 'elkjs';
import type { Cell, CellNetlist } from '../../logic/cell-netlist.js';
import { irredundantCover } from '../../logic/cover.js';
import { isBuffer } from '../../logic/netlist.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { COLOURS, round, svgDocument, svgElement, svgText } from './svg.js';

/** Larger schematics take seconds to lay out, and cannot be read. */
export const MOST_SCHEMATIC_BLOCKS = 150;

const CHARACTER_WIDTH = 7;
const PIN_PITCH = 13;
const LONGEST_FORMULA = 24;

export function blockCount({ inputs, cells, outputs }: CellNetlist): number {
  return inputs.length + cells.length + outputs.length;
}

export function variableName(variable: number): string {
  return String.fromCharCode('a'.charCodeAt(0) + variable);
}

/** A sum of products over a, b, c, ...; or the truth table, where that is shorter to read. */
export function formulaOf(table: TruthTable, longest = LONGEST_FORMULA): string {
  const terms = irredundantCover(table).map(productOf);
  const formula = terms.join(' + ') || '0';
  if (formula.length <= longest) return formula;
  return table.toString().length <= longest ? table.toString() : `${formula.slice(0, longest - 3)}...`;
}

function productOf(cube: string): string {
  const literals = [...cube].map((value, variable) => {
    if (value === '-') return '';
    return value === '0' ? `!${variableName(variable)}` : variableName(variable);
  });
  return literals.join('') || '1';
}

/** A cell or a port. Its number is that of the signal that it drives. */
interface Block {
  label: string;
  fanins: number[];
  fill: string;
  registered: boolean;
  layer: 'FIRST' | 'NONE' | 'LAST';
}

const LAYOUT_OPTIONS = {
  algorithm: 'layered',
  thoroughness: '2',
  'spacing.nodeNode': '12',
  'layered.spacing.edgeEdgeBetweenLayers': '5',
  separateConnectedComponents: 'false',
};

/**
 * Cells and ports, laid out from left to right. A cell's pins are a, b, c, ... from the top; a heavy edge marks a
 * register.
 */
export async function schematic(netlist: CellNetlist): Promise<string> {
  const blocks = blocksOf(netlist);
  const edges = blocks.flatMap(({ fanins }, block) =>
    fanins.map((fanin, pin): ElkExtendedEdge => ({
      id: `edge ${block}.${pin}`,
      sources: [`${fanin}.out`],
      targets: [`${block}.${pin}`],
    })),
  );
  const { default: elk } = await import('elkjs');
  const graph = await new elk.default().layout<ElkNode>({
    id: 'root',
    children: blocks.map(nodeOf),
    edges,
    layoutOptions: LAYOUT_OPTIONS,
  });

  const sections = (graph.edges ?? []).flatMap((edge) => edge.sections ?? []);
  const lines = sections.map(({ startPoint, bendPoints = [], endPoint }) => {
    const points = [startPoint, ...bendPoints, endPoint];
    return `M${points.map(({ x, y }) => `${round(x)} ${round(y)}`).join(' ')}`;
  });
  return svgDocument(graph.width ?? 0, graph.height ?? 0, [
    svgElement('path', { d: lines.join(''), fill: 'none', stroke: COLOURS.wire }),
    ...(graph.children ?? []).flatMap((node) => drawBlock(blocks[Number(node.id)], node)),
  ]);
}

function blocksOf({ inputs, cells, outputs }: CellNetlist): Block[] {
  const cellBlock = (cell: Cell): Block => ({
    label: isBuffer(cell) ? '' : formulaOf(cell.table),
    fanins: cell.fanins,
    fill: isBuffer(cell) ? COLOURS.buffer : COLOURS.logic,
    registered: cell.registered,
    layer: 'NONE',
  });
  return [
    ...inputs.map((label): Block => ({ label, fanins: [], fill: COLOURS.input, registered: false, layer: 'FIRST' })),
    ...cells.map(cellBlock),
    ...outputs.map(({ name, signal }): Block => ({
      label: name,
      fanins: [signal],
      fill: COLOURS.output,
      registered: false,
      layer: 'LAST',
    })),
  ];
}

/** From the top of its block. */
function pinHeight(pin: number): number {
  return PIN_PITCH * (pin + 0.75);
}

function nodeOf({ label, fanins, layer }: Block, block: number): ElkNode {
  const width = 22 + CHARACTER_WIDTH * label.length;
  const height = PIN_PITCH * (Math.max(1, fanins.length) + 0.5);
  const pins = fanins.map((_, pin) => ({ id: `${block}.${pin}`, x: 0, y: pinHeight(pin) }));
  const ports = [...pins, { id: `${block}.out`, x: width, y: height / 2 }];
  const layoutOptions = { portConstraints: 'FIXED_POS', layerConstraint: layer };
  return { id: String(block), width, height, ports, layoutOptions };
}

function drawBlock(
  { label, fanins, fill, registered }: Block,
  { x = 0, y = 0, width = 0, height = 0 }: ElkNode,
): string[] {
  const parts = [
    svgElement('rect', { x: round(x), y: round(y), width, height, fill, 'fill-opacity': 0.3, stroke: fill }),
  ];
  if (registered) {
    parts.push(
      svgElement('path', { d: `M${round(x + width)} ${round(y)}v${height}`, stroke: COLOURS.ink, 'stroke-width': 3 }),
    );
  }
  if (fanins.length > 1) {
    parts.push(...fanins.map((_, pin) => svgText(x + 2, y + pinHeight(pin) + 3, variableName(pin), 8)));
  }
  return [...parts, svgText(x + width / 2 + 2, y + height / 2 + 4, label, 11, 'middle')];
}
