import { type Bit, range } from '../base/arrays.js';
import type { Cell, CellNetlist } from '../logic/cell-netlist.js';
import { InputError } from '../base/errors.js';
import { TruthTable, variableWord } from '../logic/truth-table.js';
import type { Bitstream } from './bitstream.js';
import { type Chip, defectsOn } from './chip.js';
import { INITIAL_BIT, REGISTERED_BIT, USED_BIT } from './fabric.js';

export const TIED_LOW = -1;
export const TIED_HIGH = -2;

/** What reaches a pin or an output pad. */
export interface Connection {
  /** A signal of the netlist, `TIED_LOW` or `TIED_HIGH`. */
  signal: number;
  /** The wires on the way, from the pin back to the source. */
  wires: number[];
}

export interface ConfiguredCell {
  tile: number;
  context: number;
  control: Uint8Array;
  pins: Connection[];
}

/** What the bits of a bitstream do. */
export interface DecodedArray {
  bitstream: Bitstream;
  /** A cell for each tile in use, in each context. A cell's fan-ins are the distinct signals on its pins. */
  netlist: CellNetlist;
  /** Beside `netlist.cells`. An output pad tied to a constant adds a cell at the end of those, with no entry here. */
  cells: ConfiguredCell[];
  /** For each context, what reaches each output. */
  outputs: Connection[][];
}

/** The values of a cell's pins, as bits, for each row of its truth table. */
export function pinPatterns(pins: readonly Connection[], fanins: readonly number[]): number[] {
  return range(2 ** fanins.length).map((row) =>
    pins.reduce(
      (bits, { signal }, pin) =>
        bits | ((signal >= 0 ? (row >> fanins.indexOf(signal)) & 1 : Number(signal === TIED_HIGH)) << pin),
      0,
    ),
  );
}

/**
 * Reads a bitstream back by following each multiplexer to its source. It knows nothing of how the bits were made. On a
 * given chip, altered cells compute what they do there, and dead ones give 0.
 */
export function decode(bitstream: Bitstream, chip?: Chip): DecodedArray {
  const { fabric, bits, inputs, pipeline } = bitstream;
  const { graph, grid, shape } = fabric;
  const type = fabric.target.cell;
  const defects = chip && defectsOn(chip, fabric.target, shape);
  const places = range(shape.contexts).flatMap((context) =>
    range(grid.tileCount)
      .filter((tile) => bits[fabric.tileStart(context, tile) + USED_BIT])
      .map((tile) => ({ tile, context })),
  );
  const signals = new Map(
    places.map(({ tile, context }, cell) => [context * grid.tileCount + tile, inputs.length + cell]),
  );
  const padSignals = new Map(inputs.map(({ pad }, index) => [graph.firstInputPad + pad, index]));
  // What a tile holds in one context it computed in the one before.
  const heldBy = (tile: number, cycle: number): number | undefined =>
    signals.get(((cycle + shape.contexts - 1) % shape.contexts) * grid.tileCount + tile);

  const trace = (context: number, sink: number): Connection => {
    if (fabric.readSelection(bits, context, sink) === 1) return { signal: TIED_HIGH, wires: [] };
    const wires: number[] = [];
    let node = sink;
    while ((node = fabric.selectedNode(node, fabric.readSelection(bits, context, node))) >= graph.firstWire) {
      if (wires.push(node) > graph.firstPin) {
        throw new InputError(`the wires that lead to ${graph.nodeName(sink)} form a loop`);
      }
    }
    // An unused tile, and a pad without a name, hold 0.
    const signal = node < 0 ? undefined : node < graph.firstInputPad ? heldBy(node, context) : padSignals.get(node);
    return signal === undefined ? { signal: TIED_LOW, wires: [] } : { signal, wires };
  };

  const configured = places.map(({ tile, context }): ConfiguredCell => {
    const start = fabric.tileStart(context, tile) + fabric.controlOffset;
    return {
      tile,
      context,
      control: bits.subarray(start, start + type.controlBits),
      pins: range(type.pinCount).map((pin) => trace(context, graph.pinNode(tile, pin))),
    };
  });
  const cells = configured.map(({ tile, context, control, pins }): Cell => {
    const start = fabric.tileStart(context, tile);
    const fanins = [...new Set(pins.map(({ signal }) => signal).filter((signal) => signal >= 0))];
    const pinWords = (word: number): number[] =>
      pins.map(({ signal }) =>
        signal >= 0 ? variableWord(fanins.indexOf(signal), word) : signal === TIED_HIGH ? -1 : 0,
      );
    const defect = defects?.byTile.get(tile);
    const patterns = defect ? pinPatterns(pins, fanins) : [];
    return {
      name: grid.tileName(tile) + (shape.contexts > 1 ? `C${context}` : ''),
      fanins,
      table: defect
        ? TruthTable.fromRows(
            fanins.length,
            (row) => defect !== 'dead' && defects?.model?.output(control, patterns[row], defect) === 1,
          )
        : TruthTable.fromWords(fanins.length, (word) => type.evaluate(control, pinWords(word))),
      registered: type.register === 'always' || bits[start + REGISTERED_BIT] === 1,
      initial: bits[start + INITIAL_BIT] as Bit,
      context,
    };
  });

  const outputs = range(shape.contexts).map((context) =>
    bitstream.outputs.map(({ pad }) => trace(context, graph.firstOutputPad + pad)),
  );
  const constant = (signal: number): number =>
    inputs.length +
    cells.push({ fanins: [], table: TruthTable.constant(0, signal === TIED_HIGH), registered: false, initial: 0 }) -
    1;
  const netlist: CellNetlist = {
    name: bitstream.design,
    inputs: inputs.map(({ name }) => name),
    cells,
    outputs: outputs[pipeline.latency % shape.contexts].map(({ signal }, index) => ({
      name: bitstream.outputs[index].name,
      signal: signal >= 0 ? signal : constant(signal),
    })),
    pipeline,
    taps: bitstream.registers.flatMap(({ name, tile, cycle }) => {
      const signal = heldBy(tile, cycle);
      return signal === undefined ? [] : [{ name, signal, cycle }];
    }),
  };
  return { bitstream, netlist, cells: configured, outputs };
}
