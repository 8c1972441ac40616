import { type Bit, maximum, range } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { firstGate, type Gate, type Netlist, signalCount, sourcesOf } from '../../logic/netlist.js';
import { IDENTITY, TruthTable } from '../../logic/truth-table.js';

/** The value that an input or gate had `lag` cycles of the design ago. */
export interface Delayed {
  source: number;
  lag: number;
}

/** A netlist with its registers turned into lags on its wires. Sources are numbered: inputs, then gates. */
export interface TimingGraph {
  inputCount: number;
  gates: (Omit<Gate, 'fanins'> & { fanins: Delayed[] })[];
  outputs: Delayed[];
  /** Where each register of the netlist now stands. */
  registers: (Delayed & { initial?: Bit })[];
}

export function hasLoop(netlist: Netlist): boolean {
  const count = signalCount(netlist);
  const { cycle } = topologicalOrder(count, range(count), (signal) => sourcesOf(netlist, signal));
  return cycle !== undefined;
}

/**
 * Builds the graph. Each register in `gated` gets a cell before it that forces its initial value until a start signal
 * arrives. The start signal is a constant 1 behind a register that starts at 0, listed after the netlist's own.
 */
export function timingGraphOf(netlist: Netlist, gated: ReadonlySet<number>): TimingGraph {
  const inputCount = netlist.inputs.length;
  const first = firstGate(netlist);
  const added: Gate[] = [];
  const add = (gate: Gate): number => {
    added.push(gate);
    return signalCount(netlist) + added.length - 1;
  };
  const registers = netlist.registers.map((register) => ({ ...register }));
  // The gate computes the register's value for the next cycle, so it must force the one that it computes before cycle
  // 0.
  const start = gated.size > 0 ? add({ name: 'start', fanins: [], table: TruthTable.constant(0, 1) }) : -1;
  for (const index of gated) {
    const { name, next, initial = 0 } = registers[index];
    registers[index].next = add({
      name: `${name}_start`,
      fanins: [next, start],
      table: TruthTable.fromRows(2, (row) => (row & 2 ? row & 1 : initial)),
    });
  }

  const isRegister = (signal: number): boolean => signal >= inputCount && signal < first;
  const direct = (signal: number): Delayed => ({
    source: signal < inputCount ? signal : signal - registers.length,
    lag: 0,
  });
  const places = new Array<Delayed | undefined>(registers.length);
  const initials = new Map<string, Bit>();
  const locate = (signal: number): Delayed =>
    isRegister(signal) ? (places[signal - inputCount] as Delayed) : direct(signal);
  const ownCell = (index: number): Delayed =>
    direct(add({ name: registers[index].name, fanins: [registers[index].next], table: IDENTITY }));
  for (const index of feedersFirst(registers, inputCount)) {
    const { next, initial = 0 } = registers[index];
    // A ring of bare registers needs a cell to stand on; so does a register whose place holds another initial value.
    let before = isRegister(next) && !places[next - inputCount] ? ownCell(index) : locate(next);
    if ((initials.get(placeKey(before)) ?? initial) !== initial) before = ownCell(index);
    initials.set(placeKey(before), initial);
    places[index] = { source: before.source, lag: before.lag + 1 };
  }
  return {
    inputCount,
    gates: [...netlist.gates, ...added].map((gate) => ({ ...gate, fanins: gate.fanins.map(locate) })),
    outputs: netlist.outputs.map(({ signal }) => locate(signal)),
    registers: [
      ...registers.map(({ initial }, index) => ({ ...locate(inputCount + index), initial })),
      ...(start < 0 ? [] : [{ ...direct(start), lag: 1, initial: 0 as const }]),
    ],
  };
}

function placeKey({ source, lag }: Delayed): string {
  return `${source} ${lag}`;
}

/** The registers, each after the one that feeds it directly, except where they close a ring. */
function feedersFirst(registers: readonly { next: number }[], inputCount: number): number[] {
  const isListed = new Uint8Array(registers.length);
  return range(registers.length).flatMap((last) => {
    const chain: number[] = [];
    let index = last;
    while (index >= 0 && index < registers.length && !isListed[index]) {
      isListed[index] = 1;
      chain.push(index);
      index = registers[index].next - inputCount;
    }
    return chain.reverse();
  });
}

/**
 * The earliest array cycle in which each source can hold its first value, or nothing if a loop is too long for the
 * interval.
 */
export function earliestTimes({ inputCount, gates }: TimingGraph, interval: number): Int32Array | undefined {
  const times = new Int32Array(inputCount + gates.length).fill(1, inputCount);
  const causes = new Int32Array(times.length).fill(-1);
  for (;;) {
    let changed = false;
    gates.forEach(({ fanins }, gate) => {
      for (const { source, lag } of fanins) {
        const time = times[source] + 1 - lag * interval;
        if (time <= times[inputCount + gate]) continue;
        times[inputCount + gate] = time;
        causes[inputCount + gate] = source;
        changed = true;
      }
    });
    if (!changed) return times;
    // Bellman and Ford: a cycle among the causes is a loop that keeps pushing itself later.
    const causeOf = (source: number): number[] => (causes[source] < 0 ? [] : [causes[source]]);
    if (topologicalOrder(times.length, range(times.length), causeOf).cycle) return undefined;
  }
}

/** How many of the first results depend on the given registers. The netlist has no loop. */
export function resultsReached(netlist: Netlist, registers: ReadonlySet<number>): number {
  const { order } = topologicalOrder(
    signalCount(netlist),
    netlist.outputs.map(({ signal }) => signal),
    (signal) => sourcesOf(netlist, signal),
  );
  const reach = new Int32Array(signalCount(netlist));
  for (const signal of order) {
    const inherited = maximum(sourcesOf(netlist, signal).map((source) => reach[source]));
    const isRegister = signal >= netlist.inputs.length && signal < firstGate(netlist);
    reach[signal] =
      isRegister && (inherited > 0 || registers.has(signal - netlist.inputs.length)) ? inherited + 1 : inherited;
  }
  return maximum(netlist.outputs.map(({ signal }) => reach[signal]));
}
