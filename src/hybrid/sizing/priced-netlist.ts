import { range } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import type { LogicCell, Pin } from '../../logic/cell-library.js';
import { firstGate } from '../../logic/netlist.js';
import {
  endSignals,
  type Instance,
  pinLists,
  type Register,
  type StandardCellNetlist,
} from '../standard-cells/netlist.js';
import type { StandardCellTiming } from '../standard-cells/timer.js';

export interface PricedGate extends Instance {
  /** How the price of time at the output divides among the pins. They sum to 1. */
  shares: number[];
  /** Changes of the output in a cycle. */
  toggles: number;
  /** A buffer that is there to be slow. */
  isHoldBuffer: boolean;
}

/** A netlist that the sizer changes in place, with what a picosecond is worth at each of its ends. */
export interface PricedNetlist extends StandardCellNetlist {
  gates: PricedGate[];
  registers: (Register & { prices: number[] })[];
  outputs: { name: string; signal: number; price: number }[];
  /** Of the inputs and registers. */
  sourceToggles: Float64Array;
}

/** One reader of a signal. `pin` is absent for an output. */
export interface CellSink {
  pin?: Pin;
  price: number;
  slackPs: number;
  moveTo(signal: number): void;
}

/** A copy in which every end is as dear as any other. `toggles` is by signal. */
export function withEvenPrices(netlist: StandardCellNetlist, toggles: Float64Array): PricedNetlist {
  const first = firstGate(netlist);
  return {
    ...netlist,
    gates: netlist.gates.map(({ cell, fanins }, gate) => ({
      cell,
      fanins: [...fanins],
      shares: fanins.map(() => 1 / fanins.length),
      toggles: toggles[first + gate],
      isHoldBuffer: false,
    })),
    registers: netlist.registers.map((register) => ({
      ...register,
      pins: [...register.pins],
      prices: register.pins.map(() => 1),
    })),
    outputs: netlist.outputs.map((output) => ({ ...output, price: 1 })),
    sourceToggles: toggles.slice(0, first),
  };
}

export function copyPriced(netlist: PricedNetlist): PricedNetlist {
  return {
    ...netlist,
    gates: netlist.gates.map(({ cell, fanins, shares, toggles, isHoldBuffer }) => ({
      cell,
      fanins: [...fanins],
      shares: [...shares],
      toggles,
      isHoldBuffer,
    })),
    registers: netlist.registers.map((register) => ({
      ...register,
      pins: [...register.pins],
      prices: [...register.prices],
    })),
    outputs: netlist.outputs.map((output) => ({ ...output })),
  };
}

export function togglesOf({ sourceToggles, gates }: PricedNetlist, signal: number): number {
  return signal < sourceToggles.length ? sourceToggles[signal] : gates[signal - sourceToggles.length].toggles;
}

/** A buffer on a signal, not yet part of the netlist. */
export function bufferOn(netlist: PricedNetlist, cell: LogicCell, signal: number): PricedGate {
  return { cell, fanins: [signal], shares: [1], toggles: togglesOf(netlist, signal), isHoldBuffer: false };
}

/** Returns the gate's signal. The gates are out of order until `sortAndSweep`. */
export function appendGate(netlist: PricedNetlist, gate: PricedGate): number {
  netlist.gates.push(gate);
  return firstGate(netlist) + netlist.gates.length - 1;
}

/** Drops the gates that nothing reads, and puts the others in order. */
export function sortAndSweep(netlist: PricedNetlist): void {
  const first = firstGate(netlist);
  const { gates, outputs } = netlist;
  const { order } = topologicalOrder(first + gates.length, endSignals(netlist), (signal) =>
    signal < first ? [] : gates[signal - first].fanins,
  );
  const kept = order.filter((signal) => signal >= first);
  const numbers = range(first + gates.length);
  for (const [position, signal] of kept.entries()) numbers[signal] = first + position;
  netlist.gates = kept.map((signal) => gates[signal - first]);
  for (const list of pinLists(netlist)) {
    for (let place = 0; place < list.length; place++) list[place] = numbers[list[place]];
  }
  for (const output of outputs) output.signal = numbers[output.signal];
}

/** The readers of every signal. `timePrices` is the price of time at each signal. */
export function sinksOf(netlist: PricedNetlist, timing: StandardCellTiming, timePrices: Float64Array): CellSink[][] {
  const first = firstGate(netlist);
  const sinks = Array.from(timePrices, (): CellSink[] => []);
  netlist.gates.forEach(({ cell, fanins, shares }, gate) =>
    fanins.forEach((fanin, place) =>
      sinks[fanin].push({
        pin: cell.inputs[place],
        price: timePrices[first + gate] * shares[place],
        slackPs: timing.pinSlack(first + gate, timing.pinStart[gate] + place, fanin),
        moveTo: (signal) => {
          fanins[place] = signal;
        },
      }),
    ),
  );
  netlist.registers.forEach(({ cell, pins, prices }, register) =>
    pins.forEach((fanin, place) =>
      sinks[fanin].push({
        pin: cell.inputs[place],
        price: prices[place],
        slackPs: timing.registerSlack(register, place),
        moveTo: (signal) => {
          pins[place] = signal;
        },
      }),
    ),
  );
  for (const output of netlist.outputs) {
    sinks[output.signal].push({
      price: output.price,
      slackPs: timing.outputLimit - timing.time(output.signal),
      moveTo: (signal) => {
        output.signal = signal;
      },
    });
  }
  return sinks;
}
