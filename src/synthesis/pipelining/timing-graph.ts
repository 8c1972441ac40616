import { type Bit, maximum, range } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { firstGate, type Gate, type Netlist, signalCount, sourcesOf } from '../../logic/netlist.js';
import { IDENTITY, TruthTable } from '../../logic/truth-table.js';
import type { GateLibrary } from '../library.js';

/** The value that an input or gate had `lag` cycles of the design ago. */
export interface Delayed {
  source: number;
  lag: number;
}

/** What a source must have held, so many cycles before the design's first. */
export interface PastValue extends Delayed {
  initial: Bit;
}

/** A netlist with its registers turned into lags on its wires. Sources are numbered: inputs, then gates. */
export interface TimingGraph {
  inputCount: number;
  gates: (Omit<Gate, 'fanins'> & { fanins: Delayed[] })[];
  outputs: Delayed[];
  /** Where each register of the netlist now stands. */
  registers: (Delayed & { initial?: Bit })[];
}

/** Past this many undefined results, gating the registers is the lesser evil. */
const LONGEST_WARMUP = 16;

export function hasLoop(netlist: Netlist): boolean {
  const count = signalCount(netlist);
  const { cycle } = topologicalOrder(count, range(count), (signal) => sourcesOf(netlist, signal));
  return cycle !== undefined;
}

/**
 * Builds the graph. Each register in `gated` gets a cell before it that forces its initial value until a start signal
 * arrives. The start signal is a constant 1 behind a register that starts at 0, listed after the netlist's own.
 * Given a library, the gate before the register takes the start signal itself where it then still fits a cell.
 */
export function timingGraphOf(netlist: Netlist, gated: ReadonlySet<number>, library?: GateLibrary): TimingGraph {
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
  const gates = [...netlist.gates];
  const forced = new Map<number, Bit>();
  for (const index of gated) {
    const { name, next, initial = 0 } = registers[index];
    const widened = library && next >= first && !forced.has(next) && withStart(gates[next - first], start, initial);
    if (widened && library.cost(widened.table) !== undefined) {
      gates[next - first] = widened;
      forced.set(next, initial);
    }
    if (forced.get(next) === initial) continue;
    registers[index].next = add(withStart({ name: `${name}_start`, fanins: [next], table: IDENTITY }, start, initial));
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
    gates: [...gates, ...added].map((gate) => ({ ...gate, fanins: gate.fanins.map(locate) })),
    outputs: netlist.outputs.map(({ signal }) => locate(signal)),
    registers: [
      ...registers.map(({ initial }, index) => ({ ...locate(inputCount + index), initial })),
      ...(start < 0 ? [] : [{ ...direct(start), lag: 1, initial: 0 as const }]),
    ],
  };
}

/** The gate with one more input, until whose rise it gives the initial value. */
function withStart(gate: Gate, start: number, initial: Bit): Gate {
  const { fanins, table } = gate;
  const rows = 2 ** fanins.length;
  return {
    ...gate,
    fanins: [...fanins, start],
    table: TruthTable.fromRows(fanins.length + 1, (row) => (row < rows ? initial : table.get(row - rows))),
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
 * interval. No gate comes before its entry in `firstTimes`.
 */
export function earliestTimes(
  { inputCount, gates }: TimingGraph,
  interval: number,
  firstTimes: readonly number[] = gates.map(() => 1),
): Int32Array | undefined {
  const times = new Int32Array(inputCount + gates.length);
  times.set(firstTimes, inputCount);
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

/** The shortest interval that is met, given one that is. */
export function leastInterval(met: number, isMet: (interval: number) => boolean): number {
  let low = 1;
  let high = met;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isMet(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The warm-up that lets the given registers start as anything, or nothing if they may not. */
export function allowedWarmup(netlist: Netlist, loose: ReadonlySet<number>): number | undefined {
  if (loose.size === 0) return 0;
  if (hasLoop(netlist) || [...loose].some((index) => netlist.registers[index].initial !== undefined)) return undefined;
  const uninitialised = netlist.registers.filter(({ initial }) => initial === undefined);
  const warmup = resultsReached(netlist, loose);
  return warmup <= Math.min(LONGEST_WARMUP, uninitialised.length) ? warmup : undefined;
}

/** How many of the first results depend on the given registers. The netlist has no loop. */
function resultsReached(netlist: Netlist, registers: ReadonlySet<number>): number {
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
