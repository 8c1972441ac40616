import { type CellNetlist, cellName } from '../logic/cell-netlist.js';
import { type Design, Simulator } from '../logic/design.js';
import { type Bit, maximum } from '../base/arrays.js';
import { topologicalOrder } from '../base/graph.js';
import type { Gate, Netlist } from '../logic/netlist.js';
import { arrayToDesign, netlistToDesign } from '../logic/convert.js';
import { wordOf } from '../logic/aig.js';

/** Why an array is not balanced, and the cell and array cycle at which that shows, where there is one. */
export interface Imbalance {
  cause: string;
  cell?: number;
  cycle: number;
}

export type Lifted = { design: Design } | { imbalance: Imbalance };

/** A cell as it computes in one array cycle. */
interface Evaluation {
  cell: number;
  cycle: number;
  fanins: number[];
}

/** An array followed back through time. Nodes are numbered: inputs, taps, then evaluations. */
interface Trace {
  evaluations: Evaluation[];
  outputs: number[];
  /** What each tap holds one interval later. */
  nexts: number[];
}

/** A balanced array uses a cell at one time only; this allowance bounds the search in one that is not. */
const MOST_EVALUATIONS_PER_CELL = 4;

/** A design as it is, or an array without its pipelining. */
export function liftSide(side: Design | CellNetlist): Lifted {
  return 'cells' in side ? liftArray(side) : { design: side };
}

/**
 * Undoes an array's pipelining: follows every output back through time until it meets a pad or a register tap.
 * If all paths end within one cycle of the design, the result behaves exactly as the array does when sampled at its
 * stated times. The taps only say where to cut; a false one makes this fail, never succeed wrongly.
 */
export function liftArray(array: CellNetlist): Lifted {
  const trace = traceBack(array);
  if ('cause' in trace) return { imbalance: trace };
  const initials = initialValues(array);
  if (!initials) return { imbalance: { cause: "a register's first value depends on the inputs", cycle: 0 } };
  return { design: netlistToDesign(netlistOf(array, trace, initials)).design };
}

function traceBack(array: CellNetlist): Trace | Imbalance {
  const { inputs, cells, taps, pipeline } = array;
  const signalCount = inputs.length + cells.length;
  const keyOf = (signal: number, cycle: number): number => cycle * signalCount + signal;
  const sourceCount = inputs.length + taps.length;
  const numbers = new Map<number, number>();
  // Taps on the same cell at the same time are one register.
  for (const [index, { signal, cycle }] of taps.entries()) {
    if (!numbers.has(keyOf(signal, cycle))) numbers.set(keyOf(signal, cycle), inputs.length + index);
  }
  const evaluations: Evaluation[] = [];
  let imbalance: Imbalance | undefined;
  let reader: number | undefined;
  const fault = (cause: string, cycle: number): void => {
    imbalance ??= { cause, cell: reader, cycle };
  };

  const visit = (signal: number, cycle: number): number => {
    const known = numbers.get(keyOf(signal, cycle));
    if (known !== undefined) return known;
    if (signal < inputs.length) {
      if (cycle >= pipeline.interval) {
        fault(
          `a path from input "${inputs[signal]}" crosses ${cycle - pipeline.interval + 1} too few registers`,
          cycle,
        );
      }
      return signal;
    }
    const cell = signal - inputs.length;
    if (cycle === 0 && cells[cell].registered) {
      fault(`a path through cell ${cellName(cells, cell)} crosses too many registers`, cycle);
    }
    if (evaluations.length > MOST_EVALUATIONS_PER_CELL * cells.length) fault('paths of different lengths meet', cycle);
    const node = sourceCount + evaluations.length;
    numbers.set(keyOf(signal, cycle), node);
    evaluations.push({ cell, cycle, fanins: [] });
    return node;
  };
  const outputs = array.outputs.map(({ signal }) => visit(signal, pipeline.latency));
  const nexts = taps.map(({ signal, cycle }) => visit(signal, cycle + pipeline.interval));
  for (let index = 0; index < evaluations.length && imbalance === undefined; index++) {
    reader = evaluations[index].cell;
    const { fanins, registered } = cells[reader];
    evaluations[index].fanins = fanins.map((fanin) => visit(fanin, evaluations[index].cycle - Number(registered)));
  }
  return imbalance ?? { evaluations, outputs, nexts };
}

function netlistOf(array: CellNetlist, { evaluations, outputs, nexts }: Trace, initials: readonly Bit[]): Netlist {
  const { inputs, cells, taps } = array;
  const sourceCount = inputs.length + taps.length;
  const { order } = topologicalOrder(sourceCount + evaluations.length, [...outputs, ...nexts], (node) =>
    node < sourceCount ? [] : evaluations[node - sourceCount].fanins,
  );
  const gateOrder = order.filter((node) => node >= sourceCount);
  const signals = Int32Array.from({ length: sourceCount + evaluations.length }, (_, node) => node);
  for (const [position, node] of gateOrder.entries()) signals[node] = sourceCount + position;
  return {
    name: array.name,
    inputs,
    registers: taps.map(({ name }, index) => ({ name, next: signals[nexts[index]], initial: initials[index] })),
    gates: gateOrder.map((node): Gate => {
      const { cell, fanins } = evaluations[node - sourceCount];
      return { table: cells[cell].table, fanins: fanins.map((fanin) => signals[fanin]) };
    }),
    outputs: array.outputs.map(({ name }, index) => ({ name, signal: signals[outputs[index]] })),
  };
}

/** What each tap holds for the design's cycle 0, or nothing if an input can reach one in time to change it. */
function initialValues(array: CellNetlist): Bit[] | undefined {
  const { taps, inputs, cells } = array;
  if (taps.length === 0) return [];
  const { design, literals } = arrayToDesign(array);
  const simulator = new Simulator(design);
  const initials = new Array<Bit>(taps.length).fill(0);
  let touched = new Uint8Array(inputs.length + cells.length).fill(1, 0, inputs.length);
  // An unregistered cell is taken as touched, which errs on the safe side.
  for (const [cell, { registered }] of cells.entries()) touched[inputs.length + cell] = Number(!registered);
  const lastCycle = maximum(taps.map(({ cycle }) => cycle));
  for (let cycle = 0; cycle <= lastCycle; cycle++) {
    simulator.step(new Int32Array(inputs.length));
    for (const [index, tap] of taps.entries()) {
      if (tap.cycle !== cycle) continue;
      if (touched[tap.signal]) return undefined;
      initials[index] = (wordOf(simulator.values, literals[tap.signal]) & 1) as Bit;
    }
    const before = touched;
    touched = before.map(
      (was, signal) => was || Number(cells[signal - inputs.length].fanins.some((fanin) => before[fanin])),
    );
  }
  return initials;
}
