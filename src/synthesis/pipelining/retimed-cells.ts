import { range } from '../../base/arrays.js';
import type { Cell, CellNetlist, RegisterTap } from '../../logic/cell-netlist.js';
import type { Netlist } from '../../logic/netlist.js';
import { IDENTITY } from '../../logic/truth-table.js';
import type { InitialValues } from './initial-values.js';
import { registersOn, type Retiming } from './retime.js';
import type { Delayed, TimingGraph } from './timing-graph.js';

/** A retiming, with all that its registers need. The registers that `initials` misses are left to the warm-up. */
export interface RetimedGraph extends Retiming {
  graph: TimingGraph;
  initials: InitialValues;
  warmup: number;
}

/** The registers after one source. Position 0 is the source's own value. */
interface Chain {
  /** The position that the source's own tile gives out: 1 if it holds the first register. */
  head: number;
  length: number;
  /** The signal of the position after `head`. */
  firstBuffer: number;
  /** Whether an output reads position 0, so that the gate may stand at the last level of its stage. */
  drivesPad: boolean;
  /** No register of the design is read from this chain before this array cycle, which is at most 0. */
  firstRead: number;
}

/** Builds the cells of a retiming, for an array whose tiles each have one gate and an optional register. */
export function retimedCells(netlist: Netlist, retimed: RetimedGraph): CellNetlist {
  const { graph, shifts, latency, initials, warmup } = retimed;
  const { inputCount } = graph;
  const chains = chainsOf(retimed);
  const holder = (source: number, position: number): number => {
    const { head, firstBuffer } = chains[source];
    return position === head ? source : firstBuffer + position - head - 1;
  };
  const read = (wire: Delayed, shift: number): number => holder(wire.source, registersOn(wire, shift, shifts));
  // A buffer after a gate at the last level would be one level too many, and a copy of the gate takes the same tile.
  const startsWithCopy = (source: number): boolean =>
    source >= inputCount && chains[source].drivesPad && chains[source].length > 0;

  const cells = graph.gates.map((gate, index): Cell => {
    const source = inputCount + index;
    const registered = chains[source].head === 1;
    const fanins = gate.fanins.map((fanin) => read(fanin, shifts[source]));
    return { ...gate, fanins, registered, initial: registered ? initials.initialOf(source, 1) : 0 };
  });
  chains.forEach(({ head, length }, source) => {
    for (let position = head + 1; position <= length; position++) {
      const { fanins, table } =
        position === 1 && startsWithCopy(source)
          ? cells[source - inputCount]
          : { fanins: [holder(source, position - 1)], table: IDENTITY };
      cells.push({ fanins, table, registered: true, initial: initials.initialOf(source, position) });
    }
  });

  const missed = new Set(initials.missed);
  const taps = netlist.registers.flatMap(({ name, initial = 0 }, index): RegisterTap[] => {
    const { source, lag } = graph.registers[index];
    const tapAt = (position: number): RegisterTap => ({
      name,
      signal: holder(source, position),
      cycle: position + shifts[source] - lag,
      ...(!missed.has(index) && { initial }),
    });
    const { head, firstRead } = chains[source];
    const position = Math.max(head, lag + firstRead - shifts[source]);
    return position === 0 && startsWithCopy(source) ? [tapAt(0), tapAt(1)] : [tapAt(position)];
  });
  return {
    name: netlist.name,
    inputs: netlist.inputs,
    cells,
    outputs: netlist.outputs.map(({ name }, index) => ({ name, signal: read(graph.outputs[index], latency) })),
    pipeline: { latency, interval: 1, warmup },
    taps,
  };
}

function chainsOf({ graph, shifts, latency }: RetimedGraph): Chain[] {
  const { inputCount, gates, outputs } = graph;
  const chains = range(shifts.length).map((source): Chain => ({
    head: source < inputCount ? 0 : 1,
    length: 0,
    firstBuffer: 0,
    drivesPad: false,
    firstRead: 0,
  }));
  const read = (wire: Delayed, shift: number): number => {
    const chain = chains[wire.source];
    const position = registersOn(wire, shift, shifts);
    chain.head = Math.min(chain.head, position);
    chain.length = Math.max(chain.length, position);
    if (wire.lag > 0) chain.firstRead = Math.min(chain.firstRead, shift);
    return position;
  };
  gates.forEach(({ fanins }, gate) => {
    for (const fanin of fanins) read(fanin, shifts[inputCount + gate]);
  });
  for (const output of outputs) if (read(output, latency) === 0) chains[output.source].drivesPad = true;
  let signal = chains.length;
  for (const chain of chains) {
    chain.firstBuffer = signal;
    signal += chain.length - chain.head;
  }
  return chains;
}
