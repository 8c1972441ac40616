import { canFold, type CellType, whyNoPhases } from '../cells/family.js';
import type { Target } from '../cells/target.js';
import { MOST_PHASES } from '../device/architecture.js';
import { InputError } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { type ArraySize, Grid } from './grid.js';
import { RoutingGraph } from './routing-graph.js';
import { bitLength } from '../base/arrays.js';

export interface FabricShape extends ArraySize {
  channelWidth: number;
  contexts: number;
  /** The clock phases, if there are several. */
  phases?: number;
}

export const WIDEST_CHANNEL = 1000;

/** A tile's first bits. The family's control bits follow them, and then its phase as a binary number. */
export const USED_BIT = 0;
export const INITIAL_BIT = 1;
export const REGISTERED_BIT = 2;

/** The selection that ties a pin or an output pad to 1. */
export const HIGH_SELECTION = 1;

/** Where the family's control bits start within a tile's. */
function controlOffsetOf(cell: CellType): number {
  return cell.register === 'optional' ? REGISTERED_BIT + 1 : REGISTERED_BIT;
}

/** The bits of one tile, in one context, that need memory: only its phase, if the rest record how the cell is made. */
export function tileMemoryBits(cell: CellType, phases = 1): number {
  return bitLength(phases - 1) + (cell.fixedAtFabrication ? 0 : controlOffsetOf(cell) + cell.controlBits);
}

/** The architecture's count of clock phases, unless it leaves that to the design. */
export function statedPhases({ architecture }: Target): number | undefined {
  const phases = architecture.clocking?.phases;
  return phases === 'auto' ? undefined : phases;
}

function checkPhases({ cell }: Target, { contexts, phases = 1 }: FabricShape): void {
  if (phases === 1) return;
  if (phases > MOST_PHASES) throw new InputError(`an array has at most ${MOST_PHASES} clock phases, not ${phases}`);
  const cause = whyNoPhases(cell) ?? (contexts > 1 ? 'a folded array has one clock phase' : undefined);
  if (cause) throw new InputError(cause);
}

export function checkSize({ width, height }: ArraySize): void {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1)) {
    throw new InputError(`an array is from 1x1 up, not ${width}x${height}`);
  }
  checkLimit(
    'arraySide',
    Math.max(width, height),
    `a ${width}x${height} array has a side of ${Math.max(width, height)} tiles`,
  );
}

export function checkChannelWidth(channelWidth: number): void {
  if (channelWidth % 2 !== 0 || channelWidth < 2 || channelWidth > WIDEST_CHANNEL) {
    throw new InputError(
      `wires run one way and come in pairs, ` +
        `so the channel width is an even number from 2 to ${WIDEST_CHANNEL}, not ${channelWidth}`,
    );
  }
}

export function routingGraphOf({ architecture, cell }: Target, size: ArraySize, channelWidth: number): RoutingGraph {
  const { width, height } = size;
  checkSize(size);
  checkChannelWidth(channelWidth);
  const { routing } = architecture;
  const switches =
    (width + 1) * (height + 1) * channelWidth * (2 * routing.fs + cell.pinCount * routing.fcIn + routing.fcOut);
  checkLimit(
    'switches',
    switches,
    `a ${width}x${height} array at channel width ${channelWidth} has about ${switches.toExponential(1)} switches`,
  );
  return new RoutingGraph(new Grid(size, architecture.pads.perTile), channelWidth, cell.pinCount, routing);
}

function constantCount(graph: RoutingGraph, node: number): number {
  return node >= graph.firstPin ? 2 : 1;
}

/** How many ways a node's multiplexer has, its constants included. A cell's output and an input pad have one. */
export function choicesOf(graph: RoutingGraph, node: number): number {
  return constantCount(graph, node) + graph.fanins.start[node + 1] - graph.fanins.start[node];
}

/**
 * A blank array, and where each of its configuration bits lies. Contexts follow each other;
 * within one, the tiles' bits come first, then each multiplexer's selection as a binary number, low bit first.
 */
export class Fabric {
  readonly graph: RoutingGraph;
  readonly grid: Grid;
  readonly bitsPerTile: number;
  /** Where the family's control bits start within a tile's. */
  readonly controlOffset: number;
  /** Where its phase starts, which has no bits if there is only one. */
  readonly phaseOffset: number;
  readonly bitsPerContext: number;
  readonly bitCount: number;
  /** Those that need memory: all but the ones that record how a cell is made. */
  readonly memoryBits: number;
  /** Node `n`'s selection lies from `selectionStart[n]` up to `selectionStart[n + 1]`. */
  readonly selectionStart: Int32Array;

  constructor(
    readonly target: Target,
    readonly shape: FabricShape,
  ) {
    if (shape.contexts > 1 && !canFold(target.cell)) {
      throw new InputError('only programmable cells that always register their output can have several contexts');
    }
    checkPhases(target, shape);
    this.graph = routingGraphOf(target, shape, shape.channelWidth);
    this.grid = this.graph.grid;
    this.controlOffset = controlOffsetOf(target.cell);
    this.phaseOffset = this.controlOffset + target.cell.controlBits;
    this.bitsPerTile = this.phaseOffset + bitLength((shape.phases ?? 1) - 1);
    const { nodeCount } = this.graph;
    this.selectionStart = new Int32Array(nodeCount + 1);
    let bits = this.grid.tileCount * this.bitsPerTile;
    for (let node = 0; node <= nodeCount; node++) {
      this.selectionStart[node] = bits;
      if (node < nodeCount) bits += bitLength(choicesOf(this.graph, node) - 1);
    }
    this.bitsPerContext = bits;
    this.bitCount = bits * shape.contexts;
    const recordBits = this.bitsPerTile - tileMemoryBits(target.cell, shape.phases);
    this.memoryBits = this.bitCount - shape.contexts * this.grid.tileCount * recordBits;
    checkLimit('configBits', this.bitCount, `this array has ${this.bitCount} configuration bits`);
  }

  /**
   * Selection 0 is the constant 0 and, for a pin or pad, 1 is the constant 1. The fan-ins follow; past them is 0 again.
   */
  constantsOf(node: number): number {
    return constantCount(this.graph, node);
  }

  tileStart(context: number, tile: number): number {
    return context * this.bitsPerContext + tile * this.bitsPerTile;
  }

  /** A tile whose number is past the last phase is never clocked. */
  readPhase(bits: Uint8Array, tile: number): number {
    const start = this.tileStart(0, tile);
    return bits
      .subarray(start + this.phaseOffset, start + this.bitsPerTile)
      .reduceRight((phase, bit) => 2 * phase + bit, 0);
  }

  writePhase(bits: Uint8Array, tile: number, phase: number): void {
    const start = this.tileStart(0, tile) + this.phaseOffset;
    for (let bit = 0; bit < this.bitsPerTile - this.phaseOffset; bit++) bits[start + bit] = (phase >> bit) & 1;
  }

  readSelection(bits: Uint8Array, context: number, node: number): number {
    const base = context * this.bitsPerContext;
    let selection = 0;
    for (let bit = this.selectionStart[node + 1] - 1; bit >= this.selectionStart[node]; bit--) {
      selection = 2 * selection + bits[base + bit];
    }
    return selection;
  }

  writeSelection(bits: Uint8Array, context: number, node: number, selection: number): void {
    const base = context * this.bitsPerContext;
    for (let bit = this.selectionStart[node]; bit < this.selectionStart[node + 1]; bit++) {
      bits[base + bit] = (selection >> (bit - this.selectionStart[node])) & 1;
    }
  }

  /** The node that a selection picks, or -1 for a constant. */
  selectedNode(node: number, selection: number): number {
    const { start, items } = this.graph.fanins;
    const index = start[node] + selection - this.constantsOf(node);
    return index >= start[node] && index < start[node + 1] ? items[index] : -1;
  }
}
