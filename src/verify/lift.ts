import { type CellNetlist, cellName, heldSince } from '../logic/cell-netlist.js';
import type { Design } from '../logic/design.js';
import { type Bit, maximum } from '../base/arrays.js';
import { topologicalOrder } from '../base/graph.js';
import type { Gate, Netlist } from '../logic/netlist.js';
import { arrayToDesign, netlistToDesign } from '../logic/convert.js';
import type { Literal } from '../logic/aig.js';
import { asInterleaved } from '../logic/streams.js';
import { settledValues } from './settled.js';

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

/** A balanced array uses a gate at one time only; this allowance bounds the search in one that is not. */
const MOST_EVALUATIONS_PER_CELL = 4;

/** A design as it is, or an array without its pipelining. */
export function liftSide(side: Design | CellNetlist): Lifted {
  return 'cells' in side ? liftArray(side) : { design: side };
}

/**
 * Undoes an array's pipelining: follows every output back through time until it meets a pad or a register tap.
 * If all paths end within one cycle of the design, the result behaves exactly as the array does when sampled at its
 * stated times. The taps only say where to cut; a false one makes this fail, never succeed wrongly.
 * An array with several streams gives the design that runs them in turn.
 */
export function liftArray(given: CellNetlist): Lifted {
  const array = asInterleaved(given);
  const phaseFault = wrongPhases(array);
  if (phaseFault) return { imbalance: { cause: phaseFault, cycle: 0 } };
  const trace = traceBack(array);
  if ('cause' in trace) return { imbalance: trace };
  const initials = initialValues(array);
  if (!initials) return { imbalance: { cause: "a register's first value depends on the inputs", cycle: 0 } };
  const { netlist, signals } = netlistOf(array, trace, initials);
  const { design, literals } = netlistToDesign(netlist);
  const firstEvaluation = array.inputs.length + array.taps.length;
  const imbalance = wrongStart(array, trace, design, (index) => literals[signals[firstEvaluation + index]]);
  return imbalance ? { imbalance } : { design };
}

/** One trace stands for every cycle of the design only if each of them starts in the same phase. */
function wrongPhases({ phases = 1, pipeline, taps }: CellNetlist): string | undefined {
  if (pipeline.interval % phases !== 0) return `the interval is not a whole number of rounds of the ${phases} phases`;
  return phases > 1 && taps.some(({ cycle }) => cycle < 0) ? 'a register stands before the first phase' : undefined;
}

/**
 * A trace that passes array cycle 0 on its way to a tap takes a register to hold what its cell computed a cycle before.
 * In cycle 0 there is no cycle before, so the register's initial value must be just that, whatever the inputs are.
 */
function wrongStart(
  { cells, pipeline }: CellNetlist,
  { evaluations }: Trace,
  design: Design,
  literalOf: (evaluation: number) => Literal,
): Imbalance | undefined {
  const starts = evaluations.flatMap(({ cell, cycle }, index) =>
    cells[cell].registered && cycle <= 0 && cycle % pipeline.interval === 0
      ? [{ cell, literal: literalOf(index), cycle: -cycle / pipeline.interval }]
      : [],
  );
  const values = settledValues(design, starts);
  const wrong = starts.find(({ cell }, index) => values[index] !== cells[cell].initial);
  if (!wrong) return undefined;
  const cause = `cell ${cellName(cells, wrong.cell)} does not start as the registers that were moved into it imply`;
  return { cause, cell: wrong.cell, cycle: 0 };
}

function traceBack(array: CellNetlist): Trace | Imbalance {
  const { inputs, cells, taps, pipeline } = array;
  const signalCount = inputs.length + cells.length;
  // A value that a cell holds for several cycles is one node.
  const keyOf = (signal: number, cycle: number): number => heldSince(array, signal, cycle) * signalCount + signal;
  const sourceCount = inputs.length + taps.length;
  const numbers = new Map<number, number>();
  // Taps on the same cell at the same time are one register.
  for (const [index, { signal, cycle }] of taps.entries()) {
    if (!numbers.has(keyOf(signal, cycle))) numbers.set(keyOf(signal, cycle), inputs.length + index);
  }
  const firstCycle = -maximum(taps.map(({ cycle }) => -cycle));
  const lastCycle = maximum(
    taps.map(({ cycle }) => cycle),
    pipeline.latency,
  );
  // A chain of buffers is followed once for each of the design's registers that it holds.
  const chainEvaluations = taps.length * Math.min(lastCycle - firstCycle + 1, cells.length);
  const mostEvaluations = MOST_EVALUATIONS_PER_CELL * cells.length + chainEvaluations;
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
      if (cycle < 0) fault(`a path from input "${inputs[signal]}" crosses ${-cycle} too many registers`, cycle);
      return signal;
    }
    const cell = signal - inputs.length;
    const since = heldSince(array, signal, cycle);
    if (since <= firstCycle && cells[cell].registered) {
      fault(`a path through cell ${cellName(cells, cell)} crosses too many registers`, cycle);
    }
    if (evaluations.length > mostEvaluations) fault('paths of different lengths meet', cycle);
    const node = sourceCount + evaluations.length;
    numbers.set(keyOf(signal, cycle), node);
    evaluations.push({ cell, cycle: since, fanins: [] });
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

/** The trace as a netlist, and the signal of each of its nodes. */
function netlistOf(
  array: CellNetlist,
  { evaluations, outputs, nexts }: Trace,
  initials: readonly Bit[],
): { netlist: Netlist; signals: Int32Array } {
  const { inputs, cells, taps } = array;
  const sourceCount = inputs.length + taps.length;
  const { order } = topologicalOrder(sourceCount + evaluations.length, [...outputs, ...nexts], (node) =>
    node < sourceCount ? [] : evaluations[node - sourceCount].fanins,
  );
  const gateOrder = order.filter((node) => node >= sourceCount);
  const signals = Int32Array.from({ length: sourceCount + evaluations.length }, (_, node) => node);
  for (const [position, node] of gateOrder.entries()) signals[node] = sourceCount + position;
  const netlist: Netlist = {
    name: array.name,
    inputs,
    registers: taps.map(({ name }, index) => ({ name, next: signals[nexts[index]], initial: initials[index] })),
    gates: gateOrder.map((node): Gate => {
      const { cell, fanins } = evaluations[node - sourceCount];
      return { table: cells[cell].table, fanins: fanins.map((fanin) => signals[fanin]) };
    }),
    outputs: array.outputs.map(({ name }, index) => ({ name, signal: signals[outputs[index]] })),
  };
  return { netlist, signals };
}

/**
 * What each tap holds for the design's cycle 0, or nothing if an input can reach one in time to change it. A tap before
 * array cycle 0 is taken at its word here, and `wrongStart` then holds the array to it.
 */
function initialValues(array: CellNetlist): Bit[] | undefined {
  const { taps } = array;
  if (taps.length === 0) return [];
  const { design, literals } = arrayToDesign(array);
  const probes = taps.map(({ signal, cycle }) => ({ literal: literals[signal], cycle: Math.max(0, cycle) }));
  const seen = settledValues(design, probes);
  const initials = taps.map(({ cycle, initial = 0 }, index) => (cycle < 0 ? initial : seen[index]));
  return initials.every((initial) => initial !== undefined) ? initials : undefined;
}
