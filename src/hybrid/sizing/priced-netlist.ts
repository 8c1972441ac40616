import { range } from '../../base/arrays.js';
import type { LogicCell, Pin } from '../../logic/cell-library.js';
import { topologicalOrder } from '../../base/graph.js';
import type { CellDesign, Instance, Register } from '../standard-cells/netlist.js';
import { type StandardCellTiming, firstInstance } from '../standard-cells/timer.js';

export interface DraftGate extends Instance {
  /** How the price of time at the output divides among the pins. They sum to 1. */
  shares: number[];
  toggles: number;
  /** A buffer that is there to be slow. */
  holds: boolean;
}

/** A netlist that the sizer changes in place, with what a picosecond is worth at each of its ends. */
export interface SizedNetlist extends CellDesign {
  gates: DraftGate[];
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

export function draftOf(design: CellDesign, toggles: Float64Array): SizedNetlist {
  const first = firstInstance(design);
  return {
    ...design,
    gates: design.gates.map(({ cell, fanins }, gate) => ({
      cell,
      fanins: [...fanins],
      shares: fanins.map(() => 1 / fanins.length),
      toggles: toggles[first + gate],
      holds: false,
    })),
    registers: design.registers.map((register) => ({
      ...register,
      pins: [...register.pins],
      prices: register.pins.map(() => 1),
    })),
    outputs: design.outputs.map((output) => ({ ...output, price: 1 })),
    sourceToggles: toggles.slice(0, first),
  };
}

export function copyDraft(draft: SizedNetlist): SizedNetlist {
  return {
    ...draft,
    gates: draft.gates.map(({ cell, fanins, shares, toggles, holds }) => ({
      cell,
      fanins: [...fanins],
      shares: [...shares],
      toggles,
      holds,
    })),
    registers: draft.registers.map((register) => ({
      ...register,
      pins: [...register.pins],
      prices: [...register.prices],
    })),
    outputs: draft.outputs.map((output) => ({ ...output })),
  };
}

export function togglesOf({ sourceToggles, gates }: SizedNetlist, signal: number): number {
  return signal < sourceToggles.length ? sourceToggles[signal] : gates[signal - sourceToggles.length].toggles;
}

/** Returns the buffer's signal. The gates are out of order until `settle`. */
export function addBuffer(draft: SizedNetlist, cell: LogicCell, signal: number, holds: boolean): number {
  return (
    firstInstance(draft) +
    draft.gates.push({ cell, fanins: [signal], shares: [1], toggles: togglesOf(draft, signal), holds }) -
    1
  );
}

/** Drops the gates that nothing reads, and puts the others in order. */
export function settle(draft: SizedNetlist): void {
  const first = firstInstance(draft);
  const { gates, registers, outputs } = draft;
  const roots = [...outputs.map(({ signal }) => signal), ...registers.flatMap(({ pins }) => pins)];
  const order = topologicalOrder(first + gates.length, roots, (signal) =>
    signal < first ? [] : gates[signal - first].fanins,
  ).order.filter((signal) => signal >= first);
  const numbers = range(first + gates.length);
  order.forEach((signal, position) => (numbers[signal] = first + position));
  draft.gates = order.map((signal) => gates[signal - first]);
  for (const list of [...draft.gates.map(({ fanins }) => fanins), ...registers.map(({ pins }) => pins)]) {
    for (let place = 0; place < list.length; place++) list[place] = numbers[list[place]];
  }
  for (const output of outputs) output.signal = numbers[output.signal];
}

/** The readers of every signal. `flows` is the price of time at each signal. */
export function sinksOf(draft: SizedNetlist, timing: StandardCellTiming, flows: Float64Array): CellSink[][] {
  const first = firstInstance(draft);
  const sinks = Array.from(flows, (): CellSink[] => []);
  draft.gates.forEach(({ cell, fanins, shares }, gate) =>
    fanins.forEach((fanin, place) =>
      sinks[fanin].push({
        pin: cell.inputs[place],
        price: flows[first + gate] * shares[place],
        slackPs: timing.pinSlack(first + gate, timing.pinStart[gate] + place, fanin),
        moveTo: (signal) => (fanins[place] = signal),
      }),
    ),
  );
  draft.registers.forEach(({ cell, pins, prices }, register) =>
    pins.forEach((fanin, place) =>
      sinks[fanin].push({
        pin: cell.inputs[place],
        price: prices[place],
        slackPs: timing.registerSlack(register, place),
        moveTo: (signal) => (pins[place] = signal),
      }),
    ),
  );
  for (const output of draft.outputs) {
    sinks[output.signal].push({
      price: output.price,
      slackPs: timing.outputLimit - timing.time(output.signal),
      moveTo: (signal) => (output.signal = signal),
    });
  }
  return sinks;
}
