import { type Bit, range } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import type { Cell, CellNetlist } from '../logic/cell-netlist.js';
import { tableSharer } from '../logic/table-cache.js';
import { TruthTable, variableWord } from '../logic/truth-table.js';
import type { Bitstream } from './bitstream.js';
import { type Chip, defectsOn, type SiteDefects } from './chip.js';
import { HIGH_SELECTION } from './fabric.js';
import { INITIAL_BIT, REGISTERED_BIT, USED_BIT } from './slot-layout.js';
import type { Seat } from './tile-nodes.js';

export const TIED_LOW = -1;
export const TIED_HIGH = -2;

/** What reaches a pin or an output pad. */
export interface Connection {
  /** A signal of the netlist, `TIED_LOW` or `TIED_HIGH`. */
  signal: number;
  /** The wires on the way, from the pin back to the source. */
  wires: number[];
  /** The input of the reader's tile and the output of the source's, where the way passes such nodes. */
  tileInput?: number;
  tileOutput?: number;
}

export interface ConfiguredCell extends Seat {
  context: number;
  control: Uint8Array;
  pins: Connection[];
}

/** What the bits of a bitstream do. */
export interface DecodedArray {
  bitstream: Bitstream;
  /** A cell for each slot in use, in each context. A cell's fan-ins are the distinct signals on its pins. */
  netlist: CellNetlist;
  /** Beside `netlist.cells`. An output pad tied to a constant adds a cell at the end of those, with no entry here. */
  cells: ConfiguredCell[];
  /** For each context, what reaches each output. */
  outputs: Connection[][];
}

/** The values of a cell's pins, as bits, for each row of its truth table. */
export function pinPatterns(pins: readonly Connection[], fanins: readonly number[]): number[] {
  const levelOf = ({ signal }: Connection, row: number): number =>
    signal >= 0 ? (row >> fanins.indexOf(signal)) & 1 : Number(signal === TIED_HIGH);
  return range(2 ** fanins.length).map((row) =>
    pins.reduce((bits, connection, pin) => bits | (levelOf(connection, row) << pin), 0),
  );
}

/** Finds the slots in use, and follows multiplexers back to them. */
class SourceTracer {
  /** The pads without a name that a trace has ended at. */
  readonly unnamedPads = new Set<number>();
  /** In the order of the netlist's cells. */
  readonly places: { site: number; context: number }[];
  private readonly siteSignals: Map<number, number>;
  private readonly padSignals: Map<number, number>;

  constructor(private readonly bitstream: Bitstream) {
    const { fabric, bits, inputs } = bitstream;
    const { graph, shape } = fabric;
    const siteCount = graph.firstInputPad;
    this.places = range(shape.contexts).flatMap((context) =>
      range(siteCount)
        .filter((site) => bits[fabric.slotStart(context, graph.seatOf(site)) + USED_BIT])
        .map((site) => ({ site, context })),
    );
    this.siteSignals = new Map(
      this.places.map(({ site, context }, cell) => [context * siteCount + site, inputs.length + cell]),
    );
    this.padSignals = new Map(inputs.map(({ pad }, index) => [graph.firstInputPad + pad, index]));
  }

  /** The signal on a slot's output in a cycle. What a slot holds in one context it computed in the one before. */
  heldBy(site: number, cycle: number): number | undefined {
    const { graph, shape } = this.bitstream.fabric;
    const context = (cycle + shape.contexts - 1) % shape.contexts;
    return this.siteSignals.get(context * graph.firstInputPad + site);
  }

  trace(context: number, sink: number): Connection {
    const { fabric, bits } = this.bitstream;
    const { graph } = fabric;
    if (fabric.readSelection(bits, context, sink) === HIGH_SELECTION) return { signal: TIED_HIGH, wires: [] };
    const sourceOf = (node: number): number => fabric.selectedNode(node, fabric.readSelection(bits, context, node));
    const wires: number[] = [];
    const ends: Pick<Connection, 'tileInput' | 'tileOutput'> = {};
    let node = sourceOf(sink);
    while (node >= graph.firstWire) {
      if (graph.isWire(node)) wires.push(node);
      else ends[graph.isTileInput(node) ? 'tileInput' : 'tileOutput'] = node;
      if (wires.length > graph.firstPin) {
        throw new InputError(`the wires that lead to ${graph.nodeName(sink)} form a loop`);
      }
      node = sourceOf(node);
    }
    const isCell = node >= 0 && node < graph.firstInputPad;
    const signal = isCell ? this.heldBy(node, context) : this.padSignals.get(node);
    if (node >= graph.firstInputPad && signal === undefined) this.unnamedPads.add(node - graph.firstInputPad);
    // An unused multiplexer, an unused slot and a pad without a name all hold 0.
    if (signal === undefined) return { signal: TIED_LOW, wires: [] };
    // The copy has no room to spare, which halves the memory of a large array.
    const connection: Connection = { signal, wires: wires.slice() };
    return Object.assign(connection, ends);
  }
}

/** What a cell computes of its distinct signals. */
function tableOf(
  { fabric }: Bitstream,
  configured: ConfiguredCell,
  fanins: readonly number[],
  defects?: SiteDefects,
): TruthTable {
  const { control, pins, slot = 0 } = configured;
  const { type, kind } = fabric.tile.slots[slot];
  const defect = defects?.bySite.get(fabric.graph.siteOf(configured));
  if (defect === 'dead') return TruthTable.constant(fanins.length, 0);
  if (defect) {
    const patterns = pinPatterns(pins, fanins);
    const model = defects?.models[kind];
    return TruthTable.fromRows(fanins.length, (row) => model?.output(control, patterns[row], defect) === 1);
  }
  return TruthTable.fromWords(fanins.length, (word) => {
    const pinWords = pins.map(({ signal }) => {
      if (signal >= 0) return variableWord(fanins.indexOf(signal), word);
      return signal === TIED_HIGH ? -1 : 0;
    });
    return type.evaluate(control, pinWords);
  });
}

function cellOf(
  bitstream: Bitstream,
  configured: ConfiguredCell,
  shared: (table: TruthTable) => TruthTable,
  defects?: SiteDefects,
): Cell {
  const { fabric, bits } = bitstream;
  const { context, pins } = configured;
  const { type } = fabric.kindOf(configured);
  const start = fabric.slotStart(context, configured);
  const flags = bits.subarray(start, start + fabric.layoutOf(configured).controlOffset);
  const fanins = [...new Set(pins.map(({ signal }) => signal).filter((signal) => signal >= 0))];
  const cell: Cell = {
    name: fabric.graph.siteName(fabric.graph.siteOf(configured)) + (fabric.shape.contexts > 1 ? `C${context}` : ''),
    fanins,
    table: shared(tableOf(bitstream, configured, fanins, defects)),
    registered: type.register === 'always' || flags.at(REGISTERED_BIT) === 1,
    initial: (flags.at(INITIAL_BIT) ?? 0) as Bit,
    context,
  };
  const { phases = 1 } = fabric.shape;
  if (phases === 1) return cell;
  const phase = fabric.readPhase(bits, configured);
  // A cell that no phase clocks keeps its initial value.
  return phase < phases
    ? { ...cell, phase }
    : { ...cell, table: TruthTable.constant(fanins.length, cell.initial), phase: 0 };
}

/**
 * Reads a bitstream back by following each multiplexer to its source. It knows nothing of how the bits were made. On a
 * given chip, altered cells compute what they do there, and dead ones give 0.
 */
export function decode(bitstream: Bitstream, chip?: Chip): DecodedArray {
  const { fabric, bits, inputs, pipeline } = bitstream;
  const { graph, shape } = fabric;
  const defects = chip && defectsOn(chip, fabric.target, shape);
  const tracer = new SourceTracer(bitstream);
  const configured = tracer.places.map(({ site, context }): ConfiguredCell => {
    const seat = graph.seatOf(site);
    const { type } = fabric.kindOf(seat);
    const start = fabric.slotStart(context, seat) + fabric.layoutOf(seat).controlOffset;
    const control = bits.subarray(start, start + type.controlBits);
    const pins = range(type.pinCount).map((pin) => tracer.trace(context, graph.firstPinOf(seat) + pin));
    // Spreading the seat would give each cell a shape of its own, which is slow to read.
    const { tile, slot } = seat;
    return slot === undefined ? { tile, context, control, pins } : { tile, slot, context, control, pins };
  });
  const shared = tableSharer();
  const cells = configured.map((cell) => cellOf(bitstream, cell, shared, defects));
  const outputs = range(shape.contexts).map((context) =>
    bitstream.outputs.map(({ pad }) => tracer.trace(context, graph.firstOutputPad + pad)),
  );
  const addConstant = (value: boolean): number => {
    cells.push({ fanins: [], table: TruthTable.constant(0, value), registered: false, initial: 0 });
    return inputs.length + cells.length - 1;
  };
  const netlist: CellNetlist = {
    name: bitstream.design,
    inputs: inputs.map(({ name }) => name),
    cells,
    outputs: outputs[pipeline.latency % shape.contexts].map(({ signal }, index) => ({
      name: bitstream.outputs[index].name,
      signal: signal >= 0 ? signal : addConstant(signal === TIED_HIGH),
    })),
    pipeline,
    ...(shape.phases && { phases: shape.phases }),
    clockEdge: bitstream.clockEdge,
    unnamedPads: [...tracer.unnamedPads],
    taps: [
      ...bitstream.registers.flatMap(({ tile, slot, ...tap }) => {
        const signal = tracer.heldBy(graph.siteAt(tile, slot), tap.cycle);
        return signal === undefined ? [] : [{ ...tap, signal }];
      }),
      ...(bitstream.inputRegisters ?? []).map(({ input, ...tap }) => ({ ...tap, signal: input })),
    ],
  };
  return { bitstream, netlist, cells: configured, outputs };
}
