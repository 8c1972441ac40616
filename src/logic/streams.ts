// Several streams are independent copies of a design that take turns. Together they are one design again, in which
// every register has become a chain with a place for each stream (Leiserson and Saxe, 1991).
import { range } from '../base/arrays.js';
import { Aig } from './aig.js';
import type { CellNetlist, Pipeline } from './cell-netlist.js';
import { type Design, logicOf } from './design.js';
import { firstGate, type Netlist } from './netlist.js';

interface Register {
  name: string;
  next: number;
}

/** The array cycles from one stream's inputs to the next stream's, and so from one result to the next. */
export function slotOf({ interval, streams = 1 }: Pipeline): number {
  return interval / streams;
}

/** The same array, taken to run its streams' one interleaved design. */
export function asInterleaved(array: CellNetlist): CellNetlist {
  const { latency, warmup, streams } = array.pipeline;
  return streams ? { ...array, pipeline: { latency, interval: slotOf(array.pipeline), warmup } } : array;
}

/** The reverse: an array that was built for an interleaved design, with the timing of each stream. */
export function asStreams(array: CellNetlist, streams: number): CellNetlist {
  const { pipeline } = array;
  return streams > 1 ? { ...array, pipeline: { ...pipeline, interval: streams * pipeline.interval, streams } } : array;
}

/**
 * The registers that the logic reads keep their names and numbers. Behind them come those that hold the values of the
 * next stream, and so on. `signalOf` names a register of the result.
 */
function chained<Kind extends Register>(
  registers: readonly Kind[],
  streams: number,
  signalOf: (register: number) => number,
): Kind[] {
  return range(streams).flatMap((turn) =>
    registers.map((register, index) => ({
      ...register,
      name: turn === 0 ? register.name : `${register.name} (turn ${turn})`,
      next: turn === streams - 1 ? register.next : signalOf((turn + 1) * registers.length + index),
    })),
  );
}

/** Cycle k x `streams` + s of the result is cycle k of stream s. */
export function interleaveDesign(design: Design, streams: number): Design {
  if (streams === 1) return design;
  const { inputs, outputs, registers } = design;
  const aig = new Aig(inputs.length + streams * registers.length);
  const roots = aig.copyFrom(design.aig, aig.inputs().slice(0, design.aig.inputCount), logicOf(design).roots);
  const fed = registers.map((register, index) => ({ ...register, next: roots[outputs.length + index] }));
  return {
    ...design,
    aig,
    outputs: outputs.map(({ name }, index) => ({ name, literal: roots[index] })),
    registers: chained(fed, streams, (register) => aig.input(inputs.length + register)),
    asWritten: undefined,
    network: undefined,
  };
}

export function interleaveNetlist(netlist: Netlist, streams: number): Netlist {
  const { inputs, registers, gates, outputs } = netlist;
  const added = (streams - 1) * registers.length;
  const moved = (signal: number): number => (signal < firstGate(netlist) ? signal : signal + added);
  const fed = registers.map((register) => ({ ...register, next: moved(register.next) }));
  return {
    ...netlist,
    registers: chained(fed, streams, (register) => inputs.length + register),
    gates: gates.map((gate) => ({ ...gate, fanins: gate.fanins.map(moved) })),
    outputs: outputs.map((output) => ({ ...output, signal: moved(output.signal) })),
  };
}
