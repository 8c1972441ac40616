import type { Connection, DecodedArray } from '../../fabric/decode.js';

/** The nodes of the routing graph that the connections of an array pass. They are too many to be kept. */
export class RouteNodes {
  /** The node of each signal. */
  private readonly sources: Int32Array;

  constructor(private readonly array: DecodedArray) {
    const { bitstream, cells } = array;
    const { graph } = bitstream.fabric;
    this.sources = new Int32Array(bitstream.inputs.length + cells.length);
    bitstream.inputs.forEach(({ pad }, input) => (this.sources[input] = graph.firstInputPad + pad));
    cells.forEach((cell, index) => (this.sources[bitstream.inputs.length + index] = graph.siteOf(cell)));
  }

  /** For each pin of a cell, what `visit` makes of its route. */
  toPins<Result>(cell: number, visit: RouteVisitor<Result>): Result[] {
    const configured = this.array.cells[cell];
    const firstPin = this.array.bitstream.fabric.graph.firstPinOf(configured);
    return configured.pins.map((connection, pin) => visit(this.nodesTo(firstPin + pin, connection), connection.signal));
  }

  /** The same for each output. */
  toOutputs<Result>(context: number, visit: RouteVisitor<Result>): Result[] {
    const { bitstream, outputs } = this.array;
    const { firstOutputPad } = bitstream.fabric.graph;
    return outputs[context].map((connection, output) =>
      visit(this.nodesTo(firstOutputPad + bitstream.outputs[output].pad, connection), connection.signal),
    );
  }

  private nodesTo(sink: number, { signal, wires, tileInput, tileOutput }: Connection): number[] {
    const nodes = [sink];
    if (tileInput !== undefined) nodes.push(tileInput);
    for (const wire of wires) nodes.push(wire);
    if (tileOutput !== undefined) nodes.push(tileOutput);
    if (signal >= 0 && signal < this.sources.length) nodes.push(this.sources[signal]);
    return nodes;
  }
}

/** The nodes go from the pin or pad back to the source. A constant has no source. */
type RouteVisitor<Result> = (nodes: readonly number[], signal: number) => Result;
